//! The path of a single replicate, thinned out for a plot.

use relaylab_model::path::{Path, PathPoint};
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Network, Rule, Scenario, State, Watch};

use crate::chain::Chain;
use crate::stream::{Purpose, Streams};

/// A drawn path keeps at most about this many of its jumps.
const MOST_POINTS: u64 = 1000;

/// The optimal policy's chain, which runs at least until `until`.
pub(super) fn optimal_chain(network: &Network, until: f64) -> Result<Chain, Halt> {
    let scenario = Scenario { deadline: Some(until), ..Scenario::from(*network) };
    Chain::new(&scenario, &Rule::Threshold(*network))?.ok_or(Unsupported::Rule.into())
}

pub(super) fn point(network: &Network, t: f64, m: f64, n: f64) -> PathPoint {
    let per_node = 1.0 / network.nodes() as f64;
    PathPoint { t, x: m * per_node, y: n * per_node }
}

/// One replicate of the optimal policy, until `until` or until it reaches the target if that is later.
pub fn sample_path(
    network: &Network,
    seed: u64,
    replicate: u64,
    until: f64,
    watch: Watch,
) -> Result<Path, Halt> {
    let start = point(network, 0.0, 0.0, network.sources as f64);
    let mut path = Path { points: vec![start], stop: start, delivery: start };
    let copies = |state: State| state.n < network.relays && network.worth_copying(state);
    let (mut copying, mut delivered, mut last) = (copies(network.start()), false, start);
    let stride = network.nodes().div_ceil(MOST_POINTS);
    let mut stream = Streams::new(seed, network, Purpose::Report).replicate(replicate);
    optimal_chain(network, until)?.sample(&mut stream, watch, |t, m, n| {
        if delivered && t > until {
            return;
        }
        let state = State { m: m as u64, n: n as u64 };
        let (stops, delivers) =
            (copying && !copies(state), !delivered && state.m == network.needed());
        last = point(network, t, m, n);
        if stops {
            (path.stop, copying) = (last, false);
        }
        if delivers {
            (path.delivery, delivered) = (last, true);
        }
        if stops || delivers || (state.m + state.n).is_multiple_of(stride) {
            path.points.push(last);
        }
    })?;
    path.points.push(PathPoint { t: last.t.max(until), ..last });
    Ok(path)
}

/// The path of one replicate of any rule that the chain runs, until every destination is served and
/// a timer has ended.
///
/// The path's `stop` is the end of a timer, and for any other rule its last copy. Its time is
/// infinite if a copy limit is not used up when the path ends.
pub fn rule_path(
    scenario: &Scenario,
    rule: &Rule,
    seed: u64,
    replicate: u64,
    watch: Watch,
) -> Result<Path, Halt> {
    let network = &scenario.network;
    // An endless timer makes the draws of `always`, and is followed until every relay has a copy.
    let rule = if *rule == Rule::ALWAYS { &Rule::Until(f64::INFINITY) } else { rule };
    let endless = Scenario { deadline: Some(f64::INFINITY), ..scenario.clone() };
    let chain = Chain::new(&endless, rule)?.filter(|_| scenario.classes().is_none());
    let chain = chain.ok_or(Unsupported::Rule)?;
    let timer = if let Rule::Until(time) = *rule { time } else { f64::INFINITY };
    let start = point(network, 0.0, 0.0, network.sources as f64);
    let mut path = Path { points: vec![start], stop: start, delivery: start };
    let (stride, mut last, mut holders) =
        (network.nodes().div_ceil(MOST_POINTS), start, network.sources);
    let mut stream = Streams::new(seed, network, Purpose::Report).replicate(replicate);
    let sample = chain.sample(&mut stream, watch, |t, m, n| {
        let at = point(network, t, m, n);
        let (copies, serves) = (at.y > last.y, at.x > last.x);
        if copies || (timer.is_finite() && t <= timer) {
            path.stop = at;
        }
        if serves && m as u64 == network.needed() {
            path.delivery = at;
        }
        if (copies || serves) && ((m + n) as u64).is_multiple_of(stride) {
            path.points.push(at);
        }
        (last, holders) = (at, n as u64);
    })?;
    if timer.is_finite() {
        path.stop.t = timer;
    }
    path.points.extend([path.stop, path.delivery, last]);
    path.points.sort_by(|a, b| a.t.total_cmp(&b.t));
    path.points.dedup();
    if holders < network.sources + sample.relay_copies {
        path.stop.t = f64::INFINITY;
    }
    Ok(path)
}
