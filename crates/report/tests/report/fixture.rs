//! Results whose numbers a reader can work out by hand.

use std::collections::BTreeMap;

use relaylab_model::path::{Path, PathPoint};
use relaylab_model::results::{Cell, Column, Key, Measure, Results, Row};
use relaylab_model::verdict::Finding;
use relaylab_model::{
    Answer, Job, Method, Network, Outcome, Parameters, Policy, Relaying, Request,
};
use relaylab_report::{Report, Subject, jobs, preflight};
use relaylab_spec::Problem;
use relaylab_spec::outputs::Outputs;

pub(crate) const NODES: Column = Column::Key(Key::Nodes);
pub(crate) const COST: Column = Column::Measure(Measure::Cost);
pub(crate) const GAP: Column = Column::Measure(Measure::CostGap);
pub(crate) const REACHED: Column = Column::Measure(Measure::Reached);

/// The paper's scaled example at some size.
pub(crate) fn network(nodes: u64) -> Network {
    let parameters = Parameters {
        destinations: nodes / 5,
        relays: nodes - nodes / 5,
        sources: nodes / 5,
        target: 0.8,
        meeting_rate: 0.05 / nodes as f64,
        copy_cost: 50.0 / nodes as f64,
        relaying: Relaying::Epidemic,
    };
    Network::new(parameters).unwrap()
}

/// For each size K, the optimal policy costs 1000/K and the timer a quarter more.
pub(crate) fn sweep(sizes: impl IntoIterator<Item = u64>) -> Results {
    let columns = Column::STANDARD.into_iter().chain([GAP, REACHED]).collect();
    let mut results = Results { columns, axes: vec![NODES], ..Results::default() };
    for (point, nodes) in sizes.into_iter().enumerate() {
        for (policy, gap) in [(Policy::Optimal, 0.0), (Policy::Timer, 0.25)] {
            let cells = vec![
                (NODES, Cell::Count(nodes)),
                (Column::Key(Key::Target), Cell::Number(0.8)),
                (Column::Policy, policy.name().into()),
                (Column::Method, "exact".into()),
                (COST, Cell::Number((1.0 + gap) * 1000.0 / nodes as f64)),
                (GAP, Cell::Number(gap)),
            ];
            let request = Request::new(network(nodes), policy, Method::Exact);
            results.rows.push(Row { point, request, cells });
        }
    }
    results
}

/// Costs of 20 and 25 at K = 50, and of 5 and 6.25 at K = 200.
pub(crate) fn small() -> Results {
    sweep([50, 200])
}

pub(crate) fn set(row: &mut Row, column: Column, cell: Cell) {
    row.cells.retain(|known| known.0 != column);
    row.cells.push((column, cell));
}

fn subject(outputs: &Outputs) -> Subject<'_> {
    Subject { name: "study", title: None, description: None, seed: 1, overrides: &[], outputs }
}

/// Each path is a straight line, and each delay is uniform on [0, 100].
fn outcome(job: &Job) -> Outcome {
    let at = |t: f64| PathPoint { t, x: t / 500.0, y: 0.2 + t / 250.0 };
    let Job::Evaluate(request) = job else {
        let points = [0.0, 50.0, 100.0].map(at).to_vec();
        return Outcome::Path(Path { points, stop: at(30.0), delivery: at(80.0) });
    };
    let mut answer = Answer::default();
    request
        .quantiles
        .iter()
        .for_each(|&level| answer.push(Measure::quantile(level), 100.0 * level));
    Outcome::Answer(answer)
}

fn outline(results: &Results) -> Results {
    let mut outline = results.clone();
    outline.rows.iter_mut().for_each(|row| row.cells.retain(|cell| !cell.0.is_computed()));
    outline
}

/// What is refused before the work, given checks named `limit` and `same`.
pub(crate) fn before(spec: &str, results: &Results) -> Result<Vec<Job>, Problem> {
    let (outputs, outline) = (Outputs::parse(spec)?, outline(results));
    preflight(&subject(&outputs), &outline, &[("limit", "fluid-limit"), ("same", "agreement")])?;
    Ok(jobs(&subject(&outputs), &outline))
}

/// Goes through the runner's steps, and hands the report to `read`.
pub(crate) fn with_report<T>(
    spec: &str,
    results: &Results,
    findings: &[Finding],
    read: impl FnOnce(&Report) -> T,
) -> Result<T, Problem> {
    let outcomes: Vec<Outcome> = before(spec, results)?.iter().map(outcome).collect();
    let outputs = Outputs::parse(spec)?;
    Report::new(&subject(&outputs), results, findings, &outcomes).map(|report| read(&report))
}

pub(crate) fn texts(report: &Report) -> BTreeMap<String, String> {
    let files = report.files().unwrap().into_iter();
    files.map(|(name, bytes)| (name, String::from_utf8_lossy(&bytes).into_owned())).collect()
}

pub(crate) fn files(spec: &str, results: &Results) -> BTreeMap<String, String> {
    with_report(spec, results, &[], texts).unwrap()
}

#[track_caller]
pub(crate) fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "no `{wanted}` in:\n{text}");
}
