//! The `evolution` figure with classes: the share that holds the packet in each, against time.

use relaylab_experiment::Cell;
use relaylab_experiment::outputs::Population;
use relaylab_model::classes::{ClassNetwork, ClassPath, PerGroup};

use crate::figure::sketch::{EVENTS, Sketch, time_axis};
use crate::plot::{Axis, Colour, Dash, Panel, Plot, Series, Style};
use crate::sheet::Sheet;
use crate::text::Text;
use crate::units::Units;

pub(super) fn sketch(
    network: &ClassNetwork,
    path: &ClassPath,
    populations: &[Population],
    units: &Units,
) -> Sketch {
    let (classes, nodes) = (network.classes(), network.totals().nodes() as f64);
    // The nodes of a class in one role that hold the packet, as a share of all nodes.
    let share = |class: usize, is_relays: bool, holders: &PerGroup<f64>| {
        let group =
            network.groups().iter().position(|it| (it.class, it.is_relays) == (class, is_relays));
        let sources = if is_relays { classes[class].sources as f64 } else { 0.0 };
        (sources + group.map_or(0.0, |at| holders[at])) / nodes
    };
    let stop = |class: usize| {
        network.relay_groups().any(|it| it.1.class == class).then(|| path.stop_times[class])
    };
    let panels = populations.iter().map(|&population| {
        let is_relays = population == Population::Relays;

        let (mut series, mut marks) = (Vec::new(), Vec::new());
        for (at, class) in classes.iter().enumerate() {
            let view = |time: f64, holders: &PerGroup<f64>| {
                (units.in_time_unit(time, 1), share(at, is_relays, holders))
            };
            let has_nodes = (if is_relays { class.relays } else { class.destinations }) > 0;
            let points = path
                .points
                .iter()
                .filter(|_| has_nodes)
                .map(|(time, holders)| view(*time, holders));
            series.push(Series::styled(
                Style::line(Colour::nth(at), Dash::nth(at)),
                class.name.as_str(),
                points,
            ));
            for (time, (marker, _)) in
                [stop(at).filter(|_| is_relays), Some(path.delivery)].into_iter().zip(EVENTS)
            {
                let point = time.filter(|_| has_nodes).map(|time| view(time, &path.at(time)));
                marks.push(Series::styled(Style::event(Colour::nth(at), marker), "", point));
            }
        }
        series.extend(EVENTS.map(|(marker, label)| {
            Series::legend_entry(Style::event(Colour::BLACK, marker), label)
        }));
        series.extend(marks);
        let label = if is_relays { "Relays $y(t)$" } else { "Destinations $x(t)$" };
        Panel::new(Axis::linear(Text::with_math(label)), series)
    });

    let mut cells = Vec::new();
    for (at, class) in classes.iter().enumerate() {
        let events = [("stop", stop(at)), ("delivery", Some(path.delivery))];
        let events = events
            .into_iter()
            .filter_map(|(name, time)| Some((name.into(), (time?, path.at(time?)))));
        for (point, (time, holders)) in
            (0..).map(Cell::Count).zip(path.points.iter().copied()).chain(events)
        {
            cells.extend([class.name.as_str().into(), point]);
            cells.extend(
                [time, share(at, false, &holders), share(at, true, &holders)].map(Cell::Number),
            );
        }
    }
    let end = path.points.last().map_or(path.delivery, |point| point.0);
    let x = Axis { range: Some([0.0, units.in_time_unit(end, 1)]), ..time_axis(units) };
    Sketch {
        plot: Plot { x, panels: panels.collect() },
        sheet: Sheet::new(["class", "point"], ["t", "x", "y"], cells),
        caption: "The nodes of each class that hold the packet under the optimal policy, as shares of all nodes, in the fluid limit.".into(),
        notes: Vec::new(),
    }
}
