//! Values that the command line sets in place of a spec's own.

use crate::problem::Problem;
use crate::tree::{self, Entry, Node, Value};

/// One key with its new value.
#[derive(Clone, Debug, PartialEq)]
pub struct Override {
    key: String,
    /// As TOML.
    value: String,
    /// As the user gave it.
    typed: String,
    /// The option that stands for the key, if it has one of its own.
    option: Option<String>,
}

impl Override {
    /// From the `KEY=VALUE` of `--set`. It is none if that is not its form.
    pub fn set(assignment: &str) -> Option<Self> {
        let (key, value) = assignment.split_once('=')?;
        let is_name = |part: &str| {
            !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c))
        };
        let typed = format!("--set {assignment}");
        let key = key.trim().to_owned();
        (key.split('.').all(is_name) && key.split('.').count() <= 4).then(|| Self {
            key,
            value: as_toml(value),
            typed,
            option: None,
        })
    }

    /// From the option that is named after a key, as `--meeting-rate` is after `network.meeting_rate`.
    pub fn option(key: &str, value: &str) -> Self {
        let name = key.rsplit('.').next().unwrap_or(key);
        Self::named(&format!("--{}", name.replace('_', "-")), key, value)
    }

    fn named(option: &str, key: &str, value: &str) -> Self {
        let typed = format!("{option} {value}");
        Self { key: key.to_owned(), value: as_toml(value), typed, option: Some(option.to_owned()) }
    }

    /// From an option of any name whose value is text, or a list of texts, whatever it looks like.
    pub fn texts(option: &str, key: &str, values: &[impl AsRef<str>]) -> Self {
        let quoted: Vec<String> = values.iter().map(|value| quote(value.as_ref())).collect();
        let typed: Vec<&str> = values.iter().map(AsRef::as_ref).collect();
        let value =
            if let [one] = &quoted[..] { one.clone() } else { format!("[{}]", quoted.join(", ")) };
        Self { value, ..Self::named(option, key, &typed.join(",")) }
    }

    pub(crate) fn typed(&self) -> &str {
        &self.typed
    }

    /// A message about the key, in terms of its option.
    pub(crate) fn reword(&self, message: &str) -> String {
        self.option
            .as_ref()
            .map_or_else(|| message.to_owned(), |option| message.replace(&self.key, option))
    }

    pub(crate) fn document(&self) -> String {
        format!("{} = {}", self.key, self.value)
    }

    /// Puts the value into a spec. Its text counts as starting at `offset`.
    pub(crate) fn apply(&self, root: &mut Node, offset: usize) -> Result<(), Problem> {
        let span = offset..offset + self.document().len();
        let change = tree::parse(&self.document(), offset).map_err(|error| {
            Problem::new(&span, error.message(), "write KEY=VALUE, with the value as in a spec")
        })?;
        if let Some(key) = self.key.strip_prefix("network.")
            && let Some(sweep) = entry(root, "sweep")
        {
            let cases = entry(sweep, "cases").map_or(&[][..], |cases| cases.items());
            if cases.iter().any(|case| {
                case.table().is_ok_and(|keys| keys.iter().any(|entry| entry.name == key))
            }) {
                let cause = format!(
                    "`{key}` cannot be set, because it varies together with other keys in `sweep.cases`"
                );
                return Err(Problem::new(&span, cause, "edit the cases in the spec instead"));
            }
            if let Value::Table(axes) = &mut sweep.value {
                axes.retain(|axis| axis.name != key);
            }
        }
        graft(root, change, self.key.split('.').count()).ok_or_else(|| {
            Problem::new(
                &span,
                format!("`{}` cannot be set", self.key),
                "only a key at the top or in a [section] can; edit the spec instead",
            )
        })
    }
}

fn quote(text: &str) -> String {
    // JSON's strings are TOML's too, but for this one control character.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}

/// A shell takes the quotes off, so what is no TOML value is text.
fn as_toml(value: &str) -> String {
    let value = value.trim();
    let is_value = tree::parse(&format!("x = {value}"), 0)
        .is_ok_and(|root| root.table().is_ok_and(|keys| keys.len() == 1));
    match value.parse::<f64>() {
        _ if is_value => value.to_owned(),
        Ok(number) if number.is_finite() => format!("{number:e}"),
        _ => quote(value),
    }
}

fn entry<'a>(node: &'a mut Node, name: &str) -> Option<&'a mut Node> {
    let Value::Table(entries) = &mut node.value else { return None };
    entries.iter_mut().find(|entry| entry.name == name).map(|entry| &mut entry.value)
}

/// Follows `change` down `depth` keys, and replaces what is there.
fn graft(node: &mut Node, change: Node, depth: usize) -> Option<()> {
    let (Value::Table(entries), Value::Table(changes)) = (&mut node.value, change.value) else {
        return None;
    };
    let change: Entry = changes.into_iter().next()?;
    match entries.iter_mut().find(|entry| entry.name == change.name) {
        Some(entry) if depth > 1 => return graft(&mut entry.value, change.value, depth - 1),
        Some(entry) => *entry = change,
        None => entries.push(change),
    }
    Some(())
}
