//! Times the solvers for classes, after comparing their optimum with Storm's.

use std::path::Path;

use crate::ours::{Run, timed};
use crate::{Programs, Result, Scores, process};

/// One bus to seven walkers.
const BUSES: &str = "class = [
  { name = 'walkers', destination_share = 0.2, relay_share = 0.7, source_share = 0.1 },
  { name = 'buses', relay_share = 0.1, activity = 5 },
]";

/// `more` goes into `[network]`.
fn spec(classes: &str, more: &str, policy: &str, method: &str) -> String {
    format!(
        "{classes}\n[network]\ntarget = 0.8\nscaled_meeting_rate = 0.05\nscaled_copy_cost = 100\n{more}\n\
         [run]\npolicies = ['{policy}']\nmethods = ['{method}']\n"
    )
}

/// Eight classes of rising activity, with destinations in each and the sources in the first.
fn eight_classes() -> String {
    let class = |at: u32| {
        let (sources, activity) = (if at == 0 { 0.02 } else { 0.0 }, 0.6 + 0.3 * f64::from(at));
        format!(
            "[[class]]\nname = 'c{at}'\ndestination_share = 0.025\nrelay_share = 0.1\n\
             source_share = {sources}\nactivity = {activity}\n"
        )
    };
    (0..8).map(class).collect()
}

fn compare_with_storm(programs: &Programs, relaying: &str) -> Result<()> {
    /// Storm's own precision.
    const PRECISION: f64 = 1e-6;
    let spec = spec(
        BUSES,
        &format!("nodes = 200\nmixing = 0.5\nrelaying = '{relaying}'"),
        "optimal",
        "exact",
    );
    let folder = tempfile::tempdir()?;
    let (path, model) = (folder.path().join("buses.toml"), folder.path().join("buses.prism"));
    std::fs::write(&path, &spec)?;
    let arguments = ["export".as_ref(), "prism".as_ref(), path.as_os_str()];
    std::fs::write(&model, process::run(&programs.relaylab, arguments)?.output)?;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("storm.py");
    let theirs = process::run(&programs.python, [&script, &model])?.numbers()?[0];
    let ours = Run::new(&programs.relaylab, &spec, 1)?.get("cost")?;
    println!("{relaying} optimum with classes at K = 200: Storm {theirs:.10}, relaylab {ours:.10}");
    if (ours / theirs - 1.0).abs() > PRECISION {
        Err("Storm and relaylab disagree".into())
    } else {
        Ok(())
    }
}

/// `unit` is S: Storm's time for the paper's optimum.
pub fn run(programs: &Programs, unit: f64, scores: &mut Scores) -> Result<()> {
    const MEGABYTES: f64 = 150.0;
    println!();
    ["epidemic", "two-hop"].into_iter().try_for_each(|it| compare_with_storm(programs, it))?;
    for (name, spec, most) in [
        ("classes: optimal, K = 2,000", spec(BUSES, "nodes = 2000", "optimal", "exact"), 1.5),
        ("classes: timer, K = 400", spec(BUSES, "nodes = 400", "timer", "exact"), 1.0),
        ("classes: best-timer, K = 400", spec(BUSES, "nodes = 400", "best-timer", "exact"), 1.0),
        (
            "classes: eight fluid stop times",
            spec(&eight_classes(), "nodes = 1000", "timer", "fluid"),
            0.5,
        ),
    ] {
        let usage = timed(&programs.relaylab, &spec, 1)?;
        let measured = format!(
            "{:.3} S ({:.3} s), {:.0} MB",
            usage.processor / unit,
            usage.processor,
            usage.megabytes
        );
        let holds = usage.processor <= most * unit && usage.megabytes <= MEGABYTES;
        scores.add(name, measured, &format!("{most} S, {MEGABYTES} MB"), holds);
    }
    Ok(())
}
