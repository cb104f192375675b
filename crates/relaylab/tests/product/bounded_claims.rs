//! Intervals allow for what a sample may have missed, and a verdict says what it covers.

use relaylab::{Results, Verdict};

use crate::support::{Folder, assert_verdicts, column, run};

const FASTER: &str =
    "kind = 'compare', column = 'delay', policy = 'always', is = 'lower', than = 'never'";

fn verdict(results: &Results) -> (Verdict, &str) {
    (results.checks()[0].verdict, &results.checks()[0].reason)
}

#[test]
fn a_sample_in_which_no_packet_arrived_refutes_nothing() {
    let spec = "network = { relays = 29, meeting_rate = 1e-6 }
        traffic = { packets = 1, duration = 60, ttl = 3600 }
        run.policies = ['always', 'never']";
    assert_eq!(column(&run(spec), "delay"), [3600.0; 2]);
    assert_verdicts(spec, &[(FASTER, Verdict::Inconclusive)]);
}

/// The exact share is 0.9884.
#[test]
fn the_packets_of_a_replicate_may_miss_together() {
    let burst = String::from_iter((0..100).map(|time| format!("{time},0,1\n")));
    let spec = "network = { relays = 9, meeting_rate = 1e-4 }
        traffic = { packets = 'burst.csv', ttl = 9000 }
        run.policies = ['always']
        check = { kind = 'value', column = 'reached', at_least = 0.995 }";
    let results = Folder::with_files(spec, &[("burst.csv", &burst)]).results();
    assert_eq!((column(&results, "reached")[0], verdict(&results).0), (1.0, Verdict::Inconclusive));
}

#[test]
fn the_bars_of_a_figure_follow_students_distribution() {
    let folder = Folder::with(
        "network = { nodes = 10, meeting_rate = 0.002 }
        traffic = { packets = 40, duration = 1000, ttl = [300, 600] }
        run = { policies = ['never'], replicates = 5 }
        figure = { name = 'f', x = 'ttl', y = 'delay' }",
    );
    folder.succeed("run");
    let tex = folder.read("reports/spec/figures/f.tex");
    // The mean is 233.45 ± 8.09, and the critical value for 4 degrees of freedom is 2.776.
    assert!(tex.contains("(300,210.987) (300,255.912)"), "{tex}");
}

/// The greatest saving is 0.950.
#[test]
fn the_greatest_of_noisy_rows_has_an_error_that_covers_the_truth() {
    let excess = |seed: u32| {
        let folder = Folder::with(format!(
            "seed = {seed}
            network = {{ destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001 }}
            sweep.copy_cost = {{ from = 1, to = 1.019, step = 0.001 }}
            run = {{ methods = ['simulate'], policies = ['timer', 'optimal'], replicates = 1000 }}
            macro = {{ name = 'Saved', value = 'cost', where.policy = 'timer', minus.policy = 'optimal', aggregate = 'max' }}"
        ));
        let printed = folder.succeed("run");
        let words: Vec<&str> = printed.split("Saved = ").nth(1).unwrap().split(' ').collect();
        let [value, error] = [0, 2].map(|at| words[at].replace('−', "-").parse::<f64>().unwrap());
        (value - 0.95) / error
    };
    // Choosing on the reported draws makes it 1.9 errors too high on average.
    let mean = (1..=16).map(excess).sum::<f64>() / 16.0;
    assert!(mean.abs() < 0.8, "{mean}");
}

/// Until 1,000 a relay is the fastest way. After that it only costs.
#[test]
fn a_comparison_on_a_trace_names_its_starts_and_says_if_their_halves_disagree() {
    let round = |at: u32| match at < 1000 {
        true => format!("{at},{at},s,r\n{0},{0},r,d\n", at + 1),
        false => format!("{at},{at},s,r\n{0},{0},s,d\n", at + 1),
    };
    let contacts =
        format!("start,end,a,b\n{}", String::from_iter((0..230).map(|at| round(10 * at))));
    let reason = |to: u32| {
        let spec = format!(
            "trace = {{ path = 'days.csv', source_ids = 's', destination_ids = 'd', start = {{ from = 0, to = {to} }}, horizon = 200, cap_delay = true }}
            network = {{ target = 1, copy_cost = 20 }}
            run = {{ policies = ['never', 'always'], replicates = 2000 }}
            check = {{ kind = 'compare', policy = 'always', is = 'lower', than = 'never' }}"
        );
        verdict(&Folder::with_files(&spec, &[("days.csv", &contacts)]).results()).1.to_owned()
    };
    let (early, both) = (reason(700), reason(2000));
    assert!(early.ends_with("born from 0 to 700 s into days."), "{early}");
    assert!(both.contains("from 1000 to 2000 s"), "{both}");
}

#[test]
#[ignore = "needs the public traces in the folder that RELAYLAB_TRACES names"]
fn on_a_public_trace_a_capped_delay_is_judged_within_its_bounds() {
    let path = std::path::Path::new(&std::env::var("RELAYLAB_TRACES").unwrap())
        .join("workplace_InVS15_tij.dat.gz");
    let spec = |[from, to, horizon]: [&str; 3], network: &str, run: &str| {
        format!(
            "trace = {{ path = {path:?}, start = {{ from = '{from}', to = '{to}' }}, horizon = '{horizon}', cap_delay = true }}
            network = {{ {network} }}\nrun = {{ {run} }}"
        )
    };
    // No replicate arrives, although spray is faster.
    assert_verdicts(
        &spec(
            ["2d", "54h", "1d"],
            "destinations = 5, sources = 1, target = 0.6, copy_cost = 300",
            "policies = ['never', { spray = 1 }], replicates = 200",
        ),
        &[(&FASTER.replace("always", "spray"), Verdict::Inconclusive)],
    );
    // Few replicates differ from the cap, which is no heavy tail.
    assert_verdicts(
        &spec(
            ["7d", "9d", "2d"],
            "destinations = 10, sources = 1, target = 0.5, copy_cost = 600",
            "policies = ['never', 'always'], replicates = 1000",
        ),
        &[(FASTER, Verdict::Pass)],
    );
    // The truth is 12,191. The sample of this seed has none of the packets that wait overnight.
    let night = spec(
        ["1h", "4h", "2d"],
        "destinations = 10, sources = 3, target = 0.3, copy_cost = 0",
        "policies = ['always'], replicates = 100",
    );
    assert_verdicts(
        &format!("seed = 25\n{night}"),
        &[("kind = 'value', column = 'delay', at_most = 11500", Verdict::Inconclusive)],
    );
}
