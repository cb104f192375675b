//! Simulation agrees with the exact solution, for every policy of `[run]` that has one.

use std::collections::BTreeMap;

use relaylab_experiment::check::{Check, Perturbation};
use relaylab_experiment::results::ACCURACY;
use relaylab_experiment::{Answer, Cell, Experiment, Key, Measure, Problem, Request};
use relaylab_model::policy::Stops;
use relaylab_model::quantities::{Mean, Samples};
use relaylab_model::statistics::{Measured, critical};
use relaylab_model::{Method, Policy, Scenario};
use relaylab_wording::{brief, counted};

use crate::judgement::{Judgement, at};
use crate::networks::perturbed;
use crate::power::{self, MUST_NOTICE, Sensitivity};
use crate::prepared::{Computed, PreparedCheck, cannot_run};
use crate::statistics::{LEAST_REPLICATES, log_variance_ratio, share_p_value};

/// The tests are of the delay, its spread, the copies and the cost. A deadline adds `on_time` and
/// `delivered`.
const TESTS_PER_PAIR: usize = 4;
/// The simulation, the exact answer, and the exact answer at a higher meeting rate.
const JOBS_PER_PAIR: usize = 3;

/// Below this sum of squared deviations, the copies vary in too few replicates for their mean to be
/// normal.
const FEW_EVENTS: f64 = 100.0;

/// One policy at one point.
struct Pair {
    place: String,
    policy: Policy,
    /// The scenario that is simulated, with any perturbation applied.
    measured: Scenario,
}

fn perturbed_scenario(scenario: &Scenario, perturb: Perturbation) -> Result<Scenario, Problem> {
    let assumed = scenario.assumed.map(|assumed| perturbed(&assumed, perturb)).transpose()?;
    Ok(Scenario {
        network: perturbed(&scenario.network, perturb)?,
        assumed,
        contacts: None,
        ..scenario.clone()
    })
}

pub(super) fn prepare(check: &Check, experiment: &Experiment) -> Result<PreparedCheck, Problem> {
    let faster = Perturbation { meeting_rate: 1.0 + MUST_NOTICE, ..Perturbation::NONE };
    let (keys, sampling) = (experiment.axes.concat(), experiment.run.sampling);
    let (mut pairs, mut jobs) = (Vec::new(), Vec::new());
    for point in experiment.points.iter() {
        let scenario = &point.scenario;
        let both = |policy: &&Policy| {
            [Method::Exact, Method::Simulate]
                .iter()
                .all(|&method| policy.obstacle(method, scenario).is_none())
        };
        for policy in experiment.run.policies.iter().map(|policy| &policy.value).filter(both) {
            let request = |perturb, method| {
                Ok(Request::new(perturbed_scenario(scenario, perturb)?, policy.clone(), method))
            };
            let simulated = Request { sampling, ..request(check.perturb, Method::Simulate)? };
            pairs.push(Pair {
                place: point.describe(&keys),
                policy: policy.clone(),
                measured: simulated.scenario.clone(),
            });
            jobs.extend(
                [
                    simulated,
                    request(Perturbation::NONE, Method::Exact)?,
                    request(faster, Method::Exact)?,
                ]
                .map(Into::into),
            );
        }
    }
    if pairs.is_empty() {
        let remedy = if experiment.points.iter().any(|point| point.scenario.traffic.is_some()) {
            "nothing is solved exactly under [traffic], so move the check to a spec without it; \
             `value`, `trend` and `compare` judge any results"
        } else {
            "add one to [run], such as \"optimal\", at a point with no `rate_spread`"
        };
        return Err(cannot_run(
            "has no policy that can be both solved exactly and simulated",
            remedy,
        ));
    }
    let tests = pairs
        .iter()
        .map(|pair| TESTS_PER_PAIR + 2 * usize::from(pair.measured.deadline.is_some()))
        .sum();
    let left_out = experiment.points.len() * experiment.run.policies.len() - pairs.len();
    let judge = move |computed: &Computed| {
        let mut judgement = judge(&pairs, sampling.replicates, computed);
        if left_out > 0 {
            let pairs = counted(left_out, "pair");
            judgement
                .caveats
                .push(format!("this leaves out {pairs} that cannot be both solved and simulated"));
        }
        judgement
    };
    Ok(PreparedCheck { jobs, tests, judge: Box::new(judge) })
}

fn judge(pairs: &[Pair], replicates: u64, computed: &Computed) -> Judgement {
    let mut judgement = Judgement::default();
    let critical = critical(computed.level, replicates);
    // Pairs on one network share their draws, and pairs on different ones are independent.
    let mut by_network = BTreeMap::<_, Vec<Sensitivity>>::new();
    for (pair, outcomes) in pairs.iter().zip(computed.outcomes.chunks(JOBS_PER_PAIR)) {
        let [simulated, exact, faster] = [0, 1, 2].map(|job| outcomes[job].answer());
        let samples = simulated.samples.as_deref().copied().unwrap_or_default();
        let answers =
            BothAnswers { pair, simulated, samples, exact, level: computed.level, critical };
        answers.record_evidence(&mut judgement);
        if replicates >= LEAST_REPLICATES {
            answers.test(&mut judgement);
            by_network
                .entry(Key::network_identity(&pair.measured.network))
                .or_default()
                .extend(answers.sensitivities(faster));
        }
    }
    judgement.holds = format!(
        "simulation agrees with the exact solution for {} of policy and point",
        counted(pairs.len(), "pair")
    );
    power::conclude(&mut judgement, &by_network.into_values().collect::<Vec<_>>(), replicates);
    judgement
}

