//! Fills in the measures of an answer that need no sampling.

use relaylab_experiment::{Answer, Measure, Request};
use relaylab_model::classes::{ClassNetwork, ClassRule, Classes, MAX_CLASSES, PerClass};
use relaylab_model::{Halt, Network, Policy, PolicyValue, Rule, Watch};
use relaylab_solver::{exact, fluid};

/// What the rule itself says about the policy: when it stops, and the value that tuning chose.
pub(super) fn describe(policy: &Policy, rule: &Rule) -> Answer {
    let mut answer = Answer::default();
    if let Rule::Until(time) = *rule {
        answer.push(Measure::StopTime, time);
    }
    if let Rule::Custom(program) = rule {
        answer.parameters = program.parameters();
    }
    answer.tuned_value = match *rule {
        _ if policy.value() != Some(PolicyValue::Best) || *rule == Rule::ALWAYS => None,
        Rule::Until(time) | Rule::Prophet { time_unit: time } => Some(time),
        Rule::Limit(count) | Rule::Spray(count) => Some(count as f64),
        Rule::Threshold(_) | Rule::Custom(_) | Rule::Adaptive { .. } | Rule::ByClass(_) => None,
    };
    answer
}

/// Adds the mean delay, the mean copies to relays, and the cost that follows from them.
pub(super) fn add_means(answer: &mut Answer, network: &Network, delay: f64, relay_copies: f64) {
    answer.push(Measure::Delay, delay);
    answer.push(Measure::RelayCopies, relay_copies);
    answer.push(Measure::Cost, network.cost(delay, relay_copies));
}

/// Adds a rule's exact means, and its exact measures at the deadline and quantiles if the request
/// asks for them.
pub(super) fn solve(
    request: &Request,
    rule: &Rule,
    mut answer: Answer,
    watch: Watch,
) -> Result<Answer, Halt> {
    let (network, deadline) = (&request.scenario.network, request.scenario.deadline);
    let over_time = deadline.is_some() || !request.quantiles.is_empty();
    // The distribution over time takes most of the work, where it is wanted.
    let first_part = if over_time { 0.2 } else { 1.0 };
    let (with_classes, progress) =
        (request.scenario.class_network(), |done| watch(first_part * done));
    let solution = match &with_classes {
        Some(network) => solve_with_classes(network, rule, &mut answer, &progress)?,
        None => exact::solve(network, rule, &progress)
            .inspect(|found| add_means(&mut answer, network, found.delay, found.relay_copies))?,
    };
    let (mut optional, mut left_out) =
        (vec![(Measure::DelaySd, solution.delay_sd)], solution.left_out);
    if over_time {
        let progress = |done| watch(first_part + (1.0 - first_part) * done);
        let delivery = match &with_classes {
            Some(network) => {
                exact::classes::delivery(network, rule, deadline, &request.quantiles, &progress)?
            }
            None => exact::delivery(network, rule, deadline, &request.quantiles, &progress)?,
        };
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

/// Adds the stop time of each class, if the rule is a timer.
pub(super) fn add_stop_times(answer: &mut Answer, classes: &Classes, rule: &Rule) {
    let times = match *rule {
        Rule::Until(time) => [time; MAX_CLASSES],
        Rule::ByClass(ClassRule::Until(times)) => times,
        _ => return,
    };
    Measure::by_class(Measure::ClassStopTime, classes)
        .for_each(|(at, it)| answer.push(it, times[at]));
}

fn add_class_means(
    answer: &mut Answer,
    network: &ClassNetwork,
    [delay, total]: [f64; 2],
    copies: &PerClass<f64>,
) {
    add_means(answer, network.totals(), delay, total);
    Measure::by_class(Measure::ClassCopies, network.classes())
        .for_each(|(at, it)| answer.push(it, copies[at]));
}

/// Adds a rule's exact means in a network with classes.
pub(super) fn solve_with_classes(
    network: &ClassNetwork,
    rule: &Rule,
    answer: &mut Answer,
    watch: Watch,
) -> Result<exact::Solution, Halt> {
    let found = exact::classes::solve(network, rule, watch)?;
    add_class_means(
        answer,
        network,
        [found.totals.delay, found.totals.relay_copies],
        &found.relay_copies,
    );
    Ok(found.totals)
}

/// Adds a rule's means in the fluid limit of a network with classes.
pub(super) fn limit_with_classes(
    network: &ClassNetwork,
    rule: &Rule,
    answer: &mut Answer,
) -> Result<(), Halt> {
    let found = fluid::classes::limit(network, rule)?;
    let total = match *rule {
        Rule::Limit(most) => most.min(network.most_copies()) as f64,
        _ => found.relay_copies.iter().sum(),
    };
    add_class_means(answer, network, [found.delay, total], &found.relay_copies);
    Ok(())
}
