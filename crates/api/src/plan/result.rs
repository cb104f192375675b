//! A plan, for the library's users.

use std::fmt;

use super::advice::Advice;
use super::request::PlanRequest;
use super::valid::ValidRequest;
use super::{json, text};
use crate::problem::Problem;
use crate::results::Row;
use crate::runner::Runner;
use crate::text::Emphasis;

/// The timer for one network, beside the other policies. It displays as `relaylab plan` prints it.
pub struct Plan {
    asked: ValidRequest,
    advice: Advice,
}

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
    /// # Ok::<(), relaylab::Problem>(())
    /// ```
    pub fn plan(&self, request: &PlanRequest) -> Result<Plan, Problem> {
        let asked = ValidRequest::new(request)?;
        Ok(Plan { advice: Advice::on(&asked, self)?, asked })
    }
}

impl Plan {
    /// When to stop copying to relays. It is none if nothing is recommended, or never to stop.
    pub fn stop_time(&self) -> Option<f64> {
        self.advice.choice.stop_time()
    }

    /// The row of the recommended policy. There is none with no aim, or with one that cannot be met.
    pub fn recommended(&self) -> Option<Row<'_>> {
        Some(Row(self.advice.choice.chosen()?.cells()))
    }

    /// The row of the cheapest policy that real nodes can follow: the timer, spray or a hop limit.
    /// It needs a copy cost, and a network small enough to tune the others on.
    pub fn best_practical(&self) -> Option<Row<'_>> {
        Some(Row(self.advice.practical.as_ref()?.best().cells()))
    }

    /// Whether spray or a hop limit is cheaper than the timer by more than the noise. One replay cannot tell.
    pub fn gain_is_beyond_noise(&self) -> Option<bool> {
        self.advice.practical.as_ref()?.is_beyond_noise()
    }

    /// The rows of the table of policies. Without a copy cost, their `cost` is the delay.
    pub fn policies(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.advice.choice.rows.iter().map(|row| Row(row.cells()))
    }

    /// What else a reader must know.
    pub fn notes(&self) -> Vec<String> {
        text::notes(&self.asked, &self.advice)
    }

    /// The object of `relaylab plan --json`, which holds all that was found.
    pub fn json(&self) -> String {
        format!("{:#}\n", json::object(&self.asked, &self.advice))
    }

    /// Its text, with the parts that stand out marked by a function of yours.
    pub fn marked(&self, mark: impl Fn(Emphasis, &str) -> String) -> String {
        text::page(&self.asked, &self.advice, &mark)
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
