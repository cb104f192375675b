//! Finds a policy's best value by sampling, on draws kept apart from those that are reported.
//!
//! On a trace the cost has many local minima, so this scans a wide grid and then a fine one. All
//! candidates share their draws, so their differences are far more precise than their costs.

use std::sync::atomic::{AtomicU32, Ordering};

use rayon::prelude::*;
use relaylab_experiment::{Request, Sampling};
use relaylab_model::decimal::rounded;
use relaylab_model::quantities::{Mean, Samples};
use relaylab_model::traffic::Traffic;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule, Watch};
use relaylab_simulator::Kernel;

use super::recipe::Counted;
use super::scoring::{Score, ranking, sample};
use super::single_replay;

/// The number of candidates on the wide grid, which are evenly spaced in their logarithm, and on
/// the fine grid.
const WIDE: u32 = 19;
const FINE: u32 = 8;
/// About how many candidates are tried in all.
pub(crate) const CANDIDATES: f64 = (WIDE + FINE + 2) as f64;

/// The rule of least cost among those that reach the target often enough, if any does. The
/// candidates are the rules of `family`, or timers if there is no family.
pub(super) fn best(
    request: &Request,
    family: Option<&Counted>,
    kernel: Kernel,
    watch: Watch,
) -> Result<Option<Rule>, Halt> {
    let scanned = scan(request, family, kernel, watch)?;
    let has_stops = match family {
        Some(family) => (family.rule)(1) == Rule::Limit(1),
        None => request.scenario.network.copy_cost > 0.0,
    };
    if has_stops && !request.draws() && request.scenario.traffic.is_none() {
        return single_replay::best(request, scanned, watch);
    }
    Ok(scanned)
}

/// PRoPHET with the unit of time of least cost. With the shortest unit that is tried, a
/// predictability decays completely within a packet's life. With the longest it hardly decays.
pub(super) fn best_time_unit(
    request: &Request,
    kernel: Kernel,
    watch: Watch,
) -> Result<Option<Rule>, Halt> {
    let ttl = request.scenario.traffic.as_ref().ok_or(Unsupported::Rule)?.ttl;
    let rule = |value| Rule::Prophet { time_unit: rounded(value, 2) };
    on_grids(request, &rule, [ttl / 1e5, ttl / 1e4, ttl], kernel, watch)
}

/// The best timer or count on the grids.
fn scan(
    request: &Request,
    family: Option<&Counted>,
    kernel: Kernel,
    watch: Watch,
) -> Result<Option<Rule>, Halt> {
    let (scenario, network) = (&request.scenario, &request.scenario.network);
    let traffic = scenario.traffic.as_deref();
    let flood = || sample(request, &Rule::ALWAYS, kernel, &|_| watch(0.0));
    let rule = |value: f64| match family {
        Some(family) => (family.rule)(value.round() as u64),
        None => Rule::Until(rounded(value, 4)),
    };
    let (least, most) = match (family, traffic) {
        (Some(family), _) => (1.0, family.most_per_relay * network.empty_relays() as f64),
        (None, _) if network.copy_cost == 0.0 && !traffic.is_some_and(Traffic::is_scarce) => {
            let only = [(f64::INFINITY, flood()?)];
            return Ok(cheapest(&only, request.sampling).map(|_| Rule::ALWAYS));
        }
        // Under load, flooding may be far slower than the best timer.
        (None, Some(traffic)) => (flood()?[Mean::Delay].mean() / 500.0, traffic.ttl),
        (None, None) => {
            let flooding = flood()?[Mean::Delay];
            let delay = flooding.mean();
            let spread = if flooding.count() > 1 { flooding.variance().sqrt() } else { delay };
            (delay / 100.0, scenario.replay().map_or(delay + 5.0 * spread, |replay| replay.horizon))
        }
    };
    on_grids(request, &rule, [0.0, least, most], kernel, watch)
}

/// Tries the value `first` and a wide grid from `least` to `most`, and then a fine grid between the
/// neighbours of the best of those. It returns the rule of the best value of all.
fn on_grids(
    request: &Request,
    rule: &(dyn Fn(f64) -> Rule + Sync),
    [first, least, most]: [f64; 3],
    kernel: Kernel,
    watch: Watch,
) -> Result<Option<Rule>, Halt> {
    let tried = AtomicU32::new(0);
    let run = |rule: &Rule| {
        let progress = |_| watch(f64::from(tried.load(Ordering::Relaxed)) / CANDIDATES);
        let samples = sample(request, rule, kernel, &progress)?;
        tried.fetch_add(1, Ordering::Relaxed);
        Ok::<Samples, Halt>(samples)
    };
    let try_all = |mut values: Vec<f64>| -> Result<Vec<(f64, Samples)>, Halt> {
        values.dedup_by_key(|value| rule(*value));
        values.into_par_iter().map(|value| Ok((value, run(&rule(value))?))).collect()
    };
    let grid = (0..WIDE).filter(|_| least > 0.0 && most >= least);
    let grid =
        grid.map(|step| least * libm::pow(most / least, f64::from(step) / f64::from(WIDE - 1)));
    let mut found = try_all([first].into_iter().chain(grid).collect())?;
    let Some(near) = cheapest(&found, request.sampling) else { return Ok(None) };
    let (from, to) = (found[near.saturating_sub(1)].0, found[(near + 1).min(found.len() - 1)].0);
    found.extend(try_all(
        (1..=FINE).map(|step| from + (to - from) * f64::from(step) / f64::from(FINE + 1)).collect(),
    )?);
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(cheapest(&found, request.sampling).map(|index| rule(found[index].0)))
}

fn cheapest(found: &[(f64, Samples)], sampling: Sampling) -> Option<usize> {
    let scores: Vec<Score> = found.iter().map(|(_, samples)| samples.into()).collect();
    ranking(&scores, sampling).first().copied()
}
