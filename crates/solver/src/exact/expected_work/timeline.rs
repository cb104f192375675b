//! The work of following the distribution through time, on a grid of states.

use relaylab_model::{Network, Rule};

use super::corridor::{Corridor, SIDES};
use super::visits::{STAIR, all_states, asking, unless_quick};
use crate::exact::gate::most_relays;
use crate::exact::lanes::LANES;
use crate::exact::poisson;
use crate::exact::rates::{SETTLED, busiest_copying, busiest_up_to, busiest_waiting};
use crate::sketch::luck::{EARLIEST, EDGE, holders};
use crate::sketch::{Counts, Luck, Moment, Sketch};

/// Seconds in one step: for a state, for a row, and for the step itself.
pub(super) const GRID: f64 = 2.7e-10;
const ROW: f64 = 7e-9;
const STEP: f64 = 4e-8;
/// How many times dearer a user's rule makes a step.
const PROGRAM: f64 = 2.6;

/// The size of a window.
#[derive(Clone, Copy)]
struct Shape {
    rows: f64,
    states: f64,
}

impl Shape {
    /// The seconds of one step. A row is stored in whole blocks.
    fn seconds(self) -> f64 {
        STEP + self.rows * ROW + (self.states + self.rows * LANES as f64) * GRID
    }
}

/// The window during some time.
pub(super) struct Window {
    pub(super) time: f64,
    pub(super) length: f64,
    shape: Shape,
    /// The events so far on the latest path.
    events: f64,
    /// The latest path, the earliest, and the one whose delay is the quantile that is wanted.
    paths: [Counts; 3],
}

/// The share of its length that a window keeps after so many events in so many steps. A chain that
/// has an event at nearly every step is more regular than one in time, and has a shorter window.
pub(super) fn shortening(events: f64, steps: f64) -> f64 {
    const SHORTEST: f64 = 0.2;
    let idle = 1.0 - events / (steps + 1.0);
    idle.max(SHORTEST * SHORTEST).sqrt()
}

impl Window {
    /// The seconds of one step, after so many steps from time 0.
    pub(super) fn seconds_after(&self, steps: f64) -> f64 {
        shortening(self.events, steps) * self.shape.seconds()
    }
}

/// Yields the windows under a rule, until every node that will get the packet has it.
pub(super) struct Windows<'a> {
    sketch: Sketch<'a, 6>,
    corridor: Corridor,
    sources: f64,
}

impl<'a> Windows<'a> {
    pub(super) fn new(network: &'a Network, rule: &'a Rule, quantile: Luck) -> Self {
        // The last path copies most under a rule that opens only once some destinations are served.
        let lucks = [[-EDGE; 2], [EARLIEST; 2], [quantile; 2], SIDES[0], SIDES[1], [0.0, EARLIEST]];
        let on_state = if matches!(rule, Rule::Until(_)) { &Rule::ALWAYS } else { rule };
        Self {
            sketch: Sketch::new(network, rule, lucks),
            corridor: Corridor::new(network, on_state),
            sources: network.sources as f64,
        }
    }
}

impl Iterator for Windows<'_> {
    type Item = Window;

    /// A window is the part of the corridor that lies in the box around all paths.
    fn next(&mut self) -> Option<Window> {
        let Moment { time, length, paths } = self.sketch.next()?;
        let counts = paths.map(|path| path.counts);
        let span = |of: fn(Counts) -> f64| {
            let values = counts.into_iter().map(of);
            (values.clone().fold(f64::INFINITY, f64::min), values.fold(0.0, f64::max) + 1.0)
        };
        let ((first, end), (fewest, beyond)) = (span(|it| it.m), span(|it| it.n));
        let states = self.corridor.states(first, end).min((end - first) * (beyond - fewest));
        let shape = Shape { rows: end - first, states };
        let events = counts[0].holders() - self.sources;
        Some(Window { time, length, shape, events, paths: [counts[0], counts[1], counts[2]] })
    }
}

/// The states of a window some time after a timer has ended, given its latest and its earliest
/// path at that end. Each count of relays is then a column, in which the destinations go on alone.
fn states_after_timer(network: &Network, [late, early]: [Counts; 2], time: f64) -> f64 {
    /// The columns that stand for all.
    const PLACES: [f64; 4] = [0.125, 0.375, 0.625, 0.875];
    let destinations = network.destinations as f64;
    let height = |place: f64| {
        let (m, n) = (late.m + place * (early.m - late.m), late.n + place * (early.n - late.n));
        let [low, high] = [-EDGE, EDGE].map(|luck: Luck| {
            // The holders grow logistically, from a start that is off by a relative 1/√holders.
            let shift = luck.signum() * (2.0 * EDGE / (m + n)).sqrt();
            let odds = (m + n) / (destinations - m).max(1e-9);
            let exponent = (destinations + n) * time;
            let shift = shift * (1.0 - libm::exp(-destinations * time));
            let unserved = (destinations + n) / (1.0 + odds * libm::exp(exponent + shift));
            holders(destinations, libm::log(destinations / unserved).max(0.0), luck)
        });
        high - low + 1.0
    };
    (early.n - late.n + 1.0) * PLACES.map(height).iter().sum::<f64>() / PLACES.len() as f64
}

