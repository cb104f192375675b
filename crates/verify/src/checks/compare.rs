//! A user's claim that one policy's result is lower or higher than another's.
//!
//! Both policies run on the same draws, so the test is on their differences replicate by replicate.

use relaylab_model::decimal::{brief, counted, rounded};
use relaylab_model::job::{Contrast, Samples};
use relaylab_model::results::{ACCURACY, Cell, Column, Measure};
use relaylab_model::{Policy, Request};

use crate::judgement::{Judgement, above};
use crate::reading::{Lack, Reader, Selection, Unsettled, difference, require_columns, row_beside};
use crate::statistics::p_value;
use crate::uncertain::{Standing, Uncertain};
use crate::{Check, Claim, Comparison, Data, Direction, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind = Kind { name: "compare", perturbable: &[], plan };

/// Below this, a p-value says only how far out the normal law has been stretched.
const LEAST_P_VALUE: f64 = 1e-12;

/// A row of the policy, and a policy to compare it with.
struct Pair {
    row: usize,
    other: Policy,
    /// The other's row, if it has one at that point by that method.
    other_row: Option<usize>,
    /// The job that runs both on the same draws, if both are sampled.
    job: Option<usize>,
}

struct Compare {
    claim: Comparison,
    contrast: Contrast,
    selection: Selection,
    pairs: Vec<Pair>,
}

fn plan(check: &Check, subject: &Subject) -> Result<Plan, Refusal> {
    let Claim::Compare(claim) = check.claim.clone() else {
        return Err(Refusal::new("has no claim", "give it `policy`, `is` and `than`"));
    };
    let means = Samples::default().means().map(|mean| mean.0);
    let Some(&measure) = means.iter().find(|&&mean| Column::Measure(mean) == claim.column) else {
        let names: Vec<String> = means.iter().map(|mean| format!("`{mean}`")).collect();
        return Err(Refusal::new(
            format!("compares means over the replicates, and `{}` is not one", claim.column),
            format!("use one of {}, or a `trend` over `policy`", names.join(", ")),
        ));
    };
    require_columns(subject.outline, &check.claim)?;
    let factor = match claim.direction {
        Direction::Increasing => 1.0 + claim.by,
        Direction::Decreasing => 1.0 - claim.by,
    };
    let (contrast, rows) = (Contrast { measure, factor }, &subject.outline.rows);
    let (mut pairs, mut jobs, mut tests) = (Vec::new(), Vec::new(), 0);
    for (index, row) in rows.iter().enumerate() {
        if !claim.policies.contains(&row.request.policy) || !claim.filter.may_pick(row) {
            continue;
        }
        for other in claim.others.iter().filter(|&other| *other != row.request.policy) {
            let other_row = row_beside(subject.outline, row, other, subject.is_auto);
            let draws =
                [Some(index), other_row].map(|at| at.is_some_and(|at| rows[at].request.draws()));
            tests += usize::from(draws.contains(&true));
            let job = (draws == [true; 2]).then(|| {
                let paired_with = Some(other.clone());
                jobs.push(Request { paired_with, contrast, ..row.request.clone() }.into());
                jobs.len() - 1
            });
            pairs.push(Pair { row: index, other: other.clone(), other_row, job });
        }
    }
    let (selection, _) = Selection::new(claim.column, claim.filter.clone(), subject);
    let compare = Compare { claim, contrast, selection, pairs };
    Ok(Plan { jobs, tests, judge: Box::new(move |data| compare.judge(data)) })
}

/// The two values of a pair, and the first less the factor times the second.
struct Found<'a> {
    pair: &'a Pair,
    values: [Uncertain; 2],
    difference: Uncertain,
}

