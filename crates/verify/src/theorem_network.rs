//! A network that a limit theorem is checked on, and the jobs that the checks need of it.

use relaylab_experiment::job::ClassJob;
use relaylab_experiment::{Job, Request, Sampling};
use relaylab_model::classes::ClassNetwork;
use relaylab_model::network::NetworkError;
use relaylab_model::scenario::Departure;
use relaylab_model::{Method, Network, PaperNetwork, Parameters, Policy, Scenario};

/// The paper's network, or one that differs from it only by its classes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum TheoremNetwork {
    Paper(PaperNetwork),
    Classes(ClassNetwork),
}

/// The counts of all the classes together, and the values that they share.
impl std::ops::Deref for TheoremNetwork {
    type Target = Network;

    fn deref(&self) -> &Network {
        match self {
            Self::Paper(network) => network,
            Self::Classes(network) => network.totals(),
        }
    }
}

impl TheoremNetwork {
    pub(crate) fn of(scenario: &Scenario) -> Result<Self, Departure> {
        let paper = scenario.without_classes().paper_network()?;
        Ok(scenario.class_network().map_or(Self::Paper(paper), Self::Classes))
    }

    pub(crate) fn classes(&self) -> Option<&ClassNetwork> {
        match self {
            Self::Paper(_) => None,
            Self::Classes(network) => Some(network),
        }
    }

    /// This network with another target, rate or cost.
    pub(crate) fn with(&self, change: impl FnOnce(&mut Parameters)) -> Result<Self, NetworkError> {
        match self {
            Self::Paper(network) => network.with(change).map(Self::Paper),
            Self::Classes(network) => network.with(change).map(Self::Classes),
        }
    }

    fn request(&self, policy: Policy, method: Method) -> Request {
        match self {
            Self::Paper(network) => Request::new(**network, policy, method),
            Self::Classes(network) => Request::new(network, policy, method),
        }
    }

    /// The optimal policy, by a method that does not sample.
    pub(crate) fn optimum(&self, method: Method) -> Job {
        self.request(Policy::OPTIMAL, method).into()
    }

    /// The exact answer for the timer, with every stop time multiplied by a factor.
    pub(crate) fn scaled_timer(&self, stop_factor: f64) -> Job {
        match self.clone() {
            Self::Paper(network) => Job::ScaledTimer { network, stop_factor },
            Self::Classes(network) => ClassJob::ScaledTimers(network, stop_factor).into(),
        }
    }

    /// The co-states along the fluid path of that timer.
    pub(crate) fn costates(&self, stop_factor: f64) -> Job {
        match self.clone() {
            Self::Paper(network) => Job::Costates { network, stop_factor },
            Self::Classes(network) => ClassJob::Costates(network, stop_factor).into(),
        }
    }

    /// How far its replicates stray from another network's fluid path. With classes they are those
    /// of the timer, since the optimum's table does not reach large sizes.
    pub(crate) fn deviations(&self, predicted: &Self, sampling: Sampling) -> Job {
        if let (&Self::Paper(measured), &Self::Paper(predicted)) = (self, predicted) {
            return Job::Deviations { measured, predicted, sampling };
        }
        let measured = Request { sampling, ..self.request(Policy::TIMER, Method::Simulate) };
        ClassJob::Deviations([measured, predicted.request(Policy::TIMER, Method::Fluid)].into())
            .into()
    }
}
