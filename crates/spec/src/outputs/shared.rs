//! Reads the keys that tables and figures share.

use relaylab_experiment::Problem;
use relaylab_experiment::outputs::{Caption, Heading, Named, Stretch, Vocabulary};

use super::names::{file_name, latex_label};
use crate::filter;
use crate::keys::outputs::{HeadingKeys, LabelsKey, MathKey, OrderKey};
use crate::keys::rows::column_of;
use crate::keys::shape::{Optional, Read};
use crate::section::read_part;
use crate::tree::Node;

pub(super) fn heading(table: &Node) -> Result<Heading, Problem> {
    let (keys, MathKey { math }): (HeadingKeys, _) = (read_part(table)?, read_part(table)?);
    Ok(Heading {
        name: file_name(&keys.name)?,
        span: keys.name.span.clone(),
        caption: keys.caption.node().map(|node| caption(node, math)).transpose()?,
        label: keys.label.node().map(latex_label).transpose()?,
    })
}

/// A caption or a label, which may hold mathematics if `math` says so.
pub(super) fn caption(node: &Node, math: bool) -> Result<Caption, Problem> {
    let text = node.text()?;
    if !math {
        return Ok(Caption(vec![Stretch::Plain(text.to_owned())]));
    }
    // In double quotes TOML reads the `\t` of `\tau` as a tab, and the `\n` of `\nu` as a newline.
    let swallowed = |stretch: &Stretch| matches!(stretch, Stretch::Math(formula) if formula.contains(char::is_control));
    match Caption::with_math(text) {
        Ok(caption) if caption.0.iter().any(swallowed) => Err(node.problem(
            "has a tab or a line break in a formula",
            r"write it on one line in single quotes, which keep backslashes: '$\tau$'",
        )),
        Ok(caption) => Ok(caption),
        Err(fault) => Err(node.problem(
            format!("has {fault}"),
            r"with `math = true` a formula reads '$x_{1}$', and a dollar sign '\$'",
        )),
    }
}

/// The columns that sort rows into groups. They must be known before the work, as the stop time
/// that a fixed timer gives to a class is.
pub(super) fn grouping_columns(items: &[Node]) -> Result<Vec<Named>, Problem> {
    let known_ahead = |node: &Node| match Named::read(node)? {
        Named { column, .. } if column.is_computed() && !column.is_setting() => Err(node.problem(
            format!("cannot hold `{column}`, which is a result"),
            "name what the spec varies, such as a key of [sweep], `policy` or `method`",
        )),
        named => Ok(named),
    };
    items.iter().map(known_ahead).collect()
}

/// Refuses a column that stands twice in these values, which have been read as columns before.
pub(super) fn refuse_repeated_columns(lists: &[&[Node]]) -> Result<(), Problem> {
    let mut seen = Vec::new();
    for node in lists.iter().copied().flatten() {
        let Named { column, span } = Named::read(node)?;
        if seen.contains(&column) {
            let problem = Problem::new(&span, format!("`{column}` is named twice"), "remove one");
            return Err(problem.about(&node.key));
        }
        seen.push(column);
    }
    Ok(())
}

/// `labels` and `order`. Only the grouping columns have an order to set.
pub(super) fn vocabulary(table: &Node, grouping: &[Named]) -> Result<Vocabulary, Problem> {
    let (LabelsKey { labels }, OrderKey { order }) = (read_part(table)?, read_part(table)?);
    let MathKey { math } = read_part(table)?;
    let mut vocabulary = Vocabulary::default();
    for entry in labels.node().map_or(Ok(&[][..]), Node::table)? {
        vocabulary.labels.push((
            entry.name.clone(),
            entry.span.clone(),
            caption(&entry.value, math)?,
        ));
    }
    for entry in order.node().map_or(Ok(&[][..]), Node::table)? {
        let named @ Named { column, .. } = column_of(entry)?;
        if grouping.iter().all(|known| known.column != column) {
            let cause = format!("`{column}` has no order to set here");
            return Err(entry.problem(cause, "name a column of `rows`, `columns` or `series`"));
        }
        vocabulary.order.push((named, entry.value.each(|item| filter::cell(column, item))?));
    }
    Ok(vocabulary)
}
