//! The simulator on each width of vector that this processor has, against rebop.

use relaylab_model::quantities::Mean;
use relaylab_model::watch::UNWATCHED;
use relaylab_model::{Method, Relaying, Rule};
use relaylab_simulator::{Purpose, Simulation, Vectors};

use crate::ours::{Run, spec};
use crate::process::{self, Usage};
use crate::{Programs, Result, Scores};

/// The first argument of the process that simulates on one width.
pub const WIDTH: &str = "width";

const NODES: u64 = 1000;
const REPLICATES: u64 = 500_000;
const RUNS: usize = 7;

/// The bits of an AVX2 vector, and how many times as fast as rebop the simulator must be on it.
const AVX2: usize = 256;
const AVX2_SPEEDUP: f64 = 2.8;

/// Prints the mean cost of the timer with this stop time, or with none of the optimal policy.
pub fn simulate(bits: &str, stop_time: &[String]) -> Result<()> {
    let network = relaylab_bench::network(NODES, Relaying::Epidemic);
    let rule = match stop_time.first() {
        Some(time) => Rule::Until(time.parse()?),
        None => Rule::Threshold(network),
    };
    let simulation = Simulation {
        recordings: None,
        scenario: &network.into(),
        method: Method::Simulate,
        seed: 1,
        keeps_delays: false,
        rule: &rule,
        paired: None,
        purpose: Purpose::Report,
        vectors: Vectors::AtMost(bits.parse()?),
    };
    let tally =
        simulation.tally(&(0..REPLICATES), UNWATCHED).map_err(|halt| format!("{halt:?}"))?;
    println!("{}", tally.samples()[Mean::Cost].mean());
    Ok(())
}

/// `peer` runs so many replicates of rebop.
pub fn run(
    programs: &Programs,
    stop_time: f64,
    peer: impl Fn(f64) -> Result<Usage>,
    scores: &mut Scores,
) -> Result<()> {
    let replicates = REPLICATES as f64;
    for (policy, stop_time) in [("timer", Some(stop_time)), ("optimal", None)] {
        let whole = spec(NODES as f64, "", policy, "simulate", replicates);
        let expected = Run::new(&programs.relaylab, &whole, 1)?.get("cost")?;
        for bits in Vectors::widths() {
            let arguments = [WIDTH.to_owned(), bits.to_string()];
            let arguments = arguments.into_iter().chain(stop_time.map(|time| time.to_string()));
            let [theirs, ours] = process::best_in_turn(RUNS, |side| match side {
                0 => peer(replicates),
                _ => process::run(&std::env::current_exe()?, arguments.clone()),
            })?;
            if ours.numbers()? != [expected] {
                return Err(
                    format!("{bits}-bit vectors do not give the draws of the program").into()
                );
            }
            let (ratio, rate) = (theirs.processor / ours.processor, replicates / ours.processor);
            let name = format!("simulate {policy}, {bits}-bit vectors");
            let measured = format!("{ratio:.2} × rebop ({rate:.0} a second)");
            if bits == AVX2 {
                scores.add(
                    &name,
                    measured,
                    &format!("at least {AVX2_SPEEDUP} ×"),
                    ratio >= AVX2_SPEEDUP,
                );
            } else {
                println!("{name:<40} {measured}");
            }
        }
    }
    Ok(())
}
