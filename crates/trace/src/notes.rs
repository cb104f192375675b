//! Sentences on how the times of a file were read.

use relaylab_wording::brief;

use crate::detect::Layout;
use crate::merge::Step;
use crate::options::Options;
use crate::time::{DateOrder, Digits, Kind, Mark};

/// If fewer of the gaps than this are one step long, the rows are hardly samples.
const REGULAR: f64 = 0.1;

pub(crate) fn about_notation(layout: &Layout) -> impl Iterator<Item = String> {
    let notation = layout.notation;
    let mark = (notation.mark == Mark::Comma).then_some("The decimal mark is a comma.");
    let order = layout.has_order.then_some(match notation.order {
        DateOrder::DayFirst => "Dates have the day before the month.",
        DateOrder::MonthFirst => "Dates have the month before the day.",
        DateOrder::YearFirst => "Dates have the year first.",
    });
    let digits = match notation.digits {
        Digits::Number => None,
        Digits::Date => {
            Some("The digits of each time are read as the year, the month, the day and any clock.")
        }
        Digits::Clock => Some("The digits of each time are read as hours, minutes and seconds."),
    };
    [mark, order, digits].into_iter().flatten().map(String::from)
}

pub(crate) fn about_kind(kind: Option<Kind>) -> Option<String> {
    match kind? {
        Kind::Moment | Kind::Day => Some("Times are dates, and are counted in seconds.".into()),
        Kind::Clock => Some(
            "Times are hours and minutes with no date, and are counted in seconds from one \
             midnight."
                .into(),
        ),
        Kind::Number => None,
    }
}

pub(crate) fn about_step(step: Option<Step>, options: &Options) -> Option<String> {
    /// Enough digits for any step, and too few to show the rounding in one.
    const DIGITS: usize = 9;
    let Some(step) = step else {
        return options
            .step
            .map(|_| "The step merges nothing, since the rows are not samples.".into());
    };
    let length = brief(step.length().unwrap_or_default(), DIGITS);
    Some(match step {
        Step::NoGaps => "No pair has two samples, so there is no sampling step.".into(),
        Step::NoEvidence | Step::Uneven(_) => {
            "No gap between a pair's rows is commoner than chance would make it, \
                             so each row is a contact of its own. If they are samples, set `step` \
                             (--step)."
                .into()
        }
        Step::Given(_) => format!("The sampling step is {length}, as given."),
        Step::Found { jitters: true, .. } => format!(
            "The sampling step is {length}, the commonest gap between a pair's samples. Many gaps \
             are just longer, which is taken as jitter, so only a gap of over one and a half steps \
             ends a contact."
        ),
        Step::Found { share: REGULAR.., .. } => {
            format!("The sampling step is {length}, the commonest gap between a pair's samples.")
        }
        Step::Found { .. } => format!(
            "The sampling step is taken as {length}, the commonest gap between a pair's samples, \
             but few gaps have that length. If each row is a contact of its own, set `step` \
             (--step) to 0."
        ),
    })
}
