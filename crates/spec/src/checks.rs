//! `[[check]]`: reads what is to be checked.

use std::collections::BTreeMap;

use relaylab_model::decimal::shortest;
use relaylab_model::results::{Column, Measure};
use relaylab_verify::{
    Bounds, Check, Claim, Comparison, Direction, KINDS, Kind, Perturbation, Tolerance,
};

use crate::experiment::Placed;
use crate::fields::{Field, Section, Shape};
use crate::filter::{self, WHERE};
use crate::problem::{Problem, suggestion};
use crate::run::{self, ONE_OF_THE_POLICIES, Run};
use crate::tree::Node;

const PERTURB: &[Field] = &[
    Field("meeting_rate", Shape::Number, "A factor on λ."),
    Field("copy_cost", Shape::Number, "A factor on γ."),
    Field("stop_time", Shape::Number, "A factor on the timer."),
];

const KIND_NAMES: [&str; KINDS.len()] = {
    let mut names = [""; KINDS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = KINDS[index].name;
        index += 1;
    }
    names
};

pub(crate) const FIELDS: &[Field] = &[
    Field("kind", Shape::Word(&KIND_NAMES), "What to check."),
    Field("name", Shape::Text, "Its name in the report. Default: its kind."),
    Field(
        "expect",
        Shape::Word(&["pass", "fail"]),
        "\"fail\" makes a negative control, which passes when the claim is rejected.",
    ),
    Field("perturb", Shape::Table(PERTURB), "Factors that make the measured side wrong."),
    Field(
        "column",
        Shape::Column,
        "The column that the claim is about. For `compare`, by default `cost`.",
    ),
    WHERE,
    Field("equals", Shape::Number, "For `value`."),
    Field("at_most", Shape::Number, "For `value`."),
    Field("at_least", Shape::Number, "For `value`."),
    Field(
        "tolerance",
        Shape::Number,
        "For `value` and `trend`: the relative slack. Default 1e-6 for `equals`.",
    ),
    Field("absolute_tolerance", Shape::Number, "For `value` and `trend`: the absolute slack."),
    Field("direction", Shape::Word(&["increasing", "decreasing"]), "For `trend`."),
    Field("over", Shape::Column, "For `trend`: the axis that it runs along."),
    Field("strict", Shape::Flag, "For `trend`: whether a tie fails. Default false."),
    Field("policy", ONE_OF_THE_POLICIES, "For `compare`: the policy that the claim is about."),
    Field("is", Shape::Word(&["lower", "higher"]), "For `compare`: how it stands to the other."),
    Field("than", ONE_OF_THE_POLICIES, "For `compare`: the other policy."),
    Field("by", Shape::Number, "For `compare`: by at least this share of the other's value."),
];