/// The work of [`delivery`](crate::exact::delivery).
#[derive(Clone, Copy, Debug)]
pub struct Timeline {
    /// Its seconds.
    pub seconds: f64,
    /// The steps of its longest phase, each of which is kept. It halts past
    /// [`MOST_STEPS`](super::MOST_STEPS).
    pub steps: f64,
}

/// A mean count of steps, with those that the Poisson weights add.
pub(crate) fn with_tail(mean: f64) -> f64 {
    (poisson::last(mean.min(u32::MAX.into())) as f64).max(mean)
}

/// A stretch of time in which steps are taken at one rate.
struct Phase {
    start: f64,
    rate: f64,
    steps: f64,
    seconds: f64,
}

impl Phase {
    fn new(start: f64, rate: f64) -> Self {
        Self { start, rate, steps: 0.0, seconds: 0.0 }
    }

    /// Takes the steps of a window, as far as `last` allows. It returns whether more may follow.
    fn take(&mut self, window: &Window, last: f64) -> bool {
        let steps = (self.rate * (window.time + window.length - self.start)).min(last);
        self.seconds +=
            (steps - self.steps).max(0.0) * window.seconds_after(self.rate * window.time);
        self.steps = self.steps.max(steps);
        steps < last
    }
}

fn sketched(network: &Network, rule: &Rule, deadline: f64, level: Option<f64>) -> Timeline {
    let rate = match rule {
        Rule::Limit(0) => {
            busiest_waiting(network, network.relays.min(network.sources + LANES as u64))
        }
        _ => busiest_up_to(network, most_relays(network, rule).unwrap_or(network.relays)),
    };
    let luck = level.map_or(0.0, |level| libm::log1p(-level));
    let (mut phase, mut copying) = (Phase::new(0.0, rate), Phase::new(0.0, 0.0));
    let (mut at_stop, mut passed) = (None, level.is_none().then_some(0.0));
    let stop = match *rule {
        Rule::Until(time) if level.is_some() || time * network.meeting_rate < deadline => {
            time * network.meeting_rate
        }
        _ => f64::INFINITY,
    };
    for mut window in Windows::new(network, rule, luck) {
        let [late, early, quantile] = window.paths;
        if at_stop.is_none() && window.time >= stop {
            // The Poisson weights at the timer's end need some steps more.
            phase.take(&Window { length: f64::INFINITY, ..window }, with_tail(rate * stop));
            let waiting = Phase::new(stop, busiest_waiting(network, early.n as u64));
            (copying, at_stop) = (std::mem::replace(&mut phase, waiting), Some([late, early]));
        }
        if let Some(at_stop) = at_stop {
            let states = states_after_timer(network, at_stop, window.time - stop);
            window.events = 0.0;
            window.shape.states = states.min(window.shape.rows * (early.n - late.n + 1.0));
        }
        if quantile.m >= network.needed() as f64 {
            passed.get_or_insert(window.time);
        }
        let last = passed.filter(|_| at_stop.is_some() || stop.is_infinite()).map(|time| {
            let steps = |time: f64| phase.rate * (time - phase.start).max(0.0);
            let for_level = level.map_or(0.0, |_| poisson::past(steps(time) as usize));
            with_tail(steps(deadline).max(for_level))
        });
        if late.m == network.destinations as f64 || !phase.take(&window, last.unwrap_or(f64::MAX)) {
            break;
        }
    }
    let dearness = if asking(rule) > 0.0 { PROGRAM } else { 1.0 };
    let seconds = dearness * (copying.seconds + phase.seconds);
    Timeline { seconds, steps: copying.steps.max(phase.steps) }
}

/// For [`delivery`](crate::exact::delivery), with the highest level of its quantiles. The rule is
/// asked for only if it matters.
pub fn delivery(
    network: &Network,
    rule: impl FnOnce() -> Rule,
    deadline: Option<f64>,
    level: Option<f64>,
) -> Timeline {
    let deadline = deadline.unwrap_or(0.0) * network.meeting_rate;
    // Even with no copy, every destination has met a source by then.
    let settled = SETTLED / network.sources as f64;
    let longest = if level.is_some() { settled } else { deadline.min(settled) };
    let mut steps = with_tail(busiest_copying(network) * longest);
    let every = Shape { rows: network.destinations as f64 + 1.0, states: all_states(network) };
    let seconds = unless_quick(steps * every.seconds(), || {
        let rule = rule();
        let timeline = sketched(network, &rule, deadline, level);
        let stairs = if matches!(rule, Rule::Threshold(_)) { network.needed() } else { 0 };
        steps = timeline.steps;
        timeline.seconds + stairs as f64 * STAIR
    });
    Timeline { seconds, steps }
}
