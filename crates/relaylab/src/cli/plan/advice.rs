//! Everything that `plan` finds out.

use relaylab_model::Policy;
use relaylab_model::results::{Measure, Row};

use super::bench::{Allowance, Bench, Quantile, timer, value};
use super::question::{Aim, Question};
use super::trial::Trial;
use super::{cost, deadline, tradeoff};
use crate::Error;
use crate::work::Engine;

/// Relays may drop the packet once the target is reached with this chance.
pub(super) const DISCARD_LEVEL: f64 = 0.99;

/// What an aim leads to, on the model or on the trace.
pub(super) struct Choice {
    pub(super) rows: Vec<Row>,
    /// The row to recommend. There is none with no aim, or with one that cannot be met.
    pub(super) chosen: Option<usize>,
    pub(super) notes: Vec<String>,
}

impl Choice {
    /// Baselines are tuned only for the choice that is shown in full.
    fn on(bench: Bench, with_baselines: bool) -> Result<Self, Error> {
        match bench.question.aim {
            Aim::LeastCost => cost::choose(bench, with_baselines),
            Aim::Deadline { deadline, confidence } => {
                deadline::choose(bench, deadline, confidence, with_baselines)
            }
            Aim::TradeOff => tradeoff::choose(bench),
        }
    }

    pub(super) fn chosen(&self) -> Option<&Row> {
        self.rows.get(self.chosen?)
    }

    /// It is also none if the best is never to stop.
    pub(super) fn stop_time(&self) -> Option<f64> {
        value(self.chosen()?, Measure::StopTime)
    }

    /// The recommendation as a policy that needs no search. Without a timer it is to always copy.
    pub(super) fn policy(&self) -> Policy {
        self.stop_time().map_or(Policy::Always, timer)
    }

    pub(super) fn row(&self, policy: &Policy) -> Option<&Row> {
        self.rows.iter().find(|row| row.request.policy == *policy)
    }
}

pub(super) struct Advice {
    /// On the trace if there is one, and else on the model.
    pub(super) choice: Choice,
    /// When relays may drop the packet, if there is a recommendation.
    pub(super) discard: Option<Quantile>,
    /// For a deadline that cannot be met, the earliest that can.
    pub(super) earliest_deadline: Option<Quantile>,
    /// The timer τ* in the fluid limit. It needs a copy cost, and a target below 1.
    pub(super) limit: Option<Row>,
    /// With a trace, how the model fares on it.
    pub(super) trial: Option<Trial>,
}

impl Advice {
    pub(super) fn on(question: &Question, engine: &Engine) -> Result<Self, Error> {
        let model = Bench { question, engine, on_trace: false };
        let bench = Bench { on_trace: question.replay().is_some(), ..model };
        let mut choice = Choice::on(bench, true)?;
        let has_searched = question.aim != Aim::LeastCost && choice.chosen.is_some();
        let allowance = if has_searched { Allowance::AFTER_SEARCH } else { Allowance::ONCE };
        let quantile = |level| bench.quantile(&choice.policy(), level, allowance);
        let (discard, earliest_deadline) = match (choice.chosen, question.aim) {
            (Some(_), _) => {
                let discard = quantile(DISCARD_LEVEL)?;
                let time = discard.time.max(choice.stop_time().unwrap_or(0.0));
                (Some(Quantile { time, ..discard }), None)
            }
            (None, Aim::Deadline { confidence, .. }) => (None, Some(quantile(confidence)?)),
            (None, _) => (None, None),
        };
        let has_limit = question.aim == Aim::LeastCost && question.network().target < 1.0;
        let limit = has_limit.then(|| model.limit(&Policy::Timer)).transpose()?;
        let trial = match question.replay() {
            Some(replay) => Some(Trial::of(Choice::on(model, false)?, bench, &replay.trace)?),
            None => None,
        };
        if let Some(trial) = trial.as_ref().filter(|trial| trial.model.stop_time().is_some()) {
            let is_new = choice.row(&trial.replayed.request.policy).is_none();
            let place = usize::from(choice.chosen.is_some());
            choice.rows.splice(place..place, is_new.then(|| trial.replayed.clone()));
        }
        Ok(Self { choice, discard, earliest_deadline, limit, trial })
    }
}
