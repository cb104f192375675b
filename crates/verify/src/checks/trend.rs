//! A user's claim that a column moves one way along an axis.

use relaylab_experiment::check::Check;
use relaylab_experiment::claim::{Claim, Direction, Tolerance};
use relaylab_experiment::{Cell, Column, Experiment, Problem, Results, Row};
use relaylab_wording::{counted, quoted};

use crate::claimed::{ClaimedColumn, Reader, RowValue, Unsettled, require_columns};
use crate::groups::group_by;
use crate::judgement::{Judgement, at};
use crate::networks::other_axis_keys;
use crate::prepared::{Computed, PreparedCheck, cannot_run};
use crate::uncertain::Standing;

/// A step of at most this share of the value is level, unless the spec gives a tolerance.
const LEVEL_STEP: f64 = 1e-9;

struct Trend {
    claimed: ClaimedColumn,
    over: Column,
    direction: Direction,
    strict: bool,
    tolerance: Tolerance,
    /// The columns that tell one series from another.
    others: Vec<Column>,
    /// Whether no policy is both solved and simulated at one point. Then, as under `auto`, one series
    /// runs through the rows of both methods.
    methods_alternate: bool,
}

pub(super) fn prepare(
    check: &Check,
    experiment: &Experiment,
    outline: &Results,
) -> Result<PreparedCheck, Problem> {
    let Claim::Trend { column, filter, over, direction, strict, tolerance } = check.claim.clone()
    else {
        return Err(cannot_run("has no claim", "give it `column`, `direction` and `over`"));
    };
    require_columns(outline, &check.claim)?;
    let axes = outline.identifying_columns();
    if !axes.contains(&over) {
        return Err(cannot_run(
            format!("runs along `{over}`, which the spec does not sweep"),
            format!("use one of {}", quoted(axes, ", ")),
        ));
    }
    let mut others = other_axis_keys(experiment, over);
    let is_other =
        |column: &Column| *column != over && !(over == Column::Policy && column.is_setting());
    others.extend(axes[outline.axes().len()..].iter().copied().filter(is_other));
    let (claimed, jobs) = ClaimedColumn::new(column, filter, experiment, outline);
    // A series has as many tests as rows: one for each step, and one from end to end. Where it
    // mixes both methods of `auto`, an estimate may stand in two tests of its own.
    let tests = claimed.estimates * if experiment.run.is_auto() { 2 } else { 1 };
    let modelled: Vec<Row> = outline.rows().filter(|&row| is_modelled(row)).collect();
    let differ = |pair: &[Row]| {
        (pair[0].point_index(), pair[0].policy()) != (pair[1].point_index(), pair[1].policy())
    };
    let methods_alternate = modelled.windows(2).all(differ);
    let trend = Trend { claimed, over, direction, strict, tolerance, others, methods_alternate };
    Ok(PreparedCheck { jobs, tests, judge: Box::new(move |computed| trend.judge(computed)) })
}

/// Whether a row is solved or simulated. Those two methods answer the same question.
fn is_modelled(row: Row) -> bool {
    row.method().answers_for_model()
}

impl Trend {
    /// A row's value in one of the columns that tell series apart.
    ///
    /// A setting counts as the spec gives it. A number that was tuned or worked out differs from
    /// point to point, and would make each row a series of its own, with no step to test.
    fn series_value(&self, row: Row, column: Column) -> Cell {
        let spans_methods = column == Column::Method && self.methods_alternate && is_modelled(row);
        if spans_methods || row.is_tuned_in(column) { Cell::Empty } else { row.place(column) }
    }

    /// Words that name the series of a row.
    fn place(&self, row: Row) -> String {
        let mut columns = self.others.clone();
        columns.retain(|&column| self.series_value(row, column) != Cell::Empty);
        row.describe(&columns)
    }

