//! How the kernel's time grows with the packets that are alive at once, and what the shortcut for a
//! lone packet gains on it.

use std::path::Path;

use crate::ours::timed;
use crate::{Result, Scores};

const MOST_GROWTH: f64 = 15.0;
const LEAST_GAIN: f64 = 3.0;

pub fn run(program: &Path, scores: &mut Scores) -> Result<()> {
    println!();
    for (name, policy, more) in [
        ("PRoPHET", "'prophet'", ""),
        ("a rule", "{ name = 'half', probability = 0.5 }", ""),
        ("optimal", "'optimal'", ""),
        ("acknowledge", "'always'", ", acknowledge = true"),
    ] {
        let seconds = |packets: u32| -> Result<f64> {
            let spec = format!(
                "network = {{ nodes = 50, meeting_rate = 1e-4, copy_cost = 30 }}
                traffic = {{ packets = {packets}, ttl = 3600, duration = 7200{more} }}
                run = {{ policies = [{policy}], replicates = 20 }}"
            );
            Ok(timed(program, &spec, 1)?.processor)
        };
        let (few, many) = (seconds(2000)?, seconds(20_000)?);
        let measured = format!("{:.1} × the time ({few:.2} s, {many:.2} s)", many / few);
        let (name, target) =
            (format!("ten times the packets, {name}"), format!("at most {MOST_GROWTH} ×"));
        scores.add(&name, measured, &target, many <= MOST_GROWTH * few);
    }

    let seconds = |traffic: &str| -> Result<f64> {
        let spec = format!(
            "network = {{ destinations = 200, relays = 800, sources = 1, target = 1, meeting_rate = 1e-4, copy_cost = 1 }}
            run = {{ policies = [{{ spray = 20 }}], methods = ['simulate'], replicates = 1000 }}
            {traffic}"
        );
        Ok(timed(program, &spec, 1)?.processor)
    };
    let (lone, kernel) =
        (seconds("")?, seconds("traffic = { packets = 1, ttl = 1e9, duration = 1e-9 }")?);
    let measured = format!("{:.1} × the kernel ({lone:.2} s, {kernel:.2} s)", kernel / lone);
    scores.add(
        "a lone packet",
        measured,
        &format!("at least {LEAST_GAIN} ×"),
        kernel >= LEAST_GAIN * lone,
    );
    Ok(())
}
