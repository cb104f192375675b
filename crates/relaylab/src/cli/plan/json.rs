//! The advice for scripts. A key that is here stays, with its meaning.

use relaylab_model::results::{Cell, Column, Key, Measure, Row};
use serde_json::{Map, Value, json};

use super::advice::Advice;
use super::bench::value;
use super::question::{Aim, Question};
use super::text;
use crate::cli::clock::Clock;

pub(super) fn object(question: &Question, advice: &Advice) -> Value {
    let Advice { choice, discard, earliest_deadline, limit, trial } = advice;
    let of_limit = |measure| value(limit.as_ref()?, measure);
    let (aim, confidence) = match question.aim {
        Aim::LeastCost => (Some("copy-cost"), None),
        Aim::Deadline { confidence, .. } => (Some("deadline"), Some(confidence)),
        Aim::TradeOff => (None, None),
    };
    let rows: Vec<&Row> =
        choice.rows.iter().chain(trial.iter().flat_map(|trial| &trial.model.rows)).collect();
    let columns = columns(&rows);
    let policy = |row: &Row| policy(question.aim, &columns, row);
    let model = trial.as_ref().map(|trial| {
        let (trusted, reason) = trial.trust();
        json!({
            "stop_time": trial.model.stop_time(),
            "predicted": policy(&trial.predicted),
            "replayed": policy(&trial.replayed),
            "poisson": trial.poisson.name(),
            "trusted": trusted,
            "reason": reason,
        })
    });
    json!({
        "aim": aim,
        "confidence": confidence,
        "aim_met": aim.map(|_| choice.chosen.is_some()),
        "time_unit": (question.clock == Clock::Seconds).then_some("s"),
        "stop_time": choice.stop_time(),
        "discard_time": discard.map(|it| it.time),
        "discard_time_method": discard.map(|it| it.method.name()),
        "discard_time_is_lower_bound": discard.map(|it| it.is_lower_bound),
        "earliest_deadline": earliest_deadline.filter(|it| !it.is_lower_bound).map(|it| it.time),
        "fluid_stop_time": of_limit(Measure::StopTime),
        "fluid_delay": of_limit(Measure::Delay),
        "recommended": choice.chosen().map(policy),
        "policies": rows.iter().map(|row| policy(row)).collect::<Value>(),
        "model": model,
        "notes": text::notes(question, advice),
    })
}

/// The standard columns of `results.csv`, and those others that some row fills.
fn columns(rows: &[&Row]) -> Vec<Column> {
    let is_used = |column: &Column| rows.iter().any(|row| *row.get(*column) != Cell::Empty);
    let others = Column::all().filter(|column| !Column::STANDARD.contains(column)).filter(is_used);
    Column::STANDARD.into_iter().chain(others).collect()
}

fn policy(aim: Aim, columns: &[Column], row: &Row) -> Value {
    let priced =
        [Column::Key(Key::CopyCost), Column::Measure(Measure::Cost), Column::Error(Measure::Cost)];
    let cell = |column: Column| match row.get(column) {
        // With no copy cost there is no cost.
        _ if aim != Aim::LeastCost && priced.contains(&column) => Value::Null,
        Cell::Empty => Value::Null,
        Cell::Count(count) => json!(count),
        Cell::Number(number) => json!(number),
        Cell::Text(text) => json!(**text),
    };
    columns.iter().map(|&column| (column.to_string(), cell(column))).collect::<Map<_, _>>().into()
}
