//! The target for tuning: its time beside that of one row of the same rule.

use std::path::{Path, PathBuf};

use crate::ours::timed;
use crate::{Result, Scores};

pub fn run(program: &Path, scores: &mut Scores) -> Result<()> {
    let Some(traces) = std::env::var_os("RELAYLAB_TRACES").map(PathBuf::from) else {
        println!("\nTuning is left out: RELAYLAB_TRACES names no folder of public traces.");
        return Ok(());
    };
    let path = std::path::absolute(traces.join("workplace_InVS_tij.dat.zip"))?;
    let seconds = |parameters: &str| -> Result<f64> {
        let spec = format!(
            "trace = {{ path = {path:?}, horizon = '1d', cap_delay = true }}
            network = {{ destinations = 5, sources = 1, target = 0.6, copy_cost = 300 }}
            [run]
            min_reached = 0
            [[run.policies]]
            name = 'busier'
            copy_if = 't < age and relay_meetings > lead * holder_meetings'
            parameters = {{ {parameters} }}"
        );
        Ok(timed(program, &spec, 1)?.processor)
    };
    let row = seconds("age = 43200, lead = 1")?;
    let tuned = seconds("age.best = [0, 86400], lead.best = [0, 4]")?;
    let measured = format!("{:.1} × one row ({tuned:.1} s, {row:.2} s)", tuned / row);
    println!();
    scores.add("tuning two parameters on a trace", measured, "at most 40 ×", tuned <= 40.0 * row);
    Ok(())
}
