//! How far a trace is from the model, in which all pairs meet alike as Poisson processes.
//!
//! Three tests look at the starts of the contacts. A long trace shows departures that are too small
//! to matter, so a test fails only on one that is both beyond chance and of a stated size.

mod finding;
mod gaps;
mod rhythm;
mod spread;

pub use finding::{FALSE_ALARM_RATE, Finding, Plot, Verdict};
use relaylab_model::contacts::Trace;

use crate::pairs;

/// The verdict on the Poisson assumption.
#[derive(Clone, Debug, PartialEq)]
pub struct Analysis {
    /// What the tests say together.
    pub verdict: Verdict,
    /// The verdict in words.
    pub sentence: String,
    /// The gaps between meetings, the spread between pairs, and the daily rhythm.
    pub findings: [Finding; 3],
}

/// Tests the Poisson assumption. Only times that are `in_seconds` can show a daily rhythm.
pub fn analyse(trace: &Trace, in_seconds: bool) -> Analysis {
    let (pairs, count) = pairs::number(trace.contacts(), trace.names().len());
    let mut meetings = vec![0; count];
    pairs.iter().for_each(|&pair| meetings[pair as usize] += 1);
    let findings = [
        gaps::test(trace, &pairs, &meetings),
        spread::test(trace, &meetings),
        rhythm::test(trace, in_seconds),
    ];
    let verdict =
        findings.iter().fold(Verdict::Poisson, |verdict, finding| verdict.max(finding.verdict));
    let titles = findings.iter().filter(|finding| finding.verdict == verdict);
    let titles: Vec<String> =
        titles.map(|finding| format!("the {}", finding.title.to_lowercase())).collect();
    let which = match &titles[..] {
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => titles.concat(),
    };
    let sentence = match verdict {
        Verdict::Poisson => format!("These contacts look Poisson: {which} fit the model."),
        Verdict::TooLittleData => {
            format!(
                "There are too few contacts to say whether they are Poisson: {which} cannot be \
                 judged."
            )
        }
        Verdict::NotPoisson => format!(
            "These contacts are not Poisson, as shown by {which}. Trust a replay of the trace, and \
             not the model's answer."
        ),
    };
    Analysis { verdict, sentence, findings }
}
