//! `[trace]` and `[mobility]`: where the `replay` method gets its contacts.

mod replay;
mod trace;

use std::collections::BTreeSet;

use relaylab_model::decimal::shortest;
use relaylab_model::mobility::{Mobility, Movement};
use relaylab_model::results::{Cell, Column, Key};
use relaylab_model::scenario::Contacts;

pub(crate) use replay::refuse_small_pools;
pub(crate) use trace::TRACE;
pub use trace::{LoadedTrace, TraceFailure, TraceReader, TraceRequest};

use crate::fields::{Field, Section, Shape};
use crate::network::{Given, Setting};
use crate::problem::Problem;
use crate::tree::{Node, Value};
use crate::values::{RANGE, TIME, Unit};

const WINDOW: &[Field] =
    &[Field("from", TIME, "The least value."), Field("to", TIME, "The greatest value.")];
const MODEL: Shape = Shape::Word(&["random-waypoint", "random-direction"]);

pub(crate) const MOBILITY: &[Field] = &[
    Field(
        "model",
        Shape::AnyOf(&[MODEL, Shape::List(&MODEL)]),
        "How nodes move. A list is one more axis.",
    ),
    Field("side", Shape::Number, "L: the side of the square area."),
    Field(
        "radio_range",
        Shape::AnyOf(&[Shape::Number, Shape::List(&Shape::Number), Shape::Table(RANGE)]),
        "r: how near two nodes must be. A list or range is one more axis.",
    ),
    Field(
        "speed",
        Shape::AnyOf(&[Shape::Number, Shape::Table(WINDOW)]),
        "One speed, or { from, to } to draw each leg's from.",
    ),
];

/// The radio range as a share of the side. Below the least, nodes travel thousands of legs between
/// meetings. From the greatest on, they are hardly ever out of range.
const RANGE_SHARES: std::ops::RangeInclusive<f64> = 1e-5..=0.5;

/// The sources of contacts that a spec sweeps over. There is one empty one if it has none.
pub(crate) struct Settings {
    pub(crate) each: Vec<(Vec<Given>, Setting)>,
    pub(crate) axes: Vec<Vec<Column>>,
    pub(crate) notes: Vec<String>,
}

impl Settings {
    pub(crate) fn read(spec: &Section, reader: TraceReader) -> Result<Self, Problem> {
        let mut settings = Self { each: Vec::new(), axes: Vec::new(), notes: Vec::new() };
        match (spec.get("trace"), spec.get("mobility")) {
            (Some(_), Some(mobility)) => {
                return Err(mobility.problem(
                    "cannot stand beside [trace]",
                    "keep one source of contacts in each spec",
                ));
            }
            (Some(trace), None) => settings.traces(spec, &trace.section(TRACE)?, reader)?,
            (None, Some(mobility)) => settings.movements(&mobility.section(MOBILITY)?)?,
            (None, None) => settings.each.push(Default::default()),
        }
        Ok(settings)
    }

    fn axis_if_several(&mut self, key: Key, node: &Node) {
        if matches!(node.value, Value::List(_) | Value::Table(_)) {
            self.axes.push(vec![Column::Key(key)]);
        }
    }

    fn movements(&mut self, section: &Section) -> Result<(), Problem> {
        let (models, ranges) = (
            section.require("model", "\"random-waypoint\"")?,
            section.require("radio_range", "50")?,
        );
        self.axis_if_several(Key::Mobility, models);
        self.axis_if_several(Key::RadioRange, ranges);
        let (side, speed) =
            (section.require("side", "4000")?, section.require("speed", "{ from = 4, to = 10 }")?);
        let side = side.positive(side.number()?)?;
        let speeds = window(speed, |node| node.positive(node.number()?))?;
        let choices = [Movement::RandomWaypoint, Movement::RandomDirection]
            .map(|movement| (movement.name(), movement));
        let mut seen = BTreeSet::new();
        for movement in models.each(|node| node.word(&choices))? {
            for (range, node) in ranges.quantities(Unit::Number)? {
                if !RANGE_SHARES.contains(&(range / side)) {
                    let complaint =
                        format!("is {} in a square of side {}", shortest(range), shortest(side));
                    return Err(node.problem(
                        complaint,
                        "write a range from 0.00001 to 0.5 of the side, in the same unit",
                    ));
                }
                let mobility = Mobility { movement, side, range, speeds };
                let given = [
                    (Key::Mobility, movement.name().into()),
                    (Key::RadioRange, Cell::Number(range)),
                ];
                let given = given.map(|(key, cell)| Given { key, cell, span: node.span.clone() });
                if seen.insert((movement.name(), range.to_bits())) {
                    let setting = Setting {
                        meeting_rate: Some(mobility.meeting_rate()),
                        contacts: Some(Contacts::Mobility(mobility)),
                    };
                    self.each.push((given.into(), setting));
                }
            }
        }
        Ok(())
    }
}

/// `{ from, to }`, or one value as both.
fn window(node: &Node, read: impl Fn(&Node) -> Result<f64, Problem>) -> Result<[f64; 2], Problem> {
    if !matches!(node.value, Value::Table(_)) {
        return read(node).map(|value| [value; 2]);
    }
    let ends = node.section(WINDOW)?;
    let (from, to) = (read(ends.require("from", "1")?)?, read(ends.require("to", "10")?)?);
    if from > to {
        Err(node.problem("ends before it starts", "swap `from` and `to`"))
    } else {
        Ok([from, to])
    }
}
