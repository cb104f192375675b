//! About how long the exact solvers take in a network with classes.
//!
//! The probability lies in a tube around the typical path. The tube is as broad in each group as that
//! group's binomial spread, and at one time it reaches from the latest path to the earliest.

use relaylab_model::Rule;
use relaylab_model::classes::{ClassNetwork, Group};

use super::timers::SMALL_STATES;
use crate::exact::expected_work::{Timeline, asking, with_tail};
use crate::exact::poisson;
use crate::sketch::Journey;
use crate::sketch::classes::{ClassMoment, ClassPath, ClassSketch};
use crate::sketch::luck::{EDGE, holders};

/// Seconds for one group in one state: of the Bellman equation, of a jump, and of a step in time.
const BELLMAN: f64 = 3e-9;
const JUMP: f64 = 6e-9;
const STEP: f64 = 4e-10;
/// Seconds for looking up whether a class is copied to in a state.
const GATE: f64 = 3e-9;
/// Seconds for one group in a row that holds probability, and for passing any row.
const ROW: f64 = 3e-8;
const EMPTY_ROW: f64 = 1e-9;
/// Seconds for a step itself.
const STEP_SETUP: f64 = 3e-7;

/// A set of states.
#[derive(Clone, Copy, Default)]
struct Tube {
    states: f64,
    rows: f64,
}

impl Tube {
    /// The states between two paths, which is as broad as it is around `middle`.
    fn between(network: &ClassNetwork, [late, middle, early]: [&ClassPath; 3]) -> Self {
        let (mut across, mut along, mut boxed) = (1.0, 0.0, 1.0);
        let mut tube = Self::default();
        for (at, group) in network.groups().iter().enumerate() {
            tube.rows = tube.states.max(1.0);
            let [low, high] =
                [-EDGE, EDGE].map(|luck| holders(group.size as f64, middle.hazards[at], luck));
            let (breadth, length) =
                (high - low + 1.0, (early.holders[at] - late.holders[at]).abs());
            let span = breadth.max(length + 1.0);
            (across, along, boxed) =
                (across * breadth, f64::max(along, span / breadth), boxed * span);
            // A ball fills less of its box with each dimension.
            let filled = libm::pow(ROUNDNESS, at as f64);
            tube.states = filled * f64::min(across * along, boxed);
        }
        tube
    }

    /// Its part in which a limit on the copies is used up, so that one count follows from the others.
    fn at_limit(self, most: u64) -> Self {
        let counts = (most as f64 + 1.0).sqrt();
        Self { states: self.states / counts, rows: self.rows / counts }
    }
}

/// The share of a box that the probability fills, for each dimension after the first.
const ROUNDNESS: f64 = 0.8;

fn groups(network: &ClassNetwork) -> f64 {
    network.groups().len() as f64
}

fn all_rows(network: &ClassNetwork) -> f64 {
    network.states() / network.groups().last().map_or(1.0, |last| last.size as f64 + 1.0)
}

/// Seconds for asking a rule about each class of relays in one state.
fn asking_all(network: &ClassNetwork, rule: &Rule) -> f64 {
    let is_open = matches!(rule, Rule::Until(_) | Rule::ByClass(_) | Rule::Limit(0 | u64::MAX));
    network.relay_groups().count() as f64 * if is_open { 0.0 } else { GATE + asking(rule) }
}

/// For [`optimum`](super::optimum).
pub fn optimum(network: &ClassNetwork) -> f64 {
    network.states() * groups(network) * BELLMAN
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
        .map(|middle| Tube::between(network, [&paths[0], middle, &paths[paths.len() - 1]]));
    let tube =
        tubes.fold(Tube::default(), |most, it| if it.states > most.states { it } else { most });
    tube.states * (groups(network) * JUMP + asking_all(network, rule))
        + tube.rows * groups(network) * ROW
        + all_rows(network) * 10.0 * EMPTY_ROW
}

/// About the greatest rate of events, while the relays have at most the holders of `most`.
fn busiest(network: &ClassNetwork, copies: bool, most: Option<&ClassPath>) -> f64 {
    let groups = network.groups();
    let at = |share: f64| {
        let holders = |(at, group): (usize, &Group)| match most {
            Some(most) if group.is_relays => most.holders[at],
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
    let luck = level.map_or(0.0, |level| libm::log1p(-level));
    let mut rate = busiest(network, *rule != Rule::NEVER, None);
    let each_state = groups(network) * STEP + asking_all(network, rule);
    let (until, mut passed) = (until * totals.meeting_rate, level.is_none().then_some(0.0));
    let (mut seconds, mut steps, mut for_deadline) = (0.0, 0.0, 0.0);
    let mut is_timing = matches!(rule, Rule::Until(_) | Rule::ByClass(_));
    for moment in ClassSketch::new(network, rule, [-EDGE, 0.0, EDGE, luck]) {
        let ClassMoment { time, length, paths: [late, typical, early, quantile] } = moment;
        if is_timing && late.share == 0.0 {
            (rate, is_timing) = (busiest(network, false, Some(&early)), false);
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
        let mut tube = Tube::between(network, [&late, &middle, &early]);
        if let Rule::Limit(most) = *rule
            && late.share == 0.0
            && network.relay_groups().count() > 1
        {
            tube = tube.at_limit(most);
        }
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
pub fn timer_search(network: &ClassNetwork, times: usize, each: f64) -> f64 {
    let passes = (times * (times + 3)) as f64;
    // Each pass looks at all rows for the greatest rate.
    let each = each + all_rows(network) * groups(network) * ROW;
    if network.states() > SMALL_STATES {
        return passes * each;
    }
    // The further starts copy for three times the delay.
    let delay = Journey::among_classes(network, &Rule::ALWAYS, None).delay;
    let time = 3.0 * delay / network.totals().meeting_rate;
    passes * (each + (2 + times) as f64 * timers(network, &Rule::Until(time), time).seconds)
}

/// For [`best_copy_limit`](super::best_copy_limit), which is about `near`.
pub fn limit_search(network: &ClassNetwork, near: u64) -> f64 {
    let (most, near) = (network.most_copies(), near.min(network.most_copies()));
    let tries = 4.0 * (near.min(most - near) as f64).sqrt() + libm::log2(near as f64 + 2.0);
    2.0 * jumps(network, &Rule::Limit(most / 2)) + tries * jumps(network, &Rule::Limit(near))
}
