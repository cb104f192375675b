//! Theorem 2: the optimal policy's path and delay converge to the fluid ones, as K^(−1/2).
//! With classes, the same is checked of the timer.

use relaylab_experiment::check::{Check, Perturbation, Quantity};
use relaylab_experiment::verdict::Convergence;
use relaylab_experiment::{Cell, Experiment, Measure, Outcome, Problem};
use relaylab_model::moments::Moments;
use relaylab_model::quantities::Deviations;
use relaylab_model::statistics::{Measured, critical};
use relaylab_model::{Estimate, Method, Network, State};
use relaylab_wording::brief;

use crate::fit::{Line, dot, extrapolate};
use crate::judgement::{Judgement, at};
use crate::networks::perturbed_theorem_network;
use crate::power::{self, MUST_NOTICE, Sensitivity};
use crate::prepared::{Computed, PreparedCheck};
use crate::sizes::{Sizes, predicted};
use crate::statistics::LEAST_REPLICATES;
use crate::theorem_network::TheoremNetwork;

/// A slope must lie this near −1/2. At sizes that can be simulated, even a right model has a slope
/// that differs measurably from −1/2.
const SLOPE_TOLERANCE: f64 = 0.05;

/// The tests are of the delay's limit and of the two slopes.
const TESTS_PER_GROUP: usize = 3;

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let (groups, sampling) = (Sizes::of(experiment)?, experiment.run.sampling);
    let mut jobs = Vec::new();
    for network in groups.iter().flat_map(|group| &group.networks) {
        let predicted = predicted(network)?;
        // The timer of classes is that of the predicted network, which has the same Mα.
        let has_classes = network.classes().is_some();
        let measured = perturbed_theorem_network(
            if has_classes { &predicted } else { network },
            check.perturb,
        )?;
        jobs.push(measured.deviations(&predicted, sampling));
        for meeting_rate in [1.0, 1.0 + MUST_NOTICE, 1.0 - MUST_NOTICE] {
            let by = Perturbation { meeting_rate, ..Perturbation::NONE };
            jobs.push(perturbed_theorem_network(&predicted, by)?.optimum(Method::Fluid));
        }
        jobs.extend((!has_classes).then(|| network.optimum(Method::Exact)));
    }
    let tests = TESTS_PER_GROUP * groups.len();
    Ok(PreparedCheck {
        jobs,
        tests,
        judge: Box::new(move |computed| judge(&groups, sampling.replicates, computed)),
    })
}

/// What is known at one size.
struct Size<'a> {
    network: &'a TheoremNetwork,
    sampled: &'a Deviations,
    /// The fluid delay τ.
    limit: f64,
    /// The exact mean delay less τ. With classes that is out of reach, and the sampled one stands in.
    exact_excess: f64,
    /// How far τ moves when the rate is off by [`MUST_NOTICE`], in the direction in which it moves
    /// less.
    shift: f64,
}

impl<'a> Size<'a> {
    /// Takes this size's outcomes off the front of `outcomes`.
    fn new(network: &'a TheoremNetwork, outcomes: &mut &'a [Outcome]) -> Self {
        let own;
        (own, *outcomes) = outcomes.split_at(if network.classes().is_some() { 4 } else { 5 });
        let (sampled, delay) =
            (own[0].deviations(), |outcome: &Outcome| outcome.answer().value(Measure::Delay));
        let [limit, faster, slower] = [&own[1], &own[2], &own[3]].map(delay);
        let exact = own.get(4).map_or(sampled.delay.mean(), delay);
        let shift = (limit - faster).min(slower - limit).max(0.0);
        Self { network, sampled, limit, exact_excess: exact - limit, shift }
    }

    fn nodes(&self) -> f64 {
        self.network.nodes() as f64
    }
}

fn judge(groups: &[Sizes], replicates: u64, computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let critical = critical(computed.level, replicates);
    let mut outcomes = computed.outcomes;
    let (mut sensitivities, mut slopes) = (Vec::new(), Vec::new());
    for group in groups {
        let sizes: Vec<Size> =
            group.networks.iter().map(|network| Size::new(network, &mut outcomes)).collect();
        record_evidence(&mut judgement, group, &sizes);
        if replicates >= LEAST_REPLICATES {
            sensitivities.push(vec![test_limit(&mut judgement, group, &sizes, critical)]);
            slopes.push(test_slope(
                &mut judgement,
                group,
                &sizes,
                critical,
                "path's error",
                |size| &size.path_error,
            ));
            slopes.push(test_slope(
                &mut judgement,
                group,
                &sizes,
                critical,
                "delay's error",
                |size| &size.delay_error,
            ));
        }
    }
    let (steepest, flattest) =
        slopes.iter().fold((0.0, -1.0), |(low, high), &slope| (slope.min(low), slope.max(high)));
    let whose = if groups.iter().any(|group| group.networks[0].classes().is_some()) {
        "the timer's"
    } else {
        "the"
    };
    judgement.holds = format!(
        "{whose} delay tends to τ, and the errors of the path and of the delay fall with slopes from {steepest:.2} to {flattest:.2} against K"
    );
    power::conclude(&mut judgement, &sensitivities, replicates);
    judgement
}

const FITS: &str = "Fits over the sizes, with the intervals that the tests use";

fn record_fit(
    judgement: &mut Judgement,
    group: &Sizes,
    name: &str,
    fit: &Measured,
    critical: f64,
    expected: f64,
) {
    let [low, high] = fit.interval(critical).map(Cell::Number);
    let (fitted, expected) = (Cell::Number(fit.value), Cell::Number(expected));
    judgement.record(
        FITS,
        &group.place,
        [
            ("Quantity", name.into()),
            ("Fitted", fitted),
            ("From", low),
            ("To", high),
            ("Predicted", expected),
        ],
    );
}

