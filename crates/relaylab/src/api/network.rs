//! One network, for the library's users.

use relaylab_model::results::Measure;
use relaylab_model::{self as model, Method, Request};
use relaylab_spec::MAX_REPLICATES;

use crate::work::{Engine, Unit, effort};
use crate::{Error, Policy};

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

/// Gathers the values of a [`Network`]. All but the relaying must be given.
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
        let missing = |name| {
            Error::bad_input(
                format!("the network has no `{name}`"),
                format!("call `{name}` on its builder"),
            )
        };
        let network = model::Network::new(model::Parameters {
            destinations: self.destinations.ok_or_else(|| missing("destinations"))?,
            relays: self.relays.ok_or_else(|| missing("relays"))?,
            sources: self.sources.ok_or_else(|| missing("sources"))?,
            target: self.target.ok_or_else(|| missing("target"))?,
            meeting_rate: self.meeting_rate.ok_or_else(|| missing("meeting_rate"))?,
            copy_cost: self.copy_cost.ok_or_else(|| missing("copy_cost"))?,
            relaying: match self.relaying {
                Relaying::Epidemic => model::Relaying::Epidemic,
                Relaying::TwoHop => model::Relaying::TwoHop,
            },
        });
        network.map(Network).map_err(|error| Error::bad_input(error, error.remedy()))
    }
}

/// How many replicates to draw, and from which seed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampling(model::job::Sampling);

impl Sampling {
    /// So many replicates, from the seed 1.
    pub fn new(replicates: u64) -> Self {
        Self(model::job::Sampling { replicates, ..Default::default() })
    }

    /// The same from another seed.
    pub fn seed(self, seed: u64) -> Self {
        Self(model::job::Sampling { seed, ..self.0 })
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
#[derive(Clone, Copy, Debug, PartialEq)]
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
}

/// A network in which every pair of nodes meets as a Poisson process.
///
/// Its answers are those of `relaylab run` for the same values, to the last bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Network(model::Network);

impl Network {
    /// Starts a network.
    pub fn builder() -> NetworkBuilder {
        NetworkBuilder::default()
    }

    /// The exact means, with no sampling.
    pub fn solve(&self, policy: &Policy) -> Result<Answer, Error> {
        answer(Request::new(self.0, policy.internal()?, Method::Exact))
    }

    /// The limit of large networks with the same shares. For the timer, `stop_time` is τ* and
    /// `delay` is τ.
    ///
    /// ```
    /// # use relaylab::{Network, Policy};
    /// let builder = Network::builder().destinations(20).relays(80).sources(20).target(0.8);
    /// let limit = builder.meeting_rate(0.0005).copy_cost(0.5).build()?.fluid(&Policy::Timer)?;
    /// assert_eq!(format!("{:.2} {:.2}", limit.stop_time.unwrap(), limit.delay.value), "34.41 65.35");
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn fluid(&self, policy: &Policy) -> Result<Answer, Error> {
        answer(Request::new(self.0, policy.internal()?, Method::Fluid))
    }

    /// Sampled means with their standard errors, computed on all cores.
    pub fn simulate(&self, policy: &Policy, Sampling(sampling): Sampling) -> Result<Answer, Error> {
        if !(1..=MAX_REPLICATES).contains(&sampling.replicates) {
            return Err(Error::bad_input(
                format!("there cannot be {} replicates", sampling.replicates),
                format!("use 1 to {MAX_REPLICATES}"),
            ));
        }
        answer(Request { sampling, ..Request::new(self.0, policy.internal()?, Method::Simulate) })
    }
}

fn answer(request: Request) -> Result<Answer, Error> {
    if let Some(obstacle) = request.policy.obstacle(request.method, &request.scenario) {
        return Err(Error::BadInput(obstacle.to_owned()));
    }
    if let Some((cause, remedy)) = effort::request_refusal(&request) {
        return Err(Error::bad_input(cause, remedy));
    }
    let outcomes = Engine::default().run([Unit::new(request.into())].iter())?;
    let found = outcomes[0].answer();
    let mean = |measure| Estimate {
        value: found.value(measure),
        standard_error: found.get(measure).and_then(|mean| mean.error),
    };
    let optional = |measure| found.get(measure).map(|estimate| estimate.value);
    Ok(Answer {
        delay: mean(Measure::Delay),
        relay_copies: mean(Measure::RelayCopies),
        cost: mean(Measure::Cost),
        delay_sd: optional(Measure::DelaySd),
        stop_time: optional(Measure::StopTime),
    })
}
