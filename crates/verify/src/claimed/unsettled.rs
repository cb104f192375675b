//! Says how many replicates would settle a claim that the data leave open.

use relaylab_experiment::run::MAX_REPLICATES;
use relaylab_model::decimal::rounded;
use relaylab_wording::{counted, grouped};

use crate::judgement::Judgement;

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
    /// For the part whose interval must shrink the most: that factor, and a sentence about the
    /// part.
    worst: Option<(f64, String)>,
}

impl Unsettled {
    pub(crate) fn add(&mut self, shrinkage: f64, sentence: impl FnOnce() -> String) {
        self.count += 1;
        if self.worst.as_ref().is_none_or(|worst| shrinkage > worst.0) {
            self.worst = Some((shrinkage, sentence()));
        }
    }

    /// Casts doubt if there is any such part. `otherwise` is what else the user can do.
    pub(crate) fn conclude(self, judgement: &mut Judgement, replicates: u64, otherwise: &str) {
        let Some((shrinkage, sentence)) = self.worst else { return };
        // Intervals shrink as the root of the replicates. Twice as many leaves room for the
        // estimate to move.
        let advice = match raise_to(2.0 * replicates as f64 * shrinkage * shrinkage) {
            Some(advice) => format!("{advice}, or {otherwise}"),
            None => format!("no number of replicates would settle that, so {otherwise}"),
        };
        let more = match self.count - 1 {
            0 => String::new(),
            more => format!(" (and {})", counted(more, "more open case")),
        };
        judgement.doubt(|| format!("{sentence}{more}; {advice}"));
    }
}
