//! Times calls from Python against whole runs of the program.

use std::path::Path;

use crate::Result;
use crate::ours::{Run, spec, timed};
use crate::process;

/// For each question: its name, a call's time as a share of a run's, and the most that is allowed.
pub fn ratios(program: &Path, python: &Path) -> Result<Vec<(&'static str, f64, f64)>> {
    /// The same code takes this much longer in one timing than in the next.
    const AS_FAST: f64 = 1.05;
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("python_calls.py");
    let questions = [
        ("Python, a small exact question", spec(50.0, "", "optimal", "exact", 1.0), "200", 0.05),
        ("Python, a long simulation", spec(1000.0, "", "timer", "simulate", 1e6), "1", AS_FAST),
    ];
    let ratio = |(name, spec, calls, most): (_, String, &str, f64)| {
        let cost = Run::new(program, &spec, 1)?.get("cost")?;
        let call = process::best(|| {
            let usage = process::run(python, [script.as_os_str(), spec.as_ref(), calls.as_ref()])?;
            match usage.numbers()?[..] {
                [same, processor] if same == cost => Ok(process::Usage { processor, ..usage }),
                _ => Err("the wheel and the program disagree".into()),
            }
        })?;
        Ok((name, call.processor / timed(program, &spec, 1)?.processor, most))
    };
    questions.into_iter().map(ratio).collect()
}
