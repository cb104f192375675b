//! The values that each kind of policy leaves to tuning, with their spans and their scales.

use relaylab_experiment::Request;
use relaylab_model::moments::Moments;
use relaylab_model::quantities::Mean;
use relaylab_model::statistics::Interval;
use relaylab_model::watch::Unsupported;
use relaylab_model::{Halt, Rule, Watch};
use relaylab_simulator::{Kernel, Purpose};

use super::recipe::{self, Counted};
use super::simulation::simulation;
use super::tuning::{Family, Knob, Scale};

fn of_one(knob: Knob, rule: impl Fn(f64) -> Rule + Sync + 'static) -> Family {
    Family { knobs: vec![knob], rule: Box::new(move |values| rule(values[0])) }
}

/// The timers up to the latest age at which a copy can help.
pub(super) fn timers(search: &Request, kernel: Kernel, watch: Watch) -> Result<Family, Halt> {
    /// Without a horizon, hardly any packet is still on its way this many standard deviations after
    /// the mean delay of flooding, which this many replicates find well enough.
    const DEVIATIONS: f64 = 10.0;
    const REPLICATES: u64 = 32;
    let Request { scenario, method, sampling, .. } = search;
    let latest =
        match scenario.longest_delay(*method).or(sampling.min_on_time.and(scenario.deadline)) {
            Some(latest) => latest,
            None => {
                let flooding = simulation(search, &Rule::ALWAYS, Purpose::Tuning, kernel);
                let values =
                    flooding.values(&(0..sampling.replicates.min(REPLICATES)), &|_| watch(0.0))?;
                let delay = Moments::of(values.iter().filter_map(|values| values[Mean::Delay]));
                let spread =
                    if delay.count() < REPLICATES { delay.mean() } else { delay.variance().sqrt() };
                relaylab_model::decimal::rounded_up(delay.mean() + DEVIATIONS * spread, 2)
            }
        };
    let span = Interval { low: 0.0, high: latest };
    Ok(of_one(Knob { span, scale: Scale::Age, is_whole: false }, Rule::Until))
}

/// Flooding alone, which is the best timer if copies cost nothing and get in nobody's way.
pub(super) fn flooding() -> Family {
    Family { knobs: Vec::new(), rule: Box::new(|_| Rule::ALWAYS) }
}

pub(super) fn counts(
    search: &Request,
    &Counted { rule, most_per_relay, scale, .. }: &Counted,
) -> Family {
    let span =
        Interval { low: 0.0, high: most_per_relay * search.scenario.network.empty_relays() as f64 };
    of_one(Knob { span, scale, is_whole: true }, move |count| rule(count as u64))
}

/// PRoPHET's units of time. With the shortest, a predictability decays completely within a packet's
/// life. With the longest it hardly decays.
pub(super) fn time_units(search: &Request) -> Result<Family, Halt> {
    let life = search.scenario.longest_delay(search.method).ok_or(Unsupported::Rule)?;
    let span = Interval { low: life / 1e5, high: life };
    let knob = Knob { span, scale: Scale::Proportional, is_whole: false };
    Ok(of_one(knob, |time_unit| Rule::Prophet { time_unit }))
}

/// A user's rule, with a knob for each of its parameters.
pub(super) fn parameters(search: &Request) -> Result<Family, Halt> {
    let rule = search.policy.own_rule().ok_or(Unsupported::Rule)?;
    let program = recipe::program(&search.policy, &search.scenario)?;
    let knob = |index: usize| {
        let [low, high] = rule.parameters[index].setting.span();
        Knob { span: Interval { low, high }, scale: Scale::Unknown, is_whole: rule.is_whole(index) }
    };
    let knobs = (0..rule.parameters.len()).map(knob).collect();
    Ok(Family {
        knobs,
        rule: Box::new(move |values| Rule::Custom(program.with_parameters(values))),
    })
}
