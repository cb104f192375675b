//! What a spec wants written: its tables, figures and macros.

mod caption;
mod figure;
mod shared;
mod table;

pub use caption::{Caption, Stretch};
pub use figure::{AxisOptions, Figure, FigureKind, HeatMap, Lines, Population};
pub use shared::{Heading, Named, Notation, Precision, Selection, TimeUnit, Vocabulary};
pub use table::{Aggregate, Best, Macro, Operand, Table};

use crate::column::Column;

/// A spec's tables, figures and macros.
#[derive(Clone, Debug, Default)]
pub struct Outputs {
    /// The tables. If there is none, the report makes one.
    pub tables: Vec<Table>,
    /// The figures.
    pub figures: Vec<Figure>,
    /// The macros.
    pub macros: Vec<Macro>,
}

impl Outputs {
    /// Every column that they name, each with its place.
    pub fn named_columns(&self) -> Vec<&Named> {
        let tables = self.tables.iter().flat_map(Table::named_columns);
        let figures = self.figures.iter().flat_map(Figure::named_columns);
        tables.chain(figures).chain(self.macros.iter().flat_map(Macro::named_columns)).collect()
    }

    /// Every column that they name, once.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = Vec::new();
        for named in self.named_columns() {
            if !columns.contains(&named.column) {
                columns.push(named.column);
            }
        }
        columns
    }
}
