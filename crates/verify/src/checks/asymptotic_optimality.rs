//! Theorem 3: the timer costs the same as the optimal policy in the limit. It uses exact costs.

use relaylab_model::decimal::brief;
use relaylab_model::results::{Cell, Measure};
use relaylab_model::verdict::{Convergence, Quantity};
use relaylab_model::{Job, Method, Network, Outcome};

use crate::fit::extrapolate;
use crate::judgement::{Judgement, above, at};
use crate::sizes::{Sizes, optimum, predicted};
use crate::{Check, Data, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind =
    Kind { name: "asymptotic-optimality", perturbable: &["stop_time"], plan };

/// Costs that differ by less than this share are equal up to rounding and integration.
const ROUNDING: f64 = 1e-10;

/// The gap must fall at least as this power of K. K·gap settles but is not monotone, so the slope
/// of a right timer strays from −1, while that of a wrong one tends to 0.
const SLOWEST: f64 = -0.8;

/// A cost tends to the limit if extrapolating in 1/K removes all but this share of its distance
/// from it, or of the other cost's if that is more. What is left falls as 1/K².
const LEFT_OVER: f64 = 0.25;

const JOBS_PER_SIZE: usize = 3;

fn plan(check: &Check, subject: &Subject) -> Result<Plan, Refusal> {
    let groups = Sizes::of(subject)?;
    let mut jobs = Vec::new();
    for &network in groups.iter().flat_map(|group| &group.networks) {
        let timer = Job::ScaledTimer { network, stop_factor: check.perturb.stop_time };
        jobs.extend([
            optimum(network, Method::Exact),
            timer,
            optimum(predicted(&network)?, Method::Fluid),
        ]);
    }
    Ok(Plan { jobs, tests: 0, judge: Box::new(move |data| judge(&groups, data)) })
}

#[derive(Clone, Copy)]
struct Costs {
    nodes: f64,
    optimal: f64,
    timer: f64,
    limit: f64,
}

/// Takes one number from the costs at a size.
type Reader = fn(&Costs) -> f64;

impl Costs {
    /// A difference of costs, which is 0 if it is only rounding.
    fn beyond_rounding(&self, difference: f64) -> f64 {
        if difference.abs() <= ROUNDING * self.optimal { 0.0 } else { difference }
    }

    fn gap(&self) -> f64 {
        self.beyond_rounding(self.timer - self.optimal)
    }
}

fn judge(groups: &[Sizes], data: &Data) -> Judgement {
    let mut judgement = Judgement::default();
    judgement.sizes_may_be_small = true;
    let mut outcomes = data.outcomes.chunks(JOBS_PER_SIZE);
    let mut slopes = Vec::new();
    for group in groups {
        let costs = |(network, outcomes): (&Network, &[Outcome])| {
            let [optimal, timer, limit] =
                [0, 1, 2].map(|job| outcomes[job].answer().value(Measure::Cost));
            Costs { nodes: network.nodes() as f64, optimal, timer, limit }
        };
        let costs: Vec<Costs> = group.networks.iter().zip(outcomes.by_ref()).map(costs).collect();
        show(&mut judgement, group, &costs);
        slopes.extend(judge_group(&mut judgement, group, &costs));
    }
    let gap = match slopes.into_iter().reduce(f64::max) {
        Some(slope) => {
            format!("is never negative and falls with a slope of {slope:.2} or steeper against K")
        }
        None => "is 0 up to rounding at the largest size".to_owned(),
    };
    judgement.holds =
        format!("the timer's gap {gap}, and both costs tend to τ + Γ(X + y(τ*) − Y0)");
    judgement
}

/// Returns the gap's slope, if it has one.
fn judge_group(judgement: &mut Judgement, group: &Sizes, costs: &[Costs]) -> Option<f64> {
    let place = at(&group.place);
    if let Some(odd) = costs.iter().find(|costs| costs.gap() < 0.0) {
        judgement.reject(|| {
            format!(
                "the timer costs {} less than the optimum with {} nodes{place}",
                brief(-odd.gap(), 3),
                odd.nodes
            )
        });
    }
    let ends @ [small, large] = group.last_stretch().map(|index| costs[index]);
    let slope = (large.gap() > 0.0).then(|| {
        libm::log(large.gap() / small.gap().max(ROUNDING * small.optimal))
            / libm::log(large.nodes / small.nodes)
    });
    if let Some(slope) = slope.filter(|&slope| slope > SLOWEST) {
        judgement.reject(|| {
            format!("the timer's gap has a slope of {slope:.2} from {} to {} nodes, where 1/K has −1{place}", small.nodes, large.nodes)
        });
    }
    let policies: [(&str, Reader); 2] =
        [("optimal", |costs| costs.optimal), ("timer's", |costs| costs.timer)];
    let offsets = policies.map(|(name, cost)| {
        let offset = large.beyond_rounding(extrapolate(
            ends.map(|costs| (costs.nodes, cost(&costs) - costs.limit)),
        ));
        let distance =
            policies.iter().map(|(_, cost)| (cost(&large) - large.limit).abs()).fold(0.0, f64::max);
        if offset.abs() > LEFT_OVER * distance {
            judgement.reject(|| {
                format!(
                    "the {name} cost tends to {}, not to the limit {}{place}",
                    brief(large.limit + offset, 7),
                    brief(large.limit, 7)
                )
            });
        }
        offset
    });
    judgement.record(
        "Between the last sizes",
        &group.place,
        [
            ("Slope of the gap", slope.map_or(Cell::Empty, Cell::Number)),
            ("Limit", Cell::Number(large.limit)),
            ("Optimal, extrapolated, less the limit", above(1e-6 * large.limit, offsets[0])),
            ("Timer, extrapolated, less the limit", above(1e-6 * large.limit, offsets[1])),
        ],
    );
    slope
}

fn show(judgement: &mut Judgement, group: &Sizes, costs: &[Costs]) {
    for costs in costs {
        judgement.record(
            "Exact costs by size",
            &group.place,
            [
                ("K", Cell::Count(costs.nodes as u64)),
                ("Optimal", Cell::Number(costs.optimal)),
                ("Timer", Cell::Number(costs.timer)),
                ("Limit", Cell::Number(costs.limit)),
                ("K·(timer − optimal)", Cell::Number(costs.nodes * costs.gap())),
                ("K·(optimal − limit)", Cell::Number(costs.nodes * (costs.optimal - costs.limit))),
            ],
        );
    }
    let errors: [(Quantity, Reader); 2] = [
        (Quantity::TimerGap, Costs::gap),
        (Quantity::LimitError, |costs| costs.beyond_rounding(costs.optimal - costs.limit).abs()),
    ];
    judgement.convergence.extend(errors.map(|(quantity, error)| {
        let points = costs
            .iter()
            .filter(|costs| error(costs) > 0.0)
            .map(|costs| (costs.nodes as u64, error(costs).into()));
        Convergence { quantity, group: group.label.clone(), points: points.collect() }
    }));
}
