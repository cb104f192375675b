//! Writes a trace as connection events for the ONE simulator.

use std::io::{self, BufWriter, Write};

use relaylab_model::contacts::Trace;

/// Writes `time CONN a b up` and `down` lines in order of time.
///
/// The simulator knows its hosts by number from 0, so each node is written as its index, and the
/// comments at the top give the ids. Reading the result gives the same contacts.
pub fn export_one(trace: &Trace, out: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, "# Connection events of {} hosts", trace.names().len())?;
    for (host, name) in trace.names().iter().enumerate() {
        writeln!(out, "# host {host}: {name:?}")?;
    }
    let mut ends: Vec<_> = trace.contacts().iter().collect();
    ends.sort_by(|x, y| x.end.total_cmp(&y.end));
    let mut starts = trace.contacts().iter().peekable();
    for ending in ends {
        // At one time, links come up before any goes down, since intervals are closed.
        while let Some(contact) = starts.next_if(|contact| contact.start <= ending.end) {
            writeln!(out, "{} CONN {} {} up", contact.start, contact.a, contact.b)?;
        }
        writeln!(out, "{} CONN {} {} down", ending.end, ending.a, ending.b)?;
    }
    out.flush()
}
