//! Makes valid policies from what a user gave.

use relaylab_model::expression::Expression;
use relaylab_model::policy::{MAX_HISTORY, Takes};
use relaylab_model::{Policy, PolicyKind, PolicyValue};
use relaylab_wording::grouped;

use crate::explain::Explain;
use crate::problem::{Problem, folded};
use crate::values::not_negative;

/// The kinds that a spec gives by their own names.
pub fn built_in() -> impl Iterator<Item = PolicyKind> + Clone {
    PolicyKind::ALL.iter().copied().filter(|kind| kind.traits().takes != Takes::Rule)
}

/// The built-in kind with this name, in any letter case and with `-` or `_` alike.
pub fn kind_named(name: &str) -> Option<PolicyKind> {
    let name = folded(name);
    built_in().find(|kind| kind.traits().name == name)
}

/// The policy that a kind's name alone stands for. There is none if it needs a value.
pub fn bare(kind: PolicyKind) -> Option<Policy> {
    match kind.traits().takes {
        Takes::Nothing => Some(Policy::plain(kind)),
        Takes::History => Some(Policy::given(kind, 0.0)),
        Takes::Time | Takes::Count | Takes::Rule => None,
    }
}

/// A policy with the value that `key` gives it.
pub fn valued(key: &str, kind: PolicyKind, value: PolicyValue) -> Result<Policy, Problem> {
    if let PolicyValue::Given(number) = value {
        not_negative(key, number)?;
    }
    match (kind.traits().takes, value) {
        (Takes::Time | Takes::Count, PolicyValue::Best) => Ok(Policy::best(kind)),
        (Takes::Time | Takes::Count, PolicyValue::Given(number)) => Ok(Policy::given(kind, number)),
        (Takes::History, PolicyValue::Given(history)) if history <= MAX_HISTORY => {
            Ok(Policy::given(kind, history))
        }
        (Takes::History, _) => Err(Problem::of(
            key,
            format!(
                "must be a number of meetings from 0 to the limit of {}",
                grouped(MAX_HISTORY as u64)
            ),
            "more history is always better, so write what the nodes really have, such as 10",
        )),
        (Takes::Nothing | Takes::Rule, _) => Err(Problem::of(key, "takes no value", "remove it")),
    }
}

/// Refuses the name that `key` gives to a user's own policy, if results could not show it.
pub fn own_name<'a>(key: &str, name: &'a str) -> Result<&'a str, Problem> {
    if name.trim().is_empty() || name.contains(char::is_control) || kind_named(name).is_some() {
        let remedy = "choose a name on one line that no built-in policy has";
        return Err(Problem::of(key, format!("cannot be `{name}`"), remedy));
    }
    Ok(name)
}

/// Parses the rule that `key` gives. A problem's span counts from the start of the rule.
pub fn rule(key: &str, text: &str) -> Result<Expression, Problem> {
    Expression::parse(text).map_err(|error| {
        let cause = format!("in `copy_if`, {}", error.fault.cause());
        Problem::new(&error.place, cause, error.fault.remedy()).about(key)
    })
}
