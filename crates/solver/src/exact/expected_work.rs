//! About how long the exact solvers take, known before they start.
//!
//! The figures are seconds on one core of a recent processor, good to a factor of a few. They
//! depend on the network alone, so `auto`, the limits and the shards decide alike on every machine.

use relaylab_model::harmonic::Passage;
use relaylab_model::{Network, Rule, State};

use super::gate::most_relays;
use super::lanes::LANES;

/// Seconds for one visit to a state, by solver.
const FRONTIER: f64 = 2e-7;
const DIAGONAL: f64 = 2e-9;
const BIRTHS: f64 = 2e-10;
const OUTLOOK: f64 = 3e-9;
const GRID: f64 = 3e-10;
const PROGRAM: f64 = 4e-8;
const BELLMAN: f64 = 4e-8;
const BUDGET: f64 = 8e-9;

/// A step of the grid has a fixed cost, worth so many states.
const STEP_STATES: f64 = 300.0;

/// About how many prices the search for a budget's best one tries.
pub(super) const BUDGET_PRICES: f64 = 25.0;

/// The standard deviations that a window spans.
const SPAN: f64 = 19.0;

/// e⁻⁴⁵ is the chance that the last node is still waiting after so many of its mean waits.
const SETTLED: f64 = 45.0;

/// The greatest value of (a + x)(b − x) for x from 0 to `most`.
fn peak(a: f64, b: f64, most: f64) -> f64 {
    let x = ((b - a) / 2.0).clamp(0.0, most);
    (a + x) * (b - x)
}

/// No state with at most n relays is left faster than this, if no relay is copied.
pub(super) fn busiest_waiting(network: &Network, n: u64) -> f64 {
    peak(n as f64, network.destinations as f64, network.destinations as f64)
}

/// No state with at most n relays is left faster than this.
pub(super) fn busiest_up_to(network: &Network, n: u64) -> f64 {
    let (sources, takers) = (network.sources as f64, (network.nodes() - network.sources) as f64);
    if network.relaying.relays_forward() {
        return peak(sources, takers, (network.destinations + n - network.sources) as f64);
    }
    // The two-hop rate is linear in n, so it is greatest at n = N0 or at n = N.
    peak(sources, takers, network.destinations as f64).max(busiest_waiting(network, network.relays))
}

/// No state is left faster than this.
pub(super) fn busiest_copying(network: &Network) -> f64 {
    busiest_up_to(network, network.relays)
}

/// About the least delay that the relaying allows, at λ = 1.
pub(super) fn typical_delay(network: &Network) -> f64 {
    let takers = network.nodes() - network.sources;
    let share = network.needed() as f64 / (network.destinations + 1) as f64;
    let copies = ((share * takers as f64) as u64).clamp(1, takers);
    let epidemic =
        Passage { group: network.nodes(), holders: network.sources..network.sources + copies }
            .mean();
    if network.relaying.relays_forward() {
        return epidemic;
    }
    // At first, two-hop relaying feeds itself only through the destinations, at rate √(MN).
    let growth = (network.destinations as f64 * network.relays as f64).sqrt();
    let two_hop = libm::log1p(network.needed() as f64 / network.sources as f64) / growth;
    two_hop.clamp(epidemic, epidemic.max(network.remaining(network.start()).mean()))
}

/// The time at λ = 1 after which every node surely holds the packet, or at least every destination.
fn settling_time(network: &Network) -> f64 {
    let slowest = (network.destinations - 1 + network.sources) as f64;
    let last_wait = if network.relaying.relays_forward() {
        1.0 / (network.nodes() - 1) as f64
    } else {
        1.0 / slowest
    };
    (SETTLED + libm::log(network.nodes() as f64)) * last_wait + typical_delay(network)
}

/// How many states on one anti-diagonal hold probability.
fn breadth(network: &Network) -> f64 {
    let fewer = network.destinations.min(network.empty_relays()) as f64;
    (SPAN * fewer.sqrt() / 2.0).min(fewer) + 1.0
}

/// How many anti-diagonals hold probability at one time. Few sources make the start's timing vague.
fn length(network: &Network) -> f64 {
    let nodes = network.nodes() as f64;
    (SPAN * nodes / 4.0 / (network.sources as f64).sqrt() + SPAN).min(nodes)
}

/// A mean count of steps, with those that the Poisson weights add.
fn with_tail(mean: f64) -> f64 {
    mean + SPAN / 2.0 * mean.sqrt() + 30.0
}

pub(super) fn frontier_states(network: &Network) -> f64 {
    let root = (network.destinations as f64).sqrt();
    (SPAN / 2.0 * (root + network.empty_relays() as f64 / root)).min(network.nodes() as f64)
}

/// For [`most_delivered`](super::most_delivered): its steps, and the time at λ = 1 that they span.
pub(super) fn budget_steps(network: &Network, deadline: f64) -> (f64, f64) {
    // Once even a policy that copies nothing has served everyone, more time changes nothing.
    let slowest = Passage {
        group: network.sources + network.destinations,
        holders: network.sources..network.sources + network.destinations,
    };
    let time =
        (deadline * network.meeting_rate).min(slowest.mean() + SETTLED * slowest.variance().sqrt());
    // A step is at most half the shortest mean wait. The switching kinks want a few hundred anyway.
    ((2.0 * busiest_copying(network) * time).ceil().max(400.0), time)
}

