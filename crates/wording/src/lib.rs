//! Numbers, counts and lengths of time as they read in a sentence.
//!
//! They stand apart from the crates that compute, whose sources are part of the cache's key. This
//! crate is internal to relaylab and makes no promise of stability.

mod emphasis;
mod sentence;
mod time_units;

pub use emphasis::{Emphasis, Marker};
pub use relaylab_model::decimal::shortest;
pub use sentence::{brief, checksum, counted, duration, grouped, is_unprintable, quoted};
pub use time_units::{TimeUnits, rounded_up_as_printed};