/// The mean delay differs from τ by b/K, which is many standard errors. So this fits a + b/K to the
/// difference, and tests a = 0.
fn test_limit(
    judgement: &mut Judgement,
    group: &Sizes,
    sizes: &[Size],
    critical: f64,
) -> Sensitivity {
    let excesses: Vec<_> =
        sizes.iter().map(|size| Measured::mean(&size.sampled.delay).shifted(-size.limit)).collect();
    let line = Line::new(
        sizes.iter().zip(&excesses).map(|(size, excess)| (1.0 / size.nodes(), excess.error)),
    );
    let intercept = |value: fn(&Size) -> f64| {
        dot(&line.intercept, &sizes.iter().map(value).collect::<Vec<_>>())
    };
    // Terms beyond 1/K bias the fit. The exact delays show by how much: their fit over all sizes
    // differs from that over the last ones. A wrong τ moves both alike, so it cannot hide in this.
    let last = extrapolate(
        group.last_stretch().map(|index| (sizes[index].nodes(), sizes[index].exact_excess)),
    );
    let slack = 2.0 * (intercept(|size| size.exact_excess) - last).abs();

    let limit = sizes[sizes.len() - 1].limit;
    let fitted = Measured::weighted_sum(&line.intercept, &excesses).shifted(limit);
    record_fit(judgement, group, "limit of the delay", &fitted, critical, limit);
    if fitted.rejects(limit, slack, critical) {
        judgement.reject_unless(group.too_early.as_deref(), || {
            let (value, error) = (brief(fitted.value, 5), brief(fitted.error, 2));
            format!(
                "the delay tends to {value} ± {error}, not to τ = {}{}",
                brief(limit, 5),
                at(&group.place)
            )
        });
    }
    Sensitivity::new(&fitted, intercept(|size| size.shift), slack, critical)
}

fn test_slope(
    judgement: &mut Judgement,
    group: &Sizes,
    sizes: &[Size],
    critical: f64,
    name: &str,
    error: fn(&Deviations) -> &Moments,
) -> f64 {
    let logs: Vec<_> = sizes.iter().map(|size| Measured::log_mean(error(size.sampled))).collect();
    let line =
        Line::new(sizes.iter().zip(&logs).map(|(size, log)| (libm::log(size.nodes()), log.error)));
    let slope = Measured::weighted_sum(&line.slope, &logs);
    record_fit(judgement, group, &format!("slope of the {name}"), &slope, critical, -0.5);
    if slope.rejects(-0.5, SLOPE_TOLERANCE, critical) {
        judgement.reject_unless(group.too_early.as_deref(), || {
            let (value, error) = (slope.value, slope.error);
            format!("over these sizes the {name} has a slope of {value:.3} ± {error:.3} against K, outside -0.5 ± {SLOPE_TOLERANCE}{}", at(&group.place))
        });
    }
    slope.value
}

/// The greatest |KΦ − φ| on a lattice of states that spans the region of decisions, corners included.
fn threshold_error(network: &Network) -> f64 {
    const STEPS: u64 = 64;
    let (scaled, nodes) = (network.scaled(), network.nodes() as f64);
    let states = (0..=STEPS).flat_map(|i| {
        let m = (network.needed() - 1) * i / STEPS;
        (0..=STEPS)
            .map(move |j| State { m, n: network.sources + network.empty_relays() * j / STEPS })
    });
    let error = |state: State| {
        (nodes * network.phi(state) - scaled.phi(state.m as f64 / nodes, state.n as f64 / nodes))
            .abs()
    };
    states.map(error).fold(0.0, f64::max)
}

fn record_evidence(judgement: &mut Judgement, group: &Sizes, sizes: &[Size]) {
    let mut curves = [Quantity::PathError, Quantity::DelayError, Quantity::ThresholdError]
        .map(|quantity| Convergence { quantity, group: group.label.clone(), points: Vec::new() });
    for Size { network, sampled, limit, .. } in sizes {
        let (nodes, threshold) =
            (network.nodes(), network.classes().is_none().then(|| threshold_error(network)));
        let errors: [Estimate; 2] = [
            Measured::mean(&sampled.path_error).into(),
            Measured::mean(&sampled.delay_error).into(),
        ];
        curves
            .iter_mut()
            .zip(errors.into_iter().chain(threshold.map(Estimate::from)))
            .for_each(|(curve, error)| curve.points.push((nodes, error)));
        judgement.record(
            "Errors by size",
            &group.place,
            [
                ("K", Cell::Count(nodes)),
                ("τ", Cell::Number(*limit)),
                ("Mean delay", Cell::Number(sampled.delay.mean())),
                ("Its standard error", Cell::Number(sampled.delay.standard_error())),
                ("Mean |delay − τ|", Cell::Number(errors[1].value)),
                ("Mean path error", Cell::Number(errors[0].value)),
                ("Greatest |KΦ − φ|", threshold.map_or(Cell::Empty, Cell::Number)),
            ],
        );
        let headers = Deviations::EPSILONS.map(|epsilon| format!("ε = {epsilon}"));
        let chance = |i: usize| {
            (
                headers[i].as_str(),
                Cell::Number(sampled.exceeding[i] as f64 / sampled.delay.count() as f64),
            )
        };
        let cells = [("K", Cell::Count(nodes)), chance(0), chance(1), chance(2)];
        judgement.record("The share of paths whose error exceeds ε", &group.place, cells);
    }
    judgement.convergence.extend(curves.into_iter().filter(|curve| !curve.points.is_empty()));
}
