//! Which cells of a line hold a packet's time, source, destination and size.

use crate::event_words::{LINK_EVENT, MESSAGE_EVENTS};
use crate::fields::Splitter;
use crate::lines::comment;
use crate::separator::Separator;
use crate::time::{Notation, TimeUnit};

/// The words for each column, in lower case and without what stands between them.
const TIME: [&str; 9] =
    ["time", "t", "timestamp", "birth", "born", "created", "creationtime", "start", "datetime"];
const SOURCE: [&str; 6] = ["source", "sources", "src", "from", "sender", "origin"];
const DESTINATION: [&str; 7] =
    ["destination", "destinations", "dst", "dest", "to", "receiver", "target"];
const SIZE: [&str; 3] = ["size", "packetsize", "bytes"];

/// Whether a row's second cell names an event of the ONE simulator. Only capitals count, since a
/// node may well be called `a` or `c`.
pub(super) fn is_event(cell: &[u8]) -> bool {
    cell == LINK_EVENT || MESSAGE_EVENTS.contains(&cell)
}

/// The kinds of file that hold packets.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    /// Rows below this header, which stands on this line.
    Headed { line: u64, text: Vec<u8> },
    /// Rows of just the three cells.
    Bare,
    /// `time C id from to size`, among other events.
    Events,
}

#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub(super) form: Form,
    pub(super) separator: Separator,
    /// The cells of the header.
    pub(super) width: usize,
    /// The places of the time, the source and the destination.
    pub(super) places: [usize; 3],
    pub(super) size: Option<usize>,
    /// The unit that the header gives for the times. Without one they are in that of the trace.
    pub(super) unit: Option<TimeUnit>,
    /// The names of the header's other columns.
    pub(super) unused: Vec<String>,
}

impl Layout {
    /// The layout that a line shows, if it is a header, an event or a row of three cells.
    pub(super) fn shown_by(line: u64, text: &[u8]) -> Option<Self> {
        let unheaded = |form, separator, places, size| Self {
            form,
            separator,
            width: 0,
            places,
            size,
            unit: None,
            unused: Vec::new(),
        };
        Separator::ALL.into_iter().find_map(|separator| {
            let cells = Splitter::new(separator).cells(comment(text).unwrap_or(text));
            match cells.to_vec()[..] {
                _ if let Some(layout) = Self::of_header(&cells.to_vec(), separator) => {
                    Some(Self { form: Form::Headed { line, text: text.to_vec() }, ..layout })
                }
                _ if comment(text).is_some() || Notation::any(cells.get(0)).is_none() => None,
                [_, event, _, _, ..] if is_event(event) => {
                    Some(unheaded(Form::Events, separator, [0, 3, 4], Some(5)))
                }
                [_, _, _] => Some(unheaded(Form::Bare, separator, [0, 1, 2], None)),
                _ => None,
            }
        })
    }

    fn of_header(cells: &[&[u8]], separator: Separator) -> Option<Self> {
        let names: Vec<_> = cells.iter().map(|cell| name_and_unit(cell)).collect();
        // The words are in order of how surely they mean the column.
        let find = |words: &[&str]| {
            words.iter().find_map(|word| names.iter().position(|(name, _)| name == word))
        };
        let (places, size) = ([find(&TIME)?, find(&SOURCE)?, find(&DESTINATION)?], find(&SIZE));
        let is_unused = |&place: &usize| {
            !places.contains(&place) && size != Some(place) && !cells[place].is_empty()
        };
        let unused = (0..cells.len())
            .filter(is_unused)
            .map(|place| String::from_utf8_lossy(cells[place]).into());
        let unit = names[places[0]].1;
        let (width, unused) = (cells.len(), unused.collect());
        Some(Self { form: Form::Bare, separator, width, places, size, unit, unused })
    }
}

/// A column's name without a last word such as `id` or `ms`, and the unit of time that this names.
fn name_and_unit(cell: &[u8]) -> (String, Option<TimeUnit>) {
    let text = String::from_utf8_lossy(cell).to_lowercase();
    let mut words: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let has_several = words.len() > 1;
    let is_aside = |word: &mut &str| {
        has_several
            && (["id", "ids", "node", "bytes"].contains(word) || TimeUnit::named(word).is_some())
    };
    let unit = words.pop_if(is_aside).and_then(TimeUnit::named);
    (words.concat(), unit)
}
