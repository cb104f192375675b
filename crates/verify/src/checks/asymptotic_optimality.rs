//! Theorem 3: the timer costs the same as the optimal policy in the limit. It uses exact costs.

use relaylab_experiment::check::{Check, Quantity};
use relaylab_experiment::verdict::Convergence;
use relaylab_experiment::{Cell, Experiment, Measure, Problem};
use relaylab_model::Method;
use relaylab_wording::brief;

use crate::fit::extrapolate;
use crate::judgement::{Judgement, at, cell_above, percent};
use crate::onset::larger_sizes;
use crate::prepared::{Computed, PreparedCheck};
use crate::sizes::{Sizes, predicted};

/// Costs that differ by less than this share are equal up to rounding and integration.
const ROUNDING: f64 = 1e-10;

/// The gap must fall at least as this power of K. K·gap settles but is not monotone, so the slope
/// of a right timer strays from −1, while that of a wrong one tends to 0.
const FLATTEST_SLOPE: f64 = -0.8;

/// A cost tends to the limit if its extrapolation in 1/K misses the limit by at most this share of
/// the terms in 1/K. Their size is taken as the greatest distance among the two costs and the
/// limit. A cost's own distance from the limit will not do: in the timer's cost, the gap and the
/// optimum's term in 1/K may cancel.
const LEFT_OVER: f64 = 0.25;

/// A check that would miss a timer that is off by this share is inconclusive.
const MUST_NOTICE: f64 = 0.1;

/// The timers, as multiples of τ*, from which the check's sensitivity is worked out.
const PROBES: [f64; 3] = [1.0 - MUST_NOTICE, 1.0, 1.0 + MUST_NOTICE];

/// The exact optimum, the exact timer and the fluid limit.
const JOBS_PER_SIZE: usize = 3;

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let groups = Sizes::of(experiment)?;
    let mut jobs = Vec::new();
    for group in &groups {
        for network in &group.networks {
            jobs.extend([
                network.optimum(Method::Exact),
                network.scaled_timer(check.perturb.stop_time),
                predicted(network)?.optimum(Method::Fluid),
            ]);
        }
        for network in group.last_stretch().map(|index| &group.networks[index]) {
            jobs.extend(PROBES.map(|stop_factor| network.scaled_timer(stop_factor)));
        }
    }
    Ok(PreparedCheck { jobs, tests: 0, judge: Box::new(move |computed| judge(&groups, computed)) })
}

#[derive(Clone, Copy)]
struct Costs {
    nodes: f64,
    optimal: f64,
    timer: f64,
    limit: f64,
}

/// Takes one number from the costs at a size.
type OfCosts = fn(&Costs) -> f64;

impl Costs {
    /// A difference of costs, which is 0 if it is only rounding.
    fn beyond_rounding(&self, difference: f64) -> f64 {
        if difference.abs() <= ROUNDING * self.optimal { 0.0 } else { difference }
    }

    fn gap(&self) -> f64 {
        self.beyond_rounding(self.timer - self.optimal)
    }
}

/// The tests, which are made on the costs at the two ends of the last stretch of sizes.
struct Tests {
    /// The gap's slope, if it has one.
    slope: Option<f64>,
    /// For the optimal policy and for the timer: the extrapolated cost less the limit.
    offsets: [f64; 2],
    /// The greatest offset that is allowed.
    leeway: f64,
}

impl Tests {
    fn new(ends @ [small, large]: [Costs; 2]) -> Self {
        let slope = (large.gap() > 0.0).then(|| {
            libm::log(large.gap() / small.gap().max(ROUNDING * small.optimal))
                / libm::log(large.nodes / small.nodes)
        });
        let policies: [OfCosts; 2] = [|costs| costs.optimal, |costs| costs.timer];
        let offsets = policies.map(|cost| {
            let excesses = ends.map(|costs| (costs.nodes, cost(&costs) - costs.limit));
            large.beyond_rounding(extrapolate(excesses))
        });
        let [optimal, timer] = policies.map(|cost| (cost(&large) - large.limit).abs());
        Self { slope, offsets, leeway: LEFT_OVER * optimal.max(timer).max(large.gap()) }
    }

    fn too_slow(&self) -> Option<f64> {
        self.slope.filter(|&slope| slope > FLATTEST_SLOPE)
    }

    fn rejects(&self) -> bool {
        self.too_slow().is_some() || self.offsets.iter().any(|offset| offset.abs() > self.leeway)
    }
}

/// How the tests on one sweep of sizes would respond to a timer with the wrong stop time.
struct Response<'a> {
    group: &'a Sizes,
    ends: [Costs; 2],
    /// At each end, the costs of the [`PROBES`].
    probes: [[f64; 3]; 2],
}

impl Response<'_> {
    /// Whether a timer that is off in this direction costs any more in the limit. It does not if τ*
    /// is 0, if no relay is empty, or if the timer is too long and copies are free.
    fn matters(&self, error: f64) -> bool {
        let network = &self.group.networks[self.group.networks.len() - 1];
        let (scaled, [short, right, _]) = (network.scaled(), self.probes[1]);
        let copies = if network.classes().is_some() {
            short != right
        } else {
            scaled.phi(0.0, scaled.sources) > 0.0
        };
        copies && network.empty_relays() > 0 && (error < 0.0 || network.copy_cost > 0.0)
    }

    /// Whether the tests reject a timer of (1 + error)·τ*, at `growth` times these sizes.
    ///
    /// Its cost is the parabola through the probes, so it is exact at ±[`MUST_NOTICE`]. At larger
    /// sizes its lasting excess is that many times larger beside the terms in 1/K.
    fn notices(&self, error: f64, growth: f64) -> bool {
        let steps = error / MUST_NOTICE;
        let excess = |[short, right, long]: [f64; 3]| {
            steps * (long - short) / 2.0 + steps * steps * ((long + short) / 2.0 - right)
        };
        let lasting =
            extrapolate([0, 1].map(|end| (self.ends[end].nodes, excess(self.probes[end]))));
        let costs = |end: usize| {
            let probes = self.probes[end];
            Costs { timer: probes[1] + excess(probes) + (growth - 1.0) * lasting, ..self.ends[end] }
        };
        Tests::new([costs(0), costs(1)]).rejects()
    }
}

