//! Reads a file of packets from end to end.

use std::fs;
use std::path::Path;

use relaylab_model::traffic::{MAX_PACKETS, PacketList};
use relaylab_wording::{counted, quoted};

use super::error::PacketError;
use super::header::{Form, Layout, is_event};
use super::nodes::Nodes;
use super::times::{TimeCell, Times};
use crate::error::Error;
use crate::event_words::CREATION_EVENT;
use crate::excerpt::excerpt;
use crate::fields::{Cells, Splitter};
use crate::lines::{Lines, comment};
use crate::reading::Reading;
use crate::text::Text;
use crate::time::{Mark, number};

/// Packets, and how they were read.
#[derive(Clone, Debug)]
pub struct PacketReading {
    /// The packets.
    pub packets: PacketList,
    /// The least and the greatest of their sizes, if the file gives them.
    pub sizes: Option<[f64; 2]>,
    /// How they were read, in sentences.
    pub notes: Vec<String>,
}

/// Reads the packets to send over a trace, or with none over generated contacts.
pub fn read_packets(path: &Path, trace: Option<&Reading>) -> Result<PacketReading, PacketError> {
    let mut file = fs::File::open(path).map_err(Error::from)?;
    let mut text = Text::open(&mut file)?;
    let layout = text.with_lines(|lines| Ok(find_layout(lines)))??;
    let rows = text.with_lines(|lines| Ok(Rows::read(lines, &layout, trace)))??;
    let times = Times { cells: &rows.times, layout: &layout, trace };
    let births = times.births()?;

    let mut order: Vec<usize> = (0..births.len()).collect();
    order.sort_by(|&x, &y| births[x].total_cmp(&births[y]));
    let [sources, destinations] = rows.roles.map(|nodes| {
        let each = nodes.len() / order.len();
        order.iter().flat_map(|&row| &nodes[row * each..][..each]).copied().collect()
    });
    let births = order.iter().map(|&row| births[row]).collect();

    let clock = times.note().map(|note| format!(" {note}")).unwrap_or_default();
    let mut notes = vec![format!("The file holds {}.{clock}", counted(order.len(), "packet"))];
    if !layout.unused.is_empty() {
        notes.push(format!("No use is made of its {}.", quoted(&layout.unused, " and ")));
    }
    Ok(PacketReading {
        packets: PacketList { births, sources, destinations },
        sizes: rows.sizes,
        notes,
    })
}

/// The layout that the first lines show. A title may stand above a header or above events, but not
/// above bare rows.
fn find_layout(lines: &mut Lines) -> Result<Layout, PacketError> {
    /// The most lines of a title.
    const TITLE: usize = 20;
    let mut others = Vec::new();
    while let Some((line, text)) = lines.next()? {
        match Layout::shown_by(line, text) {
            // Below a header that was not understood, the order of the cells is unknown.
            Some(Layout { form: Form::Bare, .. }) if !others.is_empty() => break,
            Some(layout) => return Ok(layout),
            None if comment(text).is_some() => {}
            None if others.len() == TITLE => break,
            None => others.push(PacketError::Row { line, text: excerpt(text) }),
        }
    }
    Err(others.into_iter().next().unwrap_or(PacketError::NoPackets))
}

/// The packets in the order of the file.
#[derive(Default)]
struct Rows {
    /// Each one's line and the cell with its time.
    times: Vec<TimeCell>,
    /// Their sources and their destinations.
    roles: [Vec<u32>; 2],
    sizes: Option<[f64; 2]>,
}

impl Rows {
    fn read(
        lines: &mut Lines,
        layout: &Layout,
        trace: Option<&Reading>,
    ) -> Result<Self, PacketError> {
        let (mut rows, mut nodes) = (Self::default(), Nodes::new(trace));
        let (mut splitter, mut cells) = (Splitter::new(layout.separator), Cells::default());
        while let Some((line, text)) = lines.next()? {
            // Files that were joined repeat their header.
            let is_head = match &layout.form {
                Form::Headed { line: header_line, text: header } => {
                    line < *header_line || text == header
                }
                Form::Bare | Form::Events => false,
            };
            if is_head || comment(text).is_some() {
                continue;
            }
            splitter.split(text, &mut cells).map_err(|fault| fault.at(line))?;
            let event = cells.get(1);
            let is_other_event =
                layout.form == Form::Events && is_event(event) && event != CREATION_EVENT;
            if cells.len() == 0 || is_other_event {
                continue;
            }
            let is_misfit = match layout.form {
                Form::Headed { .. } => cells.len() > layout.width,
                Form::Bare => cells.len() != 3,
                Form::Events => event != CREATION_EVENT,
            };
            if is_misfit || layout.places.iter().any(|&place| cells.get(place).is_empty()) {
                return Err(PacketError::Row { line, text: excerpt(text) });
            }
            rows.add(line, &cells, layout, &mut nodes)?;
        }
        if rows.times.is_empty() { Err(PacketError::NoPackets) } else { Ok(rows) }
    }

    fn add(
        &mut self,
        line: u64,
        cells: &Cells,
        layout: &Layout,
        nodes: &mut Nodes,
    ) -> Result<(), PacketError> {
        let (earlier, mut named) = (self.times.len(), Vec::new());
        if earlier as u64 == MAX_PACKETS {
            return Err(PacketError::TooMany);
        }
        let [time, source, destination] = layout.places.map(|place| cells.get(place));
        let roles = [("sources", source), ("destinations", destination)];
        for ((role, cell), all) in roles.into_iter().zip(&mut self.roles) {
            let own = nodes.named(cell, line)?;
            let first = all.len().checked_div(earlier).unwrap_or(own.len().max(1));
            if own.len() != first {
                return Err(PacketError::Unlike { line, role, own: own.len(), first });
            }
            all.extend(own);
            named.extend_from_slice(own);
        }
        named.sort_unstable();
        if named.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(PacketError::Twice { line });
        }
        if let Some(cell) = layout.size.map(|place| cells.get(place)).filter(|it| !it.is_empty()) {
            let no_size = || PacketError::Value { line, text: excerpt(cell), what: "size" };
            let size = bytes(cell).ok_or_else(no_size)?;
            let [least, greatest] = self.sizes.unwrap_or([size; 2]);
            self.sizes = Some([least.min(size), greatest.max(size)]);
        }
        self.times.push((line, time.into()));
        Ok(())
    }
}

/// A size, which the ONE simulator may write as `250k` or `1MiB`.
fn bytes(cell: &[u8]) -> Option<f64> {
    const UNITS: [(&str, f64); 7] = [
        ("k", 1e3),
        ("M", 1e6),
        ("G", 1e9),
        ("kiB", 1024.0),
        ("MiB", 1_048_576.0),
        ("GiB", 1_073_741_824.0),
        ("", 1.0),
    ];
    let (digits, unit) =
        UNITS.iter().find_map(|(name, unit)| Some((cell.strip_suffix(name.as_bytes())?, unit)))?;
    number(digits, Mark::Point).map(|count| count * unit).filter(|&size| size >= 0.0)
}
