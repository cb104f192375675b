//! The peer for simulation: rebop's `define_system!` macro on the benchmark network.
//!
//! rebop can stop at a time but not at a state, so it gets an easier job than relaylab has: the
//! timer up to τ* and then no copying up to τ. That is as many events, with no target to watch.
//!
//! It takes K, τ*, τ and the replicates, and prints the mean copies and the mean share delivered by
//! τ, each with its standard error.

use rebop::define_system;

define_system! {
    rate;
    Copying { holders, destinations, relays }
    serve: holders + destinations => 2 holders @ rate
    copy: holders + relays => 2 holders @ rate
}

define_system! {
    rate;
    Waiting { holders, destinations }
    serve: holders + destinations => 2 holders @ rate
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<f64> =
        std::env::args().skip(1).map(|text| text.parse()).collect::<Result<_, _>>()?;
    let [nodes, stop_time, deadline, replicates] = arguments[..] else {
        return Err("give K, τ*, τ and the replicates".into());
    };
    let (fifth, rate) = (nodes as isize / 5, 0.05 / nodes);
    let (mut copying, mut waiting) =
        (Copying::with_parameters(rate), Waiting::with_parameters(rate));
    copying.seed(1);
    waiting.seed(2);
    let mut sums = [[0.0; 2]; 2];
    for _ in 0..replicates as u64 {
        (copying.t, copying.holders, copying.destinations, copying.relays) =
            (0.0, fifth, fifth, 3 * fifth);
        copying.advance_until(stop_time);
        (waiting.t, waiting.holders, waiting.destinations) =
            (stop_time, copying.holders, copying.destinations);
        waiting.advance_until(deadline);
        let found =
            [(3 * fifth - copying.relays) as f64, 1.0 - waiting.destinations as f64 / fifth as f64];
        for ([sum, squares], value) in sums.iter_mut().zip(found) {
            (*sum, *squares) = (*sum + value, *squares + value * value);
        }
    }
    for [sum, squares] in sums {
        let mean = sum / replicates;
        println!("{mean} {}", ((squares / replicates - mean * mean) / replicates).sqrt());
    }
    Ok(())
}