/// Every check of a spec. Those that would share a name are numbered.
pub(crate) fn read(spec: &Section, run: &Run) -> Result<Vec<Placed<Check>>, Problem> {
    let mut uses = BTreeMap::new();
    let read = |node: &Node| {
        let mut check = read_one(&node.section(FIELDS)?, run)?;
        let count = *uses.entry(check.name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if count > 1 {
            check.name += &format!(" ({count})");
        }
        Ok(Placed::new(check, node))
    };
    spec.get("check").map_or(&[][..], Node::items).iter().map(read).collect()
}

fn read_one(section: &Section, run: &Run) -> Result<Check, Problem> {
    let kinds: Vec<_> = KINDS.iter().map(|kind| (kind.name, kind)).collect();
    let kind = section.require("kind", "\"agreement\"")?.word(&kinds)?;
    let own: &[&str] = match kind.name {
        "value" => {
            &["column", "where", "equals", "at_most", "at_least", "tolerance", "absolute_tolerance"]
        }
        "trend" => {
            &["column", "where", "direction", "over", "strict", "tolerance", "absolute_tolerance"]
        }
        "compare" => &["column", "where", "policy", "is", "than", "by"],
        _ => &["perturb"],
    };
    let takes = || ["kind", "name", "expect"].iter().chain(own);
    if let Some(entry) = section.entries.iter().find(|entry| takes().all(|key| *key != entry.name))
    {
        let cause = format!("a check of the kind `{}` takes no `{}`", kind.name, entry.name);
        return Err(Problem::new(&entry.span, cause, suggestion(&entry.name, takes())));
    }
    let column = || section.require("column", "\"cost\"")?.column();
    let claim = match kind.name {
        "compare" => Claim::Compare(comparison(section, run)?),
        "value" => Claim::Value {
            column: column()?,
            filter: filter::read(section)?,
            bounds: bounds(section)?,
            tolerance: tolerance(section)?,
        },
        "trend" => Claim::Trend {
            column: column()?,
            filter: filter::read(section)?,
            over: section.require("over", "\"meeting_rate\"")?.column()?,
            direction: (section.require("direction", "\"decreasing\"")?).word(&[
                ("increasing", Direction::Increasing),
                ("decreasing", Direction::Decreasing),
            ])?,
            strict: section.read("strict", Node::flag)?.unwrap_or(false),
            tolerance: tolerance(section)?,
        },
        _ => Claim::Theorem,
    };
    Ok(Check {
        name: section.read("name", Node::text)?.unwrap_or(kind.name).to_owned(),
        kind,
        perturb: section
            .read("perturb", |node| perturbation(node, kind))?
            .unwrap_or(Perturbation::NONE),
        expects_failure: section
            .read("expect", |node| node.word(&[("pass", false), ("fail", true)]))?
            .unwrap_or(false),
        claim,
    })
}

fn perturbation(node: &Node, kind: &Kind) -> Result<Perturbation, Problem> {
    if let Some(entry) =
        node.table()?.iter().find(|entry| !kind.perturbable.contains(&entry.name.as_str()))
    {
        let cause = format!("a check of the kind `{}` cannot perturb `{}`", kind.name, entry.name);
        return Err(Problem::new(&entry.span, cause, suggestion(&entry.name, kind.perturbable)));
    }
    let section = node.section(PERTURB)?;
    let factor = |key| Ok(section.read(key, |node| node.positive(node.number()?))?.unwrap_or(1.0));
    Ok(Perturbation {
        meeting_rate: factor("meeting_rate")?,
        copy_cost: factor("copy_cost")?,
        stop_time: factor("stop_time")?,
    })
}

fn bounds(section: &Section) -> Result<Bounds, Problem> {
    let number = |key| section.read(key, Node::number);
    let (at_least, at_most) = match (number("equals")?, number("at_least")?, number("at_most")?) {
        (Some(value), None, None) => (value, value),
        (None, least, most) if least.or(most).is_some() => {
            (least.unwrap_or(f64::NEG_INFINITY), most.unwrap_or(f64::INFINITY))
        }
        _ => {
            return Err(section.node.problem(
                "needs either `equals` or bounds",
                "give `equals`, or one or both of `at_least` and `at_most`",
            ));
        }
    };
    if at_least > at_most {
        return Err(section.node.problem("has `at_least` above `at_most`", "swap them"));
    }
    Ok(Bounds { at_least, at_most })
}

fn tolerance(section: &Section) -> Result<Tolerance, Problem> {
    let slack = |key| section.read(key, |node| node.not_negative(node.number()?));
    Ok(Tolerance { relative: slack("tolerance")?, absolute: slack("absolute_tolerance")? })
}

fn comparison(section: &Section, run: &Run) -> Result<Comparison, Problem> {
    let policies = |node| {
        let meant = run::meant(node, &run.policies)?.into_iter();
        Ok(meant.map(|index| run.policies[index].value.clone()).collect::<Vec<_>>())
    };
    let (own, than) =
        (section.require("policy", "\"optimal\"")?, section.require("than", "\"timer\"")?);
    let (policies, others) = (policies(own)?, policies(than)?);
    if policies.len() == 1 && policies == others {
        return Err(than.problem("names the same policy as `policy`", "name another one"));
    }
    let direction = (section.require("is", "\"lower\"")?)
        .word(&[("lower", Direction::Decreasing), ("higher", Direction::Increasing)])?;
    let by = section.read("by", |node| match node.number()? {
        by if by < 0.0 || (by >= 1.0 && direction == Direction::Decreasing) => Err(node.problem(
            format!("cannot be {}", shortest(by)),
            "write a share of the other policy's value, such as 0.01 for 1%",
        )),
        by => Ok(by),
    })?;
    Ok(Comparison {
        column: section.read("column", Node::column)?.unwrap_or(Column::Measure(Measure::Cost)),
        filter: filter::read(section)?,
        policies,
        others,
        direction,
        by: by.unwrap_or(0.0),
    })
}
