//! Bad input exits 2 before any work, with the place, the cause and the remedy.

use crate::support::{EXAMPLE, Folder, SCALED};

/// The messages for some specs, each of which must leave an earlier report as it was.
fn messages(specs: impl IntoIterator<Item = String>) -> String {
    let folder = Folder::with(EXAMPLE);
    folder.expect(0, "run");
    let before = folder.files("reports");
    let message = |spec: String| {
        folder.write("experiments/spec.toml", spec);
        let ended = folder.expect(2, "run");
        assert!(
            ended.out.is_empty()
                && ended.err.starts_with("error: ")
                && ended.err.contains("help: "),
            "{ended:?}"
        );
        assert!(folder.files("reports") == before);
        ended.err + "\n"
    };
    specs.into_iter().map(message).collect()
}

fn edits<const N: usize>(edits: [(&str, &str); N]) -> [String; N] {
    edits.map(|(from, to)| EXAMPLE.replacen(from, to, 1))
}

fn additions<const N: usize>(network: &str, additions: [&str; N]) -> [String; N] {
    additions.map(|addition| format!("{network}{addition}\n"))
}

#[test]
fn values_that_the_model_forbids() {
    insta::assert_snapshot!(messages(edits([
        ("= 15", "= 0"),
        ("= 15", "= 2.5"),
        ("= 50", "= -50"),
        ("= 10", "= 51"),
        ("= 10", "= 0"),
        ("0.8", "0"),
        ("0.8", "80"),
        ("0.8", "1"),
        ("0.001", "0"),
        ("0.001", "nan"),
        ("cost = 1", "cost = -1"),
        ("cost = 1", "cost = 1\nscaled_copy_cost = 65"),
        ("copy_cost = 1", ""),
    ])));
}

#[test]
fn slips_of_typing() {
    insta::assert_snapshot!(messages(edits([
        ("meeting_rate", "meting_rate"),
        ("[network]", "[netwrok]"),
        ("cost = 1", "cost = 1\nseed = 2"),
        ("cost = 1", "cost = 1\nrelaying = \"epidemik\""),
        ("cost = 1", "cost = 1\nrelaying = “two-hop”"),
        ("cost = 1", "cost = 1\nrelaying = two-hop"),
        ("cost = 1", "cost = \"1 week\""),
        ("0.8", "0,8"),
        ("0.8", "80%"),
        ("0.8", "\"0.8\""),
        ("0.8", "[0.5, 0.8]"),
        (EXAMPLE, ""),
    ])));
}

#[test]
fn faults_of_a_sweep() {
    insta::assert_snapshot!(messages(additions(
        EXAMPLE,
        [
            "[sweep]\ntarget = []",
            "[sweep]\ntarget = [0.5, 0.9]\nrelays = [50, 5]",
            "[sweep]\nnodes = [50, 100]",
            "[sweep]\ncopy_cost = { from = 2, to = 1, step = 1 }",
            "[sweep]\ncopy_cost = { from = 0, to = 1, points = 3, scale = 'log' }",
            "[sweep]\ncopy_cost = [1, 2]\ncases = [{ copy_cost = 3 }]",
        ]
    )));
}

#[test]
fn faults_of_policies_and_methods() {
    let deep = format!(
        "[run]\npolicies = [{{ name = 'a', copy_if = '{}m{} > 0' }}]",
        "(".repeat(33),
        ")".repeat(33)
    );
    insta::assert_snapshot!(messages(additions(
        EXAMPLE,
        [
            "[run]\npolicies = ['optimum']",
            "[run]\npolicies = ['spray']",
            "[run]\npolicies = ['optimal', { spray = 8 }]",
            "[run]\nmethods = ['exact', 'replay']",
            "[run]\nbaseline = 'never'",
            "[run]\nreplicates = 0",
            "[run]\nquantiles = [95]",
            "deadline = 45\n[run]\npolicies = ['budget-timer']",
            "copy_budget = 5\n[run]\npolicies = ['budget-optimal']",
            "[run]\npolicies = [{ name = 'a', copy_if = 'phi > 0 and sorces < n' }]",
            "[run]\npolicies = [{ name = 'a', copy_if = 'm < (n + ) * 2' }]",
            &deep,
        ]
    )));
}