/// The mean delay and copies of a timer that stops at `time`.
fn timer(network: &Network, time: f64) -> f64 {
    let time = (time * network.meeting_rate).min(settling_time(network));
    if time == 0.0 || network.empty_relays() == 0 {
        return 0.0;
    }
    let steps = with_tail(busiest_copying(network) * time);
    let length = length(network).min(steps);
    if network.relaying.relays_forward() {
        steps * length * BIRTHS + 2.0 * length * breadth(network) * OUTLOOK
    } else {
        steps * (0.3 * length * breadth(network).min(steps) + STEP_STATES) * GRID
    }
}

/// The search for the best timer, or for the one that spends a budget.
pub fn timer_search(network: &Network) -> f64 {
    let outlooks = if network.relaying.relays_forward() {
        network.nodes() as f64 * breadth(network) * OUTLOOK
    } else {
        0.0
    };
    3.0 * timer(network, typical_delay(network) / network.meeting_rate) + outlooks
}

/// [`solve`](super::solve()).
pub fn means(network: &Network, rule: &Rule) -> f64 {
    let diagonals =
        (network.needed() as f64 + network.empty_relays() as f64 / 2.0) * breadth(network);
    match rule {
        Rule::Until(time) => timer(network, *time),
        Rule::Custom(program) if program.sees_target() => diagonals * PROGRAM,
        Rule::Custom(_) => 3.0 * diagonals * PROGRAM,
        Rule::Limit(0) => 0.0,
        Rule::Threshold(planned) if !planned.worth_copying(network.start()) => 0.0,
        _ if network.relaying.relays_forward() => frontier_states(network) * FRONTIER,
        _ => diagonals * DIAGONAL,
    }
}

/// The work of [`delivery`](super::delivery).
#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    /// Its seconds.
    pub seconds: f64,
    /// Its steps, each of which is kept. It halts past [`MOST_STEPS`].
    pub steps: f64,
}

/// The most steps that a timeline keeps, which take about 270 MB.
pub const MOST_STEPS: usize = 1 << 24;

/// A timer of about the best length, for a policy whose own is not known yet.
pub fn typical_timer(network: &Network) -> Rule {
    let pays = network.worth_copying(network.start());
    let all = network.stopping_relays(0) as f64 / network.sources as f64;
    // Under epidemic relaying the holders grow at most at the rate K, and the timer ends near the threshold.
    let to_threshold = if network.relaying.relays_forward() {
        libm::log(4.0 * all) / network.nodes() as f64
    } else {
        f64::INFINITY
    };
    Rule::Until(if pays {
        to_threshold.min(0.7 * typical_delay(network)) / network.meeting_rate
    } else {
        0.0
    })
}

/// [`delivery`](super::delivery).
pub fn delivery(
    network: &Network,
    rule: &Rule,
    deadline: Option<f64>,
    has_quantiles: bool,
) -> Timeline {
    // The stretch that copies: its rate, its end, and about how many relays hold the packet by then.
    let (rate, stop, holders) = match *rule {
        Rule::Until(time) => {
            let time = (time * network.meeting_rate).min(settling_time(network));
            let grown = network.sources as f64 * libm::exp(network.nodes() as f64 * time);
            (busiest_copying(network), time, (grown as u64).min(network.relays))
        }
        _ => {
            let most = most_relays(network, rule).unwrap_or(network.relays);
            (busiest_up_to(network, most), f64::INFINITY, most)
        }
    };
    let delay = typical_delay(network).max(network.remaining(State { m: 0, n: holders }).mean());
    let for_deadline =
        deadline.map_or(0.0, |time| (time * network.meeting_rate).min(SETTLED * delay));
    let end = for_deadline.max(if has_quantiles { 3.0 * delay } else { 0.0 });
    // A timer's lucky replicates have copied far more than its typical ones.
    let reach = if stop.is_finite() {
        network.relays.min(holders.saturating_mul(SETTLED as u64))
    } else {
        holders
    };
    let steps =
        with_tail(rate * end.min(stop) + busiest_waiting(network, reach) * (end - stop).max(0.0));
    let possible =
        (network.destinations + 1) as f64 * (reach - network.sources + LANES as u64) as f64;
    let states = (0.6 * length(network).min(steps) * breadth(network).min(steps)).min(possible);
    Timeline { seconds: steps * (states + STEP_STATES) * GRID, steps }
}

/// [`bellman`](super::bellman).
pub fn bellman(network: &Network) -> f64 {
    network.needed() as f64 * (network.empty_relays() + 1) as f64 * BELLMAN
}

/// [`most_delivered`](super::most_delivered).
pub fn budget(network: &Network, deadline: f64) -> f64 {
    let states = (network.destinations + 1) as f64 * (network.empty_relays() + 1) as f64;
    BUDGET_PRICES * budget_steps(network, deadline).0 * states * BUDGET
}
