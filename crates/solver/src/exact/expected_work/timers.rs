//! The work of a timer, and of the searches for one.

use relaylab_model::threshold::first_false;
use relaylab_model::{Network, Rule, State};

use super::on_state::{copies_of_optimum, on_state};
use super::timeline::{GRID, Windows, shortening, with_tail};
use super::visits::{all_states, unless_quick};
use crate::exact::poisson;
use crate::exact::rates::{SETTLED, busiest_copying, busiest_until, horizons};
use crate::sketch::luck::{EARLIEST, EDGE};
use crate::sketch::{Counts, Moment, Sketch};

/// Seconds under epidemic relaying: for one count in one step, for the step itself, for one state in
/// a count's outlook, and for the outlook itself.
const BIRTH: f64 = 1.7e-10;
const BIRTH_STEP: f64 = 2.5e-8;
const OUTLOOK_STATE: f64 = 3e-9;
const OUTLOOK: f64 = 5e-8;
/// A window of so many counts no longer fits in the processor's cache, and is twice as slow.
const CACHED_COUNTS: f64 = 25_000.0;
/// How many times dearer a step is if its delay and copies are summed too.
const VALUED: f64 = 2.0;
/// Seconds that the search for the best timer spends on its candidates, for each step.
const CANDIDATES: f64 = 6e-7;

/// The seconds of a pass that visits every state until all nodes hold the packet.
fn at_most(network: &Network) -> f64 {
    let (nodes, states) = (network.nodes() as f64, all_states(network));
    let is_epidemic = network.relaying.relays_forward();
    let slowest = if is_epidemic { nodes } else { (network.destinations + network.sources) as f64 };
    let step = if is_epidemic { BIRTH_STEP + nodes * BIRTH } else { states * GRID };
    with_tail(busiest_copying(network) * SETTLED / slowest) * step + states * OUTLOOK_STATE
}

/// The states that hold probability on the anti-diagonal after so many copies.
fn breadth(network: &Network, copies: f64) -> f64 {
    let takers = (network.nodes() - network.sources) as f64;
    let fewer = network.destinations.min(network.empty_relays()) as f64;
    let share = copies / takers;
    let variance = fewer * (1.0 - fewer / takers) * share * (1.0 - share);
    (2.0 * (2.0 * EDGE * variance).sqrt() + EDGE / 4.0).min(fewer) + 1.0
}

/// A pass under epidemic relaying of so many steps, which are valued from the step `valued` on.
fn births(network: &Network, rate: f64, steps: f64, valued: f64) -> f64 {
    let sources = network.sources as f64;
    let (mut seconds, mut lowest, mut highest) = (0.0, 0.0, 0.0);
    for moment in Sketch::new(network, &Rule::ALWAYS, [[-EDGE; 2], [EARLIEST; 2]]) {
        let Moment { time, length, paths } = moment;
        let [low, high] = paths.map(|path| path.counts.holders() - sources);
        let (taken, more) = (rate * time, (rate * length).min(steps - rate * time));
        highest = high.min(steps);
        if taken <= valued {
            lowest = low;
        }
        if more <= 0.0 {
            break;
        }
        let twice = (taken + more - valued).clamp(0.0, more);
        let counts = (high - low) * shortening(low, taken);
        let misses = 1.0 + (counts / CACHED_COUNTS).min(1.0);
        seconds += (more + (VALUED - 1.0) * twice) * (BIRTH_STEP + counts * BIRTH * misses);
    }
    // A count needs an outlook if the timer may end there, or the target may be reached before it.
    let share = network.destinations as f64 / (network.nodes() - network.sources) as f64;
    let is_far = |copies: u64| {
        let copies = copies as f64;
        share * copies + (EDGE / 2.0 * copies).sqrt() + 1.0 < network.needed() as f64
    };
    let from = first_false(0, lowest as u64, is_far) as f64;
    let middle = breadth(network, from.midpoint(highest));
    seconds + (highest - from).max(0.0) * (OUTLOOK + middle * OUTLOOK_STATE)
}

