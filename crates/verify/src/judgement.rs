//! Gathers what a check finds, and turns it into a verdict with one sentence of reason.

use relaylab_experiment::Cell;
use relaylab_experiment::check::Check;
use relaylab_experiment::verdict::{Convergence, Evidence, Finding, Verdict};
use relaylab_wording::{brief, counted};

/// A table of evidence keeps this many rows, so that a large sweep still has a readable report.
const MOST_ROWS: usize = 60;

/// What a check has found. The sentences start in lower case and have no full stop.
#[derive(Default)]
pub(crate) struct Judgement {
    /// Why the claim holds, if nothing speaks against it.
    pub(crate) holds: String,
    /// The first reason to reject it.
    rejection: Option<String>,
    rejections: usize,
    /// What the reader must know whatever the verdict is.
    pub(crate) caveats: Vec<String>,
    /// The first reason why the data cannot settle the claim.
    doubt: Option<String>,
    pub(crate) noticeable_error: Option<f64>,
    pub(crate) convergence: Vec<Convergence>,
    evidence: Vec<(Evidence, usize)>,
}

/// Words for a point or a group, to end a sentence with. They are empty if there is only one.
pub(crate) fn at(place: &str) -> String {
    if place.is_empty() { String::new() } else { format!(" at {place}") }
}

/// A share as a percentage, to two digits.
pub(crate) fn percent(share: f64) -> String {
    format!("{}%", brief(100.0 * share, 2))
}

/// A number for a table of evidence. One below the floor is shown as `< floor`, since it is only
/// rounding and its digits differ between processors.
pub(crate) fn cell_above(floor: f64, error: f64) -> Cell {
    if error.abs() < floor {
        format!("< {}", brief(floor, 1)).as_str().into()
    } else {
        Cell::Number(error)
    }
}

impl Judgement {
    /// Rejects the claim. Only the first reason is put into words, and the others are counted.
    pub(crate) fn reject(&mut self, reason: impl FnOnce() -> String) {
        self.rejection.get_or_insert_with(reason);
        self.rejections += 1;
    }

    /// Rejects the claim, unless there is a reason that a true one might be rejected here.
    pub(crate) fn reject_unless(&mut self, excuse: Option<&str>, reason: impl FnOnce() -> String) {
        match excuse {
            None => self.reject(reason),
            Some(excuse) => self.doubt(|| format!("{}, but {excuse}", reason())),
        }
    }

    /// Makes the verdict inconclusive, unless the claim is rejected. Only the first reason is kept.
    pub(crate) fn doubt(&mut self, reason: impl FnOnce() -> String) {
        self.doubt.get_or_insert_with(reason);
    }

    /// Adds a row to the table with this title. The place, if there is one, becomes its first column.
    pub(crate) fn record<const N: usize>(
        &mut self,
        title: &str,
        place: &str,
        cells: [(&str, Cell); N],
    ) {
        let cells = (!place.is_empty()).then(|| ("Where", place.into())).into_iter().chain(cells);
        let (headers, row): (Vec<&str>, Vec<Cell>) = cells.unzip();
        let known = self
            .evidence
            .iter()
            .position(|(table, _)| table.title == title && table.headers == headers);
        let (table, count) = match known {
            Some(index) => &mut self.evidence[index],
            None => {
                let headers = headers.into_iter().map(String::from).collect();
                self.evidence
                    .push_mut((Evidence { title: title.to_owned(), headers, rows: Vec::new() }, 0))
            }
        };
        *count += 1;
        if *count <= MOST_ROWS {
            table.rows.push(row);
        }
    }

    /// The verdict, after the check's `expect` is applied.
    pub(crate) fn finding(self, check: &Check) -> Finding {
        let more = match self.rejections {
            0 | 1 => String::new(),
            count => format!(" (and {})", counted(count - 1, "more rejection")),
        };
        let (verdict, reason) = match (self.rejection, self.doubt, check.expects_failure) {
            (Some(why), _, false) => (Verdict::Fail, format!("{why}{more}")),
            (Some(why), _, true) => (Verdict::Pass, format!("rejected, as expected: {why}{more}")),
            (None, Some(why), _) => (Verdict::Inconclusive, why),
            (None, None, false) => (Verdict::Pass, self.holds),
            (None, None, true) => {
                (Verdict::Fail, format!("a rejection was expected, but {}", self.holds))
            }
        };
        let mut reason = [vec![reason], self.caveats].concat().join("; ") + ".";
        if let Some(first) = reason.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        let evidence = self.evidence.into_iter().map(|(mut table, count)| {
            if count > MOST_ROWS {
                table.title += &format!(" (the first {MOST_ROWS} of {})", counted(count, "row"));
            }
            table
        });
        Finding {
            name: check.name.clone(),
            kind: check.kind,
            expects_failure: check.expects_failure,
            verdict,
            reason,
            noticeable_error: self.noticeable_error,
            evidence: evidence.collect(),
            convergence: self.convergence,
        }
    }
}
