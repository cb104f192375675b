//! A user's claim that a column lies within bounds.

use relaylab_experiment::check::Check;
use relaylab_experiment::claim::{Bounds, Claim, Tolerance};
use relaylab_experiment::{Cell, Experiment, Problem, Results};
use relaylab_wording::{brief, counted, shortest};

use crate::claimed::{ClaimedColumn, Reader, RowValue, Unsettled, require_columns};
use crate::judgement::{Judgement, percent};
use crate::prepared::{Computed, PreparedCheck, cannot_run};
use crate::uncertain::Standing;

/// The relative slack of `equals`, unless the spec gives one.
const EQUALS_SLACK: f64 = 1e-6;
/// The relative slack of `at_least` and `at_most`, unless the spec gives one.
const BOUND_SLACK: f64 = 1e-9;

/// No estimate can show that a value is exactly right. With no tolerance, `equals` asks that the
/// interval hold the value and lie within this share of it.
const NEAR: f64 = 0.05;

struct ValueCheck {
    claimed: ClaimedColumn,
    bounds: Bounds,
    tolerance: Tolerance,
}

pub(super) fn prepare(
    check: &Check,
    experiment: &Experiment,
    outline: &Results,
) -> Result<PreparedCheck, Problem> {
    let Claim::Value { column, filter, bounds, tolerance } = check.claim.clone() else {
        return Err(cannot_run(
            "has no claim",
            "give it `column` and `equals`, `at_most` or `at_least`",
        ));
    };
    require_columns(outline, &check.claim)?;
    let (claimed, jobs) = ClaimedColumn::new(column, filter, experiment, outline);
    let tests = claimed.estimates;
    let value = ValueCheck { claimed, bounds, tolerance };
    Ok(PreparedCheck { jobs, tests, judge: Box::new(move |computed| value.judge(computed)) })
}

impl ValueCheck {
    fn is_equality(&self) -> bool {
        self.bounds.at_least == self.bounds.at_most
    }

    /// Whether the claim is `equals` with no tolerance, so that an estimate is held to [`NEAR`].
    fn is_bare_equality(&self) -> bool {
        self.is_equality() && !self.tolerance.is_given()
    }

    fn slack(&self, bound: f64, rounding: f64) -> f64 {
        self.tolerance
            .around(bound, [if self.is_equality() { EQUALS_SLACK } else { BOUND_SLACK }, rounding])
    }

    fn standing(&self, value: &RowValue, critical: f64) -> Standing {
        let Bounds { at_least, at_most } = self.bounds;
        let slack = |bound| self.slack(bound, value.rounding);
        let widened = [at_least - slack(at_least), at_most + slack(at_most)];
        match value.number.standing(widened, critical) {
            Standing::Unsettled(_) if self.is_bare_equality() => {
                let (near, [low, high]) = (NEAR * at_most.abs(), value.number.interval(critical));
                match at_most - near <= low && high <= at_most + near {
                    true => Standing::Established,
                    false => value.number.unsettled(critical, (high - low) / near),
                }
            }
            standing => standing,
        }
    }

    /// The claim as a part of a sentence, such as "at most 3".
    fn words(&self, rounding: f64) -> String {
        let Bounds { at_least, at_most } = self.bounds;
        let (least, most, slack) =
            (shortest(at_least), shortest(at_most), self.slack(at_most, rounding));
        let bounds = match () {
            _ if self.is_equality() && slack == 0.0 => return most,
            _ if self.is_equality() => return format!("{most} within {}", brief(slack, 2)),
            _ if at_least.is_infinite() => format!("at most {most}"),
            _ if at_most.is_infinite() => format!("at least {least}"),
            _ => format!("between {least} and {most}"),
        };
        let slack = slack.max(self.slack(at_least, rounding));
        match self.tolerance.is_given() && slack > 0.0 {
            true => format!("{bounds} within {}", brief(slack, 2)),
            false => bounds,
        }
    }

    fn judge(&self, computed: &Computed) -> Judgement {
        let (mut judgement, mut unsettled) = (Judgement::default(), Unsettled::default());
        let (column, reader) = (self.claimed.column, Reader::new(&self.claimed, computed));
        let values = reader.picked_values(&mut judgement);
        let has_estimates = values.iter().any(|value| !value.number.is_exact());
        let claim = match has_estimates && self.is_bare_equality() {
            true => shortest(self.bounds.at_most),
            false => self.words(values.iter().map(|value| value.rounding).fold(0.0, f64::max)),
        };
        for value @ RowValue { number, row, .. } in &values {
            let (place, [low, high]) = (reader.place(*row), number.interval(reader.critical));
            let holds = match self.standing(value, reader.critical) {
                Standing::Established => "yes",
                Standing::Refuted => {
                    judgement.reject(|| {
                        format!("`{column}` is {}, not {claim}, at {place}", number.text())
                    });
                    "no"
                }
                Standing::Unsettled(openness) => {
                    unsettled.add(openness, || {
                        let [low, high] = [low, high].map(|end| brief(end, 5));
                        format!("`{column}` lies between {low} and {high} at {place}, which does not settle whether it is {claim}")
                    });
                    "open"
                }
            };
            let (title, value, holds) =
                ("The rows that were picked", ("Value", value.cell()), ("Holds", holds.into()));
            let error = ("Standard error", number.error.map_or(Cell::Empty, Cell::Number));
            if has_estimates {
                let end = |end: f64| {
                    if number.is_exact() || !end.is_finite() {
                        Cell::Empty
                    } else {
                        Cell::Number(end)
                    }
                };
                judgement.record(
                    title,
                    &place,
                    [value, error, holds, ("From", end(low)), ("To", end(high))],
                );
            } else {
                judgement.record(title, &place, [value, error, holds]);
            }
        }
        unsettled.conclude(
            &mut judgement,
            self.claimed.replicates,
            "give a `tolerance` or an `absolute_tolerance`",
        );
        let rows = counted(values.len(), "row");
        judgement.holds = match (has_estimates, self.is_bare_equality()) {
            (false, _) => format!("`{column}` is {claim} in {rows}"),
            (true, false) => format!(
                "`{column}` is {claim} in {rows}, over the whole of each confidence interval"
            ),
            (true, true) => format!(
                "`{column}` agrees with {claim} in {rows}, and each confidence interval lies within {} of it",
                percent(NEAR)
            ),
        };
        judgement
    }
}
