//! The shapes of numbers: counts, times, ranges and windows.

use std::marker::PhantomData;

use relaylab_experiment::Problem;
use relaylab_experiment::values::{Time, not_negative, positive};
use schemars::SchemaGenerator;
use serde_json::{Value as Json, json};

use super::declare::{At, keys};
use super::shape::{Either, OneOrMore, Read, Shape, Word, shared};
use super::table::Table;
use crate::tree::Node;

/// A shape whose value is one number.
pub(crate) trait Numeric: Read {
    /// The shape of the ends and the step in a range of these numbers. A range of counts may have
    /// fractional ones.
    type InRange: Numeric;
    /// Its name in the schema.
    const NAME: &'static str;
    /// Whether the values of a range are rounded to whole ones.
    const IS_WHOLE: bool = false;

    fn as_number(value: &Self::Value) -> f64;

    fn number(node: &Node) -> Result<f64, Problem> {
        Ok(Self::as_number(&Self::read(node)?))
    }
}

impl Shape for f64 {
    fn schema(_: &mut SchemaGenerator) -> Json {
        json!({ "type": "number" })
    }
}

impl Read for f64 {
    type Value = Self;

    fn read(node: &Node) -> Result<Self, Problem> {
        node.number()
    }
}

impl Numeric for f64 {
    type InRange = Self;
    const NAME: &'static str = "number";

    fn as_number(value: &Self) -> f64 {
        *value
    }
}

/// In JSON Schema, as in a spec, `50.0` and `5e1` are whole numbers.
impl Shape for u64 {
    fn schema(_: &mut SchemaGenerator) -> Json {
        json!({ "type": "integer", "minimum": 0 })
    }
}

impl Read for u64 {
    type Value = Self;

    fn read(node: &Node) -> Result<Self, Problem> {
        node.count()
    }
}

impl Numeric for u64 {
    type InRange = f64;
    const NAME: &'static str = "count";
    const IS_WHOLE: bool = true;

    fn as_number(value: &Self) -> f64 {
        *value as f64
    }
}

impl Shape for Time {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let with_unit = r"^\s*[-+.0-9eE]+\s*([sShHdD]|[mM][iI][nN])\s*$";
        let forms = json!([{ "type": "number" }, { "type": "string", "pattern": with_unit }]);
        shared(generator, Self::NAME, json!({ "anyOf": forms }))
    }
}

impl Read for Time {
    type Value = Self;

    fn read(node: &Node) -> Result<Self, Problem> {
        node.time()
    }
}

impl Numeric for Time {
    type InRange = Self;
    const NAME: &'static str = "time";

    fn as_number(time: &Self) -> f64 {
        time.value
    }
}

/// A number that is not negative, and neither too small nor too large to compute with.
pub(crate) struct Bounded<T, const MAY_BE_ZERO: bool>(PhantomData<T>);
pub(crate) type NotNegative<T> = Bounded<T, true>;
pub(crate) type Positive<T> = Bounded<T, false>;

impl<T: Shape, const MAY_BE_ZERO: bool> Shape for Bounded<T, MAY_BE_ZERO> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let mut schema = T::schema(generator);
        schema[if MAY_BE_ZERO { "minimum" } else { "exclusiveMinimum" }] = 0.into();
        schema
    }
}

impl<T: Numeric, const MAY_BE_ZERO: bool> Read for Bounded<T, MAY_BE_ZERO> {
    type Value = T::Value;

    fn read(node: &Node) -> Result<T::Value, Problem> {
        let (value, within) = (T::read(node)?, if MAY_BE_ZERO { not_negative } else { positive });
        node.validate(|key| within(key, T::as_number(&value)))?;
        Ok(value)
    }
}

impl<T: Numeric, const MAY_BE_ZERO: bool> Numeric for Bounded<T, MAY_BE_ZERO> {
    type InRange = T::InRange;
    const NAME: &'static str = T::NAME;
    const IS_WHOLE: bool = T::IS_WHOLE;

    fn as_number(value: &T::Value) -> f64 {
        T::as_number(value)
    }
}

/// One number, a list of them or a range.
pub(crate) struct Values<T>(PhantomData<T>);

impl<T: Numeric> Shape for Values<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        let schema = Either::<OneOrMore<T>, Table<RangeKeys<T::InRange>>>::schema(generator);
        shared(generator, &format!("{}s", T::NAME), schema)
    }
}

keys! {
    #[schemars(bound = "T: Shape", rename = "Range")]
    pub(crate) struct RangeKeys<T> {
        /// The first value.
        #[schemars(example = 1)]
        pub(crate) from: At<T>,
        /// The last value.
        #[schemars(example = 10)]
        pub(crate) to: At<T>,
        /// How many values, both ends included.
        pub(crate) points: Option<At<u64>>,
        /// The distance between values, instead of `points`.
        pub(crate) step: Option<At<T>>,
        /// How `points` are spaced. Default linear.
        pub(crate) scale: Option<At<Scale>>,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scale {
    Linear,
    Log,
}

impl Word for Scale {
    fn choices() -> impl Iterator<Item = (&'static str, Self)> + Clone {
        [("linear", Self::Linear), ("log", Self::Log)].into_iter()
    }
}

/// `{ from, to }`, or one number as both.
pub(crate) struct Window<T>(PhantomData<T>);

impl<T: Shape> Shape for Window<T> {
    fn schema(generator: &mut SchemaGenerator) -> Json {
        Either::<T, Table<WindowKeys<T>>>::schema(generator)
    }
}

keys! {
    #[schemars(bound = "T: Shape", rename = "Window")]
    pub(crate) struct WindowKeys<T> {
        /// The least value.
        #[schemars(example = 1)]
        pub(crate) from: At<T>,
        /// The greatest value.
        #[schemars(example = 10)]
        pub(crate) to: At<T>,
    }
}
