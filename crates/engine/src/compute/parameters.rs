//! Tunes the parameters of a user's rule.
//!
//! The cost has many local minima, so this scans a grid, and then looks ever closer around several
//! of its best candidates. An exact search goes on to rule out the rest of the span, by branch and
//! bound. A sampled one runs all its candidates on the same draws.

use std::collections::BTreeSet;

use rayon::prelude::*;
use relaylab_experiment::Request;
use relaylab_model::decimal::roundest;
use relaylab_model::expression::Program;
use relaylab_model::own_rule::MAX_TUNED;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, OwnRule, Rule, Watch};
use relaylab_simulator::Kernel;
use relaylab_solver::exact;

use super::recipe;
use super::scoring::{self, Score};

/// How many candidates a search tries.
struct Thoroughness {
    /// The even steps along each axis of the grid, by the number of axes.
    steps: [u32; MAX_TUNED],
    /// How many of the best candidates have their neighbours tried in each round.
    leaders: usize,
    /// The number of those rounds.
    rounds: u32,
}

const EXACT: Thoroughness = Thoroughness { steps: [120, 24, 9], leaders: 3, rounds: 40 };
const SAMPLED: Thoroughness = Thoroughness { steps: [30, 10, 6], leaders: 2, rounds: 5 };

/// Below its first even step, a grid has further values that each fall by this factor, since a good
/// time on a trace may be a hundredth of its span.
const SHRINKAGE: f64 = 3.0;
/// A search tries no neighbour that is nearer than this share of the parameter's span.
const RESOLUTION: f64 = 1e-8;

/// The values that one parameter may take.
struct Axis {
    span: [f64; 2],
    is_whole: bool,
}

impl Axis {
    /// A round value near this one, which a table can show in full.
    fn snap(&self, value: f64, reach: f64) -> f64 {
        let round = if self.is_whole { value.round() } else { roundest(value, reach / 4.0) };
        round.clamp(self.span[0], self.span[1]) + 0.0
    }

    /// The grid's values, each with half the distance to its farther neighbour.
    fn grid(&self, steps: u32) -> Vec<(f64, f64)> {
        let [low, high] = self.span;
        let step = (high - low) / f64::from(steps);
        let even = (1..steps).map(|index| self.snap(low + f64::from(index) * step, step));
        let small = std::iter::successors(Some(step), |value| Some(value / SHRINKAGE));
        let small = small.skip(1).take((steps as usize / 2).min(5)).filter(|_| low >= 0.0);
        let mut values: Vec<f64> =
            even.chain(small.map(|value| self.snap(value, value))).chain(self.span).collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let around = |at: usize| {
            let (below, above) =
                (values[at.saturating_sub(1)], values[(at + 1).min(values.len() - 1)]);
            (values[at], (values[at] - below).max(above - values[at]) / 2.0)
        };
        (0..values.len()).map(around).collect()
    }

    /// A value and its two neighbours at some distance, each with that distance.
    fn around(&self, (value, reach): (f64, f64)) -> Vec<(f64, f64)> {
        let least = if self.is_whole { 0.5 } else { RESOLUTION * (self.span[1] - self.span[0]) };
        let sides = [value - reach, value + reach].into_iter().filter(|_| reach > least);
        [value]
            .into_iter()
            .chain(sides.map(|side| self.snap(side, reach)))
            .map(|it| (it, reach))
            .collect()
    }
}

/// For each parameter, its value and how far from it to look next.
type Candidate = Vec<(f64, f64)>;

fn axes(rule: &OwnRule) -> Vec<Axis> {
    let axis = |index: usize| Axis {
        span: rule.parameters[index].setting.span(),
        is_whole: rule.is_whole(index),
    };
    (0..rule.parameters.len()).map(axis).collect()
}

fn thoroughness(search: &Request) -> &'static Thoroughness {
    if search.method.samples() { &SAMPLED } else { &EXACT }
}

