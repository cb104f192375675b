//! The table of policies, and what the recommended one saves against each.

use std::collections::BTreeSet;

use relaylab_experiment::{Column, Measure};
use relaylab_model::policy::Takes;
use relaylab_model::{Estimate, Method, Policy};
use relaylab_report::{estimate_text, text_table};
use relaylab_wording::{brief, grouped};

use crate::advice::Advice;
use crate::deadline::deadline_margin;
use crate::practical::hops_and_age;
use crate::row::{PlanRow, gives_up, reached, shortest_delay};
use crate::valid::{Aim, ValidRequest};

/// A share as a percentage, with as many decimals as it takes not to round to 0% or 100%, up to
/// seven.
pub(crate) fn percent(share: f64) -> String {
    let text = |places: usize| format!("{:.places$}", 100.0 * share);
    let is_clear = |text: &String| !matches!(text.parse(), Ok(0.0 | 100.0));
    let text = (1..=7).map(text).find(is_clear).unwrap_or_else(|| text(1));
    format!("{}%", text.trim_end_matches('0').trim_end_matches('.'))
}

/// The share of a row's cost or copies that the chosen policy saves.
fn saving(aim: Aim, chosen: &PlanRow, row: &PlanRow) -> Option<String> {
    let of = if aim == Aim::LeastCost { Measure::Cost } else { Measure::RelayCopies };
    let (own, other) = (chosen.value(of)?, row.value(of)?);
    let share = if own == other { 0.0 } else { 1.0 - own / other };
    let sign = match (aim, chosen.is_cut_off(), row.is_cut_off()) {
        (Aim::Deadline { deadline, confidence }, ..)
            if deadline_margin(row, deadline, confidence) < 0.0 =>
        {
            return Some("too late".to_owned());
        }
        _ if gives_up(row) => return Some("gives up".to_owned()),
        (Aim::Deadline { .. }, ..) | (_, false, false) => "",
        // It may look cheaper merely because more of its delays were cut off.
        _ if share < 0.0 && reached(row) < reached(chosen) => return Some("unknown".to_owned()),
        (_, false, true) => "≥ ",
        (_, true, false) => "≤ ",
        (_, true, true) => "† ",
    };
    let rounded = (1000.0 * share).round() / 10.0 + 0.0;
    share.is_finite().then(|| format!("{sign}{rounded:.1}%"))
}

pub(crate) fn label(asked: &ValidRequest, advice: &Advice, row: &PlanRow) -> String {
    let time = row.value(Measure::StopTime).map(|time| asked.units.short(time));
    let count = row.cells().get(Column::PolicyValue).number().map(|count| grouped(count as u64));
    let of_model = advice.fit.as_ref().filter(|_| !is_chosen(advice, row));
    let is_models = of_model.is_some_and(|it| it.replayed.request.policy == row.request.policy);
    let policy = &row.request.policy;
    let (name, setting) = match policy.traits().takes {
        Takes::Time => (if is_models { "model's timer" } else { "timer" }.to_owned(), time),
        Takes::Count => (policy.name().replace('-', " "), count),
        _ if let Some([hops, age]) = hops_and_age(row) => {
            (format!("hop limit {hops} until"), Some(asked.units.short(age)))
        }
        _ if *policy == Policy::BEST_TIMER => ("best timer".into(), time.or(Some("(none)".into()))),
        _ if *policy == Policy::TIMER => ("timer τ* =".into(), time),
        _ if *policy == Policy::OPTIMAL && advice.fit.is_some() => ("model's optimal".into(), None),
        Takes::Nothing | Takes::History | Takes::TimeUnit | Takes::Rule => {
            (policy.name().to_owned(), None)
        }
    };
    setting.map_or(name.clone(), |setting| format!("{name} {setting}"))
}

fn is_chosen(advice: &Advice, row: &PlanRow) -> bool {
    advice.choice.chosen().is_some_and(|chosen| std::ptr::eq(chosen, row))
}

