//! Values that are typed on a command line.

use relaylab_experiment::values::Time;
use relaylab_experiment::{Cell, Key};
use relaylab_spec::Plain;
use relaylab_spec::option::Given;

use crate::support::{NETWORK, read, source};

fn typed(text: &str) -> Plain {
    Plain::Text(text.into())
}

fn given<'a>(key: &'a str, value: &'a Plain) -> Given<'a> {
    Given { key, value }
}

#[test]
fn an_option_is_a_toml_value_or_a_float_or_text() {
    for text in ["10_000", "1e4", "10000.0", " 10000 ", "0x2710", "010000", "10000 # many"] {
        assert_eq!(given("run.replicates", &typed(text)).count(), Ok(10_000), "{text}");
    }
    assert_eq!(given("network.target", &typed(".5")).number(), Ok(0.5));
    for text in ["90min", "1.5 h", "'90min'"] {
        assert_eq!(
            given("network.deadline", &typed(text)).time(),
            Ok(Time { value: 5400.0, has_unit: true })
        );
    }
    assert_eq!(
        given("network.relaying", &typed("Two_Hop"))
            .word(&["epidemic", "two-hop"].map(|word| (word, word))),
        Ok("two-hop")
    );
    for text in ["", "1 2", "1,5", "1]", "80%", "nan", "1\nx = 2", "[1]", "# 1"] {
        assert_eq!(
            given("network.target", &typed(text)).number().unwrap_err().key,
            "network.target"
        );
    }
}

#[test]
fn a_window_has_three_forms() {
    let window = |text| given("trace.start", &typed(text)).window().unwrap().map(|time| time.value);
    assert_eq!(window("5"), [5.0, 5.0]);
    assert_eq!(window(".5..1h"), [0.5, 3600.0]);
    assert_eq!(window("{ from = 1, to = '2min' }"), [1.0, 120.0]);
}

#[test]
fn a_fault_in_either_end_of_a_window_is_one_of_its_option() {
    for text in
        ["5..x", "x..5", "5..", "-1..5", "5..1", "{ from = 1 }", "{ from = 1, to = 2, by = 3 }"]
    {
        let problem = given("trace.start", &typed(text)).window().unwrap_err();
        assert_eq!(problem.key, "trace.start");
        assert!(!problem.message_naming("--start").contains("trace"), "{problem:?}");
    }
}

#[test]
fn setting_a_swept_key_replaces_its_sweep() {
    let spec = format!("{NETWORK}[sweep]\ntarget = [0.5, 0.9]");
    let experiment =
        read(&spec, &["network.target=.7", "run.methods=fluid", "title=Run #3"]).unwrap();
    assert_eq!(
        Vec::from_iter(experiment.points.iter().map(|it| it.get(Key::Target))),
        [Cell::Number(0.7)]
    );
    assert_eq!(experiment.title.as_deref(), Some("Run #3"));
    assert_eq!(experiment.inputs["run.methods"], "'fluid'");
    assert!(!experiment.inputs.contains_key("sweep.target"));
}

#[test]
fn a_fault_in_a_setting_is_shown_at_that_setting() {
    let spec = format!("{NETWORK}[sweep]\ndestinations = [1, 2]");
    let faults = [
        "network.nodes=100",
        "run.policies=['timer', { name = 'a', copy_if = 'm <' }]",
        "network.target.x=1",
        "nothing.x=1",
    ];
    for fault in faults {
        let settings = ["seed=2", fault, "title=x"];
        let message = source(&spec, &settings).explain(&read(&spec, &settings).unwrap_err());
        assert!(message.contains(&format!(" --> --set {fault}, for spec.toml\n")), "{message}");
    }
}
