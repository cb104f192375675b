//! `relaylab plan`: which timer to ship, for one network and with no spec.
//!
//! The options become a [`question`]. The aim's module ([`cost`], [`deadline`] or [`tradeoff`])
//! puts it to a [`bench`] for the model, and to another for the trace if there is one. Their
//! [`advice`] is printed as [`text`] or [`json`].

mod advice;
mod bench;
mod cost;
mod deadline;
mod json;
mod options;
mod question;
mod table;
mod text;
mod tradeoff;
mod trial;

pub(super) use options::Plan;

use super::print;
use super::progress::Progress;
use crate::Error;
use crate::work::Engine;

/// Work that is expected to take fewer seconds of one core than this is not announced.
const ANNOUNCED_FROM: f64 = 30.0;

impl Plan {
    pub(super) fn execute(&self) -> Result<(), Error> {
        let question = question::Question::new(self)?;
        let progress = Progress::announcing_from(ANNOUNCED_FROM);
        let advice =
            advice::Advice::on(&question, &Engine { monitor: &progress, ..Engine::default() })?;
        print(&if self.json {
            format!("{:#}\n", json::object(&question, &advice))
        } else {
            text::page(&question, &advice)
        })
    }
}