/// The table, with a line below it for each sign that it uses.
pub(crate) fn policies(asked: &ValidRequest, advice: &Advice) -> String {
    let (aim, choice) = (asked.aim, &advice.choice);
    let rows: Vec<&PlanRow> =
        choice.rows.iter().filter(|row| row.value(Measure::Delay).is_some()).collect();
    let shortest = shortest_delay(&rows);
    let (size, _) = asked.units.unit(shortest);
    let timed = |name: &str| asked.units.heading(name, shortest);
    let time = |row: &PlanRow, of| {
        let Estimate { value, error } = row.estimate(of)?;
        let text =
            estimate_text(Estimate { value: value / size, error: error.map(|it| it / size) });
        Some(if row.is_cut_off() { format!("≥ {text}") } else { text })
    };
    let is_mixed = rows.iter().any(|row| row.request.method != rows[0].request.method);
    let saved = if aim == Aim::LeastCost { "Cost saved" } else { "Copies saved" };

    type Fill<'a> = &'a dyn Fn(&PlanRow) -> Option<String>;
    let columns: [(String, Fill); 9] = [
        ("Policy".into(), &|row| Some(label(asked, advice, row))),
        ("On time".into(), &|row| row.value(Measure::OnTime).map(percent)),
        ("Reached".into(), &|row| row.value(Measure::Reached).map(percent)),
        (timed("Delay"), &|row| time(row, Measure::Delay)),
        ("Relay copies".into(), &|row| row.estimate(Measure::RelayCopies).map(estimate_text)),
        (timed("Cost"), &|row| time(row, Measure::Cost).filter(|_| aim == Aim::LeastCost)),
        (saved.into(), &|row| {
            saving(aim, choice.chosen().filter(|_| !is_chosen(advice, row))?, row)
        }),
        (timed("Delay saved per copy"), &|row| {
            let above = rows.windows(2).find(|pair| std::ptr::eq(pair[1], row))?[0];
            let worth = delay_saved_per_copy(above, row).filter(|_| aim == Aim::TradeOff)?;
            Some(brief(worth / size, 2))
        }),
        ("Method".into(), &|row| is_mixed.then(|| row.request.method.to_string())),
    ];
    let used = columns.iter().filter(|(_, fill)| rows.iter().any(|row| fill(row).is_some()));
    let (headers, fills): (Vec<&String>, Vec<Fill>) =
        used.map(|(name, fill)| (name, *fill)).unzip();
    let cells: Vec<Vec<String>> = rows
        .iter()
        .map(|row| fills.iter().map(|fill| fill(row).unwrap_or_default()).collect())
        .collect();

    let table = text_table(&headers, &cells);
    let signs = [
        (saved, "is the share that the first row saves against each of the others."),
        (
            "≥",
            "marks a lower bound: a replay that misses the target counts only up to the horizon.",
        ),
        ("≤", "marks an upper bound, since the first row's own cost is a lower one."),
        ("†", "marks a gap between two lower bounds, which may be off either way."),
        ("gives up", "marks a policy that reaches the target less often than --min-reached asks."),
        (
            "unknown",
            "marks a policy that may look cheaper only because it misses the target more often.",
        ),
    ];
    let legend = signs.iter().filter(|(sign, _)| table.contains(sign)).map(|(sign, meaning)| {
        if sign.is_ascii() {
            format!("\"{sign}\" {meaning}\n")
        } else {
            format!("{sign} {meaning}\n")
        }
    });
    let legend: String = legend.chain([methods(&rows, is_mixed)]).collect();
    format!("{table}\n{legend}")
}

/// The delay that each further copy saves, from one row to the next. It is unknown if either delay
/// is only a lower bound.
fn delay_saved_per_copy(shorter: &PlanRow, longer: &PlanRow) -> Option<f64> {
    let rise = |of| Some(longer.value(of)? - shorter.value(of)?);
    let worth = -rise(Measure::Delay)? / rise(Measure::RelayCopies).filter(|&more| more > 0.0)?;
    (!shorter.is_cut_off() && !longer.is_cut_off()).then_some(worth.max(0.0))
}

/// How the numbers were found: a line for all rows, or one for each method that is not exact.
fn methods(rows: &[&PlanRow], is_mixed: bool) -> String {
    let line = |row: &PlanRow| {
        let (method, replicates) = (row.request.method, row.request.sampling.replicates);
        let means = |of| format!("are means of {} {of}, ± one standard error", grouped(replicates));
        let rest = match method {
            Method::Exact if is_mixed => return None,
            Method::Exact => "are the model's exact means".to_owned(),
            Method::Fluid => "are the limits for large networks".to_owned(),
            Method::Simulate => means("simulations"),
            Method::Replay if replicates > 1 => means("replays"),
            Method::Replay => {
                "come from one replay, and another start may give quite others".to_owned()
            }
        };
        Some(if is_mixed {
            format!("The numbers by \"{method}\" {rest}.\n")
        } else {
            format!("The numbers {rest}.\n")
        })
    };
    rows.iter().filter_map(|row| line(row)).collect::<BTreeSet<_>>().into_iter().collect()
}
