//! Exact, fluid and simulated answers for forwarding a packet to many destinations in a
//! delay-tolerant network.
//!
//! Ask one [`Network`] about one [`Policy`]:
//!
//! ```
//! use relaylab::{Network, Policy};
//!
//! let network = Network::builder()
//!     .destinations(15)
//!     .relays(50)
//!     .sources(10)
//!     .target(0.8)
//!     .meeting_rate(0.001)
//!     .copy_cost(1.0)
//!     .build()?;
//!
//! let optimum = network.solve(&Policy::Optimal)?;
//! assert_eq!(format!("{:.2}", optimum.cost.value), "84.92");
//!
//! let timer = network.simulate(&Policy::Timer, relaylab::Sampling::new(10_000).seed(7))?;
//! assert!((timer.cost.value - 85.86).abs() < 4.0 * timer.cost.standard_error.unwrap());
//! # Ok::<(), relaylab::Error>(())
//! ```
//!
//! Or run a whole [`Spec`], with its sweeps, checks and report:
//!
//! ```
//! let spec = relaylab::Spec::parse(
//!     "costs",
//!     r#"
//!     network = { destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001 }
//!     sweep = { copy_cost = [0.5, 1, 2] }
//!     check = [{ kind = "optimal-policy" }]
//!     "#,
//! )?;
//! let results = spec.run()?;
//! assert!(results.passed());
//! for row in results.rows() {
//!     println!("{:?} costs {:?}", row.text("policy"), row.number("cost"));
//! }
//! # assert_eq!(results.rows().len(), 6);
//! # Ok::<(), relaylab::Error>(())
//! ```
//!
//! All that the program does can be done from here:
//!
//! | The program | The library |
//! | --- | --- |
//! | `run`, with `--set`, `--threads`, `--shard` and the cache | [`Spec::load`], [`Runner`], [`ReportFolder`] |
//! | `check` | [`Results::checks`], [`SnapshotComparison`] |
//! | `plan` | [`Runner::plan`], [`PlanRequest`] |
//! | `trace` | [`Trace`], [`TraceFiles`] |
//! | `export` | [`Network::prism_model`], [`Network::optimal_policy`] |
//! | `init`, `schema`, `cache` | [`write_starter`], [`schema`], [`Cache`] |
//!
//! These fail with an [`Error`], which holds the key at fault, the cause and the remedy.
//! With `default-features = false` the crate builds no command line.
//!
//! What this crate exports keeps working in later releases. The `relaylab-*` crates behind it make
//! no such promise.

#[doc(inline)]
pub use relaylab_api::exports::*;
#[cfg(feature = "cli")]
pub use relaylab_cli::command_line;
