//! The checks and their statistical tests.
//!
//! A check is planned before any work, says which jobs it needs, and is then handed their outcomes.
//! To add a kind, write one file in `checks/` and register it in [`KINDS`].
//!
//! This crate is internal to relaylab and makes no promise of stability. It does no I/O.

mod check;
mod checks;
mod claim;
mod fit;
mod judgement;
mod onset;
mod power;
mod reading;
mod sizes;
mod statistics;
mod uncertain;

pub use check::{Check, Kind, Perturbation, Refusal, Subject};
pub use checks::KINDS;
pub use claim::{Bounds, Claim, Comparison, Direction, Tolerance};
use judgement::Judgement;
use relaylab_model::results::Results;
use relaylab_model::verdict::Finding;
use relaylab_model::{Job, Outcome};

/// The chance that any statistical test of one spec goes wrong: that it rejects what is true, or
/// establishes what is false.
pub const FALSE_ALARM_RATE: f64 = 0.001;

/// What a check is handed once the work is done.
struct Data<'a> {
    /// Those of its jobs, in their order.
    outcomes: &'a [Outcome],
    results: &'a Results,
    /// The outcome behind each row of the results.
    answers: &'a [Outcome],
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
pub struct Audit {
    checks: Vec<(Check, Plan)>,
    /// What the spec replays, which a check of the model says nothing about.
    contacts: Option<&'static str>,
}

impl Audit {
    /// Plans one more check and returns its jobs, or says why it cannot run.
    pub fn add(&mut self, check: &Check, subject: &Subject) -> Result<&[Job], Refusal> {
        let plan = (check.kind.plan)(check, subject)?;
        self.contacts = subject.contacts();
        Ok(&self.checks.push_mut((check.clone(), plan)).1.jobs)
    }

    /// The verdicts, given the outcomes of every check's jobs in order, and those of the rows.
    pub fn judge(
        &self,
        mut outcomes: &[Outcome],
        results: &Results,
        answers: &[Outcome],
    ) -> Vec<Finding> {
        let tests: usize = self.checks.iter().map(|(_, plan)| plan.tests).sum();
        let level = FALSE_ALARM_RATE / tests.max(1) as f64;
        let judge = |(check, plan): &(Check, Plan)| {
            let own;
            (own, outcomes) = outcomes.split_at(plan.jobs.len());
            let mut judgement = (plan.judge)(&Data { outcomes: own, results, answers, level });
            if let (Claim::Theorem, Some(contacts)) = (&check.claim, self.contacts) {
                judgement
                    .caveats
                    .push(format!("this is about the model, and not about the {contacts}"));
            }
            judgement.finding(check)
        };
        self.checks.iter().map(judge).collect()
    }
}
