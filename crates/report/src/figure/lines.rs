//! The `lines` figure: columns of the results against each other.

use std::collections::BTreeMap;

use relaylab_experiment::column::measure::Weakness;
use relaylab_experiment::outputs::{AxisOptions, Figure, Lines};
use relaylab_experiment::results::{Caveats, REACHED, Stage};
use relaylab_experiment::{Cell, Column, Measure, Problem, Results, Row};
use relaylab_model::policy::Stops;

use super::sketch::{INTERVALS, MOST_SERIES, Sketch, cut_off_ring, owner, refuse_crowd};
use crate::names::{self, Names, Places};
use crate::numeral::{self, shifted};
use crate::plot::{Axis, Colour, Dash, Panel, Plot, Point, Series, Style};
use crate::rows::{self, Groups, columns_of};
use crate::sheet::{Sheet, with_errors};
use crate::text::Text;

/// The picked rows, sorted into series.
pub(super) struct Grouped<'a> {
    spec: &'a Figure,
    lines: &'a Lines,
    results: &'a Results,
    /// The rows of each series, in the order of the results.
    series: Vec<Vec<Row<'a>>>,
}

impl<'a> Grouped<'a> {
    pub(super) fn new(
        spec: &'a Figure,
        lines: &'a Lines,
        results: &'a Results,
        stage: Stage,
    ) -> Result<Self, Problem> {
        let picked = rows::pick(&owner(spec), &spec.selection, results, stage)?;
        let groups = Groups::new(&picked.rows, &columns_of(&lines.series), &spec.vocabulary);
        let mut series = BTreeMap::<_, Vec<Row>>::new();
        for (&row, group) in picked.rows.iter().zip(groups.of) {
            // Along a policy's values, the one that tuning chose is a point of its own.
            let is_apart = row.is_tuned_in(lines.x.column);
            series.entry((group, is_apart)).or_default().push(row);
        }
        let grouped = Self { spec, lines, results, series: series.into_values().collect() };
        if picked.is_certain {
            refuse_crowd(spec, grouped.series.len(), MOST_SERIES, "lines")?;
            grouped.refuse_clashes()?;
            grouped.refuse_zeros(&picked.rows)?;
        }
        Ok(grouped)
    }

    fn refuse_clashes(&self) -> Result<(), Problem> {
        let x = self.lines.x.column;
        // Against a result, a line runs along whatever else varies, but never from policy to policy.
        let mut along = vec![x];
        if x.is_computed() {
            along = [self.results.axes(), &self.results.settings()].concat();
        }
        for rows in &self.series {
            let groups = Groups::new(rows, &along, &self.spec.vocabulary);
            let mut leaders = groups.of.iter().map(|&group| groups.leaders[group]).zip(rows);
            if let Some((first, &second)) = leaders.find(|(first, row)| first != *row) {
                return Err(owner(self.spec).clash(self.results, [first, second], "`series`"));
            }
        }
        Ok(())
    }

    fn refuse_zeros(&self, rows: &[Row]) -> Result<(), Problem> {
        let baseline = self.results.rows().find_map(|row| row.setup().paired_with.as_ref());
        let axes = self.lines.y.iter().zip(&self.spec.y_axes);
        for (named, AxisOptions { log, .. }) in
            [(&self.lines.x, &self.spec.x_axis)].into_iter().chain(axes)
        {
            let (Some(span), column) = (log, named.column) else { continue };
            let value = |row: Row| {
                let is_zero = match column {
                    Column::Measure(Measure::RelayCopies) => {
                        row.policy().traits().stops == Stops::AtOnce
                    }
                    Column::Measure(measure) if measure.traits().weakness == Weakness::Gap => {
                        Some(row.policy()) == baseline
                    }
                    _ => false,
                };
                resolved(row, column).or(is_zero.then_some(0.0)).filter(|value| *value <= 0.0)
            };
            if let Some((row, value)) = rows.iter().find_map(|&row| Some((row, value(row)?))) {
                let (value, place) =
                    (Cell::Number(value), row.describe(&self.results.identifying_columns()));
                return Err(owner(self.spec).problem_at(
                    span,
                    format!("has a log axis through zero: `{column}` is {value} at {place}"),
                    "use a linear scale, or leave such rows out with `where`",
                ));
            }
        }
        Ok(())
    }

