//! About how long the exact solvers take in a network with classes.
//!
//! The probability lies in a tube around the typical path. The tube is as broad in each group as that
//! group's binomial spread, and at one time it reaches from the latest path to the earliest.

use relaylab_model::Rule;
use relaylab_model::classes::{ClassNetwork, Group};

use super::timers::SMALL_STATES;
use crate::exact::expected_work::{Timeline, asking, with_tail};
use crate::exact::poisson;
use crate::fluid;
use crate::sketch::classes::{ClassMoment, ClassPath, ClassSketch};
use crate::sketch::luck::{EARLIEST, EDGE, holders};

/// Seconds for one group in one state: of the Bellman equation, of a jump, and of a step in time.
const BELLMAN: f64 = 3e-9;
const JUMP: f64 = 4e-9;
const STEP: f64 = 3e-10;
/// Seconds for looking up whether a class is copied to in a state.
const GATE: f64 = 2e-9;
/// Seconds for one group in a row that holds probability, and for passing any row.
const ROW: f64 = 1.6e-8;
const EMPTY_ROW: f64 = 2e-9;
/// Seconds for setting a row up, once in each solution.
const NEW_ROW: f64 = 8e-8;
/// Seconds for a step itself.
const STEP_SETUP: f64 = 5e-7;

/// A set of states.
#[derive(Clone, Copy, Default)]
struct Tube {
    states: f64,
    rows: f64,
}

impl Tube {
    /// The states between two paths under a rule. The tube is as broad as it is around `middle`.
    fn between(
        network: &ClassNetwork,
        rule: &Rule,
        [late, middle, early]: [&ClassPath; 3],
    ) -> Self {
        let (mut across, mut along, mut boxed) = (1.0, 0.0, 1.0);
        let mut tube = Self::default();
        // Once a rule has stopped at some counts, the copies to one class follow from the others.
        let has_stopped = middle.is_held_back && !is_timer(rule);
        let mut filled = 1.0;
        let most_copies = if let Rule::Limit(most) = *rule { most as f64 } else { f64::INFINITY };
        let relays = network.relay_groups().map(|(at, _)| at);
        let bound = relays.max_by(|&a, &b| middle.holders[a].total_cmp(&middle.holders[b]));
        for (at, group) in network.groups().iter().enumerate() {
            tube.rows = tube.states.max(1.0);
            let size = group.size as f64;
            let [low, high] = [-EDGE, EDGE].map(|luck| holders(size, middle.hazards[at], luck));
            let most = if group.is_relays { most_copies } else { size };
            let mut breadth = high.min(most) - low.min(most) + 1.0;
            let mut length = (early.holders[at].min(most) - late.holders[at]).abs() + 1.0;
            if has_stopped && bound == Some(at) {
                breadth = if most.is_finite() { 1.0 } else { breadth.sqrt() };
                length = if late.share == 0.0 { breadth } else { length };
            }
            let span = breadth.max(length);
            (across, along, boxed) =
                (across * breadth, f64::max(along, span / breadth), boxed * span);
            // A ball fills less of its box with each dimension in which it has room to be round.
            filled *= if at > 0 && high - low < size { ROUNDNESS } else { 1.0 };
            tube.states = filled * f64::min(across * along, boxed);
        }
        tube
    }
}

fn is_timer(rule: &Rule) -> bool {
    matches!(rule, Rule::Until(_) | Rule::ByClass(_))
}

/// The share of a box that the probability fills, for each such dimension after the first.
const ROUNDNESS: f64 = 0.8;

fn groups(network: &ClassNetwork) -> f64 {
    network.groups().len() as f64
}

fn all_rows(network: &ClassNetwork) -> f64 {
    network.states() / network.groups().last().map_or(1.0, |last| last.size as f64 + 1.0)
}

/// Seconds for asking a rule about each class of relays in one state.
fn asking_all(network: &ClassNetwork, rule: &Rule) -> f64 {
    let is_open = is_timer(rule) || [Rule::NEVER, Rule::ALWAYS].contains(rule);
    // About half of the questions are spared: after the target, and for a class with no empty relay.
    network.relay_groups().count() as f64 * if is_open { 0.0 } else { GATE + asking(rule) / 2.0 }
}

/// For [`optimum`](super::optimum).
pub fn optimum(network: &ClassNetwork) -> f64 {
    // Only the states before the target are solved.
    let (totals, wanting) =
        (network.totals(), groups(network) - network.relay_groups().count() as f64);
    let share = totals.needed() as f64 / (totals.destinations + 1) as f64;
    network.states() * share.min(wanting * libm::pow(share, wanting)) * groups(network) * BELLMAN
}

/// For [`solve`](super::solve), with a rule that does not depend on time.
pub fn jumps(network: &ClassNetwork, rule: &Rule) -> f64 {
    let needed = network.totals().needed() as f64;
    let goes_on = match rule {
        Rule::Custom(program) => !program.sees_target(),
        _ => matches!(rule, Rule::Limit(most) if *most < network.most_copies()),
    };
    let paths = ClassSketch::new(network, rule, [0.0]).map(|moment| moment.paths[0]);
    let mut paths: Vec<ClassPath> = paths.collect();
    let last = paths.iter().position(|it| it.totals.m >= needed && !(goes_on && it.share > 0.0));
    paths.truncate(last.map_or(usize::MAX, |last| last + 1));
    let tubes = paths
        .iter()
        .map(|middle| Tube::between(network, rule, [&paths[0], middle, &paths[paths.len() - 1]]));
    let tube =
        tubes.fold(Tube::default(), |most, it| if it.states > most.states { it } else { most });
    tube.states * (groups(network) * JUMP + asking_all(network, rule))
        + tube.rows * groups(network) * ROW
        + all_rows(network) * NEW_ROW
}

