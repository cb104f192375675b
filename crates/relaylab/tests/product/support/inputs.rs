//! Specs and a trace that many tests use.

/// The path of a small trace of contacts that last.
pub(crate) const CAMPUS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/campus.csv");

/// The paper's example, as the start of a spec. More keys of `[network]` may follow.
pub(crate) const EXAMPLE: &str = "\
[network]
destinations = 15
relays = 50
sources = 10
target = 0.8
meeting_rate = 0.001
copy_cost = 1
";

/// The paper's scaled network, without its size.
pub(crate) const SCALED: &str = "\
[network]
destination_share = 0.2
source_share = 0.2
target = 0.8
scaled_meeting_rate = 0.05
scaled_copy_cost = 50
";

/// A small history of 8 nodes and 29 contacts.
pub(crate) const TRACE: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../trace/tests/data/samples.dat");

/// Twelve cheap tasks, and a table.
pub(crate) const SMALL: &str = r#"
network = { destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001 }
sweep = { copy_cost = [0.5, 1, 2] }
run = { methods = ["exact", "simulate"], replicates = 500 }

[[table]]
name = "costs"
caption = "Mean cost"
rows = ["copy_cost", "method"]
columns = ["policy"]
values = ["cost"]
"#;

/// One point that is split into many tasks.
pub(crate) const HEAVY: &str = r#"
run = { policies = ["optimal"], methods = ["simulate"], replicates = 32_000 }

[network]
destinations = 2000
relays = 8000
sources = 2000
target = 0.8
meeting_rate = 5e-6
copy_cost = 0.005
"#;
