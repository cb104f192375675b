//! The `policy-map` figure: the states in which a policy copies to a relay.

use relaylab_experiment::explain::Explain;
use relaylab_experiment::outputs::Figure;
use relaylab_experiment::{Cell, Problem};
use relaylab_model::expression::Program;
use relaylab_model::{Halt, Network, State};

use super::networks::Networks;
use super::sketch::{Sketch, owner};
use crate::plot::{Axis, Colour, Dash, Form, Marker, Plot, Series, Style};
use crate::sheet::Sheet;
use crate::text::Text;

/// The most values of m and of n for which a mark in each state stays clear of the next.
const MARKED: [u64; 2] = [30, 45];

/// A larger staircase is drawn from this many values of m, which is finer than the eye.
const SAMPLES: u64 = 401;

pub(super) fn sketch(spec: &Figure, networks: &Networks) -> Result<Sketch, Problem> {
    let network = networks.first();
    let is_small = network.needed() <= MARKED[0] && network.empty_relays() <= MARKED[1];
    let (mut notes, mut policy) = (Vec::new(), "the optimal policy".to_owned());
    let (series, sheet) = match &networks.rule {
        None => staircase(&network, is_small),
        Some((row, rule)) => {
            policy = format!("the rule \u{201c}{}\u{201d}", row.policy().name());
            notes.extend((!is_small).then(|| "The marks are an even sample of the states.".into()));
            own_rule(&network, rule).map_err(|halt| {
                owner(spec).problem(
                    format!("cannot be drawn: {}", halt.cause()),
                    "make the rule hold a number in every state",
                )
            })?
        }
    };
    let axis = |label, [from, to]: [u64; 2], margin: f64| {
        let margin = margin.max(if is_small || networks.rule.is_some() {
            0.02 * (to - from) as f64
        } else {
            0.0
        });
        let range = Some([from as f64 - margin, to as f64 + margin]);
        Axis { counts: true, range, ..Axis::linear(Text::with_math(label)) }
    };
    let x = axis("Destinations with the packet $m$", [0, network.needed() - 1], 0.5);
    let ends = [network.sources, (network.relays - 1).max(network.sources)];
    let y = axis("Relays with the packet $n$", ends, 0.5);
    let caption =
        format!("The states in which {policy} copies the packet to a relay that it meets.");
    Ok(Sketch { plot: Plot::new(x, y, series), sheet, caption: caption.into(), notes })
}

/// All of `count` numbers from `first` on, or `most` of them, evenly spread.
fn spread(first: u64, count: u64, most: u64) -> impl Iterator<Item = u64> {
    let taken = count.min(most);
    (0..taken).map(move |step| first + step * (count - 1) / (taken - 1).max(1))
}

/// The states that get a mark.
fn states(network: &Network) -> impl Iterator<Item = State> {
    let relays = || spread(network.sources, network.empty_relays(), MARKED[1]);
    spread(0, network.needed(), MARKED[0]).flat_map(move |m| relays().map(move |n| State { m, n }))
}

/// The optimal policy copies below a staircase, so the last copy at each m says it all.
fn staircase(network: &Network, is_small: bool) -> (Vec<Series>, Sheet) {
    let stairs = spread(0, network.needed(), SAMPLES).map(|m| (m, network.stopping_relays(m)));
    let stairs: Vec<(u64, u64)> = stairs.collect();
    let last_copy =
        |stop: u64| if stop > network.sources { Cell::Count(stop - 1) } else { Cell::Empty };
    let cells = stairs.iter().flat_map(|&(m, stop)| [Cell::Count(m), last_copy(stop)]);
    let sheet = Sheet::new(["m"], ["last_copy_at"], cells);
    let decisions =
        || states(network).map(|state| (state, network.worth_copying(state))).collect::<Vec<_>>();
    (if is_small { marks(&decisions()) } else { region(network, &stairs) }, sheet)
}

/// A user's rule may copy in states of any shape, so it is asked in each.
fn own_rule(network: &Network, rule: &Program) -> Result<(Vec<Series>, Sheet), Halt> {
    let decisions = states(network).map(|state| Ok((state, rule.copies(state, 0.0)?)));
    let decisions: Vec<(State, bool)> = decisions.collect::<Result<_, Halt>>()?;
    let row = |&(State { m, n }, copies): &(State, bool)| [m, n, copies.into()].map(Cell::Count);
    let sheet = Sheet::new(["m", "n"], ["copies"], decisions.iter().flat_map(row));
    Ok((marks(&decisions), sheet))
}

fn marks(decisions: &[(State, bool)]) -> Vec<Series> {
    let states = |copies: bool| {
        let states = decisions.iter().filter(move |decision| decision.1 == copies);
        states.map(|(state, _)| (state.m as f64, state.n as f64))
    };
    let cross = Style { size: 1.3, width: 0.8, ..Style::marks(Colour::nth(0), Marker::Cross) };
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
