//! The checks and their statistical tests.
//!
//! A check is planned before any work, says which jobs it needs, and is then handed their outcomes.
//! To add a kind, write one file in `checks/` and register it in [`KINDS`].
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O.

mod check;
mod checks;
mod fit;
mod judgement;
mod power;
mod sizes;
mod statistics;

pub use check::{Bounds, Check, Claim, Direction, Kind, Perturbation, Refusal, Subject};
pub use checks::KINDS;
use judgement::Judgement;
use relaylab_model::results::Results;
use relaylab_model::verdict::Finding;
use relaylab_model::{Job, Outcome};

/// The chance that a right model fails any statistical test of one spec.
pub const FALSE_ALARM_RATE: f64 = 0.001;

/// What a check is handed once the work is done.
struct Data<'a> {
    /// Those of its jobs, in their order.
    outcomes: &'a [Outcome],
    results: &'a Results,
    /// The false-alarm rate of each statistical test.
    level: f64,
}

/// A check that is ready to run.
struct Plan {
    jobs: Vec<Job>,
    /// The most statistical tests that it makes.
    tests: usize,
    judge: Box<dyn Fn(&Data) -> Judgement + Send + Sync>,
}

/// The checks of one spec, which share [`FALSE_ALARM_RATE`] evenly among their tests.
#[derive(Default)]
pub struct Audit(Vec<(Check, Plan)>);

impl Audit {
    /// Plans one more check and returns its jobs, or says why it cannot run.
    pub fn add(&mut self, check: &Check, subject: &Subject) -> Result<&[Job], Refusal> {
        let plan = (check.kind.plan)(check, subject)?;
        Ok(&self.0.push_mut((check.clone(), plan)).1.jobs)
    }

    /// The verdicts, given the outcomes of every check's jobs in order.
    pub fn judge(&self, mut outcomes: &[Outcome], results: &Results) -> Vec<Finding> {
        let tests: usize = self.0.iter().map(|(_, plan)| plan.tests).sum();
        let level = FALSE_ALARM_RATE / tests.max(1) as f64;
        let judge = |(check, plan): &(Check, Plan)| {
            let own;
            (own, outcomes) = outcomes.split_at(plan.jobs.len());
            (plan.judge)(&Data { outcomes: own, results, level }).finding(check)
        };
        self.0.iter().map(judge).collect()
    }
}
