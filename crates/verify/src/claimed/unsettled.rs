//! Says how many replicates would settle a claim that the data leave open.

use relaylab_experiment::run::MAX_REPLICATES;
use relaylab_model::decimal::rounded;
use relaylab_wording::{counted, grouped};

use crate::judgement::Judgement;
use crate::uncertain::Openness;

/// Advice to raise `replicates` to a count, if a spec can ask for so many.
pub(super) fn raise_to(replicates: f64) -> Option<String> {
    (replicates <= MAX_REPLICATES as f64).then(|| {
        format!("raise `replicates` to about {}", grouped(rounded(replicates, 2).ceil() as u64))
    })
}

/// The parts of a claim that are neither established nor refuted.
#[derive(Default)]
pub(crate) struct Unsettled {
    count: usize,
    /// The part whose interval must shrink the most, with a sentence about it.
    worst: Option<(Openness, String)>,
}

impl Unsettled {
    pub(crate) fn add(&mut self, openness: Openness, sentence: impl FnOnce() -> String) {
        self.count += 1;
        if self.worst.as_ref().is_none_or(|worst| openness.shrinkage > worst.0.shrinkage) {
            self.worst = Some((openness, sentence()));
        }
    }

    /// Casts doubt if there is any such part. `otherwise` is what else the user can do.
    pub(crate) fn conclude(self, judgement: &mut Judgement, replicates: u64, otherwise: &str) {
        let Some((Openness { shrinkage, is_from_tuning }, sentence)) = self.worst else { return };
        // An interval shrinks as the square root of the replicates, and a tuned value's range only
        // as their cube root. Twice as many leaves room for the estimate to move.
        let factor = 2.0 * shrinkage.powi(if is_from_tuning { 3 } else { 2 });
        let advice = match raise_to(factor * replicates as f64) {
            Some(advice) if is_from_tuning => format!(
                "most of the doubt is where the best value lies, so {advice}, or `tune_replicates` \
                 in proportion if it is set, or make the claim of a given value"
            ),
            Some(advice) => format!("{advice}, or {otherwise}"),
            None => format!(
                "the estimate lies at the claim's very bound, so raise `replicates` to see whether \
                 it moves, or {otherwise}"
            ),
        };
        let more = match self.count - 1 {
            0 => String::new(),
            more => format!(" (and {})", counted(more, "more open case")),
        };
        judgement.doubt(|| format!("{sentence}{more}; {advice}"));
    }
}
