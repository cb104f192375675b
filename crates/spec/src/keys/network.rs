//! The keys of `[network]`, `[traffic]`, `[[class]]` and `[sweep]`, which are declared with [`Key`].

use relaylab_experiment::Key;
use relaylab_experiment::column::ClassKey;
use relaylab_experiment::column::key::{Holds, KeyTraits};
use relaylab_experiment::values::Time;
use relaylab_model::traffic::PacketClock;
use schemars::SchemaGenerator;
use serde_json::{Value as Json, json};

use super::declare::{At, Keys, keys};
use super::numbers::Values;
use super::shape::{Either, OneOrMore, Shape, Word, one_or_more, shared, words};
use super::table::{Table, closed, described};

/// The one key that `[sweep]` has of its own.
pub(crate) const CASES: &str = "cases";

keys! {
    /// The keys of `[traffic]` that are no columns, and so cannot be swept.
    pub(crate) struct TrafficSettings {
        /// Nodes tell each other which packets have reached all their destinations.
        #[schemars(default)]
        pub(crate) acknowledge: bool,
        /// What the times in a file of packets count from, if they fit both.
        pub(crate) packet_clock: Option<At<PacketClock>>,
    }
}

impl Word for PacketClock {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        Self::ALL.into_iter().map(|clock| (clock.name(), clock))
    }
}

/// One value for each of some keys.
pub(crate) struct NetworkTable;

impl Shape for NetworkTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let schema = table(Key::of_network(), one, generator);
        shared(generator, "network", schema)
    }
}

/// A value or several for each of some keys, or a file for `packets`.
pub(crate) struct TrafficTable;

impl Shape for TrafficTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let mut schema = table(Key::of_traffic(), several, generator);
        let (packets, keys) = (Key::Packets.traits(), &mut schema["properties"]);
        keys[packets.name] =
            described(Either::<Values<u64>, String>::schema(generator), packets.about);
        let settings = Table::<TrafficSettings>::schema(generator);
        for name in TrafficSettings::names() {
            keys[name] = settings["properties"][name].clone();
        }
        schema
    }
}

/// One value for each of the keys of a case.
struct CaseTable;

impl Shape for CaseTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let schema = with_classes(one, generator);
        shared(generator, "case", schema)
    }
}

/// Several values for each of some keys, and the cases.
pub(crate) struct SweepTable;

impl Shape for SweepTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let mut schema = with_classes(several, generator);
        let about = "Keys that vary together. The cases form one more axis.";
        schema["properties"][CASES] = described(OneOrMore::<CaseTable>::schema(generator), about);
        schema
    }
}

/// The schema of a single value.
fn one(holds: Holds, generator: &mut SchemaGenerator) -> Json {
    match holds {
        Holds::Count => u64::schema(generator),
        Holds::Number | Holds::Rate => f64::schema(generator),
        Holds::Time => Time::schema(generator),
        Holds::Word(choices) => words(choices.iter().copied()),
        Holds::Name => String::schema(generator),
    }
}

/// The schema of a value, a list or a range.
fn several(holds: Holds, generator: &mut SchemaGenerator) -> Json {
    match holds {
        Holds::Count => Values::<u64>::schema(generator),
        Holds::Number | Holds::Rate => Values::<f64>::schema(generator),
        Holds::Time => Values::<Time>::schema(generator),
        Holds::Word(choices) => one_or_more(words(choices.iter().copied())),
        Holds::Name => OneOrMore::<String>::schema(generator),
    }
}

fn table(
    keys: impl Iterator<Item = Key>,
    value: fn(Holds, &mut SchemaGenerator) -> Json,
    generator: &mut SchemaGenerator,
) -> Json {
    closed(properties(keys.map(Key::traits), value, generator))
}

/// The name and the schema of each of some keys. `value` is [`one`] or [`several`].
fn properties(
    keys: impl Iterator<Item = &'static KeyTraits>,
    value: fn(Holds, &mut SchemaGenerator) -> Json,
    generator: &mut SchemaGenerator,
) -> Vec<(String, Json)> {
    keys.map(|key| (key.name.to_owned(), described(value(key.holds, generator), key.about)))
        .collect()
}

/// The keys that can be swept. The key of a class is written as `"buses.activity"`, or without the
/// quotes, which makes it a table of its own.
fn with_classes(
    value: fn(Holds, &mut SchemaGenerator) -> Json,
    generator: &mut SchemaGenerator,
) -> Json {
    let mut schema = table(Key::sweepable(), value, generator);
    let keys = properties(ClassKey::numeric().map(ClassKey::traits), value, generator);
    schema["patternProperties"] =
        keys.iter().map(|(name, value)| (format!(r"\.{name}$"), value.clone())).collect();
    schema["additionalProperties"] = closed(keys);
    schema
}

/// One `[[class]]`.
pub(crate) struct ClassTable;

impl Shape for ClassTable {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let mut schema = closed(properties(ClassKey::all().map(ClassKey::traits), one, generator));
        schema["required"] = json!([ClassKey::Name.name()]);
        schema
    }
}
