//! The one result of every aim.

use relaylab_engine::Engine;
use relaylab_experiment::Row;
use relaylab_wording::Marker;

use crate::advice::Advice;
use crate::question::Question;
use crate::stop::Stop;
use crate::valid::ValidRequest;
use crate::{json, load_text, text};

/// The policy to ship, beside the others.
pub struct Plan {
    asked: ValidRequest,
    advice: Advice,
}

impl Plan {
    /// Answers a question.
    pub fn new(question: &Question, engine: &Engine) -> Result<Self, Stop> {
        let asked = ValidRequest::new(question)?;
        Ok(Self { advice: Advice::on(&asked, engine)?, asked })
    }

    /// When to stop copying, if a timer is recommended.
    pub fn stop_time(&self) -> Option<f64> {
        self.advice.choice.stop_time()
    }

    /// The row of the recommended policy, if there is one.
    pub fn recommended(&self) -> Option<Row<'_>> {
        Some(self.advice.choice.chosen()?.cells())
    }

    /// The row of the cheapest policy that real nodes can follow, if such policies were compared.
    pub fn best_practical(&self) -> Option<Row<'_>> {
        Some(self.advice.practical.as_ref()?.best().cells())
    }

    /// Whether that one gains on the timer by more than the noise, if this can be told.
    pub fn gain_is_beyond_noise(&self) -> Option<bool> {
        self.advice.practical.as_ref()?.is_beyond_noise()
    }

    /// The rows of the table of policies.
    pub fn policies(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.advice.choice.rows.iter().map(|row| row.cells())
    }

    /// What else a reader must know.
    pub fn notes(&self) -> Vec<String> {
        match &self.advice.load {
            None => text::notes(&self.asked, &self.advice),
            Some(_) => load_text::notes(&self.asked, &self.advice.choice),
        }
    }

    /// All that was found, as JSON.
    pub fn json(&self) -> String {
        format!("{:#}\n", json::object(&self.asked, &self.advice, &self.notes()))
    }

    /// The same in words.
    pub fn text(&self, mark: Marker) -> String {
        match &self.advice.load {
            None => text::page(&self.asked, &self.advice, mark),
            Some(load) => load_text::page(&self.asked, &self.advice.choice, load, mark),
        }
    }
}
