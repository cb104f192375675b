//! What a spec's keys mean.

use crate::support::{EXAMPLE, Folder, SCALED, column, run};

#[test]
fn the_scaled_form_rounds_half_up_and_each_part_stands_alone() {
    let scaled = run(
        "network = { nodes = 100, destination_share = 0.145, source_share = 0.005, target = 0.8, meeting_rate = 0.001, scaled_copy_cost = 50 }",
    );
    let values = ["destinations", "relays", "sources", "meeting_rate", "copy_cost"]
        .map(|name| column(&scaled, name)[0]);
    assert_eq!(values, [15.0, 85.0, 1.0, 0.001, 0.5]);
}

#[test]
fn ranges_give_the_decimals_that_a_person_expects() {
    for (key, range, expected) in [
        (
            "target",
            "from = 0.1, to = 0.9, step = 0.1",
            &[0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9][..],
        ),
        ("copy_cost", "from = 0.3, to = 0, step = -0.1", &[0.3, 0.2, 0.1, 0.0]),
        ("copy_cost", "from = 0, to = 1, step = 0.4", &[0.0, 0.4, 0.8]),
        ("copy_cost", "from = '1min', to = '2 min', points = 3", &[60.0, 90.0, 120.0]),
        (
            "meeting_rate",
            "from = 5e-5, to = 0.05, points = 4, scale = 'log'",
            &[5e-5, 5e-4, 5e-3, 0.05],
        ),
        ("sources", "from = 1, to = 3, points = 5", &[1.0, 2.0, 3.0]),
        ("sources", "from = 1, to = 4, points = 3", &[1.0, 3.0, 4.0]),
    ] {
        let results =
            run(&format!("{EXAMPLE}[sweep]\n{key} = {{ {range} }}\n[run]\npolicies = ['never']"));
        assert_eq!(column(&results, key), expected);
    }
}

#[test]
fn the_last_axis_varies_fastest_and_then_the_policy_and_the_method() {
    let cases = "cases = [{ relaying = 'two-hop', copy_cost = 3 }, { copy_cost = 2 }]";
    let results = run(&format!(
        "{EXAMPLE}[sweep]\ntarget = [0.9, 0.5]\n{cases}\n[run]\nmethods = ['fluid', 'exact']"
    ));
    let rows: Vec<String> = results
        .rows()
        .map(|row| {
            let [relaying, policy, method] =
                ["relaying", "policy", "method"].map(|name| row.text(name).unwrap());
            format!(
                "{} {relaying} {} {policy} {method}",
                row.number("target").unwrap(),
                row.number("copy_cost").unwrap()
            )
        })
        .collect();
    assert_eq!(rows.len(), 16);
    assert_eq!(
        [0, 1, 2, 4, 8].map(|index| &*rows[index]),
        [
            "0.9 two-hop 3 optimal fluid",
            "0.9 two-hop 3 optimal exact",
            "0.9 two-hop 3 timer fluid",
            "0.9 epidemic 2 optimal fluid",
            "0.5 two-hop 3 optimal fluid"
        ]
    );
}

#[test]
fn a_pair_that_does_not_apply_gives_a_note_and_no_row() {
    let results = run(&format!("{EXAMPLE}[sweep]\ntarget = [0.5, 1]"));
    assert_eq!(results.rows().len(), 3);
    assert_eq!(
        results.notes(),
        [
            "No row for timer by the method exact at 1 of 2 points: τ* is undefined for a target of 1; use the policy `best-timer`."
        ]
    );
}

#[test]
fn auto_is_exact_while_that_is_quick() {
    let results = run(&format!(
        "{SCALED}relaying = 'two-hop'\n[sweep]\nnodes = [100, 1e6]\n[run]\npolicies = ['timer']\nmethods = ['auto']\nreplicates = 8"
    ));
    assert_eq!(
        results.rows().map(|row| row.text("method").unwrap()).collect::<Vec<_>>(),
        ["exact", "simulate"]
    );
}

#[test]
fn the_columns_are_the_standard_ones_and_then_those_asked_for() {
    let folder = Folder::with(format!(
        "{EXAMPLE}deadline = 45\n[run]\nmethods = ['simulate']\nbaseline = 'optimal'\nquantiles = [0.999]"
    ));
    folder.expect(0, "run");
    assert_eq!(
        folder.read("reports/spec/results.csv").lines().next().unwrap(),
        "nodes,destinations,relays,sources,target,meeting_rate,copy_cost,relaying,policy,policy_value,method,replicates,\
         delay,delay_se,delay_sd,relay_copies,relay_copies_se,cost,cost_se,stop_time,\
         deadline,cost_gap,cost_gap_se,on_time,on_time_se,delivered,delivered_se,delay_q99.9,delay_q99.9_se"
    );
}

#[test]
fn set_pins_a_swept_key_and_the_report_says_so() {
    let folder = Folder::with(format!("{EXAMPLE}[sweep]\ncopy_cost = [3, 4]"));
    folder.expect(
        0,
        "run --set network.copy_cost=2 --set network.relaying=two-hop --set run.policies=['never']",
    );
    let results = folder.read("reports/spec/results.csv");
    assert!(results.lines().count() == 2 && results.contains(",2.0,two-hop,never,"), "{results}");
    assert!(folder.read("reports/spec/macros.tex").contains("--set network.copy_cost=2"));
}

#[test]
fn a_spec_as_people_type_it_gives_the_results_of_a_clean_one() {
    let clean = format!(
        "{EXAMPLE}relaying = \"two-hop\"\n[run]\npolicies = [\"best-timer\"]\nmethods = [\"simulate\"]\nreplicates = 50\n"
    );
    let results = |spec: &[u8]| {
        let folder = Folder::with(spec);
        folder.expect(0, "run");
        folder.read("reports/spec/results.csv")
    };
    let expected = results(clean.as_bytes());
    let wide: Vec<u8> =
        format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(results(&wide), expected);
    for typed in [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace("50", "5e1"),
        clean.replace("50", "50.0"),
        clean.replace("two-hop", "Two-Hop").replace("simulate", "SIMULATE"),
        clean.replace("two-hop", "two_hop").replace("best-timer", "Best timer"),
    ] {
        assert_eq!(results(typed.as_bytes()), expected, "{typed}");
    }
}
