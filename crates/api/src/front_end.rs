//! What a front end needs to write and read text as the library does. It makes no promise of
//! stability.

use relaylab_model as model;
pub use relaylab_report::wrapped;
use relaylab_spec::option;
pub use relaylab_wording::{brief, counted, duration};

use crate::network::Relaying;
use crate::problem::Problem;
pub use crate::text::{plain, shown};
use crate::time::Time;

/// Reads what was typed for a key as a whole number.
pub fn count(key: &str, text: &str) -> Result<u64, Problem> {
    Ok(option::count(key, text)?)
}

/// Reads what was typed for a key as a real number.
pub fn number(key: &str, text: &str) -> Result<f64, Problem> {
    Ok(option::number(key, text)?)
}

/// Reads what was typed for a key as a time, with or without a unit.
pub fn time(key: &str, text: &str) -> Result<Time, Problem> {
    Ok(Time(option::time(key, text)?))
}

/// Reads what was typed for a key as a plan's horizon.
pub fn horizon(key: &str, text: &str) -> Result<Time, Problem> {
    Ok(Time(option::horizon(key, text)?))
}

/// Reads what was typed for a key as one time, or `FROM..TO`.
pub fn window(key: &str, text: &str) -> Result<[Time; 2], Problem> {
    Ok(option::window(key, text)?.map(Time))
}

/// Reads what was typed for a key as a kind of relaying.
pub fn relaying(key: &str, text: &str) -> Result<Relaying, Problem> {
    let word = option::word(key, text, &model::Relaying::ALL.map(model::Relaying::name))?;
    Ok(if word == model::Relaying::TwoHop.name() { Relaying::TwoHop } else { Relaying::Epidemic })
}
