//! The small commands, and the library.

use relaylab::{Error, ErrorKind, Network, Policy, Relaying, Sampling};

use crate::support::{EXAMPLE, Folder, column, expect, run};

const OPTIONS: &str =
    "--destinations 15 --relays 50 --sources 10 --target 0.8 --meeting-rate 0.001 --copy-cost 1";

#[test]
fn the_starter_spec_runs_as_it_is_and_is_never_overwritten() {
    let folder = Folder::new();
    folder.expect(0, "init");
    insta_cmd::assert_cmd_snapshot!("starter", folder.command("run"));
    folder.expect(1, "check");
    folder.expect(0, "check --accept");
    folder.expect(0, "check");
    folder.write("experiments/example.toml", "mine");
    folder.expect(2, "init .");
    assert_eq!(folder.read("experiments/example.toml"), "mine");
    assert_eq!(folder.read("experiments/relaylab.schema.json"), folder.expect(0, "schema").out);
}

#[test]
fn the_exported_policy_is_the_papers_staircase() {
    let policy = Folder::new().expect(0, &format!("export policy {OPTIONS}")).out;
    let last_copies = [31, 30, 28, 27, 25, 24, 22, 19, 17, 14, 10, 9];
    let rows = last_copies.iter().enumerate().map(|(m, n)| format!("{m},{}\n", n + 1));
    assert_eq!(policy, "m,copy_below_n\n".to_owned() + &rows.collect::<String>());
}

/// `cargo xtask bench` has Storm solve this model, and compares its answer with ours.
#[test]
fn the_exported_model_is_the_one_that_storm_agrees_with() {
    insta_cmd::assert_cmd_snapshot!(
        "prism",
        Folder::new().command(&format!("export prism {OPTIONS} --relaying two-hop"))
    );
}

#[test]
fn the_exported_model_has_no_range_of_one_value_and_no_time_that_prism_takes_for_zero() {
    let export = |status, from: &str, to: &str| {
        Folder::new().expect(status, &format!("export prism {}", OPTIONS.replace(from, to))).all()
    };
    assert!(export(0, "--sources 10", "--sources 50").contains("n : [N0..N + 1] init N0;"));
    assert!(export(0, "0.001", "1e-16").contains("mean_gap = 1 / meeting_rate"));
    assert!(export(2, "0.001", "1e16").contains("use a smaller unit of time"));
    assert!(export(2, "0.8", "80").contains("`--target`: the target is 80"));
}

#[test]
fn the_library_answers_as_a_spec_does() {
    let builder =
        Network::builder().destinations(15).relays(50).sources(10).target(0.8).meeting_rate(0.001);
    let network = builder.clone().copy_cost(1.0).relaying(Relaying::TwoHop).build().unwrap();
    let policy = Policy::FixedTimer(20.0);
    let answers = [
        network.solve(&policy),
        network.fluid(&policy),
        network.simulate(&policy, Sampling::new(500).seed(3)),
    ];
    let settings = "policies = [{ fixed_timer = 20 }]\nmethods = ['exact', 'fluid', 'simulate']\nreplicates = 500";
    let results = run(&format!("seed = 3\n{EXAMPLE}relaying = 'two-hop'\n[run]\n{settings}"));
    assert_eq!(answers.map(|answer| answer.unwrap().cost.value)[..], column(&results, "cost"));

    let folder = Folder::new();
    results.write_report(folder.path("out")).unwrap();
    assert!(folder.read("out/spec/README.md").contains("two-hop"));

    let errors = [
        builder.build().err(),
        network.solve(&Policy::Spray(3)).err(),
        network.solve(&Policy::Rule(relaylab::Rule::new().copy_if("m <"))).err(),
    ];
    assert!(
        errors.iter().all(|it| it.as_ref().map(Error::kind) == Some(ErrorKind::BadInput)),
        "{errors:?}"
    );
}

#[test]
fn a_pipe_gets_no_colour_even_if_nothing_forbids_it() {
    let folder = Folder::with(EXAMPLE);
    folder.write("trace.csv", "t,a,b\n0,1,2\n20,2,3\n");
    let plan = format!("plan {OPTIONS}");
    for (status, arguments) in
        [(0, "run"), (0, &plan), (0, "trace trace.csv"), (2, "run --set seed=x")]
    {
        let mut command = folder.command(arguments);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        assert!(!expect(status, &mut command).all().contains('\x1b'), "{arguments}");
    }
}
