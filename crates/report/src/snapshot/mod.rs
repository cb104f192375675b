//! The accepted numbers of a table, a figure or a macro, and how they differ from today's.
//!
//! A snapshot is a text snapshot of insta. Its first line names the columns and each further line
//! is a row, with ` | ` between cells and ` || ` between a row's place and its values. Names are
//! JSON strings, numbers are unrounded, and `-` is an empty cell. Users commit these files, so
//! the format must stay readable by every later version.

mod compare;
mod difference;
mod lines;
mod origin;

pub use difference::Difference;
pub use lines::Damage;
pub use origin::Origin;

use crate::sheet::Sheet;

/// Today's numbers of one table, figure or macro.
#[derive(Clone, Debug)]
pub struct Snapshot {
    kind: &'static str,
    name: String,
    sheet: Sheet,
}

impl Snapshot {
    pub(crate) fn new(kind: &'static str, name: &str, sheet: Sheet) -> Self {
        Self { kind, name: name.to_owned(), sheet }
    }

    /// A name that no other snapshot of the spec has, such as `table-costs.snap`.
    pub fn file_name(&self) -> String {
        format!("{}-{}.snap", self.kind, self.name)
    }

    /// What it is of, such as ``table `costs` ``.
    pub fn owner(&self) -> String {
        format!("{} `{}`", self.kind, self.name)
    }

    /// Whether it is of a macro.
    pub fn is_macro(&self) -> bool {
        self.kind == "macro"
    }

    fn head(&self, origin: &Origin) -> String {
        format!(
            "---\nsource: relaylab\nexpression: {} {}\n{}---\n",
            self.kind,
            self.name,
            origin.lines()
        )
    }

    /// The content of its file.
    pub fn text(&self, origin: &Origin) -> String {
        let mut text = self.head(origin);
        let rows = (0..self.sheet.height()).map(|row| lines::row(&self.sheet, row));
        text.extend([lines::header(&self.sheet)].into_iter().chain(rows).map(|line| line + "\n"));
        text
    }

    /// A stored file's own numbers under a new head.
    pub fn with_origin(&self, stored: &str, origin: &Origin) -> String {
        let mut text = self.head(origin);
        text.extend(lines::body_of(stored).flat_map(|line| [line, "\n"]));
        text
    }

    /// How today's numbers differ from those in the text of a file, beyond a relative tolerance.
    pub fn compare(&self, stored: &str, tolerance: f64) -> Result<Vec<Difference>, Damage> {
        compare::differences(&self.sheet, stored, tolerance)
    }
}
