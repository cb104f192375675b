//! Problems that name the table, the figure or the macro at fault.

use relaylab_experiment::{Cell, Problem, Results, Row, Span};

/// The table, figure or macro that a problem is about.
pub(crate) struct Owner<'a> {
    pub(crate) kind: &'static str,
    pub(crate) name: &'a str,
    pub(crate) span: &'a Span,
}

impl Owner<'_> {
    pub(crate) fn problem(&self, complaint: impl AsRef<str>, remedy: impl Into<String>) -> Problem {
        self.problem_at(self.span, complaint, remedy)
    }

    pub(crate) fn problem_at(
        &self,
        span: &Span,
        complaint: impl AsRef<str>,
        remedy: impl Into<String>,
    ) -> Problem {
        Problem::new(span, format!("{} `{}` {}", self.kind, self.name, complaint.as_ref()), remedy)
    }

    /// Blames two rows that land in one place. `keys` names the keys of the spec to which a column
    /// could be added to tell them apart. It is empty if there are none.
    pub(crate) fn clash(&self, results: &Results, [a, b]: [Row; 2], keys: &str) -> Problem {
        let columns = results.identifying_columns().into_iter().chain(results.columns.clone());
        let Some(column) = columns.into_iter().find(|&column| a.place(column) != b.place(column))
        else {
            return self.problem("has one row twice", "remove the repeat from the sweep or [run]");
        };
        let [first, second] = [a, b].map(|row| match row.place(column) {
            Cell::Empty => "none".to_owned(),
            cell => cell.to_string(),
        });
        let pick = format!("pick one `{column}` with `where`");
        self.problem(
            format!(
                "has two rows in one place, which `{column}` tells apart ({first} and {second})"
            ),
            if keys.is_empty() { pick } else { format!("add `{column}` to {keys}, or {pick}") },
        )
    }
}
