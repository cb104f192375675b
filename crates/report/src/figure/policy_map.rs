//! The `policy-map` figure: the states in which the optimal policy copies to a relay.

use relaylab_model::Network;
use relaylab_model::results::Cell;

use super::Sketch;
use crate::plot::{Axis, Colour, Dash, Form, Marker, Plot, Series, Style};
use crate::sheet::Sheet;
use crate::text::Text;

/// The most values of m and of n for which a mark in each state stays clear of the next.
const MARKED: [u64; 2] = [30, 45];

/// A larger map is drawn from this many values of m, which is finer than the eye.
const SAMPLES: u64 = 400;

pub(super) fn sketch(network: Network) -> Sketch {
    let last = network.needed() - 1;
    let steps = last.min(SAMPLES);
    let served = (0..=steps).map(|step| step * last / steps.max(1));
    let stairs: Vec<(u64, u64)> = served.map(|m| (m, network.stopping_relays(m))).collect();
    let is_marked = network.needed() <= MARKED[0] && network.empty_relays() <= MARKED[1];
    let series = if is_marked { marks(&network, &stairs) } else { region(&network, &stairs) };

    let mut sheet = Sheet::named(["m"], ["last_copy_at"]);
    let last_copy =
        |stop: u64| if stop > network.sources { Cell::Count(stop - 1) } else { Cell::Empty };
    sheet.rows = stairs.iter().map(|&(m, stop)| vec![Cell::Count(m), last_copy(stop)]).collect();
    let axis = |label, [from, to]: [u64; 2], margin: f64| Axis {
        counts: true,
        range: Some([from as f64 - margin, to as f64 + margin]),
        ..Axis::linear(Text::with_math(label))
    };
    let x = axis("Destinations with the packet $m$", [0, last], 0.5);
    let ends = [network.sources, (network.relays - 1).max(network.sources)];
    let y = axis("Relays with the packet $n$", ends, if is_marked { 1.0 } else { 0.5 });
    Sketch {
        plot: Plot::new(x, y, series),
        sheet,
        caption:
            "The states in which the optimal policy copies the packet to a relay that it meets."
                .into(),
        notes: Vec::new(),
    }
}

fn marks(network: &Network, stairs: &[(u64, u64)]) -> Vec<Series> {
    let states = |copies: bool| {
        stairs.iter().flat_map(move |&(m, stop)| {
            let relays = if copies { network.sources..stop } else { stop..network.relays };
            relays.map(move |n| (m as f64, n as f64))
        })
    };
    let cross = Style { size: 1.2, width: 0.7, ..Style::marks(Colour::nth(0), Marker::Cross) };
    let dot = Style { size: 0.3, width: 0.5, ..Style::marks(Colour::GREY, Marker::Circle) };
    vec![
        Series::styled(cross, "copy", states(true)),
        Series::styled(dot, "do not copy", states(false)),
    ]
}

/// Each state is a unit square around its counts.
fn region(network: &Network, stairs: &[(u64, u64)]) -> Vec<Series> {
    let corner = |m: u64, n: u64| (m as f64 - 0.5, n as f64 - 0.5);
    let ends = stairs.iter().skip(1).map(|stair| stair.0).chain([network.needed()]);
    let edge: Vec<(f64, f64)> = stairs
        .iter()
        .zip(ends)
        .flat_map(|(&(m, stop), end)| [corner(m, stop), corner(end, stop)])
        .collect();
    let base = [corner(network.needed(), network.sources), corner(0, network.sources)];
    let line = Style::line(Colour::nth(0), Dash::Solid);
    let area =
        Series::styled(Style { dash: None, ..line }, "copy", edge.iter().copied().chain(base));
    vec![area.with_form(Form::Area), Series::styled(line, "", edge)]
}
