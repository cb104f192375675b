//! All the checks of one experiment.

use relaylab_experiment::check::Check;
use relaylab_experiment::claim::Claim;
use relaylab_experiment::verdict::Finding;
use relaylab_experiment::{Experiment, Job, Outcome, Placed, Problem, Results, explain};

use crate::checks;
use crate::prepared::{Computed, PreparedCheck};

/// The chance that any statistical test of one spec goes wrong: that it rejects what is true, or
/// establishes what is false.
pub const FALSE_ALARM_RATE: f64 = 0.001;

/// The checks of one experiment, which share [`FALSE_ALARM_RATE`] evenly among their tests.
pub struct Checker {
    checks: Vec<(Check, PreparedCheck)>,
    /// What the experiment replays, which a check of the model says nothing about.
    contacts: Option<&'static str>,
}

impl Checker {
    /// Prepares every check, or says why the first that cannot run cannot.
    pub fn new(experiment: &Experiment, outline: &Results) -> Result<Self, Problem> {
        let prepare = |Placed { value: check, span }: &Placed<Check>| {
            let prepared = checks::prepare(check, experiment, outline).map_err(|problem| {
                let cause = format!("the check {}", problem.message_naming(&check.name));
                Problem::new(span, cause, problem.remedy).about(&problem.key)
            })?;
            Ok((check.clone(), prepared))
        };
        let checks = experiment.checks.iter().map(prepare).collect::<Result<_, Problem>>()?;
        let contacts =
            experiment.points.first().and_then(|first| first.scenario.contacts.as_deref());
        Ok(Self { checks, contacts: contacts.map(explain::noun) })
    }

    /// What the experiment's check with this index needs computed.
    pub fn jobs(&self, check_index: usize) -> &[Job] {
        &self.checks[check_index].1.jobs
    }

    /// The verdicts, given the outcomes of every check's jobs in order, and the finished results.
    pub fn judge(&self, mut outcomes: &[Outcome], results: &Results) -> Vec<Finding> {
        let tests: usize = self.checks.iter().map(|(_, prepared)| prepared.tests).sum();
        let level = FALSE_ALARM_RATE / tests.max(1) as f64;
        let judge = |(check, prepared): &(Check, PreparedCheck)| {
            let own;
            (own, outcomes) = outcomes.split_at(prepared.jobs.len());
            let mut judgement = (prepared.judge)(&Computed { outcomes: own, results, level });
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
