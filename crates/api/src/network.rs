//! One network, for the library's users.

use relaylab_engine::limits;
use relaylab_experiment::explain::Explain;
use relaylab_experiment::run::GivenSampling;
use relaylab_experiment::values::not_negative;
use relaylab_experiment::{self as experiment, Cell, Key, Measure, Point, Request};
use relaylab_model::own_rule::Setting;
use relaylab_model::{self as model, Method, PolicyKind};

use crate::error::Error;
use crate::policy::Policy;
use crate::runner::Runner;

/// Who may copy the packet to a relay.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Relaying {
    /// Every holder.
    #[default]
    Epidemic,
    /// Only the sources and the destinations.
    TwoHop,
}

/// Gathers the values of a [`Network`]. All except the relaying must be given.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct NetworkBuilder {
    destinations: Option<u64>,
    relays: Option<u64>,
    sources: Option<u64>,
    target: Option<f64>,
    meeting_rate: Option<f64>,
    copy_cost: Option<f64>,
    relaying: Relaying,
}

impl NetworkBuilder {
    /// M: the nodes that want the packet.
    pub fn destinations(self, count: u64) -> Self {
        Self { destinations: Some(count), ..self }
    }

    /// N: the other nodes, the sources included.
    pub fn relays(self, count: u64) -> Self {
        Self { relays: Some(count), ..self }
    }

    /// N0: the relays that hold the packet at time 0.
    pub fn sources(self, count: u64) -> Self {
        Self { sources: Some(count), ..self }
    }

    /// α in (0, 1]: the share of the destinations at which the delay ends.
    pub fn target(self, share: f64) -> Self {
        Self { target: Some(share), ..self }
    }

    /// λ: how often one pair meets.
    pub fn meeting_rate(self, rate: f64) -> Self {
        Self { meeting_rate: Some(rate), ..self }
    }

    /// γ: the delay that one copy is worth.
    pub fn copy_cost(self, cost: f64) -> Self {
        Self { copy_cost: Some(cost), ..self }
    }

    /// Who may copy to a relay.
    pub fn relaying(self, relaying: Relaying) -> Self {
        Self { relaying, ..self }
    }

    /// The network, unless a value is missing or the model forbids it.
    pub fn build(&self) -> Result<Network, Error> {
        let values = self.values();
        let is_missing = |key: &Key| values.iter().all(|value| value.0 != *key);
        let needed = [
            Key::Destinations,
            Key::Relays,
            Key::Sources,
            Key::Target,
            Key::MeetingRate,
            Key::CopyCost,
        ];
        if let Some(key) = needed.into_iter().find(is_missing) {
            let cause = format!("the network has no `{}`", key.name());
            let remedy = format!("call `{}` on its builder", key.name());
            return Err(experiment::Problem::whole(cause, remedy).about(&key.path()).into());
        }
        let values: Vec<_> = values.iter().map(|(key, cell)| (*key, cell)).collect();
        Ok(Network(Point::new(&values, None)?.scenario.network))
    }

    /// The values that are given, as the keys of a spec.
    pub(crate) fn values(&self) -> Vec<(Key, Cell)> {
        let relaying = match self.relaying {
            Relaying::Epidemic => model::Relaying::Epidemic,
            Relaying::TwoHop => model::Relaying::TwoHop,
        };
        let values = [
            (Key::Destinations, self.destinations.map(Cell::Count)),
            (Key::Relays, self.relays.map(Cell::Count)),
            (Key::Sources, self.sources.map(Cell::Count)),
            (Key::Target, self.target.map(Cell::Number)),
            (Key::MeetingRate, self.meeting_rate.map(Cell::Number)),
            (Key::CopyCost, self.copy_cost.map(Cell::Number)),
            (Key::Relaying, Some(relaying.name().into())),
        ];
        values.into_iter().filter_map(|(key, cell)| Some((key, cell?))).collect()
    }
}

/// How many replicates to draw, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampling(experiment::Sampling);

impl Sampling {
    /// Draws this many replicates, from the seed 1.
    pub fn new(replicates: u64) -> Self {
        Self(experiment::Sampling { replicates, ..Default::default() })
    }

    /// Draws from this seed instead.
    pub fn seed(self, seed: u64) -> Self {
        Self(experiment::Sampling { seed, ..self.0 })
    }
}

/// A mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Its value.
    pub value: f64,
    /// Its standard error, if it comes from several replicates.
    pub standard_error: Option<f64>,
}

/// What a policy achieves.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// The time until ⌈αM⌉ destinations hold the packet.
    pub delay: Estimate,
    /// The copies to relays, the sources excluded.
    pub relay_copies: Estimate,
    /// delay + γ(M + relay copies).
    pub cost: Estimate,
    /// The delay's standard deviation, where the method gives it.
    pub delay_sd: Option<f64>,
    /// When a timer stops copying.
    pub stop_time: Option<f64>,
    /// The value that was chosen for a policy such as [`Policy::BestCopyLimit`].
    pub tuned_value: Option<f64>,
    /// The values that were chosen for those of a [`Rule`](crate::Rule)'s parameters that are tuned,
    /// in the order in which they were added.
    pub tuned_parameters: Vec<f64>,
    /// The chance that the target is reached by the deadline, for a policy that has one.
    pub on_time: Option<Estimate>,
    /// The mean share of the destinations that are served by then.
    pub delivered: Option<Estimate>,
}