impl Compare {
    fn read<'a>(&self, pair: &'a Pair, reader: &Reader, data: &Data) -> Result<Found<'a>, Lack> {
        let own = reader.number(pair.row, self.claim.column)?;
        let other_row = pair.other_row.ok_or_else(|| {
            let place = reader.place(&data.results.rows[pair.row]);
            Lack::Doubt(format!("{} has no row to compare with {place}; use a method that runs both, or pick one with `where`", pair.other))
        })?;
        let other = reader.number(other_row, self.claim.column)?;
        let samples = pair.job.and_then(|job| data.outcomes[job].answer().samples.as_deref());
        let counts_events = !matches!(self.contrast.measure, Measure::Delay | Measure::Cost);
        let difference = difference(
            &own,
            &other.clone().times(self.contrast.factor),
            samples.map(|samples| &samples.contrast),
            if counts_events { self.contrast.factor.max(1.0) } else { 0.0 },
        );
        Ok(Found { pair, values: [own, other], difference })
    }

    /// As in "at least 1% lower".
    fn relation(&self) -> String {
        let word = if self.claim.direction == Direction::Increasing { "higher" } else { "lower" };
        match self.claim.by {
            0.0 => word.to_owned(),
            by => format!("at least {}% {word}", brief(100.0 * by, 12)),
        }
    }

    fn judge(&self, data: &Data) -> Judgement {
        let (mut judgement, mut unsettled) = (Judgement::default(), Unsettled::default());
        let Comparison { column, filter, direction, by, .. } = &self.claim;
        let (rows, reader, relation) =
            (&data.results.rows, self.selection.reader(data), self.relation());
        let picked = self.pairs.iter().filter(|pair| filter.picks(&rows[pair.row]));
        let all = reader.sift(picked.map(|pair| self.read(pair, &reader, data)), &mut judgement);
        let keys = [&data.results.axes[..], &[Column::Method]].concat();
        let title = match self.contrast.factor {
            1.0 => "The differences, with their intervals and two-sided p-values".to_owned(),
            factor => format!(
                "The value less {} times the other's, with its interval and two-sided p-value",
                brief(factor, 12)
            ),
        };
        for Found { pair, values, difference } in &all {
            let (row, other) = (&rows[pair.row], &pair.other);
            let (policy, place) = (&row.request.policy, row.describe(&keys));
            let rounding = ACCURACY * values[0].value.abs().max(values[1].value.abs());
            // A tie is neither lower nor higher, but a difference of just `by` is at least that.
            let least = if *by > 0.0 && rounding > 0.0 { -rounding } else { rounding.next_up() };
            let sentence = |verdict: &str| {
                let [own, others] = values.each_ref().map(Uncertain::text);
                format!(
                    "`{column}` is {own} for {policy} and {others} for {other} at {place}, {verdict} {relation}"
                )
            };
            let holds = match difference.standing(direction.beyond(least), reader.critical) {
                Standing::Established => "yes",
                Standing::Refuted => {
                    judgement.reject(|| sentence("so it is not"));
                    "no"
                }
                Standing::Unsettled(shrinkage) => {
                    unsettled.add(shrinkage, || sentence("which does not settle whether it is"));
                    "open"
                }
            };
            let [low, high] = difference.interval(reader.critical).map(Cell::Number);
            let sampled = |cell| if difference.is_exact() { Cell::Empty } else { cell };
            let p_value = p_value(difference.distance_from_zero(), self.selection.replicates);
            let cells = [
                ("Policy", policy.to_string().as_str().into()),
                ("Than", other.to_string().as_str().into()),
                ("Difference", above(rounding, difference.value)),
                ("From", sampled(low)),
                ("To", sampled(high)),
                ("p-value", sampled(above(LEAST_P_VALUE, rounded(p_value, 3)))),
                ("Holds", holds.into()),
            ];
            judgement.record(&title, &place, cells);
        }
        unsettled.conclude(&mut judgement, self.selection.replicates, "use `exact` if it applies");
        let name = |policies: &[Policy]| match policies {
            [only] => only.to_string(),
            _ => policies.first().map_or("", Policy::name).to_owned(),
        };
        let (policy, other) = (name(&self.claim.policies), name(&self.claim.others));
        judgement.holds = match &all[..] {
            [Found { values: [own, others], .. }] => {
                format!(
                    "`{column}` is {relation} for {policy} than for {other}: {} against {}",
                    own.text(),
                    others.text()
                )
            }
            _ => format!(
                "`{column}` is {relation} for {policy} than for {other} in all {}",
                counted(all.len(), "comparison")
            ),
        };
        judgement
    }
}
