//! The `policy-map` figure with classes: the states in which the optimum copies to each.
//!
//! A state has more than two counts. So each panel cuts through them along the fluid path: it varies
//! the destinations served and one class's relays, and the other counts follow the first.

use relaylab_experiment::Cell;
use relaylab_model::classes::{ClassNetwork, ClassPath, Decisions, PerGroup};

use crate::figure::policy_map::{PALE, spread};
use crate::figure::sketch::Sketch;
use crate::plot::{Axis, Colour, Dash, Form, Panel, Plot, Series, Style, Tile};
use crate::sheet::Sheet;
use crate::text::Text;

/// A larger map is drawn from this many values of m.
const SAMPLES: u64 = 200;

/// The holders in each group when the fluid path has served m destinations.
fn holders_at(network: &ClassNetwork, path: &ClassPath, m: u64) -> PerGroup<f64> {
    let served = |holders: &PerGroup<f64>| {
        network
            .groups()
            .iter()
            .zip(holders)
            .filter(|it| !it.0.is_relays)
            .map(|it| it.1)
            .sum::<f64>()
    };
    let next = path
        .points
        .partition_point(|point| served(&point.1) < m as f64)
        .clamp(1, path.points.len() - 1);
    let ((from, before), (to, after)) = (&path.points[next - 1], &path.points[next]);
    path.at(from + (to - from) * (m as f64 - served(before)) / (served(after) - served(before)))
}

/// The nearest whole counts, with m destinations in all.
fn rounded(network: &ClassNetwork, holders: &PerGroup<f64>, m: u64) -> Vec<u64> {
    let groups = network.groups();
    let round =
        |at: usize| if groups[at].is_relays { holders[at].round() } else { holders[at].floor() };
    let mut counts: Vec<u64> = (0..groups.len()).map(|at| round(at) as u64).collect();
    let mut wanting: Vec<usize> = (0..groups.len()).filter(|&at| !groups[at].is_relays).collect();
    let missing = m.saturating_sub(wanting.iter().map(|&at| counts[at]).sum());
    wanting.retain(|&at| counts[at] < groups[at].size);
    wanting.sort_by(|&a, &b| holders[b].fract().total_cmp(&holders[a].fract()));
    wanting.into_iter().take(missing as usize).for_each(|at| counts[at] += 1);
    counts
}

pub(super) fn sketch(network: &ClassNetwork, path: &ClassPath, decisions: &Decisions) -> Sketch {
    let (needed, strides) = (network.totals().needed(), network.strides());
    let columns: Vec<_> =
        spread(0, needed, SAMPLES).map(|m| (m, holders_at(network, path, m))).collect();
    let mut groups: Vec<_> = network.relay_groups().collect();
    groups.sort_by_key(|(_, group)| group.class);
    let (mut panels, mut cells) = (Vec::new(), Vec::new());
    for (at, group) in groups {
        let (class, mut tiles) = (&network.classes()[group.class], Vec::new());
        let edge = |count: u64| count as f64 - 0.5;
        let ends = columns.iter().skip(1).map(|column| column.0).chain([needed]);
        for ((m, holders), end) in columns.iter().zip(ends) {
            let mut counts = rounded(network, holders, *m);
            counts[at] = 0;
            let first: usize =
                counts.iter().zip(strides).map(|(&count, stride)| count as usize * stride).sum();
            let copies = |&given: &u64| {
                decisions.run_at(first + given as usize * strides[at]).1.contains(group.class)
            };
            let copying: Vec<u64> =
                (0..group.size).filter(copies).map(|given| class.sources + given).collect();
            for (number, run) in (0..).zip(copying.chunk_by(|a, b| a + 1 == *b)) {
                let (low, high) = (run[0], run[run.len() - 1]);
                tiles.push(Tile {
                    x: [edge(*m), edge(end)],
                    y: [edge(low), edge(high + 1)],
                    colour: PALE,
                });
                cells.push(class.name.as_str().into());
                cells.extend([*m, number, low, high].map(Cell::Count));
            }
        }
        let along: Vec<_> = columns
            .iter()
            .map(|(m, holders)| (*m as f64, class.sources as f64 + holders[at]))
            .collect();
        // A class that is copied to only at first would otherwise show as a sliver.
        let highest = tiles
            .iter()
            .map(|tile| tile.y[1])
            .chain(along.iter().map(|point| point.1))
            .fold(0.0, f64::max);
        let top =
            (highest + (highest - edge(class.sources)).max(8.0) / 2.0).min(edge(class.relays + 1));
        let line = Style::line(Colour::nth(0), Dash::Solid);
        let series = vec![
            Series::legend_entry(Style { dash: None, ..line }, "copy to this class")
                .with_form(Form::Area),
            Series::styled(Style::line(Colour::BLACK, Dash::nth(1)), "fluid path", along),
        ];
        let range = Some([edge(class.sources), top]);
        let y =
            Axis { counts: true, range, ..Axis::linear(format!("Relays holding: {}", class.name)) };
        panels.push(Panel { tiles, ..Panel::new(y, series) });
    }
    let label = Text::with_math("Destinations with the packet $m$");
    let x = Axis { counts: true, range: Some([-0.5, needed as f64 - 0.5]), ..Axis::linear(label) };
    Sketch {
        plot: Plot { x, panels },
        sheet: Sheet::new(["class", "m", "stretch"], ["first_copy_at", "last_copy_at"], cells),
        caption: "The states in which the optimal policy copies the packet to a relay of each class.".into(),
        notes: vec!["In each panel, the other counts are those of the fluid path when it has served as many destinations.".into()],
    }
}
