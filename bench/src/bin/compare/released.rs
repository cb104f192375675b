//! The targets against the first release, on huge networks with next to no replicates.

use crate::ours::Run;
use crate::{Programs, Result, Scores, process};

/// These runs take seconds each, so fewer of them are made.
const RUNS: usize = 3;
const SPEEDUP: f64 = 3.0;

fn spec(nodes: f64, policy: &str, replicates: u32) -> String {
    format!(
        "[network]\ndestinations = {}\nrelays = {}\nsources = 1\ntarget = 0.8\n\
         meeting_rate = 1e-9\ncopy_cost = 1e-7\n\
         [run]\npolicies = [{policy}]\nmethods = [\"simulate\"]\nreplicates = {replicates}\n",
        0.2 * nodes,
        0.8 * nodes
    )
}

pub fn run(programs: &Programs, scores: &mut Scores) -> Result<()> {
    println!();
    for (name, spec) in [
        ("two replicates, K = 1e8", spec(1e8, "\"optimal\"", 2)),
        ("spray, K = 1e7", spec(1e7, "{ spray = 100 }", 1)),
    ] {
        let mut costs = Vec::new();
        let sides = [&programs.first_release, &programs.relaylab];
        let [before, now] = process::best_in_turn(RUNS, |side| {
            let run = Run::new(sides[side], &spec, 1)?;
            costs.push(run.get("cost")?);
            Ok(run.usage)
        })?;
        if costs.iter().any(|&cost| cost != costs[0]) {
            return Err(format!("{name}: the draws are not those of the first release").into());
        }
        let ratio = before.processor / now.processor;
        let measured = format!("{ratio:.1} × ({:.2} s, {:.2} s)", now.processor, before.processor);
        scores.add(name, measured, &format!("{SPEEDUP} × the first release"), ratio >= SPEEDUP);
    }
    Ok(())
}
