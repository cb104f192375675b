//! Everything that `plan` finds out.

use relaylab_model::Policy;

use super::choice::Choice;
use super::evaluator::{Allowance, Evaluator, Quantile};
use super::model_fit::ModelFit;
use super::practical::Practical;
use super::row::PlanRow;
use super::valid::{Aim, ValidRequest};
use super::{cost, deadline, tradeoff};
use crate::problem::Problem;
use crate::runner::Runner;

/// Relays may drop the packet once the target is reached with this chance.
pub(super) const DISCARD_LEVEL: f64 = 0.99;

pub(super) struct Advice {
    /// The policies and the one to recommend. They ran on the trace if there is one, and else on
    /// the model.
    pub(super) choice: Choice,
    /// The cheapest policy that real nodes can follow, where the aim is the least cost.
    pub(super) practical: Option<Practical>,
    /// When relays may drop the packet, if there is a recommendation.
    pub(super) discard: Option<Quantile>,
    /// For a deadline that cannot be met, the earliest that can.
    pub(super) earliest_deadline: Option<Quantile>,
    /// The timer τ* in the fluid limit. It needs a copy cost, and a target below 1.
    pub(super) limit: Option<PlanRow>,
    /// With a trace, how the model fares on it.
    pub(super) fit: Option<ModelFit>,
}

impl Advice {
    pub(super) fn on(asked: &ValidRequest, runner: &Runner) -> Result<Self, Problem> {
        let model = Evaluator { asked, runner, on_trace: false };
        let evaluator = Evaluator { on_trace: asked.replay().is_some(), ..model };
        let mut choice = choose(evaluator, true)?;
        let practical = Practical::of(&choice, evaluator)?;
        let has_searched = asked.aim != Aim::LeastCost && choice.chosen.is_some();
        let allowance = if has_searched { Allowance::AFTER_SEARCH } else { Allowance::ONCE };
        let quantile = |level| evaluator.quantile(&choice.policy(), level, allowance);
        let (discard, earliest_deadline) = match (choice.chosen, asked.aim) {
            (Some(_), _) => {
                let discard = quantile(DISCARD_LEVEL)?;
                let time = discard.time.max(choice.stop_time().unwrap_or(0.0));
                (Some(Quantile { time, ..discard }), None)
            }
            (None, Aim::Deadline { confidence, .. }) => (None, Some(quantile(confidence)?)),
            (None, _) => (None, None),
        };
        let has_limit = asked.aim == Aim::LeastCost && asked.network().target < 1.0;
        let limit = has_limit.then(|| model.limit(&Policy::TIMER)).transpose()?;
        let fit = match asked.replay() {
            Some(replay) => Some(ModelFit::of(choose(model, false)?, evaluator, &replay.trace)?),
            None => None,
        };
        if let Some(fit) = fit.as_ref().filter(|fit| fit.model.stop_time().is_some()) {
            let is_new = choice.row(&fit.replayed.request.policy).is_none();
            let place = usize::from(choice.chosen.is_some());
            choice.rows.splice(place..place, is_new.then(|| fit.replayed.clone()));
        }
        Ok(Self { choice, practical, discard, earliest_deadline, limit, fit })
    }
}

/// Chooses by the request's aim. The baselines, such as spray, take time to tune, so they are asked
/// for only where their rows are shown.
fn choose(evaluator: Evaluator, with_baselines: bool) -> Result<Choice, Problem> {
    match evaluator.asked.aim {
        Aim::LeastCost => cost::choose(evaluator, with_baselines),
        Aim::Deadline { deadline, confidence } => {
            deadline::choose(evaluator, deadline, confidence, with_baselines)
        }
        Aim::TradeOff => tradeoff::choose(evaluator),
    }
}