/// About the greatest rate of events. Once copying has stopped, the relays have at most the holders
/// of the path `stopped`.
fn busiest(network: &ClassNetwork, stopped: Option<&ClassPath>) -> f64 {
    let (groups, copies) = (network.groups(), stopped.is_none());
    let at = |share: f64| {
        let holders = |(at, group): (usize, &Group)| match stopped {
            Some(path) if group.is_relays => path.holders[at],
            _ => share * group.size as f64,
        };
        let holders: Vec<f64> = groups.iter().enumerate().map(holders).collect();
        let open = groups.iter().zip(&holders).filter(|(group, _)| copies || !group.is_relays);
        open.map(|(it, own)| (it.size as f64 - own) * it.pressure(&holders)).sum::<f64>()
    };
    [0.0, 0.25, 0.5].map(at).into_iter().fold(0.0, f64::max)
}

/// For following the distribution through time: up to `until`, and until the delay's quantile at
/// `level` is passed.
pub fn walk(network: &ClassNetwork, rule: &Rule, until: f64, level: Option<f64>) -> Timeline {
    let totals = network.totals();
    // Every group has this luck, so each needs less of it than the quantile has.
    let luck = level.map_or(0.0, |level| 0.6 * libm::log1p(-level));
    let mut rate = busiest(network, None);
    let each_state = groups(network) * STEP + asking_all(network, rule);
    let (until, mut passed) = (until * totals.meeting_rate, level.is_none().then_some(0.0));
    let (mut seconds, mut steps, mut for_deadline) = (0.0, 0.0, 0.0);
    // Like a timer that has run out, `never` takes its steps at the rate of the holders that it has.
    let mut is_timing = is_timer(rule) || *rule == Rule::NEVER;
    for moment in ClassSketch::new(network, rule, [-EDGE, 0.0, EARLIEST, luck]) {
        let ClassMoment { time, length, paths: [late, typical, mut early, quantile] } = moment;
        // A rule that stops at the target leaves the earliest path with few relays.
        early.holders = std::array::from_fn(|at| early.holders[at].max(typical.holders[at]));
        if is_timing && late.share == 0.0 {
            (rate, is_timing) = (busiest(network, Some(&early)), false);
        }
        for_deadline += rate * length.min(until - time).max(0.0);
        if quantile.totals.m >= totals.needed() as f64 && !is_timing {
            passed.get_or_insert(poisson::past(steps as usize));
        }
        let last =
            passed.filter(|_| time + length >= until).map(|it| with_tail(it.max(for_deadline)));
        let more = (rate * length).min(last.unwrap_or(f64::MAX) - steps);
        if more <= 0.0 {
            break;
        }
        // The tube is broadest where half of the holders between its ends are reached.
        let mut middle = typical;
        for (at, group) in network.groups().iter().enumerate() {
            let share = late.holders[at].midpoint(early.holders[at]) / group.size as f64;
            middle.hazards[at] = -libm::log1p(-share);
        }
        let tube = Tube::between(network, rule, [&late, &middle, &early]);
        let rows = STEP_SETUP + tube.rows * groups(network) * ROW + all_rows(network) * EMPTY_ROW;
        (seconds, steps) = (seconds + more * (tube.states * each_state + rows), steps + more);
    }
    Timeline { seconds, steps }
}

/// For the means of timers, the last of which ends at `time`.
pub fn timers(network: &ClassNetwork, rule: &Rule, time: f64) -> Timeline {
    let Timeline { seconds, steps } = walk(network, rule, time, None);
    Timeline { seconds: seconds + jumps(network, rule), steps }
}

/// For the search over so many stop times, near some that take `each` seconds to solve.
/// `copies` says whether those copy at all.
pub fn timer_search(network: &ClassNetwork, times: usize, each: f64, copies: bool) -> f64 {
    // An iteration makes one pass for the cost and one for each slope. It takes fewer iterations to
    // find that no copy pays than to find a time.
    let passes = (times + 1) as f64 * if copies { 4.0 } else { 2.0 };
    // Each pass looks at all rows for the greatest rate.
    let each = each + all_rows(network) * groups(network) * ROW;
    if network.states() > SMALL_STATES {
        return passes * each;
    }
    // The further starts copy for three times the delay.
    let starts = (2 + times) as f64 * if copies { 2.5 } else { 0.5 };
    let time = 3.0 * fluid::classes::rough_delay(network, &Rule::ALWAYS).unwrap_or(0.0);
    passes * (each + starts * timers(network, &Rule::Until(time), time).seconds)
}

/// For [`best_copy_limit`](super::best_copy_limit), which is about `near`.
pub fn limit_search(network: &ClassNetwork, near: u64) -> f64 {
    let (most, near) = (network.most_copies(), near.min(network.most_copies()));
    let tries = 2.0 * (near.min(most - near) as f64).sqrt() + libm::log2(near as f64 + 2.0);
    2.0 * jumps(network, &Rule::Limit(most / 2)) + tries * jumps(network, &Rule::Limit(near))
}