/// A pair's simulated answer beside its exact one.
struct BothAnswers<'a> {
    pair: &'a Pair,
    simulated: &'a Answer,
    samples: Samples,
    exact: &'a Answer,
    level: f64,
    critical: f64,
}

impl BothAnswers<'_> {
    fn has_few_events(&self) -> bool {
        let copies = &self.samples[Mean::RelayCopies];
        copies.variance() * (copies.count() as f64) < FEW_EVENTS
    }

    /// The mean cost. If the copies rarely vary, their exact mean stands in for the sampled one.
    fn cost(&self) -> Measured {
        if !self.has_few_events() {
            return Measured::mean(&self.samples[Mean::Cost]);
        }
        let energy = self.pair.measured.network.cost(0.0, self.exact.value(Measure::RelayCopies));
        Measured::mean(&self.samples[Mean::Delay]).shifted(energy)
    }

    fn rejects(&self, measure: Measure) -> bool {
        let Some(expected) = self.exact.get(measure).map(|exact| exact.value) else { return false };
        let (delay, relay_copies) = (&self.samples[Mean::Delay], &self.samples[Mean::RelayCopies]);
        let differs =
            |measured: Measured| measured.rejects(expected, ACCURACY * expected, self.critical);
        let share_differs = |of: f64| {
            share_p_value(self.simulated.value(measure) / of, expected / of, delay.count())
                < self.level
        };
        let fixed_copies = match self.pair.policy.traits().stops {
            Stops::AtOnce | Stops::Never | Stops::AtCount => true,
            Stops::AtTime | Stops::AtThreshold | Stops::ByState | Stops::ByHolder => false,
        };
        match measure {
            Measure::Delay => differs(Measured::mean(delay)),
            Measure::Cost => differs(self.cost()),
            Measure::DelaySd => {
                log_variance_ratio(delay, expected).rejects(0.0, 0.0, self.critical)
            }
            Measure::RelayCopies if fixed_copies || !self.has_few_events() => {
                differs(Measured::mean(relay_copies))
            }
            Measure::RelayCopies => {
                share_differs(self.pair.measured.network.empty_relays().max(1) as f64)
            }
            // The others that are tested are shares.
            _ => share_differs(1.0),
        }
    }

    fn test(&self, judgement: &mut Judgement) {
        use Measure::{Cost, Delay, DelaySd, Delivered, OnTime, RelayCopies};
        for measure in [Delay, RelayCopies, Cost, DelaySd, OnTime, Delivered]
            .into_iter()
            .filter(|&measure| self.rejects(measure))
        {
            judgement.reject(|| {
                let [simulated, exact] = [self.simulated, self.exact].map(|answer| brief(answer.value(measure), 5));
                let error = self.simulated.get(measure).and_then(|estimate| estimate.error);
                let error = error.map(|error| format!(" ± {}", brief(error, 2))).unwrap_or_default();
                format!("the simulated `{measure}` of {} is {simulated}{error}, but the exact one is {exact}{}", self.pair.policy, at(&self.pair.place))
            });
        }
    }

    fn sensitivities(&self, faster: &Answer) -> Vec<Sensitivity> {
        let sensitivity = |measured, measure| {
            Sensitivity::new(
                &measured,
                faster.value(measure) - self.exact.value(measure),
                0.0,
                self.critical,
            )
        };
        let mut found = vec![sensitivity(self.cost(), Measure::Cost)];
        // A policy that re-decides whole copies for each rate has a delay that jumps with the rate.
        // Its cost does not, so only that says what a small error would do.
        let policy = &self.pair.policy;
        let decides_anew = match policy.traits().stops {
            Stops::AtThreshold | Stops::ByState => true,
            Stops::AtCount => policy.is_tuned(),
            Stops::AtOnce | Stops::Never | Stops::AtTime | Stops::ByHolder => false,
        };
        if !decides_anew {
            found.push(sensitivity(Measured::mean(&self.samples[Mean::Delay]), Measure::Delay));
        }
        found
    }

    fn record_evidence(&self, judgement: &mut Judgement) {
        let exact = |measure| self.exact.value(measure);
        let distance = |moments, measure| {
            Cell::Number(
                (10.0 * Measured::mean(moments).distance(exact(measure))).round() / 10.0 + 0.0,
            )
        };
        let spread = self.exact.get(Measure::DelaySd).zip(self.simulated.get(Measure::DelaySd));
        judgement.record(
            "Simulated against exact; z is the difference in standard errors",
            &self.pair.place,
            [
                ("Policy", self.pair.policy.to_string().as_str().into()),
                ("Exact delay", Cell::Number(exact(Measure::Delay))),
                ("Simulated delay", Cell::Number(self.samples[Mean::Delay].mean())),
                ("z of delay", distance(&self.samples[Mean::Delay], Measure::Delay)),
                ("z of copies", distance(&self.samples[Mean::RelayCopies], Measure::RelayCopies)),
                ("z of cost", distance(&self.samples[Mean::Cost], Measure::Cost)),
                (
                    "Ratio of spreads",
                    spread.map_or(Cell::Empty, |(exact, found)| {
                        Cell::Number(found.value / exact.value)
                    }),
                ),
            ],
        );
    }
}