    /// Each series that has a step: its name, and its values in order along `over`. If `over` holds
    /// names, they keep the order of the spec.
    fn series<'a>(&self, values: Vec<RowValue<'a>>) -> Vec<(String, Vec<RowValue<'a>>)> {
        let groups = group_by(values, |value| {
            self.others.iter().map(|&column| self.series_value(value.row, column)).collect()
        });
        let position = |value: &RowValue| value.row.get(self.over).number().unwrap_or(0.0);
        let series = groups.into_iter().filter(|values| values.len() > 1).map(|mut values| {
            values.sort_by(|a, b| position(a).total_cmp(&position(b)));
            (self.place(values[0].row), values)
        });
        series.collect()
    }

    /// How large a step from one value to another may be, and still be level.
    fn slack(&self, [from, to]: [&RowValue; 2]) -> f64 {
        self.tolerance.around(from.number.value, [LEVEL_STEP, from.rounding.max(to.rounding)])
    }

    /// Whether the claim holds from one value to another. `slack` is the sum of the slacks of the
    /// steps between them.
    fn standing(&self, [from, to]: [&RowValue; 2], slack: f64, critical: f64) -> Standing {
        // Rows on one network share their draws, and rows on different ones are independent.
        let are_independent = from.row.scenario().network != to.row.scenario().network;
        let least = if self.strict { slack.next_up() } else { -slack };
        to.number
            .minus(&from.number, are_independent)
            .standing(self.direction.beyond(least), critical)
    }

    /// A sentence on how the column moves from one value to another.
    fn describe(&self, [from, to]: [&RowValue; 2], verb: &str, place: &str) -> String {
        let [start, end] = [from, to].map(|value| value.row.get(self.over));
        let [first, last] = [from, to].map(|value| value.number.text());
        let (column, over) = (self.claimed.column, self.over);
        format!(
            "`{column}` {verb} from {first} to {last} as `{over}` goes from {start} to {end}{}",
            at(place)
        )
    }

    fn reject(&self, judgement: &mut Judgement, ends: [&RowValue; 2], slack: f64, place: &str) {
        let verb = match ends[1].number.value - ends[0].number.value {
            change if change.abs() <= slack => "does not move",
            change if change > 0.0 => "rises",
            _ => "falls",
        };
        judgement.reject(|| self.describe(ends, verb, place));
    }

    fn judge(&self, computed: &Computed) -> Judgement {
        let (mut judgement, mut unsettled) = (Judgement::default(), Unsettled::default());
        let reader = Reader::new(&self.claimed, computed);
        let series = self.series(reader.picked_values(&mut judgement));
        if series.is_empty() {
            judgement.doubt(|| {
                format!("`where` leaves no two rows that differ in `{}` alone; widen it", self.over)
            });
        }
        let (mut steps, mut ties) = (0, 0);
        for (place, values) in &series {
            let (mut tied, mut whole_slack) = (0, 0.0);
            for step in values.windows(2).map(|pair| [&pair[0], &pair[1]]) {
                let slack = self.slack(step);
                match self.standing(step, slack, reader.critical) {
                    Standing::Established => {}
                    Standing::Refuted => self.reject(&mut judgement, step, slack, place),
                    Standing::Unsettled(openness) => {
                        unsettled
                            .add(openness, || self.describe(step, "moves within its noise", place));
                    }
                }
                tied += usize::from((step[1].number.value - step[0].number.value).abs() <= slack);
                whole_slack += slack;
            }
            let ends @ [first, last] = [&values[0], &values[values.len() - 1]];
            // A slow drift the wrong way can hide in the noise of each step, but not of all together.
            if values.len() > 2
                && values.iter().any(|value| !value.number.is_exact())
                && self.standing(ends, whole_slack, reader.critical) == Standing::Refuted
            {
                self.reject(&mut judgement, ends, whole_slack, place);
            }
            (steps, ties) = (steps + values.len() - 1, ties + tied);
            let [count, tied] = [values.len() - 1, tied].map(|count| Cell::Count(count as u64));
            let cells =
                [("First", first.cell()), ("Last", last.cell()), ("Steps", count), ("Ties", tied)];
            judgement.record("The series", place, cells);
        }
        let otherwise =
            if self.strict { "use `exact`" } else { "give a `tolerance` if steps may be level" };
        unsettled.conclude(&mut judgement, self.claimed.replicates, otherwise);
        let verb = match (self.direction, self.strict) {
            (Direction::Increasing, true) => "rises",
            (Direction::Decreasing, true) => "falls",
            (Direction::Increasing, false) => "never falls",
            (Direction::Decreasing, false) => "never rises",
        };
        let margin = if self.tolerance.is_given() { " by more than the tolerance" } else { "" };
        let ties =
            if ties > 0 { format!(", with {}", counted(ties, "tie")) } else { String::new() };
        let (column, over, steps) = (self.claimed.column, self.over, counted(steps, "step"));
        judgement.holds = format!("`{column}` {verb}{margin} along `{over}` in {steps}{ties}");
        judgement
    }
}