    fn names(&self) -> Names<'a> {
        Names::new(&self.spec.vocabulary, self.lines.percent)
    }

    /// With several columns in `series`, the first sets the colour and the marker, and the rest
    /// the dashes. Lines that differ in those alone often coincide, so their markers nest.
    fn styles(&self) -> Vec<Style> {
        let leaders: Vec<Row> = self.series.iter().map(|rows| rows[0]).collect();
        let columns = rows::varying(&leaders, columns_of(&self.lines.series));
        let split = columns.split_at(columns.len().min(1));
        let [outer, inner] =
            [split.0, split.1].map(|part| Groups::new(&leaders, part, &self.spec.vocabulary));
        let is_grid = (2..=Dash::ALL.len()).contains(&inner.leaders.len())
            && (2..=Colour::PALETTE.len()).contains(&outer.leaders.len())
            && outer.leaders.len() * inner.leaders.len() == leaders.len();
        let style = |at: usize| match (is_grid, inner.of[at]) {
            (false, _) => Style::nth(at),
            (true, dash) => {
                let style = Style { dash: Some(Dash::nth(dash)), ..Style::nth(outer.of[at]) };
                if dash % 2 == 0 {
                    Style { size: 1.2, ..style }
                } else {
                    Style { hollow: true, size: 2.3, ..style }
                }
            }
        };
        (0..leaders.len()).map(style).collect()
    }

    fn point(&self, row: Row, y: Column) -> Option<(Option<f64>, f64, Option<f64>)> {
        let shown = |column: Column, value| {
            shifted(value, if self.lines.percent && column.is_share() { 2 } else { 0 })
        };
        let x = self.lines.x.column;
        let error = row.estimate(y)?.error.map(|error| shown(y, error));
        Some((resolved(row, x).map(|value| shown(x, value)), shown(y, resolved(row, y)?), error))
    }

    fn panel(&self, y: Column, caveats: &Caveats, labels: &[Text]) -> Panel {
        let x = self.lines.x.column;
        let all = self.series.iter().flatten().filter_map(|&row| self.point(row, y)?.0);
        let ends = all
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| [low.min(x), high.max(x)]);
        let (mut series, mut rings) = (Vec::new(), Vec::new());
        for ((rows, mut style), label) in self.series.iter().zip(self.styles()).zip(labels) {
            let mut points = Vec::new();
            for &row in rows {
                let Some((at, value, error)) = self.point(row, y) else { continue };
                // A policy that has no value to vary is a level to compare the others with.
                let is_level = at.is_none() && !x.is_computed();
                let places = if is_level { ends.to_vec() } else { at.into_iter().collect() };
                let new = places.into_iter().map(|x| Point { x, y: value, error });
                let is_bound = [x, y].iter().any(|&column| caveats.bound(row, column).is_some());
                rings.extend(new.clone().filter(|_| is_bound).map(|point| (point.x, point.y)));
                points.extend(new);
                style.marker = style.marker.filter(|_| !is_level);
            }
            if !x.is_computed() {
                points.sort_by(|a, b| a.x.total_cmp(&b.x));
            }
            // Points that differ in several ways have no one order in which to join them.
            if rows.len() == 1 && style.marker.is_some() {
                style = Style { dash: None, size: style.size.max(2.2), ..style };
            } else if x.is_computed()
                && rows::varying(rows, self.results.identifying_columns()).len() > 1
            {
                style.dash = None;
            }
            if !points.is_empty() {
                series.push(Series::styled(style, label.clone(), points));
            }
        }
        if !rings.is_empty() {
            series.push(Series::styled(cut_off_ring(), "only a bound", rings));
        }
        Panel { x: None, y: self.axis(y), series }
    }

    fn axis(&self, column: Column) -> Axis {
        Axis { counts: column.is_count(), ..Axis::linear(self.names().column(column)) }
    }

    pub(super) fn sketch(&self, caveats: &Caveats) -> Result<Sketch, Problem> {
        let rows: Vec<Row> = self.series.concat();
        let (x, ys, keys) =
            (self.lines.x.column, columns_of(&self.lines.y), columns_of(&self.lines.series));
        for named in [&self.lines.x].into_iter().chain(&self.lines.y) {
            let is_empty = rows.iter().all(|row| row.get(named.column).number().is_none());
            if is_empty && !rows.iter().any(|row| row.is_void()) {
                let complaint =
                    format!("has nothing to draw: `{}` is empty in all its rows", named.column);
                return Err(owner(self.spec).problem_at(
                    &named.span,
                    complaint,
                    "pick other rows, or another column",
                ));
            }
        }
        let leaders: Vec<Row> = self.series.iter().map(|rows| rows[0]).collect();
        let places = Places::new(self.names(), &keys, &leaders);
        let label = |&row: &Row| match row.place(x) {
            Cell::Text(best) => Text::join([places.describe(row), (*best).into()], ", "),
            _ => places.describe(row),
        };
        let labels: Vec<Text> = leaders.iter().map(label).collect();
        let panels: Vec<Panel> = ys.iter().map(|&y| self.panel(y, caveats, &labels)).collect();

        let (mut notes, mut values) = (Vec::new(), ys.clone());
        let series = || panels.iter().flat_map(|panel| &panel.series);
        if series().flat_map(|series| &series.points).any(|point| point.error.is_some()) {
            notes.push(INTERVALS.into());
        }
        if rows.iter().any(|&row| ys.iter().any(|&y| caveats.is_rough(row, y))) {
            notes.push("Some are too narrow, since the delay has a heavy tail there.".into());
        }
        if series().any(|series| series.style == cut_off_ring()) {
            notes
                .push("A ring marks a bound: there, the horizon cut some replicates short.".into());
            values.extend(Some(REACHED).filter(|reached| !ys.contains(reached) && x != *reached));
        }
        let mut places = keys;
        if x.is_computed() {
            let others = rows::varying(&rows, self.results.identifying_columns());
            places.extend(
                others.into_iter().filter(|other| !places.contains(other)).collect::<Vec<_>>(),
            );
            values.insert(0, x);
        } else {
            places.push(x);
            values.extend(Some(x).filter(|_| rows.iter().any(|row| row.place(x) == "best".into())));
        }
        Ok(Sketch {
            plot: Plot { x: self.axis(x), panels },
            sheet: Sheet::of(self.results, &rows, &places, &with_errors(&rows, &values)),
            caption: self
                .names()
                .caption(&ys, &[&[x][..], &columns_of(&self.lines.series)].concat()),
            notes,
        })
    }
}

/// A row's number, less the digits of a gap that are noise.
fn resolved(row: Row, column: Column) -> Option<f64> {
    let value = row.get(column).number()?;
    Some(names::resolution(row, column).map_or(value, |power| numeral::resolved(value, power)))
}
