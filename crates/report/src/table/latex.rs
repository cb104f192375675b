//! Tables in LaTeX, with booktabs.
//!
//! Only TeX knows the paper's fonts and widths, so the file measures its own `tabular` and takes
//! one column or both. A table that would not fit a page even so is cut into parts here.

use std::ops::Range;

use super::split::{self, part};
use super::tabular::{Entry, Spanner, Tabular, typeset_width};
use crate::numeral::Signs;
use crate::text::Text;

/// The lines of one part, which with a caption and notes fill most of a page.
const LINES_PER_PART: usize = 40;

/// The width of one part in digits: both columns of a journal's page, at `\small`.
const DIGITS_PER_PART: usize = 100;

/// The space between two columns, in digits.
const GUTTER: usize = 2;

/// LaTeX stops when about 50 floats wait for a page.
const MOST_PARTS: usize = 20;

/// A header or a cell with more characters than these is broken into lines.
const HEADER_WIDTH: usize = 16;
const CELL_WIDTH: usize = 32;
const MOST_LINES: usize = 8;

/// Places `\RelaylabBox` under the caption `#1` and over the notes `#2`. Inside a float or a box
/// it leaves the caption to the author.
const PLACE: &str = r"\ifdefined\RelaylabBox\else\newsavebox\RelaylabBox\fi
\begingroup
\def\RelaylabPad#1#2{\sbox0{$#1$}\kern-\wd0\kern#2\relax}%
\def\RelaylabFit#1{\ifdim\wd\RelaylabBox>\linewidth\ifdefined\resizebox
    \PackageWarning{relaylab}{A table was scaled down to fit}%
    \sbox\RelaylabBox{\resizebox{\linewidth}{!}{\usebox\RelaylabBox}}\fi\fi
  \usebox\RelaylabBox
  \ifx\relax#1\relax\else\par\smallskip\parbox{\linewidth}{\centering\footnotesize#1}\fi}%
\long\def\RelaylabPlace#1#2{\ifnum0\ifinner1\fi\ifcsname @captype\endcsname1\fi>0 \RelaylabFit{#2}%
  \else\ifdim\wd\RelaylabBox>\linewidth
    \begin{table*}[tbp]\centering#1\smallskip\RelaylabFit{#2}\end{table*}%
  \else\begin{table}[tbp]\centering#1\smallskip\RelaylabFit{#2}\end{table}\fi\fi}%
";

pub(super) fn file(tabular: &Tabular, caption: &Text, label: &str) -> String {
    let blocks = blocks(tabular);
    let mut parts: Vec<Tabular> = pages(tabular)
        .into_iter()
        .flat_map(|rows| blocks.iter().map(move |columns| part(tabular, rows.clone(), columns)))
        .collect();
    let mut notes = tabular.notes.clone();
    if parts.len() > MOST_PARTS {
        parts.truncate(MOST_PARTS);
        notes.push("The table is too large to show whole; its CSV holds the rest.".into());
    }
    let notes = Text::join(notes, " ").latex();
    let parts = parts.iter().enumerate().map(|(at, part)| {
        let caption = match at {
            0 => format!("\\caption{{{}}}\\label{{{label}}}", caption.latex()),
            _ => format!("{{\\small\\tablename~\\ref{{{label}}}, continued\\par}}"),
        };
        format!("\\sbox\\RelaylabBox{{\\small\\tabcolsep=4.5pt\n{}}}%\n\\RelaylabPlace{{{caption}}}{{{notes}}}%\n", body(part))
    });
    format!("{PLACE}{}\\endgroup\n", parts.collect::<Vec<_>>().join("\\par\\medskip\n"))
}

fn lines(text: &Text, width: usize) -> Vec<Text> {
    text.wrap(MOST_LINES, |line| line.latex_width() <= width)
}

/// Splits the rows into runs that fit a page.
fn pages(tabular: &Tabular) -> Vec<Range<usize>> {
    let height = |row: &Vec<Entry>| {
        let texts = row.iter().map(|entry| match entry {
            Entry::Text(text) => lines(text, CELL_WIDTH).len(),
            _ => 1,
        });
        texts.max().unwrap_or(1)
    };
    split::runs(&tabular.rows.iter().map(height).collect::<Vec<_>>(), LINES_PER_PART)
}

