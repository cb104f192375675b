//! `cargo xtask`: the repository's entry point and its chores.
//!
//! Any command that is not a chore is `relaylab`'s own, and runs through the same library code.

mod bench;
mod calibrate;
mod error;
#[cfg(test)]
mod manual;

use std::ffi::OsString;
use std::process::ExitCode;

const USAGE: &str = "\
Usage: cargo xtask <COMMAND>

  run                 run experiments/ and write reports/
  check               fail if a check or a snapshot does not pass; --accept writes the snapshots
  calibrate [SEEDS]   measure how often the checks give a wrong verdict, over 200 seeds by default
  bench               run the benchmarks, and time relaylab against rebop and Storm
  bench estimates [SEED]
                      run only the benchmark of the expected times, on the jobs of some seed

Every other command and option of relaylab works too: see `cargo xtask help`.";

fn main() -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let words: Vec<&str> = arguments.iter().map(|word| word.to_str().unwrap_or("?")).collect();
    let passed = match words[..] {
        ["bench"] => bench::run(),
        ["bench", "estimates"] => bench::estimates::run(bench::estimates::SEED),
        ["bench", "estimates", seed] if let Ok(seed) = seed.parse() => bench::estimates::run(seed),
        ["calibrate"] => calibrate::run(calibrate::SEEDS),
        ["calibrate", seeds] if let Ok(seeds @ 1..) = seeds.parse() => calibrate::run(seeds),
        ["--help" | "-h"] => {
            println!("{USAGE}");
            Ok(true)
        }
        [] | ["bench" | "calibrate", ..] => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
        _ => {
            return relaylab::command_line(
                [OsString::from("cargo xtask")].into_iter().chain(arguments),
            );
        }
    };
    match passed {
        Ok(passed) => ExitCode::from(u8::from(!passed)),
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(3)
        }
    }
}
