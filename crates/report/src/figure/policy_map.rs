//! The `policy-map` figure: the states in which a policy copies to a relay.

use std::ops::Range;

use relaylab_experiment::explain::Explain;
use relaylab_experiment::outputs::Figure;
use relaylab_experiment::{Cell, Problem};
use relaylab_model::expression::Program;
use relaylab_model::{Halt, Network, State};

use super::networks::Networks;
use super::region::{self, Strip};
use super::sketch::{Sketch, owner, refuse_too_many};
use crate::plot::{Axis, Colour, Dash, Form, Marker, Plot, Series, Style, Tile};
use crate::sheet::Sheet;
use crate::text::Text;

/// The most values of m and of n for which a dot in each state stays clear of the next.
const MARKED: [u64; 2] = [30, 45];

/// A larger region is drawn from this many values of m, which is finer than the eye.
const SAMPLES: u64 = 401;

/// A user's rule is asked at no more than this many values of n for each m, and then between any two
/// of them at which it decides differently.
const PROBES: u64 = 2001;

/// The most states that a map's data list one by one.
const MOST_LISTED: u64 = 40_000;

/// More rectangles than this might not fit TeX's memory.
const MOST_PIECES: usize = 5000;

/// The colour of a region: that of an area in the first colour of the palette.
pub(super) const PALE: Colour = Colour([199, 224, 238]);

pub(super) fn sketch(spec: &Figure, networks: &Networks) -> Result<Sketch, Problem> {
    let network = networks.first();
    let (mut notes, mut policy) = (Vec::new(), "the optimal policy".to_owned());
    let undefined = |halt: Halt| {
        let complaint = format!("cannot be drawn: {}", halt.cause());
        owner(spec).problem(complaint, "make the rule hold a number in every state")
    };
    let (mut series, tiles, sheet) = match &networks.rule {
        None => staircase(&network),
        Some((row, rule)) => {
            policy = format!("the rule \u{201c}{}\u{201d}", row.policy().name());
            if network.needed() > SAMPLES || network.empty_relays() > PROBES {
                notes.push("A part of the region that is too thin to see may be missing.".into());
            }
            let runs = |m| Ok((m, copying_runs(&network, rule, m)?));
            let columns: Result<Vec<_>, Halt> =
                spread(0, network.needed(), SAMPLES).map(runs).collect();
            let columns = columns.map_err(undefined)?;
            let pieces = columns.iter().map(|column| column.1.len()).sum();
            refuse_too_many(spec, pieces, MOST_PIECES, "pieces of a region")?;
            own_region(&network, &columns)
        }
    };
    if network.needed() <= MARKED[0] && network.empty_relays() <= MARKED[1] {
        // A dot on each state lets the reader count them.
        let relays = || network.sources..network.relays;
        let states =
            (0..network.needed()).flat_map(|m| relays().map(move |n| (m as f64, n as f64)));
        let dot = Style { size: 0.3, width: 0.5, ..Style::marks(Colour::GREY, Marker::Circle) };
        series.push(Series::styled(dot, "a state", states));
    }
    let axis = |label, [from, to]: [u64; 2]| {
        let range = Some([from as f64 - 0.5, to as f64 + 0.5]);
        Axis { counts: true, range, ..Axis::linear(Text::with_math(label)) }
    };
    let x = axis("Destinations with the packet $m$", [0, network.needed() - 1]);
    let ends = [network.sources, (network.relays - 1).max(network.sources)];
    let y = axis("Relays with the packet $n$", ends);
    let caption =
        format!("The states in which {policy} copies the packet to a relay that it meets.");
    let mut plot = Plot::new(x, y, series);
    plot.panels[0].tiles = tiles;
    Ok(Sketch { plot, sheet, caption: caption.into(), notes })
}

/// All of `count` numbers from `first` on, or `most` of them, evenly spread.
pub(super) fn spread(first: u64, count: u64, most: u64) -> impl Iterator<Item = u64> {
    let taken = count.min(most);
    (0..taken).map(move |step| first + step * (count - 1) / (taken - 1).max(1))
}

/// The optimal policy copies below a staircase, so the last copy at each m says it all.
fn staircase(network: &Network) -> (Vec<Series>, Vec<Tile>, Sheet) {
    let stairs = spread(0, network.needed(), SAMPLES).map(|m| (m, network.stopping_relays(m)));
    let stairs: Vec<(u64, u64)> = stairs.collect();
    let last_copy =
        |stop: u64| if stop > network.sources { Cell::Count(stop - 1) } else { Cell::Empty };
    let cells = stairs.iter().flat_map(|&(m, stop)| [Cell::Count(m), last_copy(stop)]);
    (under_stairs(network, &stairs), Vec::new(), Sheet::new(["m"], ["last_copy_at"], cells))
}

/// The stretches of n in which a rule copies at one m.
fn copying_runs(network: &Network, rule: &Program, m: u64) -> Result<Vec<Range<u64>>, Halt> {
    let copies = |n| rule.copies(State { m, n }, 0.0);
    let (mut changes, mut before) = (Vec::new(), network.sources);
    for n in spread(network.sources, network.empty_relays(), PROBES) {
        let was_copying = changes.len() % 2 == 1;
        if copies(n)? != was_copying {
            let mut first = n;
            while before + 1 < first {
                let middle = before.midpoint(first);
                *(if copies(middle)? == was_copying { &mut before } else { &mut first }) = middle;
            }
            changes.push(first);
        }
        before = n;
    }
    changes.push(network.relays);
    Ok(changes.chunks_exact(2).map(|run| run[0]..run[1]).collect())
}

/// A user's rule may copy in a region of any shape. `columns` holds its stretches at some values of m.
fn own_region(
    network: &Network,
    columns: &[(u64, Vec<Range<u64>>)],
) -> (Vec<Series>, Vec<Tile>, Sheet) {
    let edges = |from: u64, to: u64| [from, to].map(|count| count as f64 - 0.5);
    let ends = columns.iter().skip(1).map(|column| column.0).chain([network.needed()]);
    let strips = columns.iter().zip(ends).map(|((m, runs), end)| Strip {
        x: edges(*m, end),
        inside: runs.iter().map(|run| edges(run.start, run.end)).collect(),
    });
    let strips: Vec<Strip> = strips.collect();
    let tiles = strips
        .iter()
        .flat_map(|Strip { x, inside }| inside.iter().map(|&y| Tile { x: *x, y, colour: PALE }));
    let line = Style::line(Colour::nth(0), Dash::Solid);
    let edge = region::edge(&strips, edges(network.sources, network.relays));
    let series = vec![
        Series::legend_entry(Style { dash: None, ..line }, "copy").with_form(Form::Area),
        Series::styled(line, "", edge).with_form(Form::Strokes),
    ];
    let sheet = if network.needed().saturating_mul(network.empty_relays()) <= MOST_LISTED {
        let states = columns.iter().flat_map(|(m, runs)| {
            let state = move |n| [*m, n, runs.iter().any(|run| run.contains(&n)).into()];
            (network.sources..network.relays).flat_map(state)
        });
        Sheet::new(["m", "n"], ["copies"], states.map(Cell::Count))
    } else {
        let runs = columns
            .iter()
            .flat_map(|(m, runs)| runs.iter().flat_map(move |run| [*m, run.start, run.end - 1]));
        Sheet::new(["m"], ["first_copy_at", "last_copy_at"], runs.map(Cell::Count))
    };
    (series, tiles.collect(), sheet)
}

/// Each state is a unit square around its counts.
fn under_stairs(network: &Network, stairs: &[(u64, u64)]) -> Vec<Series> {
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
