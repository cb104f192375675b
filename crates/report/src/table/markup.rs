//! Tables in Markdown and HTML.

use unicode_width::UnicodeWidthStr;

use super::plain::pad;
use super::tabular::{Entry, Tabular, typeset_width};
use crate::numeral::Signs;
use crate::text::Text;

/// A column's source is padded up to this width, so that one long cell does not pad all the rest.
const WIDEST_PADDING: usize = 40;

/// In a page, a cell with more characters may break into lines.
const LONGEST_UNBROKEN: usize = 22;

pub(crate) fn markdown(tabular: &Tabular) -> String {
    let tails = tabular.tails(Signs::Unicode, typeset_width);
    let entry = |(entry, widest): (&Entry, &Option<usize>)| match entry {
        Entry::Missing => "–".to_owned(),
        Entry::Text(text) => text.markdown(),
        Entry::Number(numeral) => {
            let (head, tail) = numeral.halves(Signs::Unicode);
            // Markdown cannot align points, but it keeps spaces as wide as a digit or a point.
            let halves =
                (widest.map_or(0, |widest| widest - typeset_width(numeral, &tail)) + 25) / 50;
            let room = "\u{2007}".repeat(halves / 2) + &"\u{2008}".repeat(halves % 2);
            let stars = if numeral.bold { "**" } else { "" };
            format!("{stars}{head}{tail}{stars}{room}")
        }
    };
    let headers =
        tabular.headers.iter().map(|path| Text::join(path.iter().cloned(), ": ").markdown());
    let mut lines: Vec<Vec<String>> = vec![headers.collect()];
    lines.extend(tabular.rows.iter().map(|row| row.iter().zip(&tails).map(entry).collect()));
    let columns: Vec<(usize, bool)> = (0..tabular.headers.len())
        .map(|at| {
            let widest = lines.iter().map(|line| line[at].width()).max().unwrap_or(0);
            (widest.clamp(3, WIDEST_PADDING), tabular.is_text(at))
        })
        .collect();
    let rule =
        |&(width, is_left): &(usize, bool)| "-".repeat(width - 1) + if is_left { "-" } else { ":" };
    lines.insert(1, columns.iter().map(rule).collect());
    let lines = lines.iter().map(|line| {
        let cells = line.iter().zip(&columns).map(|(cell, column)| pad(cell, column.0, column.1));
        format!("| {} |\n", cells.collect::<Vec<_>>().join(" | "))
    });
    let notes = Text::join(tabular.notes.iter().cloned(), " ");
    lines.chain((!notes.is_empty()).then(|| format!("\n{}\n", notes.markdown()))).collect()
}

pub(crate) fn html(tabular: &Tabular) -> String {
    let is_left: Vec<bool> = (0..tabular.headers.len()).map(|at| tabular.is_text(at)).collect();
    let class = |at: usize| if is_left[at] { " class=\"text\"" } else { "" };
    let mut out = "<div class=\"scroll\"><table>\n<thead>\n".to_owned();
    let header_rows = tabular.header_rows();
    for (level, row) in header_rows.iter().enumerate() {
        let cells = row.iter().map(|spanner| {
            let (text, span) = (spanner.text.html(), spanner.columns.len());
            if level + 1 == header_rows.len() {
                format!("<th{}>{text}</th>", class(spanner.columns.start))
            } else if text.is_empty() {
                format!("<th colspan=\"{span}\"></th>")
            } else {
                format!("<th colspan=\"{span}\" class=\"over\"><div>{text}</div></th>")
            }
        });
        out += &format!("<tr>{}</tr>\n", cells.collect::<String>());
    }
    out += "</thead>\n<tbody>\n";
    let tails = tabular.tails(Signs::Unicode, typeset_width);
    for row in &tabular.rows {
        let cells = row.iter().enumerate().map(|(at, entry)| {
            let content = match entry {
                Entry::Missing => "–".to_owned(),
                Entry::Text(text) if text.width() > LONGEST_UNBROKEN => {
                    format!("<div>{}</div>", text.html())
                }
                Entry::Text(text) => text.html(),
                Entry::Number(numeral) => {
                    let (head, mut tail) = numeral.halves(Signs::Html);
                    if let Some(widest) = tails[at] {
                        tail = format!(
                            "<span style=\"width:{:.1}ch\">{tail}</span>",
                            widest as f64 / 100.0
                        );
                    }
                    if numeral.bold { format!("<b>{head}{tail}</b>") } else { head + &tail }
                }
            };
            format!("<td{}>{content}</td>", class(at))
        });
        out += &format!("<tr>{}</tr>\n", cells.collect::<String>());
    }
    out += "</tbody>\n</table></div>\n";
    let notes = Text::join(tabular.notes.iter().cloned(), " ");
    if !notes.is_empty() {
        out += &format!("<p class=\"note\">{}</p>\n", notes.html());
    }
    out
}