/// Ends the sentence with the least error in the timer that the check notices, or casts doubt if it
/// would miss one of [`MUST_NOTICE`].
fn state_sensitivity(judgement: &mut Judgement, responses: &[Response]) {
    /// The error that is stated is larger by this factor, since the cost is not quite a parabola.
    const MARGIN: f64 = 1.1;
    let notices = |size: f64, growth: f64| {
        [-size, size].into_iter().all(|error| {
            let mut affected = responses.iter().filter(|group| group.matters(error)).peekable();
            affected.peek().is_none() || affected.any(|group| group.notices(error, growth))
        })
    };
    let Some(affected) = responses.iter().find(|group| group.matters(-MUST_NOTICE)) else {
        return judgement.holds += "; the timer copies to no relay, so its length plays no part";
    };
    // Errors in steps of 2%, from 100% or from the one that must be noticed down to 0.001%.
    let is_sensitive = notices(MUST_NOTICE, 1.0);
    let errors =
        std::iter::successors(Some(if is_sensitive { MUST_NOTICE } else { 1.0 }), |error| {
            Some(error / 1.02)
        });
    let least = errors.take_while(|&error| error > 1e-5 && notices(error, 1.0)).last();
    let most = if is_sensitive { MUST_NOTICE } else { 1.0 };
    judgement.noticeable_error = least.map(|least| (MARGIN * least).min(most));
    if let Some(error) = judgement.noticeable_error.filter(|_| is_sensitive) {
        return judgement.holds +=
            &format!("; a timer that is {} off would have been noticed", percent(error));
    }
    // Twice the growth that the costs ask for leaves room for the terms beyond 1/K.
    let growth = (1..30).find(|&power| notices(MUST_NOTICE, f64::from(1 << power)));
    let advice = growth.map_or("use much larger `nodes`".to_owned(), |power| {
        larger_sizes(&affected.group.networks, 2 << power)
    });
    judgement.doubt(|| {
        format!("nothing was rejected, but at these sizes a timer that is {} off would have been missed; {advice}", percent(MUST_NOTICE))
    });
}

fn judge(groups: &[Sizes], computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let mut costs = computed.outcomes.iter().map(|outcome| outcome.answer().value(Measure::Cost));
    let mut next = || [(); JOBS_PER_SIZE].map(|()| costs.next().unwrap_or(f64::NAN));
    let (mut slopes, mut responses) = (Vec::new(), Vec::new());
    for group in groups {
        let sizes = group.networks.iter().map(|network| {
            let [optimal, timer, limit] = next();
            Costs { nodes: network.nodes() as f64, optimal, timer, limit }
        });
        let costs: Vec<Costs> = sizes.collect();
        record_evidence(&mut judgement, group, &costs);
        slopes.extend(judge_group(&mut judgement, group, &costs));
        let ends = group.last_stretch().map(|index| costs[index]);
        responses.push(Response { group, ends, probes: [next(), next()] });
    }
    let gap = match slopes.into_iter().reduce(f64::max) {
        Some(slope) => {
            format!("is never negative and falls with a slope of {slope:.2} or steeper against K")
        }
        None => "is 0 up to rounding at the largest size".to_owned(),
    };
    let has_classes = groups.iter().any(|group| group.networks[0].classes().is_some());
    let limit = if has_classes { "the least fluid cost" } else { "τ + Γ(X + y(τ*) − Y0)" };
    judgement.holds = format!("the timer's gap {gap}, and both costs tend to {limit}");
    state_sensitivity(&mut judgement, &responses);
    judgement
}

/// Tests the costs of one sweep of sizes, and returns the gap's slope if it has one.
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
    let (tests, excuse) = (Tests::new(ends), group.too_early.as_deref());
    let Tests { slope, offsets, leeway } = tests;
    if let Some(slope) = tests.too_slow() {
        judgement.reject_unless(excuse, || {
            format!("the timer's gap has a slope of {slope:.2} from {} to {} nodes, where 1/K has −1{place}", small.nodes, large.nodes)
        });
    }
    for (name, offset) in ["optimal", "timer's"].into_iter().zip(offsets) {
        if offset.abs() > leeway {
            judgement.reject_unless(excuse, || {
                let [tendency, limit] =
                    [large.limit + offset, large.limit].map(|cost| brief(cost, 7));
                format!("the {name} cost tends to {tendency}, not to the limit {limit}{place}")
            });
        }
    }
    judgement.record(
        "Between the last sizes",
        &group.place,
        [
            ("Slope of the gap", slope.map_or(Cell::Empty, Cell::Number)),
            ("Limit", Cell::Number(large.limit)),
            ("Optimal, extrapolated, less the limit", cell_above(1e-6 * large.limit, offsets[0])),
            ("Timer, extrapolated, less the limit", cell_above(1e-6 * large.limit, offsets[1])),
        ],
    );
    slope
}

fn record_evidence(judgement: &mut Judgement, group: &Sizes, costs: &[Costs]) {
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
    let errors: [(Quantity, OfCosts); 2] = [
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
