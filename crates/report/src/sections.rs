//! What a spec's report says, and in which order.

use relaylab_experiment::verdict::{Evidence, Finding};
use relaylab_experiment::{Cell, Column, Results, Row};
use relaylab_wording::{brief, grouped};

use crate::names::{Names, Places};
use crate::numeral::{self, Numeral, Signs};
use crate::page::Block;
use crate::report::Report;
use crate::rows::{Groups, distinct};
use crate::table::{Entry, Tabular};
use crate::text::Text;

/// The rows of a table that a page shows.
const ROWS: usize = 100;

/// The rows of one piece of evidence, and the notes, that a page shows.
const EVIDENCE_ROWS: usize = 40;

/// A parameter with more values than this is given by its range.
const LISTED: usize = 8;

/// The page. `figures` are the blocks of the spec's figures.
pub(crate) fn blocks(report: &Report, figures: Vec<Block>) -> Vec<Block> {
    let Report { spec, results, findings, .. } = report;
    let paragraphs = spec.description.unwrap_or_default().split("\n\n").map(str::trim);
    let mut blocks: Vec<Block> = paragraphs
        .filter(|text| !text.is_empty())
        .map(|text| Block::Paragraph(text.into()))
        .collect();
    blocks.extend(report.override_notice().map(|notice| Block::Warning(notice.into())));
    let mut section = |title: &str, content: Vec<Block>| {
        if !content.is_empty() {
            blocks.push(Block::Heading(title.into()));
            blocks.extend(content);
        }
    };
    section("Parameters", vec![Block::Plain(Text::default(), parameters(results, spec.seed))]);
    section("Notes", notes(results));
    let verdicts = findings.iter().map(|finding| {
        let cells = [&*finding.name, finding.kind.name(), finding.verdict.name()];
        cells.map(|cell| Entry::Text(cell.into())).to_vec()
    });
    let verdicts = Tabular::simple(["Check", "Kind", "Verdict"], verdicts);
    let verdicts = (!findings.is_empty()).then(|| Block::Plain(Text::default(), verdicts));
    section("Verdicts", verdicts.into_iter().collect());
    section("Figures", figures);
    let tables = report.tables.iter().map(|grid| Block::Table {
        name: grid.name().to_owned(),
        caption: grid.caption(),
        tabular: grid.present(&report.caveats, ROWS),
    });
    section("Tables", tables.collect());
    let macros = report.macros.iter().map(|definition| {
        let command = format!("\\{}", definition.spec.name).into();
        let value = definition.text(&report.caveats, Signs::Unicode);
        [command, value, definition.meaning(results)].map(Entry::Text).to_vec()
    });
    let macros = Tabular::simple(["Macro", "Prints", "Is"], macros);
    let macros = (!macros.rows.is_empty()).then(|| Block::Plain(Text::default(), macros));
    section("Macros", macros.into_iter().collect());
    section("Evidence", findings.iter().flat_map(check).collect());
    blocks
}

fn parameters(results: &Results, seed: u64) -> Tabular {
    let (names, rows) = (Names::default(), results.rows().collect::<Vec<Row>>());
    let columns = results.columns.iter().filter(|column| !column.is_computed());
    let lines = columns.filter(|&&column| column != Column::PolicyValue).filter_map(|&column| {
        let mut keys = vec![column];
        let mut leaders = match column {
            Column::Policy => distinct(&rows, &[column, Column::PolicyValue]),
            _ => distinct(&rows, &keys),
        };
        if column == Column::Policy {
            keys.extend((leaders.len() <= 2 * LISTED).then_some(Column::PolicyValue));
            leaders = Groups::new(&leaders, &keys, &Default::default()).leaders;
        }
        leaders.retain(|row| row.get(column) != Cell::Empty);
        let count = leaders.len();
        let is_range = count > LISTED && !column.is_text();
        if is_range {
            let numbered =
                leaders.iter().map(|&row| (row.get(column).number().unwrap_or(0.0), row));
            let order = |a: &(f64, Row), b: &(f64, Row)| a.0.total_cmp(&b.0);
            let ends = [numbered.clone().min_by(order)?, numbered.max_by(order)?];
            leaders = ends.map(|end| end.1).into();
        }
        let places = Places::new(names, &keys, &leaders);
        let values = leaders.iter().take(ROWS).map(|&row| places.value(row, column));
        let text = match is_range {
            true => Text::from(format!("{} values from ", grouped(count as u64)))
                .then(Text::join(values, " to ")),
            false => Text::join(values, ", ").then(if count > ROWS { ", …" } else { "" }),
        };
        (count > 0).then(|| vec![Entry::Text(names.column(column)), Entry::Text(text)])
    });
    let seed = vec![Entry::Text("Seed".into()), Entry::Text(seed.to_string().into())];
    Tabular::simple(["Parameter", "Value"], lines.chain([seed]))
}

/// One of our messages. The backticks around its keys are for terminals.
fn sentence(message: &str) -> Text {
    message.replace('`', "").into()
}

fn notes(results: &Results) -> Vec<Block> {
    let mut notes: Vec<Text> =
        results.notes.iter().take(EVIDENCE_ROWS).map(|note| sentence(note)).collect();
    if results.notes.len() > notes.len() {
        notes.push(format!("And {} more.", results.notes.len() - notes.len()).into());
    }
    if notes.is_empty() { Vec::new() } else { vec![Block::List(notes)] }
}

fn check(finding: &Finding) -> Vec<Block> {
    let mut about =
        vec![sentence(&finding.reason).then(if finding.reason.ends_with('.') { "" } else { "." })];
    if finding.expects_failure {
        about.push("This is a negative control: it passes when the claim is rejected.".into());
    }
    let verdict = Block::Verdict(finding.verdict, (*finding.name).into(), Text::join(about, " "));
    [verdict].into_iter().chain(finding.evidence.iter().map(evidence)).collect()
}

fn evidence(evidence: &Evidence) -> Block {
    let rows = &evidence.rows[..evidence.rows.len().min(EVIDENCE_ROWS)];
    // A column of values as short as 0.01 holds settings, which trailing zeros would disguise.
    let is_setting = |at: usize| {
        let mut numbers = rows.iter().filter_map(|row| row.get(at)?.number());
        numbers.all(|number| brief(number, numeral::DIGITS.into()) == brief(number, 11))
    };
    let settings: Vec<bool> = (0..evidence.headers.len()).map(is_setting).collect();
    let entry = |(cell, &is_setting): (&Cell, &bool)| match *cell {
        Cell::Number(number) if is_setting => {
            Entry::Number(Numeral::parameter(number, numeral::DIGITS.into()))
        }
        _ => cell.into(),
    };
    let entries = rows.iter().map(|row| row.iter().zip(&settings).map(entry).collect());
    let mut tabular = Tabular::simple(evidence.headers.iter().map(String::as_str), entries);
    tabular.note_cut("rows", rows.len(), evidence.rows.len(), "checks.json");
    Block::Plain((*evidence.title).into(), tabular)
}
