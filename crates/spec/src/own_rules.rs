//! Reads a user's own rule.

use relaylab_experiment::own_rules::{PARAMETERS, WrittenRule};
use relaylab_experiment::values::Time;
use relaylab_experiment::{Problem, folded, same_number};
use relaylab_model::Policy;
use relaylab_model::own_rule::Setting;
use relaylab_wording::shortest;

use crate::keys::numbers::Values;
use crate::keys::run::{BEST, BestKeys, OwnRuleKeys};
use crate::keys::shape::{Optional, Read};
use crate::section;
use crate::tree::{Entry, Node, Value};

/// One policy for each combination of the rule's parameters.
pub(crate) fn read(table: &Node) -> Result<Vec<Policy>, Problem> {
    let keys: OwnRuleKeys = section::read_part(table)?;
    let chance = |node: &Node| match &node.value {
        Value::Text(text) => Ok(text.clone()),
        Value::List(_) | Value::Table(_) => Err(node.wrong_type(
            "a number or an expression",
            "to try several, write probability = \"p\", parameters = { p = [0.1, 0.5] }",
        )),
        _ => node.number().map(shortest),
    };
    let rule = WrittenRule {
        name: keys.name.read()?,
        copy_if: keys.copy_if.read()?,
        probability: keys.probability.node().map(chance).transpose()?,
        parameters: parameters(&keys)?,
        sees_target: keys.sees_target,
    };
    rule.policies().map_err(|problem| locate(table, problem))
}

/// Whether a table only picks among the rules, as `{ name = "line", parameters = { a = 2 } }` does.
pub(crate) fn is_selection(table: &Node) -> bool {
    let has = |key| table.entry(key).is_some();
    has("name") && has(PARAMETERS) && !has("copy_if") && !has("probability")
}

/// A test of whether a policy is one of the rules that such a table picks.
pub(crate) fn selection(table: &Node) -> Result<impl Fn(&Policy) -> bool, Problem> {
    let keys: OwnRuleKeys = section::read(table)?;
    let (name, wanted) = (folded(keys.name.text()?), parameters(&keys)?);
    let agree =
        |a: Setting, b: Setting| a.span().into_iter().zip(b.span()).all(|(a, b)| same_number(a, b));
    Ok(move |policy: &Policy| {
        let has = |(name, settings): &(String, Vec<Setting>)| {
            let own = policy.parameters().iter().find(|own| own.name == *name);
            own.is_some_and(|own| settings.iter().any(|&setting| agree(setting, own.setting)))
        };
        folded(policy.name()) == name && wanted.iter().all(has)
    })
}

fn parameters(keys: &OwnRuleKeys) -> Result<Vec<(String, Vec<Setting>)>, Problem> {
    let entries = keys.parameters.node().map(Node::table).transpose()?.unwrap_or_default();
    let read = |entry: &Entry| Ok((entry.name.clone(), entry.value.each(settings)?.concat()));
    entries.iter().map(read).collect()
}

fn settings(node: &Node) -> Result<Vec<Setting>, Problem> {
    const REMEDY: &str = "write the two ends of its span, as in { best = [10, 60] }";
    if matches!(&node.value, Value::Text(text) if folded(text) == BEST) {
        return Err(node.problem("needs a span to be tuned in", REMEDY));
    } else if node.entry(BEST).is_none() {
        return Ok(Values::<Time>::read(node)?.iter().map(|it| Setting::Given(it.value)).collect());
    }
    let BestKeys { best } = section::read(node)?;
    match best.items() {
        [low, high] => Ok(vec![Setting::Best([low.time()?.value, high.time()?.value])]),
        [] => Err(best.problem("is an empty span", REMEDY)),
        _ => Err(best.problem("must hold two numbers", REMEDY)),
    }
}

/// Places a problem at the parameter, or at the very part of an expression, that it is about.
fn locate(table: &Node, problem: Problem) -> Problem {
    let Some(Entry { value: node, .. }) = table.entry(&problem.key) else {
        return problem.about(&table.key).at(&table.span);
    };
    let (within, problem) = (problem.span.clone(), problem.about(&node.key));
    match (&node.value, problem.item) {
        (Value::Table(entries), Some(index)) => {
            let Entry { span, value, .. } = &entries[index as usize];
            problem.about(&value.key).at(span)
        }
        // With escapes in the string, places in the rule are not places in the file.
        (Value::Text(text), _) if within.end > 0 && node.span.len() == text.len() + 2 => {
            let start = node.span.start + 1;
            problem.at(&(start + within.start..start + within.end.max(within.start + 1)))
        }
        _ => problem.at(&node.span),
    }
}
