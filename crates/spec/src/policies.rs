//! Reads policies.

use relaylab_model::expression::{self, Expression, Fault};
use relaylab_model::policy::MAX_HISTORY;
use relaylab_model::{Policy, Setting};

use crate::fields::{Field, Shape};
use crate::problem::{Problem, folded, suggestion};
use crate::tree::{Node, Value};
use crate::values::{RANGE, TIME, Unit};

/// The names that results give to the policies that are built in.
pub(crate) const NAMES: &[&str] = &[
    "optimal",
    "timer",
    "best-timer",
    "fixed-timer",
    "never",
    "always",
    "copy-limit",
    "spray",
    "budget-timer",
    "budget-optimal",
    "adaptive",
];

const VALUES: Shape = Shape::AnyOf(&[TIME, Shape::List(&TIME), Shape::Table(RANGE)]);

const FIELDS: &[Field] = &[
    Field("fixed_timer", VALUES, "Copy until this time. Also a list, a range or \"best\"."),
    Field(
        "copy_limit",
        VALUES,
        "Copy until this many copies are made. Also a list, a range or \"best\".",
    ),
    Field(
        "spray",
        VALUES,
        "Binary spray and wait with this many tokens. Also a list, a range or \"best\".",
    ),
    Field(
        "adaptive",
        VALUES,
        "Estimate λ on the way, with this many meetings of history. Also a list or a range.",
    ),
    Field("name", Shape::Text, "The name of your own policy in the results."),
    Field("copy_if", Shape::Text, "Your own rule, such as \"phi > 0 and t <= 20\"."),
];

pub(crate) const POLICY: Shape = Shape::AnyOf(&[
    Shape::Word(&[
        "optimal",
        "timer",
        "best-timer",
        "never",
        "always",
        "budget-timer",
        "budget-optimal",
        "adaptive",
    ]),
    Shape::Table(FIELDS),
]);

/// The policies that one item of `policies` stands for.
pub(crate) fn read(node: &Node) -> Result<Vec<Policy>, Problem> {
    if !matches!(node.value, Value::Table(_)) {
        return named(node).map(|policy| vec![policy]);
    }
    let section = node.section(FIELDS)?;
    match section.entries {
        entries if entries.iter().all(|entry| entry.name == "name" || entry.name == "copy_if") => {
            Ok(vec![custom(
                section.require("name", "\"mine\"")?,
                section.require("copy_if", "\"phi > 0\"")?,
            )?])
        }
        [entry] => valued(&entry.name, &entry.value),
        _ => Err(node.problem(
            "holds several policies in one table",
            "write one table for each, as in { spray = 8 }, { copy_limit = 8 }",
        )),
    }
}

fn named(node: &Node) -> Result<Policy, Problem> {
    use Policy::{Adaptive, Always, BestTimer, BudgetOptimal, BudgetTimer, Never, Optimal, Timer};
    let Value::Text(text) = &node.value else {
        return Err(node.wrong_type(
            "a policy",
            "write a name such as \"optimal\", or a table such as { fixed_timer = 20 }",
        ));
    };
    let word = folded(text);
    let plain =
        [Optimal, Timer, BestTimer, Never, Always, BudgetTimer, BudgetOptimal, Adaptive(0.0)];
    plain.into_iter().find(|policy| policy.name() == word).ok_or_else(|| {
        if NAMES.contains(&word.as_str()) {
            node.problem(
                format!("holds `{text}`, which needs a value"),
                format!("write {{ {} = 10 }}", word.replace('-', "_")),
            )
        } else {
            node.problem(format!("holds the unknown policy `{text}`"), suggestion(text, NAMES))
        }
    })
}

fn valued(key: &str, node: &Node) -> Result<Vec<Policy>, Problem> {
    let unit = match key {
        "fixed_timer" => Unit::Time,
        "adaptive" => Unit::Number,
        _ => Unit::Count,
    };
    let settings = node.each(|item| match &item.value {
        Value::Text(text) if folded(text) == "best" => Ok(vec![Setting::Best]),
        _ => item
            .quantities(unit)?
            .into_iter()
            .map(|(value, node)| node.not_negative(value).map(Setting::Given))
            .collect(),
    })?;
    let count = |setting| match setting {
        Setting::Given(count) => Setting::Given(count as u64),
        Setting::Best => Setting::Best,
    };
    let policy = |setting: Setting<f64>| match (key, setting) {
        ("fixed_timer", _) => Ok(Policy::FixedTimer(setting)),
        ("copy_limit", _) => Ok(Policy::CopyLimit(count(setting))),
        ("spray", _) => Ok(Policy::Spray(count(setting))),
        (_, Setting::Given(history)) if history <= MAX_HISTORY => Ok(Policy::Adaptive(history)),
        _ => Err(node.problem(
            "must be a number of meetings from 0 to the limit of 10,000",
            "more history is always better, so write what the nodes really have, such as 10",
        )),
    };
    settings.concat().into_iter().map(policy).collect()
}

fn custom(name: &Node, rule: &Node) -> Result<Policy, Problem> {
    let (label, text) = (name.text()?, rule.text()?);
    if label.trim().is_empty()
        || label.contains(char::is_control)
        || NAMES.contains(&folded(label).as_str())
    {
        return Err(name.problem(
            format!("cannot be `{label}`"),
            "choose a name on one line that no built-in policy has",
        ));
    }
    let copy_if = Expression::parse(text).map_err(|error| {
        let remedy = match &error.fault {
            Fault::Name(unknown) => {
                suggestion(unknown, expression::names().chain(["and", "or", "not"]))
            }
            Fault::Character('=') => "write `==` to compare".to_owned(),
            Fault::Character('&' | '|' | '!') => "write `and`, `or` and `not` as words".to_owned(),
            Fault::Character(',') => "write a decimal point; a rule has no functions".to_owned(),
            Fault::Number(_) => "write `*` to multiply, as in `2 * m`".to_owned(),
            Fault::TooDeep => "write it with fewer parentheses".to_owned(),
            _ => "a rule compares numbers, as in \"phi > 0 and t <= 20\"".to_owned(),
        };
        // With escapes in the string, places in the rule are not places in the file.
        let (span, start) = (&rule.span, rule.span.start + 1);
        let place = if span.len() == text.len() + 2 {
            start + error.place.start..start + error.place.end.max(error.place.start + 1)
        } else {
            span.clone()
        };
        Problem::new(&place, format!("in `copy_if`, {error}"), remedy)
    })?;
    Ok(Policy::Custom { name: label.into(), copy_if: copy_if.into() })
}
