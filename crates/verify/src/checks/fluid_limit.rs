//! Theorem 2: the optimal policy's path and delay converge to the fluid ones, as K^(−1/2).

use relaylab_experiment::check::{Check, Perturbation, Quantity};
use relaylab_experiment::verdict::Convergence;
use relaylab_experiment::{Cell, Experiment, Job, Measure, Outcome, Problem};
use relaylab_model::moments::Moments;
use relaylab_model::quantities::Deviations;
use relaylab_model::{Estimate, Method, Network, PaperNetwork, State};
use relaylab_wording::brief;

use crate::fit::{Line, dot, extrapolate};
use crate::judgement::{Judgement, at};
use crate::networks::perturbed_paper;
use crate::power::{self, MUST_NOTICE, Sensitivity};
use crate::prepared::{Computed, PreparedCheck};
use crate::sizes::{Sizes, optimum, predicted};
use crate::statistics::{LEAST_REPLICATES, Measured, critical};

/// A slope must lie this near −1/2. At sizes that can be simulated a right model's is measurably
/// not −1/2 itself.
const BAND: f64 = 0.05;

/// The delay's limit and the two slopes.
const TESTS_PER_GROUP: usize = 3;
const JOBS_PER_SIZE: usize = 5;

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let (groups, sampling) = (Sizes::of(experiment)?, experiment.run.sampling);
    let mut jobs = Vec::new();
    for network in groups.iter().flat_map(|group| &group.networks) {
        let predicted = predicted(network)?;
        jobs.push(Job::Deviations {
            measured: perturbed_paper(network, check.perturb)?,
            predicted,
            sampling,
        });
        jobs.push(optimum(*network, Method::Exact));
        for meeting_rate in [1.0, 1.0 + MUST_NOTICE, 1.0 - MUST_NOTICE] {
            jobs.push(optimum(
                perturbed_paper(&predicted, Perturbation { meeting_rate, ..Perturbation::NONE })?,
                Method::Fluid,
            ));
        }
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
    network: &'a PaperNetwork,
    sampled: &'a Deviations,
    /// τ.
    limit: f64,
    /// The exact mean delay less τ.
    exact_excess: f64,
    /// How far τ moves when the rate is off by [`MUST_NOTICE`], on its lesser side.
    shift: f64,
}

impl<'a> Size<'a> {
    fn new((network, outcomes): (&'a PaperNetwork, &'a [Outcome])) -> Self {
        let [exact, limit, faster, slower] =
            [1, 2, 3, 4].map(|job| outcomes[job].answer().value(Measure::Delay));
        let shift = (limit - faster).min(slower - limit).max(0.0);
        Self {
            network,
            sampled: outcomes[0].deviations(),
            limit,
            exact_excess: exact - limit,
            shift,
        }
    }

    fn nodes(&self) -> f64 {
        self.network.nodes() as f64
    }
}

fn judge(groups: &[Sizes], replicates: u64, computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let critical = critical(computed.level, replicates);
    let mut outcomes = computed.outcomes.chunks(JOBS_PER_SIZE);
    let (mut sensitivities, mut slopes) = (Vec::new(), Vec::new());
    for group in groups {
        let sizes: Vec<Size> =
            group.networks.iter().zip(outcomes.by_ref()).map(Size::new).collect();
        show(&mut judgement, group, &sizes);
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
    judgement.holds = format!(
        "the delay tends to τ, and the errors of the path and of the delay fall with slopes from {steepest:.2} to {flattest:.2} against K"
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
    if slope.rejects(-0.5, BAND, critical) {
        judgement.reject_unless(group.too_early.as_deref(), || {
            let (value, error) = (slope.value, slope.error);
            format!("over these sizes the {name} has a slope of {value:.3} ± {error:.3} against K, outside -0.5 ± {BAND}{}", at(&group.place))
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

fn show(judgement: &mut Judgement, group: &Sizes, sizes: &[Size]) {
    let mut curves = [Quantity::PathError, Quantity::DelayError, Quantity::ThresholdError]
        .map(|quantity| Convergence { quantity, group: group.label.clone(), points: Vec::new() });
    for Size { network, sampled, limit, .. } in sizes {
        let (nodes, threshold) = (network.nodes(), threshold_error(network));
        let errors: [Estimate; 3] = [
            Measured::mean(&sampled.path_error).into(),
            Measured::mean(&sampled.delay_error).into(),
            threshold.into(),
        ];
        curves.iter_mut().zip(errors).for_each(|(curve, error)| curve.points.push((nodes, error)));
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
                ("Greatest |KΦ − φ|", Cell::Number(threshold)),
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
    judgement.convergence.extend(curves);
}
