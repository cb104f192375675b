//! Time zones. Only an offset is read, since a name such as CST stands for several.

use std::borrow::Cow;
use std::sync::LazyLock;

use chrono::format::{Item, Parsed, StrftimeItems, parse};

/// The names by which a column of zones is told from one of roles, such as PAT and NUR.
const NAMES: &str = "UTC GMT BST IST WET WEST CET CEST MEZ MESZ EET EEST MSK EST EDT CST CDT MST \
                     MDT PST PDT AKST AKDT AST ADT HST JST KST AEST AEDT ACST ACDT AWST NZST NZDT";
const REGIONS: [&str; 7] =
    ["Africa/", "America/", "Asia/", "Australia/", "Europe/", "Pacific/", "US/"];

static OFFSET: LazyLock<Vec<Item>> = LazyLock::new(|| StrftimeItems::new("%#z").collect());

/// The seconds by which a zone is ahead of UTC, if it is given as an offset.
pub(crate) fn offset(zone: &str) -> Option<i32> {
    let universal = ["Z", "UTC", "GMT"]
        .into_iter()
        .find(|name| zone.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name)));
    let zone = &zone[universal.map_or(0, str::len)..];
    let zone: Cow<str> = match zone.as_bytes() {
        [] => return universal.map(|_| 0),
        // chrono wants two digits for the hours.
        [b'+' | b'-', _] | [b'+' | b'-', _, b':', ..] => {
            format!("{}0{}", &zone[..1], &zone[1..]).into()
        }
        _ => zone.into(),
    };
    let mut parsed = Parsed::new();
    parse(&mut parsed, &zone, OFFSET.iter()).ok()?;
    Some(parsed.to_fixed_offset().ok()?.local_minus_utc())
}

pub(crate) fn is_name(word: &[u8]) -> bool {
    NAMES.split(' ').any(|name| name.as_bytes() == word)
        || REGIONS.iter().any(|region| word.starts_with(region.as_bytes()))
}

/// Whether a cell is plainly a zone. A signal's strength is negative too, but has neither a zero in
/// front nor four digits.
pub(crate) fn is_offset(cell: &[u8]) -> bool {
    let has_form = matches!(
        cell,
        [b'+' | b'-', b'0', _]
            | [b'+' | b'-', b'0' | b'1', _, .., b'0', b'0']
            | [b'+' | b'-', b'0' | b'1', _, .., b'3', b'0']
            | [b'+' | b'-', b'0' | b'1', _, .., b'4', b'5']
            | [b'U' | b'G', _, _, b'+' | b'-', ..]
    );
    has_form && str::from_utf8(cell).is_ok_and(|zone| offset(zone).is_some())
}

/// Whether a cell that is a time ends in a zone.
pub(crate) fn is_stated(cell: &[u8]) -> bool {
    let clock = cell.iter().position(|&byte| byte == b':').map_or(&[][..], |colon| &cell[colon..]);
    clock.iter().any(|byte| b"+-ZzTt".contains(byte))
}

/// What the times of a file say of their zones.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Zones {
    /// Whether some time has a zone.
    has_stated: bool,
    /// Whether some time has a zone other than UTC.
    has_offset: bool,
    /// Whether some time has a clock and no zone.
    has_unstated: bool,
}

impl Zones {
    /// Takes a cell that is a time.
    pub(crate) fn add(&mut self, cell: &[u8]) {
        let is_universal = || {
            let endings = ["Z", "z", "UTC", "GMT", "+00", "+0000", "+00:00"];
            endings.iter().any(|ending| cell.ends_with(ending.as_bytes()))
        };
        if is_stated(cell) {
            self.add_stated(!is_universal());
        } else {
            self.has_unstated |= cell.contains(&b':');
        }
    }

    /// Takes a time whose zone is known.
    pub(crate) fn add_stated(&mut self, is_offset: bool) {
        self.has_stated = true;
        self.has_offset |= is_offset;
    }

    /// Whether one file's times are local ones with an offset, and the other's would be taken as UTC.
    pub(crate) fn clash_with(self, other: Self) -> bool {
        self.has_offset && other.has_unstated || other.has_offset && self.has_unstated
    }

    pub(crate) fn are_mixed(self) -> bool {
        self.has_stated && self.has_unstated
    }
}
