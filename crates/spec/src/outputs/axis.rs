//! Reads the keys of a figure that shape one axis.

use super::common;
use super::wording::Wording;
use crate::fields::Section;
use crate::problem::{Problem, Span};
use crate::tree::Node;

/// An axis must leave room to compute its ticks without overflow.
const WIDEST_RANGE: f64 = 1e100;

/// What a spec says about one axis.
#[derive(Clone, Debug, Default)]
pub struct AxisOptions {
    /// Its label.
    pub label: Option<Wording>,
    /// Where the spec asks for a logarithmic scale, if it does.
    pub log: Option<Span>,
    /// Its ends, the lower first.
    pub range: Option<[f64; 2]>,
}

/// The options of `axis`, which is `x` or `y`, in one of so many panels.
pub(super) fn read_axis(
    section: &Section,
    axis: &str,
    (panel, panels): (usize, usize),
    always_log: bool,
) -> Result<AxisOptions, Problem> {
    let own = |key: &str| {
        section.read(&format!("{axis}_{key}"), |node| match node.items() {
            [shared] => Ok(shared),
            items if items.len() == panels => Ok(&items[panel]),
            items => Err(node.problem(
                format!("has {} values, but the figure has {panels} such axes", items.len()),
                "give one value, or one for each panel",
            )),
        })
    };
    let mut options = AxisOptions::default();
    if let Some(node) = own("label")? {
        options.label = Some(Wording::read(node, common::flag(section, "math")?)?);
    }
    if let Some(node) = own("scale")? {
        options.log = node.word(&[("linear", None), ("log", Some(node.span.clone()))])?;
    }
    options.range =
        section.read(&format!("{axis}_range"), |node| match node.each(Node::number)?[..] {
            [from, _] if from <= 0.0 && (always_log || options.log.is_some()) => {
                Err(node.problem("takes a log axis through zero", "start it above 0"))
            }
            [from, to] if from < to && from.abs().max(to.abs()) <= WIDEST_RANGE => Ok([from, to]),
            _ => Err(node.problem(
                "must be the two ends of the axis, within ±1e100",
                "write the lower end and then the upper, as in [0, 100]",
            )),
        })?;
    Ok(options)
}
