//! The `delay-distribution` figure: the delay's distribution function, from a grid of quantiles.

use relaylab_experiment::outputs::Figure;
use relaylab_experiment::results::Stage;
use relaylab_experiment::{Cell, Job, Measure, Outcome, Problem, Request, Results, Row};
use relaylab_model::Method;
use relaylab_model::policy::Follows;

use super::sketch::{MOST_SERIES, Sketch, cut_off_ring, owner, refuse_crowd};
use crate::names::{Names, Places};
use crate::plot::{Axis, Dash, Plot, Series, Style};
use crate::rows;
use crate::sheet::Sheet;
use crate::text::Text;

/// Every fiftieth, and finer in both tails, where the curve bends.
fn levels() -> Vec<f64> {
    let thousandths = [1, 5, 10].into_iter().chain((20..=980).step_by(20)).chain([990, 995, 999]);
    thousandths.map(|level| f64::from(level) / 1000.0).collect()
}

/// The picked rows whose delay is random. The jobs were planned on the outline, so the rows are
/// picked as they were there.
fn picked<'a>(spec: &Figure, results: &'a Results) -> Result<Vec<Row<'a>>, Problem> {
    let mut rows = rows::pick(&owner(spec), &spec.selection, results, Stage::Outline)?.rows;
    rows.retain(|row| {
        row.method() != Method::Fluid && row.policy().traits().follows != Follows::OnlyABound
    });
    if rows.is_empty() {
        return Err(owner(spec).problem(
            "picks no row whose delay has a distribution",
            "pick rows of a method other than `fluid` and a policy other than `budget-optimal`",
        ));
    }
    refuse_crowd(spec, rows.len(), MOST_SERIES, "lines")?;
    Ok(rows)
}

pub(super) fn jobs(spec: &Figure, results: &Results) -> Result<Vec<Job>, Problem> {
    let job = |row: Row| Request { quantiles: levels(), paired_with: None, ..row.request() }.into();
    Ok(picked(spec, results)?.into_iter().map(job).collect())
}

pub(super) fn sketch(
    spec: &Figure,
    results: &Results,
    outcomes: &[Outcome],
) -> Result<Sketch, Problem> {
    let rows = picked(spec, results)?;
    let columns = rows::varying(&rows, results.identifying_columns());
    let places = Places::new(Names::new(&spec.vocabulary, false), &columns, &rows);
    let keys = columns.iter().map(ToString::to_string).chain(["probability".to_owned()]);
    let mut cells = Vec::new();
    let (mut series, mut rings, mut notes) = (Vec::new(), Vec::new(), Vec::new());
    for (at, (&row, outcome)) in rows.iter().zip(outcomes).enumerate() {
        // Past the share that reached the target, a quantile is only the horizon.
        let reached = row.value(Measure::Reached).unwrap_or(1.0);
        let quantile =
            |level: f64| Some((outcome.answer().get(Measure::quantile(level))?.value, level));
        let points: Vec<(f64, f64)> =
            levels().into_iter().filter(|&level| level <= reached).filter_map(quantile).collect();
        cells.extend(points.iter().flat_map(|&(delay, level)| {
            let keys = columns.iter().map(|&column| row.place(column));
            keys.chain([level, delay].map(Cell::Number))
        }));
        if let (Some(span), Some(_)) =
            (&spec.x_axis.log, points.iter().find(|point| point.0 <= 0.0))
        {
            let complaint = "has a log axis through zero: some delays are 0";
            return Err(owner(spec).problem_at(span, complaint, "use a linear scale"));
        } else if points.is_empty() {
            let which = Text::join(
                ["There is no distribution to draw".into(), places.describe(row)],
                " for ",
            );
            notes.push(which.then("."));
            continue;
        }
        rings.extend(points.last().copied().filter(|_| row.is_cut_off()));
        let mut style = Style::nth(at);
        style.marker = style.marker.filter(|_| rows.len() > Dash::ALL.len());
        series.push(Series::styled(style, places.describe(row), points));
    }
    if !rings.is_empty() {
        series.push(Series::styled(cut_off_ring(), "the rest missed", rings));
        notes.push(
            "A curve that ends in a ring stops at the share of replicates that reached the target."
                .into(),
        );
    }
    let longest =
        series.iter().flat_map(|series| &series.points).map(|point| point.x).fold(0.0, f64::max);
    let range = spec.x_axis.log.is_none().then_some([0.0, 1.03 * longest]);
    let x = Axis { range, ..Axis::linear(Text::with_math("Time $t$")) };
    let y = Axis {
        range: Some([0.0, 1.03]),
        ..Axis::linear(Text::with_math(r"Probability of delay $\le t$"))
    };
    Ok(Sketch {
        plot: Plot::new(x, y, series),
        sheet: Sheet::new(keys, ["delay"], cells),
        caption: "The distribution of the delay.".into(),
        notes,
    })
}