/// A pass of so many steps at some rate, which are valued from the step `valued` on.
fn pass(network: &Network, rate: f64, steps: f64, valued: f64) -> f64 {
    if network.relaying.relays_forward() {
        return births(network, rate, steps, valued);
    }
    let windows = Windows::new(network, &Rule::ALWAYS, 0.0);
    let each = windows.take_while(|window| rate * window.time < steps).map(|window| {
        let taken = rate * window.time;
        let more = (rate * window.length).min(steps - taken);
        let twice = (taken + more - valued).clamp(0.0, more);
        (more + (VALUED - 1.0) * twice) * window.seconds_after(taken)
    });
    each.sum()
}

/// For the mean delay and copies of a timer. Its stop time is asked for only if it matters.
pub fn timer(network: &Network, stop_time: impl FnOnce() -> f64) -> f64 {
    unless_quick(at_most(network), || {
        let time = stop_time() * network.meeting_rate;
        if time == 0.0 || network.empty_relays() == 0 {
            return 0.0;
        }
        let rate = busiest_until(network, time);
        let last = with_tail(rate * time);
        pass(network, rate, last, 2.0 * rate * time - last)
    })
}

/// The seconds and the steps of a search, which goes on until the Poisson weights have passed the
/// step at `time`. It gives up at each horizon that is too short for that.
fn search(network: &Network, time: f64) -> (f64, f64) {
    let (mut seconds, mut all_steps) = (0.0, 0.0);
    for horizon in horizons(network) {
        let rate = busiest_until(network, horizon);
        let reach = poisson::past((rate * time) as usize);
        let steps = with_tail(reach.min(rate * horizon));
        (seconds, all_steps) = (seconds + pass(network, rate, steps, 0.0), all_steps + steps);
        if reach <= rate * horizon {
            break;
        }
    }
    (seconds, all_steps)
}

/// For [`best_timer`](crate::exact::best_timer). It looks until the copies alone cost more than the
/// best timer does.
pub fn best_timer(network: &Network) -> f64 {
    if network.copy_cost == 0.0 || !network.worth_copying(network.start()) {
        return 0.0;
    }
    unless_quick(4.0 * at_most(network), || {
        // With few sources, the mean delay is that of a path which is somewhat late.
        let moments: Vec<_> = Sketch::new(network, &Rule::ALWAYS, [[0.0; 2], [-0.5; 2]]).collect();
        let is_reached = |Counts { m, .. }: Counts| m >= network.needed() as f64;
        let reached = moments.iter().find(|moment| is_reached(moment.paths[1].counts));
        let least_delay = reached.map_or(f64::INFINITY, |moment| moment.time);
        // If every relay is worth a copy, later is always better, until all hold the packet.
        let is_endless = copies_of_optimum(network) == network.empty_relays();
        let (mut least, mut end) = (f64::INFINITY, 0.0);
        for &Moment { time, paths: [typical, late], .. } in &moments {
            let copies = typical.counts.n - network.sources as f64;
            let price = network.copy_cost * network.meeting_rate * copies;
            let state = State { m: late.counts.m as u64, n: late.counts.n as u64 };
            least = least.min(time.min(least_delay) + network.remaining(state).mean() + price);
            end = time;
            if least_delay + price > least && !is_endless {
                break;
            }
        }
        if is_endless {
            end += SETTLED / (network.destinations + network.sources) as f64;
        }
        let (seconds, steps) = search(network, end);
        on_state(network, &Rule::ALWAYS) + seconds + steps * CANDIDATES
    })
}

/// About when the mean copies reach a budget, or the deadline if that comes first.
pub fn budget_time(network: &Network, budget: f64, deadline: f64) -> f64 {
    let mut moments = Sketch::new(network, &Rule::ALWAYS, [[0.0; 2]]);
    let spent = moments.find(|it| it.paths[0].counts.n - network.sources as f64 >= budget);
    spent.map_or(deadline, |moment| deadline.min(moment.time / network.meeting_rate))
}

/// For [`budget_timer`](crate::exact::budget_timer).
pub fn budget_timer(network: &Network, budget: f64, deadline: f64) -> f64 {
    if budget >= network.empty_relays() as f64 {
        return 0.0;
    }
    unless_quick(VALUED * at_most(network), || {
        search(network, budget_time(network, budget, deadline) * network.meeting_rate).0
    })
}