/// Splits the columns of values into blocks that fit a page beside the stub.
fn blocks(tabular: &Tabular) -> Vec<Vec<usize>> {
    let widest =
        |text: &Text, width| lines(text, width).iter().map(Text::latex_width).max().unwrap_or(0);
    let widths: Vec<usize> = (0..tabular.headers.len())
        .map(|at| {
            let cells = tabular.rows.iter().map(|row| match &row[at] {
                Entry::Missing => 1,
                Entry::Text(text) => widest(text, CELL_WIDTH),
                Entry::Number(numeral) => {
                    typeset_width(numeral, &numeral.write(Signs::Unicode)).div_ceil(100)
                }
            });
            let header = tabular.headers[at].last().map(|text| widest(text, HEADER_WIDTH));
            cells.chain(header).max().unwrap_or(0) + GUTTER
        })
        .collect();
    let stub: usize = widths[..tabular.stub].iter().sum();
    let room = DIGITS_PER_PART.saturating_sub(stub).max(DIGITS_PER_PART / 3);
    split::blocks(tabular, room, |columns| columns.iter().map(|&at| widths[at]).sum())
}

/// Text on as many lines as it needs, in a cell whose `position` is `t` or `b`.
fn stacked(text: &Text, width: usize, position: char, alignment: char) -> String {
    match &lines(text, width).iter().map(Text::latex).collect::<Vec<_>>()[..] {
        [line] => line.clone(),
        lines => format!(
            "\\begin{{tabular}}[{position}]{{@{{}}{alignment}@{{}}}}{}\\end{{tabular}}",
            lines.join(r"\\")
        ),
    }
}

fn body(tabular: &Tabular) -> String {
    let count = tabular.headers.len();
    let alignments: Vec<char> =
        (0..count).map(|at| if tabular.is_text(at) { 'l' } else { 'r' }).collect();
    let mut out = format!("\\begin{{tabular}}{{{}}}\n\\toprule\n", String::from_iter(&alignments));
    let (header_rows, tails) =
        (tabular.header_rows(), tabular.tails(Signs::Unicode, typeset_width));
    for (level, row) in header_rows.iter().enumerate() {
        let is_last = level + 1 == header_rows.len();
        let cell = |Spanner { text, columns }: &Spanner| {
            // Over numbers whose right edge is ragged, a header is centred.
            if is_last && tails[columns.start].is_none() {
                return stacked(text, HEADER_WIDTH, 'b', alignments[columns.start]);
            }
            let text = stacked(text, HEADER_WIDTH * columns.len(), 'b', 'c');
            format!("\\multicolumn{{{}}}{{c}}{{{text}}}", columns.len())
        };
        out += &format!("{} \\\\\n", row.iter().map(cell).collect::<Vec<_>>().join(" & "));
        for Spanner { columns, .. } in
            row.iter().filter(|spanner| !is_last && !spanner.text.is_empty())
        {
            out += &format!("\\cmidrule(lr){{{}-{}}}\n", columns.start + 1, columns.end);
        }
    }
    out += "\\midrule\n";
    let runs: Vec<_> = tabular.rows.chunk_by(|a, b| tabular.stub < 2 || a[0] == b[0]).collect();
    let runs = runs.iter().map(|rows| {
        let rows = rows.iter().map(|row| {
            let cells: Vec<_> =
                row.iter().zip(&tails).map(|(entry, &tail)| cell(entry, tail)).collect();
            format!("{} \\\\\n", cells.join(" & "))
        });
        rows.collect::<String>()
    });
    let runs: Vec<String> = runs.collect();
    // Space between short runs would add more height than order.
    let spaced = runs.len() * 2 <= tabular.rows.len() && runs.len() <= LINES_PER_PART / 4;
    out + &runs.join(if spaced { "\\addlinespace\n" } else { "" }) + "\\bottomrule\n\\end{tabular}"
}

/// A number is padded so that what follows its point has the column's one width, if that is needed
/// to line the points up. A digit is half an em wide.
fn cell(entry: &Entry, tail_width: Option<usize>) -> String {
    match entry {
        Entry::Missing => "--".to_owned(),
        Entry::Text(text) => stacked(text, CELL_WIDTH, 't', 'l'),
        Entry::Number(numeral) => {
            let (head, tail) = numeral.halves(Signs::Latex);
            let styled = |part: &str| {
                if numeral.bold { format!("\\mathbf{{{part}}}") } else { part.to_owned() }
            };
            let padding = tail_width.map(|width| {
                format!(
                    "\\RelaylabPad{{{}}}{{{:.2}em}}",
                    styled(&if tail.starts_with(' ') {
                        format!("{{}}{tail}")
                    } else {
                        tail.clone()
                    }),
                    width as f64 / 200.0
                )
            });
            format!("${}${}", styled(&format!("{head}{tail}")), padding.unwrap_or_default())
        }
    }
}
