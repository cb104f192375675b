//! `macros.tex`: named numbers for a paper's running text.

use relaylab_experiment::outputs::Macro;
use relaylab_experiment::results::{Caveats, REACHED, Stage};
use relaylab_experiment::{Cell, Problem, Results, Row};

use crate::names::{self, Names, Places};
use crate::numeral::Signs;
use crate::rows::{self, Owner};
use crate::sheet::{Sheet, with_errors};
use crate::snapshot::Snapshot;
use crate::text::Text;

/// A macro and the row that it reads.
#[derive(Debug)]
pub(crate) struct Definition<'a> {
    pub(crate) spec: &'a Macro,
    row: Row<'a>,
}

impl<'a> Definition<'a> {
    pub(crate) fn new(
        spec: &'a Macro,
        results: &'a Results,
        stage: Stage,
    ) -> Result<Self, Problem> {
        let owner = Owner { kind: "macro", name: &spec.name, span: &spec.span };
        let picked = rows::pick(&owner, &spec.selection, results, stage)?;
        let (row, column) = (picked.rows[0], spec.value.column);
        if picked.is_certain && picked.rows.len() > 1 {
            return Err(owner.clash(results, [row, picked.rows[1]], ""));
        }
        if stage == Stage::Finished && row.get(column) == Cell::Empty && !row.is_void() {
            let place = row.describe(&results.identifying_columns());
            return Err(owner.problem_at(
                &spec.value.span,
                format!("has no value: `{column}` is empty at {place}"),
                "pick a row that has one with `where`",
            ));
        }
        Ok(Self { spec, row })
    }

    /// What it prints, with the share that reached the target if the number is only a bound.
    fn value(&self, caveats: &Caveats, signs: Signs) -> (Option<String>, Text) {
        let (column, notation) = (self.spec.value.column, &self.spec.notation);
        let Some(numeral) = names::result(self.row, column, notation, caveats) else {
            let cell = self.row.get(column);
            return (
                None,
                if cell == Cell::Empty { "n/a".into() } else { cell.to_string().into() },
            );
        };
        let numeral = if self.spec.shows_error { numeral } else { numeral.without_error() };
        let mut after = Text::from(if notation.percent && column.is_share() { "%" } else { "" });
        if let Some(reached) = names::result(self.row, REACHED, notation, caveats)
            && numeral.bound.is_some()
            && self.row.is_cut_off()
        {
            let reached = reached.without_error().write(Signs::Unicode);
            after = after
                .then(format!(" (reached {reached}{})", if notation.percent { "%" } else { "" }));
        }
        (Some(numeral.write(signs)), after)
    }

    /// What it prints, for a page or a terminal.
    pub(crate) fn text(&self, caveats: &Caveats, signs: Signs) -> Text {
        let (number, after) = self.value(caveats, signs);
        Text::from(number.unwrap_or_default()).then(after)
    }

    /// Which number it is.
    pub(crate) fn meaning(&self, results: &Results) -> Text {
        let names = Names::default();
        let place =
            Places::new(names, &results.identifying_columns(), &[self.row]).describe(self.row);
        Text::join([names.column(self.spec.value.column), place], ": ")
    }

    pub(crate) fn snapshot(&self, results: &Results) -> Snapshot {
        let mut values = vec![self.spec.value.column];
        if self.row.is_cut_off() && values != [REACHED] {
            values.push(REACHED);
        }
        let sheet = Sheet::of(results, &[self.row], &[], &with_errors(&[self.row], &values));
        Snapshot::new("macro", &self.spec.name, sheet)
    }
}

/// The file. Each macro works in text and in mathematics.
pub(crate) fn latex(definitions: &[Definition], caveats: &Caveats) -> String {
    let lines = definitions.iter().map(|definition| {
        let (number, after) = definition.value(caveats, Signs::Latex);
        let number = number.map(|number| format!("\\ensuremath{{{number}}}")).unwrap_or_default();
        let after = match after.latex() {
            short if short.is_empty() || short == r"\%" => short,
            words => format!("\\mbox{{{words}}}"),
        };
        format!("\\newcommand{{\\{}}}{{{number}{after}}}\n", definition.spec.name)
    });
    lines.collect()
}
