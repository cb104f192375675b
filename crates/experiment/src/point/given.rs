//! The values that a spec gives at one point, and how a fault in one of them is blamed.

use relaylab_model::contacts::Replay;
use relaylab_model::scenario::Contacts;
use relaylab_wording::shortest;

use crate::cell::Cell;
use crate::column::Key;

use crate::problem::Problem;
use crate::traffic::Load;

/// A problem blames the whole section if no single key is at fault.
const SECTION: &str = "network";

/// One value for each key that is set at a point.
pub(super) struct Given<'a> {
    /// If a key occurs twice, the later value holds.
    pub(super) values: &'a [(Key, &'a Cell)],
    pub(super) contacts: Option<&'a Contacts>,
    /// With traffic, the counts describe each packet, and several keys have defaults.
    pub(super) load: Option<&'a Load>,
}

impl Given<'_> {
    pub(super) fn position(&self, key: Key) -> Option<usize> {
        self.values.iter().rposition(|value| value.0 == key)
    }

    pub(super) fn get(&self, key: Key) -> Option<&Cell> {
        Some(self.values[self.position(key)?].1)
    }

    pub(super) fn number(&self, key: Key) -> Option<f64> {
        self.get(key)?.number()
    }

    /// How the trace is played, if the contacts are those of a trace.
    pub(super) fn replay(&self) -> Option<&Replay> {
        match self.contacts? {
            Contacts::Trace(replay) => Some(replay),
            Contacts::Mobility(_) => None,
        }
    }

    /// Blames the first of these keys that is set.
    pub(super) fn blame(
        &self,
        keys: &[Key],
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Problem {
        match keys.iter().find(|&&key| self.get(key).is_some()) {
            Some(key) => Problem::under(&key.path(), cause, remedy),
            None => Problem::whole(cause, remedy).about(SECTION),
        }
    }

    pub(super) fn missing(&self, key: Key, remedy: &str) -> Problem {
        Problem::of(SECTION, format!("needs `{}`", key.name()), remedy)
    }

    pub(super) fn require(&self, key: Key, remedy: &str) -> Result<f64, Problem> {
        self.number(key).ok_or_else(|| self.missing(key, remedy))
    }

    /// The value of an optional key, which is refused unless it lies from `least` to `most`.
    pub(super) fn within(&self, key: Key, least: f64, most: f64) -> Result<Option<f64>, Problem> {
        match self.number(key) {
            Some(value) if !(least..=most).contains(&value) => {
                let remedy =
                    format!("write a value from {} to {}", shortest(least), shortest(most));
                Err(self.blame(&[key], format!("{} is out of range", shortest(value)), remedy))
            }
            value => Ok(value),
        }
    }
}