/// A network in which every pair of nodes meets as a Poisson process.
///
/// Its answers are those of `relaylab run` for the same values, to the last bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Network(pub(crate) model::Network);

impl Network {
    /// Starts a network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// The exact means, with no sampling.
    ///
    /// ```
    /// # use relaylab_api::{self as relaylab, Network, Policy};
    /// let builder = Network::builder().destinations(15).relays(50).sources(10).target(0.8);
    /// let network = builder.meeting_rate(0.001).copy_cost(1.0).build()?;
    /// let budget = network.solve(&Policy::BudgetTimer { copy_budget: 10.0, deadline: 40.0 })?;
    /// assert!((budget.relay_copies.value - 10.0).abs() < 1e-6);
    /// assert!(budget.delivered.unwrap().value <= network.most_delivered(10.0, 40.0)?);
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn solve(&self, policy: &Policy) -> Result<Answer, Error> {
        self.answer(policy, Method::Exact, Default::default())
    }

    /// The limit of large networks with the same shares. For the timer, `stop_time` is τ* and
    /// `delay` is τ.
    ///
    /// ```
    /// # use relaylab_api::{self as relaylab, Network, Policy};
    /// let builder = Network::builder().destinations(20).relays(80).sources(20).target(0.8);
    /// let limit = builder.meeting_rate(0.0005).copy_cost(0.5).build()?.fluid(&Policy::Timer)?;
    /// assert_eq!(format!("{:.2} {:.2}", limit.stop_time.unwrap(), limit.delay.value), "34.41 65.35");
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn fluid(&self, policy: &Policy) -> Result<Answer, Error> {
        self.answer(policy, Method::Fluid, Default::default())
    }

    /// Sampled means with their standard errors, computed on all cores.
    pub fn simulate(&self, policy: &Policy, Sampling(sampling): Sampling) -> Result<Answer, Error> {
        let given = GivenSampling { replicates: Some(sampling.replicates), ..Default::default() };
        let sampling = sampling.with(given);
        self.answer(policy, Method::Simulate, sampling?)
    }

    /// The greatest mean share of the destinations that any policy serves by a deadline, if it may
    /// make `copy_budget` copies to relays on average. A spec calls this bound `budget-optimal`.
    pub fn most_delivered(&self, copy_budget: f64, deadline: f64) -> Result<f64, Error> {
        let request =
            Request::new(self.0, model::Policy::plain(PolicyKind::BudgetOptimal), Method::Exact);
        Ok(evaluate(with_budget(request, copy_budget, deadline)?)?.value(Measure::Delivered))
    }

    fn answer(
        &self,
        policy: &Policy,
        method: Method,
        sampling: experiment::Sampling,
    ) -> Result<Answer, Error> {
        let mut request = Request { sampling, ..Request::new(self.0, policy.internal()?, method) };
        if let &Policy::BudgetTimer { copy_budget, deadline } = policy {
            request = with_budget(request, copy_budget, deadline)?;
        }
        let policy = request.policy.clone();
        let found = evaluate(request)?;
        let values = policy.parameters().iter().zip(&found.parameters);
        let tuned = values
            .filter(|(it, _)| matches!(it.setting, Setting::Best(_)))
            .map(|(_, &value)| value);
        let mean = |measure| Estimate {
            value: found.value(measure),
            standard_error: found.get(measure).and_then(|mean| mean.error),
        };
        let optional = |measure| found.get(measure).map(|_| mean(measure));
        Ok(Answer {
            delay: mean(Measure::Delay),
            relay_copies: mean(Measure::RelayCopies),
            cost: mean(Measure::Cost),
            delay_sd: optional(Measure::DelaySd).map(|spread| spread.value),
            stop_time: optional(Measure::StopTime).map(|time| time.value),
            tuned_value: found.tuned_value,
            tuned_parameters: tuned.collect(),
            on_time: optional(Measure::OnTime),
            delivered: optional(Measure::Delivered),
        })
    }
}

fn with_budget(mut request: Request, copy_budget: f64, deadline: f64) -> Result<Request, Error> {
    request.scenario.copy_budget = Some(not_negative(&Key::CopyBudget.path(), copy_budget)?);
    request.scenario.deadline = Some(not_negative(&Key::Deadline.path(), deadline)?);
    Ok(request)
}

fn evaluate(request: Request) -> Result<experiment::Answer, Error> {
    if let Some(obstacle) = request.policy.obstacle(request.method, &request.scenario) {
        return Err(Error::bad_input(obstacle.cause(), obstacle.remedy()));
    }
    if let Some(key) =
        request.policy.own_rule().and_then(|rule| rule.missing_keys(&request.scenario).next())
    {
        return Err(Error::bad_input(
            format!("the rule needs `{key}`"),
            "write its value into the rule",
        ));
    }
    limits::request_refusal(&request).map_or(Ok(()), Err)?;
    Ok(Runner::new().engine().answers(vec![request])?.remove(0))
}
