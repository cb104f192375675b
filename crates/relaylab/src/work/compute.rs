//! Computes one task, by calling the solver or the simulator.

use relaylab_model::decimal::brief;
use relaylab_model::results::Measure;
use relaylab_model::{
    Answer, Halt, Job, Method, Network, Outcome, Policy, Request, Rule, Setting, Watch,
};
use relaylab_simulator::{Kernel, Purpose, Simulation, paths};
use relaylab_solver::{exact, fluid};

use super::{Piece, Task, rules};

/// The steps in each leg of a fluid path: enough to draw it smoothly, and enough that a straight
/// line between two of them is off by less than 1e-7 when a sampled path is measured against it.
const DRAWN_STEPS: usize = 60;
const MEASURED_STEPS: usize = 1024;

/// What the task's searches found, for its policy and for the paired one. The outer option is none
/// for a policy that needs no search.
pub(super) type Found<'a> = [Option<&'a Option<Rule>>; 2];

pub(super) fn compute(
    task: &Task,
    found: Found,
    kernel: Kernel,
    watch: Watch,
) -> Result<Piece, Halt> {
    Ok(Piece::Outcome(match &task.unit.job {
        Job::Evaluate(request) => return evaluate(request, task, found, kernel, watch),
        Job::Resolve(search) => Outcome::Rule(rules::find(search, kernel, watch)?),
        Job::Bellman { network, rule } => {
            Outcome::Bellman(exact::bellman(network, |state| rule.worth_copying(state), watch)?)
        }
        Job::Costates { network, stop_factor } => {
            Outcome::Costates(fluid::costates(network, stop_factor * fluid::stop_time(network)?)?)
        }
        Job::ScaledTimer { network, stop_factor } => {
            let rule = Rule::Until(stop_factor * fluid::stop_time(network)?);
            let request = Request::new(**network, Policy::Timer, Method::Exact);
            Outcome::Answer(solve(&request, &rule, Answer::default(), watch)?)
        }
        Job::FluidPath(network) => Outcome::Path(fluid::path(network, DRAWN_STEPS)?),
        Job::SamplePath { network, seed, replicate } => {
            let until = 1.5 * fluid::limit(network, &Rule::Threshold(**network))?.delay;
            Outcome::Path(paths::sample_path(network, *seed, *replicate, until, watch)?)
        }
        Job::Deviations { measured, predicted, sampling } => {
            let fluid = fluid::path(predicted, MEASURED_STEPS)?;
            Outcome::Deviations(Box::new(paths::deviations(
                measured,
                &fluid,
                sampling.seed,
                task.run,
                watch,
            )?))
        }
    }))
}

fn evaluate(
    request: &Request,
    task: &Task,
    found: Found,
    kernel: Kernel,
    watch: Watch,
) -> Result<Piece, Halt> {
    let scenario = &request.scenario;
    let done = |answer| Ok(Piece::Outcome(Outcome::Answer(answer)));
    if request.policy == Policy::BudgetOptimal {
        let (budget, deadline) =
            scenario.copy_budget.zip(scenario.deadline).ok_or(rules::NO_BUDGET)?;
        let delivered = exact::most_delivered(&scenario.network, budget, deadline, watch)?;
        return done(Answer {
            measures: vec![(Measure::Delivered, delivered.into())],
            ..Answer::default()
        });
    }
    let rule = |policy, found: Option<&Option<Rule>>| {
        found.cloned().map_or_else(|| rules::direct(policy, scenario).map(Some), Ok)
    };
    let Some(own) = rule(&request.policy, found[0])? else {
        let share = brief(100.0 * request.sampling.min_reached, 3);
        let note = format!(
            "no value reaches the target in {share}% of the replicates, so it has no result; lengthen the horizon, or lower the target or `min_reached`"
        );
        return done(Answer { note: Some(note), ..Answer::default() });
    };

    let mut answer = describe(&request.policy, &own);
    match request.method {
        Method::Exact => done(solve(request, &own, answer, watch)?),
        Method::Fluid => {
            let limit = fluid::limit(&scenario.network, &own)?;
            add_means(&mut answer, &scenario.network, limit.delay, limit.relay_copies);
            if let (Policy::Optimal, Some(time)) = (&request.policy, limit.stop_time) {
                answer.push(Measure::StopTime, time);
            }
            done(answer)
        }
        Method::Simulate | Method::Replay => {
            if request.policy.is_tuned()
                && request.method == Method::Replay
                && request.sampling.replicates == 1
            {
                answer.note = Some("it was tuned on the one replicate that is reported, so it may do worse on another".to_owned());
            }
            let paired = request
                .paired_with
                .as_ref()
                .map(|policy| rule(policy, found[1]))
                .transpose()?
                .flatten();
            let simulation = Simulation {
                request,
                rule: &own,
                paired: paired.as_ref(),
                purpose: Purpose::Report,
                kernel,
            };
            Ok(Piece::Tally(Box::new((simulation.tally(task.run, watch)?, answer))))
        }
    }
}

/// What the rule itself says about the policy: when it stops, and the value that tuning chose.
fn describe(policy: &Policy, rule: &Rule) -> Answer {
    let mut answer = Answer::default();
    if let Rule::Until(time) = *rule {
        answer.push(Measure::StopTime, time);
    }
    answer.tuned_value = match *rule {
        _ if policy.setting() != Some(Setting::Best) || *rule == Rule::ALWAYS => None,
        Rule::Until(time) => Some(time),
        Rule::Limit(count) | Rule::Spray(count) => Some(count as f64),
        Rule::Threshold(_) | Rule::Custom(_) | Rule::Adaptive { .. } => None,
    };
    answer
}

fn add_means(answer: &mut Answer, network: &Network, delay: f64, relay_copies: f64) {
    answer.push(Measure::Delay, delay);
    answer.push(Measure::RelayCopies, relay_copies);
    answer.push(Measure::Cost, network.cost(delay, relay_copies));
}

fn solve(request: &Request, rule: &Rule, mut answer: Answer, watch: Watch) -> Result<Answer, Halt> {
    let (network, deadline) = (&request.scenario.network, request.scenario.deadline);
    let over_time = deadline.is_some() || !request.quantiles.is_empty();
    // The distribution over time takes most of the work, where it is wanted.
    let first_part = if over_time { 0.2 } else { 1.0 };
    let solution = exact::solve(network, rule, &|done| watch(first_part * done))?;
    add_means(&mut answer, network, solution.delay, solution.relay_copies);
    let (mut optional, mut left_out) =
        (vec![(Measure::DelaySd, solution.delay_sd)], solution.left_out);
    if over_time {
        let progress = |done| watch(first_part + (1.0 - first_part) * done);
        let delivery = exact::delivery(network, rule, deadline, &request.quantiles, &progress)?;
        optional.extend([
            (Measure::OnTime, delivery.on_time),
            (Measure::Delivered, delivery.delivered),
        ]);
        optional.extend(
            request
                .quantiles
                .iter()
                .zip(delivery.quantiles)
                .map(|(&level, time)| (Measure::quantile(level), Some(time))),
        );
        left_out = left_out.max(delivery.left_out);
    }
    answer
        .measures
        .extend(optional.into_iter().filter_map(|(measure, value)| Some((measure, value?.into()))));
    answer.push(Measure::LeftOut, left_out);
    Ok(answer)
}
