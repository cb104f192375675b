//! One value as it is typed on a command line, read as a spec's would be.
//!
//! The text is a TOML value such as `10_000` or `1e3`, or else a number such as `.5`, or else bare
//! text. A problem has the key that is passed in, and no place.

use relaylab_experiment::values::Time;
use relaylab_experiment::{Problem, Span};

use crate::keys::numbers::{NotNegative, Values, Window};
use crate::keys::shape::Read;
use crate::parse;
use crate::tree::{Entry, Node, Value};

fn node(key: &str, text: &str) -> Node {
    parse::typed(key.into(), text, &Span::default())
}

/// A whole number that is not negative.
pub fn count(key: &str, text: &str) -> Result<u64, Problem> {
    node(key, text).count()
}

/// A finite number.
pub fn number(key: &str, text: &str) -> Result<f64, Problem> {
    node(key, text).number()
}

/// A number, or seconds if it has a unit.
pub fn time(key: &str, text: &str) -> Result<Time, Problem> {
    node(key, text).time()
}

/// A plan's horizon. As in a spec it may be a list or a range, but of one value only.
pub fn horizon(key: &str, text: &str) -> Result<Time, Problem> {
    let node = node(key, text);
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
pub fn word(key: &str, text: &str, choices: &[&'static str]) -> Result<&'static str, Problem> {
    node(key, text).word(choices.iter().map(|&choice| (choice, choice)))
}

/// Two times in order, neither of them negative: `FROM..TO`, `{ from, to }`, or one time as both.
pub fn window(key: &str, text: &str) -> Result<[Time; 2], Problem> {
    let end = |name: &str, text| Entry {
        name: name.into(),
        span: Span::default(),
        value: node("", text).into(),
    };
    let window = match text.split_once("..") {
        Some((from, to)) => Node::new(
            "".into(),
            Span::default(),
            Value::Table(vec![end("from", from), end("to", to)]),
        ),
        None => node("", text),
    };
    // The ends have no option of their own, so a fault in either is one of the whole.
    Window::<NotNegative<Time>>::read(&window).map_err(|problem| problem.about(key))
}