#[test]
fn checks_that_cannot_run() {
    let unscaled = SCALED.replace("scaled_meeting_rate", "meeting_rate");
    let specs = [
        format!("{SCALED}[sweep]\nnodes = [100, 200]\n[[check]]\nkind = 'fluid-limit'"),
        format!(
            "{unscaled}[sweep]\nnodes = [100, 200, 400]\n[[check]]\nkind = 'asymptotic-optimality'"
        ),
        format!(
            "{SCALED}[sweep]\ntarget = [0.5, 1]\nnodes = [100, 200, 400]\n[[check]]\nkind = 'fluid-limit'"
        ),
        format!("{EXAMPLE}[[check]]\nkind = 'agreement'\nperturb = {{ stop_time = 1.1 }}"),
        format!("{EXAMPLE}[[check]]\nkind = 'value'\ncolumn = 'costs'\nat_most = 1"),
        format!(
            "{EXAMPLE}[[check]]\nkind = 'trend'\ncolumn = 'cost'\ndirection = 'increasing'\nover = 'nodes'"
        ),
    ];
    insta::assert_snapshot!(messages(specs));
}

#[test]
fn input_past_a_limit() {
    let specs = additions(
        SCALED,
        [
            "nodes = 1e13",
            "nodes = 1e9\nrelaying = 'two-hop'",
            "nodes = 1e9\n[run]\npolicies = ['optimal']\nmethods = ['simulate']",
            "nodes = 1e7\n[run]\nmethods = ['fluid']\n[[check]]\nkind = 'optimal-policy'",
            "nodes = 100\n[run]\nreplicates = 1e12",
            "[sweep]\nnodes = { from = 100, to = 1e15, step = 1 }",
            "[sweep]\nnodes = { from = 100, to = 1099, step = 1 }\ntarget = { from = 0.1, to = 0.9, points = 1000 }",
            "[sweep]\nnodes = { from = 100, to = 1099, step = 1 }\n[run]\npolicies = [{ fixed_timer = { from = 0, to = 5000, step = 1 } }]",
            &format!("nodes = {}", "[".repeat(100)),
            &"# padding\n".repeat(1 << 20),
            &format!("[sweep]\nnodes = [{}]", "5,".repeat(1 << 20)),
        ],
    );
    insta::assert_snapshot!(messages(specs));
}

#[test]
fn faults_of_the_command_line() {
    let folder = Folder::with(format!("{EXAMPLE}[[sweep.cases]]\ntarget = 0.5"));
    folder.write("other/spec.toml", EXAMPLE);
    folder.write("latin.toml", b"title = \"caf\xe9\"");
    folder.write("empty/notes.txt", "");
    let commands = [
        "run missing.toml",
        "run latin.toml",
        "run empty",
        "run experiments other",
        "run --out latin.toml",
        "run --set copy_cost",
        "run --set copy_cost=2",
        "run --set network.copy_cost=-2",
        "run --set network.target=0.9",
        "check --accept --set seed=2",
        "run --shard 9/8",
        "run --threads 0",
        "export prism --destinations 15 --relays 50 --sources 10 --target 80 --meeting-rate 0.001 --copy-cost 1",
    ];
    let messages = commands
        .map(|command| format!("$ relaylab {command}\n{}\n", folder.expect(2, command).err));
    assert!(!folder.path("reports").exists());
    insta::assert_snapshot!(messages.concat());
}

#[test]
fn a_rule_with_no_number_names_the_state_under_every_method() {
    for method in ["exact", "simulate"] {
        let policy = "{ name = 'mine', copy_if = 'n / (3 - m) < 20' }";
        let folder =
            Folder::with(format!("{EXAMPLE}[run]\npolicies = [{policy}]\nmethods = ['{method}']"));
        let message = folder.expect(2, "run").err;
        assert!(
            message.contains("in the policy `mine`, the rule yields no number at m = 3, n = "),
            "{message}"
        );
        assert!(message.contains("spec.toml:9:") && !folder.path("reports/spec").exists());
    }
}
