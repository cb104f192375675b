//! Writes a trace as connection events for the ONE simulator.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use relaylab_model::contacts::{Contact, Trace, numbered};
use relaylab_model::decimal::rounded;
use relaylab_wording::{brief, grouped};

use crate::counts::Counts;
use crate::reading::Reading;
use crate::{merge, pairs};

/// A trace as the ONE simulator reads it.
#[derive(Debug)]
pub struct OneExport<'a> {
    names: &'a [String],
    contacts: Cow<'a, [Contact]>,
    /// Each node's own number, if it has one. The simulator knows its hosts by number from 0.
    hosts: Option<Vec<u32>>,
    /// The step by which each contact is made longer.
    extension: Option<f64>,
    /// Whether the trace has a step that it could be made longer by.
    has_step: bool,
    whole_samples: bool,
}

impl<'a> OneExport<'a> {
    /// The contacts as they are, with each node's index as its number.
    pub fn new(trace: &'a Trace) -> Self {
        let (names, contacts) = (trace.names(), trace.contacts().into());
        Self {
            names,
            contacts,
            hosts: None,
            extension: None,
            has_step: false,
            whole_samples: false,
        }
    }

    /// The contacts of a file that was read. Hosts keep their numbers if it came from the
    /// simulator. With `whole_samples`, each contact ends one step after its last sample.
    pub fn of(reading: &'a Reading, whole_samples: bool) -> Self {
        let number = |name: &String| u32::try_from(numbered(name)?.1).ok();
        let hosts: Option<Vec<u32>> = reading.trace.names().iter().map(number).collect();
        let are_distinct = |hosts: &Vec<u32>| BTreeSet::from_iter(hosts).len() == hosts.len();
        let export = Self {
            hosts: hosts.filter(|hosts| reading.is_of_one && are_distinct(hosts)),
            has_step: reading.sample_length.is_some(),
            whole_samples,
            ..Self::new(&reading.trace)
        };
        match reading.sample_length.filter(|_| whole_samples) {
            Some(step) => export.extended(step),
            None => export,
        }
    }

    /// Makes each contact one step longer, and merges those of a pair that then touch.
    fn extended(mut self, step: f64) -> Self {
        /// Enough digits for any time, and too few to show the rounding in a sum.
        const DIGITS: usize = 15;
        let contacts = self.contacts.to_mut();
        for contact in &mut *contacts {
            let end = contact.end + step;
            contact.end =
                if end.fract() == 0.0 { end } else { rounded(end, DIGITS).max(contact.end) };
        }
        let (pairs, count) = pairs::number(contacts, self.names.len());
        merge::join(contacts, &pairs, count, 0.0, &mut Counts::default());
        Self { extension: Some(step), ..self }
    }

    fn host(&self, node: u32) -> u32 {
        self.hosts.as_ref().map_or(node, |hosts| hosts[node as usize])
    }

    /// How many hosts the simulator must have. Some may have no contact.
    fn host_count(&self) -> u64 {
        (0..self.names.len() as u32).map(|node| u64::from(self.host(node)) + 1).max().unwrap_or(0)
    }

    /// What the file holds, in sentences.
    pub fn description(&self) -> String {
        let numbers = if self.hosts.is_some() {
            "keep their numbers"
        } else {
            "are numbered from 0, and its first lines give their ids"
        };
        let ends = self
            .extension
            .map(|step| format!(" Each contact ends {} after its last sample.", brief(step, 9)));
        format!(
            "Its {} hosts {numbers}. Time counts from the first contact.{}",
            grouped(self.host_count()),
            ends.unwrap_or_default()
        )
    }

    /// A sentence on the contacts that the simulator can send nothing over, if there are any.
    pub fn warning(&self) -> Option<String> {
        let instants = self.contacts.iter().filter(|contact| contact.end == contact.start).count();
        let remedy = if self.has_step {
            "Add --whole-samples to end each contact one step after its last sample."
        } else if self.whole_samples {
            "--whole-samples changed nothing, since no sampling step is known. Give it with --step."
        } else {
            "If they were sampled, give the step with --step and add --whole-samples."
        };
        (instants > 0).then(|| {
            format!(
                "The ONE simulator sends nothing over a contact of no length, which makes its \
                 delays too long. The export has {} such among its {} contacts. {remedy}",
                grouped(instants as u64),
                grouped(self.contacts.len() as u64)
            )
        })
    }

    /// Writes `time CONN a b up` and `down` lines in order of time, below comments that give the
    /// ids. Reading the result gives the same contacts.
    pub fn write(&self, out: impl Write) -> io::Result<()> {
        let mut out = BufWriter::new(out);
        writeln!(out, "# Connection events of {} hosts", self.host_count())?;
        for (node, name) in (0..).zip(self.names) {
            writeln!(out, "# host {}: {name:?}", self.host(node))?;
        }
        let mut event = |time: f64, contact: &Contact, state: &str| {
            writeln!(out, "{time} CONN {} {} {state}", self.host(contact.a), self.host(contact.b))
        };
        let mut ends: Vec<_> = self.contacts.iter().collect();
        ends.sort_by(|x, y| x.end.total_cmp(&y.end));
        let mut starts = self.contacts.iter().peekable();
        for ending in ends {
            // At one time, links come up before any goes down, since intervals are closed.
            while let Some(contact) = starts.next_if(|contact| contact.start <= ending.end) {
                event(contact.start, contact, "up")?;
            }
            event(ending.end, ending, "down")?;
        }
        out.flush()
    }
}
