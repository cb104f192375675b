//! The value of one option, read as a spec's would be. A problem has the option's key, and no place.

use relaylab_experiment::values::Time;
use relaylab_experiment::{Problem, Span};

use crate::keys::numbers::{NotNegative, Values, Window};
use crate::keys::shape::Read;
use crate::parse;
use crate::plain::Plain;
use crate::tree::{Entry, Node, Value};

/// A value from a command line or from another language, with the key of a spec that it stands for.
///
/// Text is read as a TOML value such as `10_000` or `1e3`, or else as a number such as `.5`, or else
/// as bare text.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    /// The key, such as `network.target`.
    pub key: &'a str,
    /// The value.
    pub value: &'a Plain,
}

fn node(key: &str, value: &Plain) -> Node {
    let entry = |(name, value): &(String, Plain)| Entry {
        name: name.clone(),
        span: Span::default(),
        value: node(key, value).into(),
    };
    let value = match value {
        Plain::Text(text) => return parse::typed(key.into(), text, &Span::default()),
        Plain::Flag(flag) => Value::Flag(*flag),
        Plain::Integer(integer) => Value::Integer(*integer),
        Plain::Float(float) => Value::Float(*float),
        Plain::List(items) => Value::List(items.iter().map(|item| node(key, item)).collect()),
        Plain::Table(entries) => Value::Table(entries.iter().map(entry).collect()),
    };
    Node::new(key.into(), Span::default(), value)
}

fn text(value: &Plain) -> String {
    if let Plain::Text(text) = value { text.clone() } else { value.to_string() }
}

impl Given<'_> {
    fn node(self) -> Node {
        node(self.key, self.value)
    }

    /// The value as text, such as a path.
    pub fn text(self) -> String {
        text(self.value)
    }

    /// Some ids: a list, or text with commas between them.
    pub fn ids(self) -> Result<Vec<String>, Problem> {
        let items = if let Plain::List(items) = self.value {
            items
        } else {
            std::slice::from_ref(self.value)
        };
        if items.is_empty() {
            return Err(Problem::of(self.key, "is empty", "give it a value, or leave it out"));
        }
        Ok(items
            .iter()
            .flat_map(|item| Vec::from_iter(text(item).split(',').map(String::from)))
            .collect())
    }

    /// True or false.
    pub fn flag(self) -> Result<bool, Problem> {
        self.node().flag()
    }

    /// A whole number that is not negative.
    pub fn count(self) -> Result<u64, Problem> {
        self.node().count()
    }

    /// A finite number.
    pub fn number(self) -> Result<f64, Problem> {
        self.node().number()
    }

    /// A number, or seconds if it has a unit.
    pub fn time(self) -> Result<Time, Problem> {
        self.node().time()
    }

    /// A plan's horizon. As in a spec it may be a list or a range, but of one value only.
    pub fn horizon(self) -> Result<Time, Problem> {
        let (node, key) = (self.node(), self.key);
        let values = Values::<Time>::read(&node)?;
        if values.iter().any(|other| other.value != values[0].value) {
            let remedy = "give one; to compare several, list them in a spec and use `relaylab run`";
            return Err(
                Problem::whole("a plan is for one horizon, and not for several", remedy).about(key)
            );
        }
        let ends = node.table().unwrap_or_default().iter().map(|entry| &*entry.value);
        let has_unit =
            node.items().iter().chain(ends).any(|part| part.time().is_ok_and(|time| time.has_unit));
        Ok(Time { value: values[0].value, has_unit })
    }

    /// One of some words, in any letter case and with `-` or `_` alike.
    pub fn word<T: Copy>(self, choices: &[(&'static str, T)]) -> Result<T, Problem> {
        self.node().word(choices.iter().copied())
    }

    /// Two times in order, neither of them negative: `FROM..TO`, `{ from, to }`, or one time as both.
    pub fn window(self) -> Result<[Time; 2], Problem> {
        let end = |name: &str, text: &str| (name.to_owned(), Plain::Text(text.to_owned()));
        let ends = if let Plain::Text(text) = self.value { text.split_once("..") } else { None };
        let ends = ends.map(|(from, to)| Plain::Table(vec![end("from", from), end("to", to)]));
        // The ends have no option of their own, so a fault in either is one of the whole.
        Window::<NotNegative<Time>>::read(&node("", ends.as_ref().unwrap_or(self.value)))
            .map_err(|problem| problem.about(self.key))
    }
}
