//! A plan, for the library's users.

use std::fmt;

use super::advice::Advice;
use super::choice::Choice;
use super::load::LoadAdvice;
use super::practical::Practical;
use super::request::PlanRequest;
use super::valid::ValidRequest;
use super::{json, load_text, text};
use crate::problem::Problem;
use crate::results::Row;
use crate::runner::Runner;
use crate::text::Emphasis;

/// The timer for one network, beside the other policies. It displays as `relaylab plan` prints it.
pub struct Plan {
    asked: ValidRequest,
    findings: Findings,
}

enum Findings {
    OnePacket(Box<Advice>),
    UnderLoad(Box<LoadAdvice>),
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
        let findings = match asked.traffic() {
            None => Findings::OnePacket(Advice::on(&asked, self)?.into()),
            Some(_) => Findings::UnderLoad(LoadAdvice::on(&asked, self)?.into()),
        };
        Ok(Plan { asked, findings })
    }
}

impl Plan {
    fn choice(&self) -> &Choice {
        match &self.findings {
            Findings::OnePacket(advice) => &advice.choice,
            Findings::UnderLoad(advice) => &advice.choice,
        }
    }

    fn practical(&self) -> Option<&Practical> {
        match &self.findings {
            Findings::OnePacket(advice) => advice.practical.as_ref(),
            Findings::UnderLoad(_) => None,
        }
    }

    /// When to stop copying to relays. It is `None` if nothing is recommended, if it is best never
    /// to stop, or if the recommended policy under load is not a timer.
    pub fn stop_time(&self) -> Option<f64> {
        self.choice().stop_time()
    }

    /// The row of the recommended policy. There is none with no aim, or with one that cannot be met.
    pub fn recommended(&self) -> Option<Row<'_>> {
        Some(Row(self.choice().chosen()?.cells()))
    }

    /// The row of the cheapest policy that real nodes can follow: the timer, spray or a hop limit.
    /// It needs a copy cost, and a network small enough to tune the others on.
    pub fn best_practical(&self) -> Option<Row<'_>> {
        Some(Row(self.practical()?.best().cells()))
    }

    /// Whether spray or a hop limit is cheaper than the timer by more than the noise. It is `None`
    /// if neither was tuned, or if there was only one replay.
    pub fn gain_is_beyond_noise(&self) -> Option<bool> {
        self.practical()?.is_beyond_noise()
    }

    /// The rows of the table of policies. Without a copy cost, their `cost` is the delay.
    pub fn policies(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.choice().rows.iter().map(|row| Row(row.cells()))
    }

    /// What else a reader must know.
    pub fn notes(&self) -> Vec<String> {
        match &self.findings {
            Findings::OnePacket(advice) => text::notes(&self.asked, advice),
            Findings::UnderLoad(advice) => load_text::notes(&self.asked, advice),
        }
    }

    /// The object of `relaylab plan --json`, which holds all that was found.
    pub fn json(&self) -> String {
        let object = match &self.findings {
            Findings::OnePacket(advice) => json::object(&self.asked, advice),
            Findings::UnderLoad(advice) => json::under_load(&self.asked, advice),
        };
        format!("{object:#}\n")
    }

    /// Its text, with the parts that stand out marked by a function of yours.
    pub fn marked(&self, mark: impl Fn(Emphasis, &str) -> String) -> String {
        match &self.findings {
            Findings::OnePacket(advice) => text::page(&self.asked, advice, &mark),
            Findings::UnderLoad(advice) => load_text::page(&self.asked, advice, &mark),
        }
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
