//! A plan, for the library's users.

use std::fmt;

use relaylab_wording::Emphasis;

use super::request::PlanRequest;
use crate::error::Error;
use crate::results::Row;
use crate::runner::Runner;

/// The timer for one network, beside the other policies. It displays as `relaylab plan` prints it.
pub struct Plan(relaylab_plan::Plan);

impl Runner<'_> {
    /// Finds the timer for one network, as `relaylab plan` does.
    ///
    /// ```
    /// # use relaylab_api as relaylab;
    /// let request = relaylab::PlanRequest::new().destinations(15).relays(50).sources(10).target(0.8);
    /// let plan = relaylab::Runner::new().plan(&request.meeting_rate(0.001).deadline(100.0, 0.9))?;
    /// let on_time = plan.recommended().and_then(|row| row.number("on_time")).unwrap();
    /// assert!((on_time - 0.9).abs() < 1e-6);
    /// println!("Stop copying at {:?}.\n{plan}", plan.stop_time());
    /// # Ok::<(), relaylab::Error>(())
    /// ```
    pub fn plan(&self, request: &PlanRequest) -> Result<Plan, Error> {
        Ok(Plan(relaylab_plan::Plan::new(&request.question()?, &self.engine())?))
    }
}

impl Plan {
    /// When to stop copying to relays. It is `None` if nothing is recommended, if it is best never
    /// to stop, or if the recommended policy under load is not a timer.
    pub fn stop_time(&self) -> Option<f64> {
        self.0.stop_time()
    }

    /// The row of the recommended policy. There is none with no aim, or with one that cannot be met.
    pub fn recommended(&self) -> Option<Row<'_>> {
        self.0.recommended().map(Row)
    }

    /// The row of the cheapest policy that real nodes can follow: the timer, spray or a hop limit.
    /// It needs a copy cost, and a network small enough to tune the others on.
    pub fn best_practical(&self) -> Option<Row<'_>> {
        self.0.best_practical().map(Row)
    }

    /// Whether spray or a hop limit is cheaper than the timer by more than the noise. It is `None`
    /// if neither was tuned, or if there was only one replay.
    pub fn gain_is_beyond_noise(&self) -> Option<bool> {
        self.0.gain_is_beyond_noise()
    }

    /// The rows of the table of policies. Without a copy cost, their `cost` is the delay.
    pub fn policies(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.0.policies().map(Row)
    }

    /// What else a reader must know.
    pub fn notes(&self) -> Vec<String> {
        self.0.notes()
    }

    /// The object of `relaylab plan --json`, which holds all that was found.
    pub fn json(&self) -> String {
        self.0.json()
    }

    /// Its text, with the parts that stand out marked by a function of yours.
    pub fn marked(&self, mark: impl Fn(Emphasis, &str) -> String) -> String {
        self.0.text(&mark)
    }
}

impl fmt::Display for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.marked(|_, text| text.to_owned()))
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Plan").field("stop_time", &self.stop_time()).finish_non_exhaustive()
    }
}