fn grids(rule: &OwnRule, thoroughness: &Thoroughness) -> Vec<Vec<(f64, f64)>> {
    let steps = thoroughness.steps[rule.tuned().clamp(1, MAX_TUNED) - 1];
    axes(rule).iter().map(|axis| axis.grid(steps)).collect()
}

/// Every way to take one value from each list.
fn combinations(lists: impl IntoIterator<Item = Vec<(f64, f64)>>) -> Vec<Candidate> {
    lists.into_iter().fold(vec![Vec::new()], |heads, list| {
        heads
            .iter()
            .flat_map(|head| list.iter().map(move |&last| [head, &[last][..]].concat()))
            .collect()
    })
}

/// About how many candidates a search tries.
pub(crate) fn candidates(search: &Request, rule: &OwnRule) -> f64 {
    let thoroughness = thoroughness(search);
    let grids = grids(rule, thoroughness);
    let moves = |(axis, grid): (Axis, &Vec<(f64, f64)>)| axis.around(grid[grid.len() - 1]).len();
    let neighbours = axes(rule).into_iter().zip(&grids).map(moves).product::<usize>() - 1;
    let grid: usize = grids.iter().map(Vec::len).product();
    (grid + neighbours * thoroughness.leaders * thoroughness.rounds as usize) as f64
}

struct Search<'a> {
    request: &'a Request,
    program: Program,
    axes: Vec<Axis>,
    kernel: Kernel,
    watch: Watch<'a>,
    /// About how many candidates there will be.
    expected: f64,
    /// The bits of the values that were tried.
    tried: BTreeSet<Vec<u64>>,
    /// The candidates for which the rule yields numbers, and their scores.
    found: Vec<Candidate>,
    scores: Vec<Score>,
    /// The error of the first candidate for which the rule yields no number.
    fault: Option<Halt>,
}

