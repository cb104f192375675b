//! The pages, the index and the files of raw results.

use relaylab_experiment::check::CheckKind;
use relaylab_experiment::verdict::{Evidence, Finding, Verdict};
use relaylab_experiment::{Cell, Column};
use relaylab_report::{IndexEntry, Report, ReportSpec, index};
use relaylab_spec::read_outputs;

use crate::fixture::*;

pub(crate) fn finding(name: &str) -> Finding {
    let rows = vec![vec![Cell::Count(50), Cell::Number(0.123456789)]];
    Finding {
        name: name.to_owned(),
        kind: CheckKind::FluidLimit,
        expects_failure: false,
        verdict: Verdict::Fail,
        reason: "The error does not fall.".to_owned(),
        noticeable_error: None,
        evidence: vec![Evidence {
            title: "Errors".to_owned(),
            headers: vec!["K".into(), "error".into()],
            rows,
        }],
        convergence: Vec::new(),
    }
}

#[test]
fn a_verdict_comes_with_its_evidence_rounded_on_the_page_and_whole_in_json() {
    let files = with_report("", &small(), &[finding("limit")], texts).unwrap();
    assert_has(&files["README.md"], "### limit: fail\n\nThe error does not fall.");
    assert_has(&files["README.md"], "|  50 | 0.1235 |");
    let checks: serde_json::Value = serde_json::from_str(&files["checks.json"]).unwrap();
    assert_eq!(checks[0]["verdict"], "fail");
    assert_eq!(checks[0]["evidence"][0]["rows"][0][1], 0.123456789);
}

#[test]
fn a_users_text_never_becomes_markup() {
    const TEXT: &str = "<script>\n\\input{x}\u{1b}[2J";
    let spec = "[[figure]]\nname = 'f'\nx = 'nodes'\ny = 'cost'\nseries = 'policy'";
    let (outputs, mut results) = (read_outputs(spec).unwrap(), small());
    set(&mut results.rows[0], Column::Policy, TEXT.into());
    let mut results = results.finished();
    results.notes.push(TEXT.to_owned());
    let (overrides, findings) = ([TEXT.to_owned()], [finding(TEXT)]);
    let report_spec = ReportSpec {
        provenance: &Default::default(),
        name: TEXT,
        title: Some(TEXT),
        description: Some(TEXT),
        seed: 1,
        overrides: &overrides,
        outputs: &outputs,
    };
    let report = Report::new(&report_spec, &results, &findings, &[]).unwrap();
    assert!(!report.summary().contains('\u{1b}'));
    let index = index(&[report.index_entry()]).into_iter();
    for (name, text) in texts(&report)
        .into_iter()
        .chain(index.map(|file| (file.0, String::from_utf8(file.1).unwrap())))
    {
        match name.rsplit('.').next() {
            Some("html" | "svg" | "md") => assert!(!text.contains("<script"), "{name}"),
            Some("tex") => assert!(
                text.lines().all(|line| line.starts_with('%') || !line.contains(r"\input")),
                "{name}"
            ),
            _ => {}
        }
    }
    assert_has(&texts(&report)["README.md"], "overridden with --set &lt;script&gt;");
}

#[test]
fn the_index_links_each_report_and_counts_its_verdicts() {
    let entry =
        IndexEntry { name: "a b".to_owned(), passed: 2, failed: 1, ..IndexEntry::default() };
    let files = index(&[entry]);
    assert_has(
        &String::from_utf8_lossy(&files[0].1),
        "| [a b](a%20b/README.md) |  | 1 fail, 2 pass |",
    );
    assert_has(&String::from_utf8_lossy(&files[1].1), "href=\"a%20b/index.html\"");
}

#[test]
fn the_csv_and_the_parquet_file_hold_the_same_bits() {
    let costs = [0.1 + 0.2, 1e-300, 2.0, f64::MAX];
    let mut results = small();
    results.rows.iter_mut().zip(costs).for_each(|(row, cost)| set(row, COST, Cell::Number(cost)));
    let csv = &files("", &results)["results.csv"];
    let at = csv.lines().next().unwrap().split(',').position(|name| name == "cost").unwrap();
    assert!(
        csv.lines()
            .skip(1)
            .map(|line| line.split(',').nth(at).unwrap().parse::<f64>().unwrap())
            .eq(costs)
    );

    let files = with_report("", &results, &[], |report| report.files().unwrap()).unwrap();
    let parquet = files.into_iter().find(|file| file.0 == "results.parquet").unwrap().1;
    let frame = relaylab_report::frame_of_parquet(&parquet).unwrap();
    assert!(frame["cost"].f64().unwrap().iter().eq(costs.map(Some)));
    assert_eq!((frame["nodes"].i64().unwrap().get(2), frame["delay"].null_count()), (Some(200), 4));
}

#[test]
fn a_page_leads_with_the_verdicts_and_the_figure_and_the_index_shows_that_figure() {
    let spec = "[[figure]]\nname = 'f'\nx = 'nodes'\ny = 'cost'\nseries = 'policy'";
    let read = |report: &Report| (texts(report), report.index_entry());
    let (files, entry) = with_report(spec, &small(), &[finding("limit")], read).unwrap();
    let headings: Vec<&str> =
        files["README.md"].lines().filter_map(|line| line.strip_prefix("## ")).collect();
    assert_eq!(headings, ["Verdicts", "Figures", "Tables", "Evidence", "Parameters"]);
    assert_has(&String::from_utf8_lossy(&index(&[entry])[1].1), "<img src=\"study/figures/f.svg\"");
}
