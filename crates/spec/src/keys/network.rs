//! The keys of `[network]` and `[sweep]`, which are those of [`Key::of_network`].

use relaylab_experiment::Key;
use relaylab_experiment::column::key::Holds;
use relaylab_experiment::values::Time;
use schemars::SchemaGenerator;
use serde_json::Value as Json;

use super::numbers::Values;
use super::shape::{OneOrMore, Shape, one_or_more, shared, words};
use super::table::{closed, described};

/// The one key that `[sweep]` has of its own.
pub(crate) const CASES: &str = "cases";

/// One value for each of some keys.
pub(crate) struct NetworkTable;

impl Shape for NetworkTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let schema = table(|holds| match holds {
            Holds::Count => u64::schema(generator),
            Holds::Number | Holds::Rate => f64::schema(generator),
            Holds::Time => Time::schema(generator),
            Holds::Word(choices) => words(choices.iter().copied()),
            Holds::Name => String::schema(generator),
        });
        shared(generator, "network", schema)
    }
}

/// Several values for each of some keys, and the cases.
pub(crate) struct SweepTable;

impl Shape for SweepTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let mut schema = table(|holds| match holds {
            Holds::Count => Values::<u64>::schema(generator),
            Holds::Number | Holds::Rate => Values::<f64>::schema(generator),
            Holds::Time => Values::<Time>::schema(generator),
            Holds::Word(choices) => one_or_more(words(choices.iter().copied())),
            Holds::Name => OneOrMore::<String>::schema(generator),
        });
        let about = "Keys that vary together. The cases form one more axis.";
        schema["properties"][CASES] =
            described(OneOrMore::<NetworkTable>::schema(generator), about);
        schema
    }
}

fn table(mut value: impl FnMut(Holds) -> Json) -> Json {
    let keys = Key::of_network().map(Key::traits);
    closed(keys.map(|key| (key.name.to_owned(), described(value(key.holds), key.about))))
}
