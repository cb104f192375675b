//! A user's claim that a column moves one way along an axis.

use std::collections::BTreeMap;

use relaylab_model::Method;
use relaylab_model::decimal::counted;
use relaylab_model::results::{Cell, Column, Filter, Row, same_number};

use super::reading::Reading;
use super::{require_columns, sampled_rows};
use crate::judgement::{Judgement, at};
use crate::{Check, Claim, Data, Direction, Kind, Plan, Refusal, Subject};

pub(super) const KIND: Kind = Kind { name: "trend", perturbable: &[], plan };

struct Trend {
    column: Column,
    filter: Filter,
    over: Column,
    direction: Direction,
    strict: bool,
    /// The columns that tell one series from another.
    others: Vec<Column>,
    /// Whether no policy is both solved and simulated at one point. Then, as under `auto`, one series
    /// runs through the rows of both methods.
    methods_alternate: bool,
}

fn plan(check: &Check, subject: &Subject) -> Result<Plan, Refusal> {
    let Claim::Trend { column, filter, over, direction, strict } = check.claim.clone() else {
        return Err(Refusal::new("has no claim", "give it `column`, `direction` and `over`"));
    };
    require_columns(subject.outline, column, &filter)?;
    let axes = subject.outline.identifying_columns();
    if !axes.contains(&over) {
        let names: Vec<String> = axes.iter().map(|axis| format!("`{axis}`")).collect();
        return Err(Refusal::new(
            format!("runs along `{over}`, which the spec does not sweep"),
            format!("use one of {}", names.join(", ")),
        ));
    }
    let mut others = subject.keys_beside(over);
    let is_other =
        |column| column != over && (over, column) != (Column::Policy, Column::PolicyValue);
    others.extend(
        [Column::Policy, Column::PolicyValue, Column::Method]
            .into_iter()
            .filter(|&column| is_other(column)),
    );
    // A series has one step fewer than it has rows, and one more test from end to end.
    let tests = sampled_rows(subject.outline, &filter);
    let modelled: Vec<&Row> = subject.outline.rows.iter().filter(|row| is_modelled(row)).collect();
    let differ = |pair: &[&Row]| {
        (pair[0].point, &pair[0].request.policy) != (pair[1].point, &pair[1].request.policy)
    };
    let methods_alternate = modelled.windows(2).all(differ);
    let trend = Trend { column, filter, over, direction, strict, others, methods_alternate };
    Ok(Plan { jobs: Vec::new(), tests, judge: Box::new(move |data| trend.judge(data)) })
}

/// Whether a row answers for the model's own chain, as both methods of `auto` do.
fn is_modelled(row: &Row) -> bool {
    matches!(row.request.method, Method::Exact | Method::Simulate)
}

impl Trend {
    /// What tells a row's series from the others.
    fn place(&self, row: &Row) -> String {
        let tells = |column: &Column| match column {
            // A tuned value differs from point to point, yet its policy is one series.
            Column::PolicyValue => !row.request.policy.is_tuned(),
            Column::Method => !(self.methods_alternate && is_modelled(row)),
            _ => true,
        };
        row.describe(&self.others.iter().copied().filter(tells).collect::<Vec<_>>())
    }

    /// The readings by series, in order along `over`. Names keep the order of the spec.
    fn series<'a>(&self, readings: Vec<Reading<'a>>) -> Vec<(String, Vec<Reading<'a>>)> {
        let (mut series, mut places) = (Vec::<(String, Vec<Reading>)>::new(), BTreeMap::new());
        for reading in readings {
            let place = self.place(reading.row);
            let index = *places.entry(place.clone()).or_insert(series.len());
            if index == series.len() {
                series.push((place, Vec::new()));
            }
            series[index].1.push(reading);
        }
        let position = |reading: &Reading| reading.row.get(self.over).number().unwrap_or(0.0);
        series
            .iter_mut()
            .for_each(|(_, readings)| readings.sort_by(|a, b| position(a).total_cmp(&position(b))));
        series.retain(|(_, readings)| readings.len() > 1);
        series
    }

    /// Judges one step, and returns whether it is a tie.
    fn step(&self, judgement: &mut Judgement, place: &str, [from, to]: [&Reading; 2]) -> bool {
        let offset = self.column.comparison_offset();
        let tie = same_number(from.value + offset, to.value + offset);
        let progress = (to.value - from.value)
            * if self.direction == Direction::Increasing { 1.0 } else { -1.0 };
        let noise = libm::hypot(from.noise, to.noise);
        let step = |verb: &str| {
            let [start, end] = [from, to].map(|reading| reading.row.get(self.over));
            format!(
                "`{}` {verb} from {} to {} as `{}` goes from {start} to {end}{}",
                self.column,
                from.text(),
                to.text(),
                self.over,
                at(place)
            )
        };
        if !tie && progress < -noise {
            judgement.reject(|| step(if to.value > from.value { "rises" } else { "falls" }));
        } else if self.strict && noise == 0.0 && tie {
            judgement.reject(|| step("does not move"));
        } else if self.strict && progress <= noise {
            judgement
                .doubt(|| step("moves within its noise") + "; raise `replicates`, or use `exact`");
        }
        tie
    }

    fn judge(&self, data: &Data) -> Judgement {
        let mut judgement = Judgement::default();
        let series = self.series(Reading::all(self.column, &self.filter, data, &mut judgement));
        if series.is_empty() {
            judgement.doubt(|| {
                format!("`where` leaves no two rows that differ in `{}` alone; widen it", self.over)
            });
        }
        let (mut steps, mut ties) = (0, 0);
        for (place, readings) in &series {
            let tied = readings
                .windows(2)
                .filter(|pair| self.step(&mut judgement, place, [&pair[0], &pair[1]]))
                .count();
            let (first, last) = (&readings[0], &readings[readings.len() - 1]);
            // A slow drift the wrong way can hide in the noise of each step, but not of all together.
            if readings.len() > 2 && first.noise + last.noise > 0.0 {
                self.step(&mut judgement, place, [first, last]);
            }
            (steps, ties) = (steps + readings.len() - 1, ties + tied);
            let [count, tied] = [readings.len() - 1, tied].map(|count| Cell::Count(count as u64));
            judgement.record(
                "The series",
                place,
                [
                    ("First", first.cell(self.column)),
                    ("Last", last.cell(self.column)),
                    ("Steps", count),
                    ("Ties", tied),
                ],
            );
        }
        let verb = match (self.direction, self.strict) {
            (Direction::Increasing, true) => "rises",
            (Direction::Decreasing, true) => "falls",
            (Direction::Increasing, false) => "never falls",
            (Direction::Decreasing, false) => "never rises",
        };
        let ties =
            if ties > 0 { format!(", with {}", counted(ties, "tie")) } else { String::new() };
        judgement.holds = format!(
            "`{}` {verb} along `{}` in {}{ties}",
            self.column,
            self.over,
            counted(steps, "step")
        );
        judgement
    }
}
