//! Each check of the model passes on right models, and rejects wrong ones.

use relaylab::Verdict::{Fail, Inconclusive, Pass};
use relaylab::{ErrorKind, Spec};

use crate::support::{EXAMPLE, SCALED, TRACE, advised_replicates, assert_verdicts, run};

const SIZES: &str =
    "[sweep]\nnodes = [250, 1000, 4000, 16000]\n[run]\nreplicates = 2000\nmethods = ['fluid']\n";
const THEOREMS: [&str; 5] =
    ["optimal-policy", "fluid-limit", "asymptotic-optimality", "fluid-optimality", "agreement"];

#[test]
fn every_theorem_passes_on_the_papers_network_and_on_others() {
    // X, Y0, α, Λ and Γ.
    for [x, y0, target, rate, cost] in [
        [0.2, 0.2, 0.8, 0.05, 50.0],
        // A fractional αM, and shares that are rounded.
        [0.213, 0.171, 0.77, 0.05, 50.0],
        [0.3, 0.1, 0.8, 0.05, 50.0],
        // τ* = 0.
        [0.2, 0.2, 0.8, 5.0, 50.0],
        // Free copies.
        [0.5, 0.1, 0.35, 1e-6, 0.0],
        // Every relay a source.
        [0.6, 0.4, 0.9, 1e4, 1e-4],
    ] {
        let network = format!(
            "[network]\ndestination_share = {x}\nsource_share = {y0}\ntarget = {target}\nscaled_meeting_rate = {rate}\nscaled_copy_cost = {cost}\n"
        );
        let sweep = "[sweep]\nrelaying = ['epidemic', 'two-hop']\nnodes = [250, 700, 2000]\n[run]\nreplicates = 2000";
        let checks = THEOREMS.map(|kind| format!("kind = '{kind}'"));
        assert_verdicts(&(network + sweep), &checks.each_ref().map(|check| (&**check, Pass)));
    }
}

#[test]
fn a_rate_that_is_two_percent_off_fails_the_checks_that_simulate() {
    assert_verdicts(
        &[SCALED, SIZES].concat(),
        &[
            ("kind = 'fluid-limit'", Pass),
            ("kind = 'fluid-limit', perturb.meeting_rate = 1.02", Fail),
            ("kind = 'fluid-limit', perturb.meeting_rate = 0.98", Fail),
            ("kind = 'fluid-limit', perturb.copy_cost = 1.2", Fail),
            ("kind = 'agreement'", Pass),
            ("kind = 'agreement', perturb.meeting_rate = 1.02", Fail),
            ("kind = 'agreement', perturb.meeting_rate = 0.98", Fail),
            ("kind = 'agreement', perturb.copy_cost = 1.02", Fail),
        ],
    );
}

#[test]
fn a_timer_that_is_ten_percent_off_fails_the_checks_of_optimality() {
    assert_verdicts(
        &[SCALED, SIZES].concat(),
        &[
            ("kind = 'asymptotic-optimality'", Pass),
            ("kind = 'asymptotic-optimality', perturb.stop_time = 1.1", Fail),
            ("kind = 'asymptotic-optimality', perturb.stop_time = 0.9", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 1.1", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 0.9", Fail),
            ("kind = 'fluid-optimality', perturb.stop_time = 5", Fail),
        ],
    );
}

#[test]
fn too_few_replicates_are_inconclusive_and_the_reason_says_how_many_would_do() {
    let spec = |replicates: &str| {
        let checks = "check = [{ kind = 'fluid-limit' }, { kind = 'agreement' }]";
        run(&format!(
            "{checks}\n{SCALED}[sweep]\nnodes = [25, 50, 100]\n[run]\nreplicates = {replicates}"
        ))
    };
    assert!(
        spec("10")
            .checks()
            .iter()
            .all(|check| check.verdict == Inconclusive
                && check.reason.contains("raise `replicates`"))
    );
    for (index, check) in spec("100").checks().iter().enumerate() {
        assert!(
            check.verdict == Inconclusive && check.noticeable_error.unwrap() > 0.05,
            "{check:?}"
        );
        let enough = advised_replicates(&check.reason).to_string();
        assert_eq!(spec(&enough).checks()[index].verdict, Pass, "{check:?}");
    }
}

#[test]
fn a_negative_control_swaps_pass_and_fail_but_not_inconclusive() {
    assert_verdicts(
        &format!("{EXAMPLE}[run]\nreplicates = 10"),
        &[
            ("kind = 'optimal-policy', perturb.copy_cost = 1.1, expect = 'fail'", Pass),
            ("kind = 'optimal-policy', expect = 'fail'", Fail),
            ("kind = 'agreement', expect = 'fail'", Inconclusive),
        ],
    );
}

#[test]
fn a_theorem_refuses_a_network_that_is_not_the_papers_and_names_the_key() {
    for kind in &THEOREMS[..4] {
        let spec = |more: &str| {
            let run = "[sweep]\nnodes = [250, 500, 1000]\n[run]\nmethods = ['auto']";
            Spec::parse("spec", &format!("check = [{{ kind = '{kind}' }}]\n{SCALED}{more}\n{run}"))
        };
        for (key, value) in [("rate_spread", 0.5), ("assumed_meeting_rate", 0.001)] {
            let error = spec(&format!("{key} = {value}")).unwrap_err();
            assert!(
                error.kind() == ErrorKind::BadInput
                    && error.cause().contains(&format!("sets `{key}`")),
                "{error}"
            );
        }
        assert!(spec("rate_spread = 0").is_ok());
    }
}

#[test]
fn beside_a_trace_a_theorem_says_that_it_is_about_the_model() {
    let network = "[network]\ndestinations = 3\nsources = 1\ntarget = 0.6\ncopy_cost = 100";
    let checks = "check = [{ kind = 'optimal-policy' }, { kind = 'fluid-optimality' }, { kind = 'agreement' }]";
    for check in run(&format!("{checks}\n[trace]\npath = {TRACE:?}\n{network}")).checks() {
        assert!(check.reason.ends_with("about the model, and not about the trace."), "{check:?}");
    }
}

#[test]
fn a_timer_that_is_off_by_the_stated_error_is_rejected() {
    let spec = [SCALED, SIZES].concat();
    let right = run(&format!("check = [{{ kind = 'asymptotic-optimality' }}]\n{spec}"));
    let error = right.checks()[0].noticeable_error.unwrap();
    let off = |share: f64| {
        format!("kind = 'asymptotic-optimality', perturb.stop_time = {}", 1.0 + share * error)
    };
    assert!(error < 0.05, "{error}");
    assert_verdicts(&spec, &[(&off(1.0), Fail), (&off(-1.0), Fail), (&off(0.3), Pass)]);
}

#[test]
fn a_gap_that_cancels_the_optimums_own_error_does_not_fail_the_timer() {
    // K·(optimal − limit) is −180 here and K·gap is 550, so the timer lies nearer the limit than its gap.
    let network = "[network]\ndestination_share = 0.088\nsource_share = 0.028\ntarget = 0.26\nscaled_meeting_rate = 0.05\nscaled_copy_cost = 12\nrelaying = 'two-hop'\n";
    assert_verdicts(&[network, SIZES].concat(), &[("kind = 'asymptotic-optimality'", Pass)]);
}