impl Search<'_> {
    fn rule(&self, candidate: &Candidate) -> Rule {
        let values: Vec<f64> = candidate.iter().map(|&(value, _)| value).collect();
        Rule::Custom(self.program.with_parameters(&values))
    }

    fn progress(&self) -> Result<(), Halt> {
        (self.watch)((self.tried.len() as f64 / self.expected).min(1.0))
    }

    fn score(&self, candidate: &Candidate) -> Result<Score, Halt> {
        let (rule, watch) = (self.rule(candidate), &|_| self.progress());
        self.progress()?;
        if self.request.method.samples() {
            return Ok((&scoring::sample(self.request, &rule, self.kernel, watch)?).into());
        }
        let network = &self.request.scenario.network;
        let solution = match self.request.scenario.class_network() {
            Some(classes) => exact::classes::solve(&classes, &rule, watch)?.totals,
            None => exact::solve(network, &rule, watch)?,
        };
        Ok(Score { cost: network.cost(solution.delay, solution.relay_copies), reached: 1.0 })
    }

    /// Scores the candidates that have not been tried yet. A span may well end at a value that the
    /// rule divides by, so a candidate that yields no number is skipped.
    fn try_all(&mut self, mut candidates: Vec<Candidate>) -> Result<(), Halt> {
        candidates
            .retain(|it| self.tried.insert(it.iter().map(|(value, _)| value.to_bits()).collect()));
        let scores = candidates.par_iter().map(|candidate| match self.score(candidate) {
            Err(fault @ Halt::NoNumber { .. }) => Ok(Err(fault)),
            other => other.map(Ok),
        });
        let scores: Vec<Result<Score, Halt>> = scores.collect::<Result<_, _>>()?;
        for (candidate, score) in candidates.into_iter().zip(scores) {
            match score {
                Ok(score) => {
                    self.found.push(candidate);
                    self.scores.push(score);
                }
                Err(fault) => self.fault = self.fault.take().or(Some(fault)),
            }
        }
        Ok(())
    }

    /// The indices of the best candidates so far. Of several with the same cost, only the first
    /// that was found counts.
    fn leaders(&self) -> Vec<usize> {
        let mut ranking = scoring::ranking(&self.scores, self.request.sampling);
        ranking.dedup_by_key(|index| self.scores[*index].cost);
        ranking.truncate(thoroughness(self.request).leaders);
        ranking
    }

    /// Tries the neighbours of the leaders, round after round. A candidate that is still a leader
    /// in the next round has its neighbours tried at half the distance.
    fn refine(&mut self) -> Result<(), Halt> {
        for _ in 0..thoroughness(self.request).rounds {
            let mut neighbours = Vec::new();
            for index in self.leaders() {
                let leader = &mut self.found[index];
                neighbours.extend(combinations(
                    self.axes.iter().zip(&*leader).map(|(axis, &at)| axis.around(at)),
                ));
                leader.iter_mut().for_each(|(_, reach)| *reach /= 2.0);
            }
            self.try_all(neighbours)?;
        }
        Ok(())
    }

    /// Searches the whole spans by branch and bound for values that cost less than the leader,
    /// which a grid misses if they lie in a narrow range.
    fn branch_and_bound(&mut self) -> Result<(), Halt> {
        /// How far to look around what is found, as a share of each span.
        const REACH: f64 = 0.01;
        let Some(&leader) = self.leaders().first() else { return Ok(()) };
        let spans: Vec<[f64; 2]> = self.axes.iter().map(|axis| axis.span).collect();
        let (network, to_beat) = (&self.request.scenario.network, self.scores[leader].cost);
        let better = exact::better_parameters(network, &self.program, &spans, to_beat, &|_| {
            self.progress()
        })?;
        let Some(values) = better else { return Ok(()) };
        let reaches = spans.iter().map(|[low, high]| REACH * (high - low));
        self.try_all(vec![values.into_iter().zip(reaches).collect()])?;
        self.refine()
    }

    /// The leader, with a whole number for each value where that costs no more. In `n < 13.3` a
    /// reader expects 14.
    fn with_whole_numbers(&self, leader: usize) -> Result<Candidate, Halt> {
        let mut best = self.found[leader].clone();
        for (index, Axis { span: [low, high], .. }) in self.axes.iter().enumerate() {
            let value = best[index].0;
            for whole in
                [value.floor(), value.ceil()].into_iter().filter(|it| (low..=high).contains(&it))
            {
                let mut other = best.clone();
                other[index].0 = whole + 0.0;
                match self.score(&other) {
                    Ok(score) if score.cost <= self.scores[leader].cost => best = other,
                    Ok(_) | Err(Halt::NoNumber { .. }) => {}
                    Err(halt) => return Err(halt),
                }
            }
        }
        Ok(best)
    }
}

/// The rule with the values of least cost, among those that reach the target often enough.
pub(super) fn best(request: &Request, kernel: Kernel, watch: Watch) -> Result<Option<Rule>, Halt> {
    let rule = request.policy.own_rule().ok_or(Unsupported::Rule)?;
    let mut search = Search {
        request,
        program: recipe::program(&request.policy, &request.scenario)?,
        axes: axes(rule),
        kernel,
        watch,
        expected: candidates(request, rule),
        tried: BTreeSet::new(),
        found: Vec::new(),
        scores: Vec::new(),
        fault: None,
    };
    search.try_all(combinations(grids(rule, thoroughness(request))))?;
    if let Some(fault) = search.fault.take().filter(|_| search.found.is_empty()) {
        return Err(fault);
    }
    search.refine()?;
    if request.method.samples() {
        return Ok(search.leaders().first().map(|&index| search.rule(&search.found[index])));
    }
    // Branch and bound is implemented only for networks without classes.
    if request.scenario.classes.is_none() {
        search.branch_and_bound()?;
    }
    search
        .leaders()
        .first()
        .map(|&index| Ok(search.rule(&search.with_whole_numbers(index)?)))
        .transpose()
}
