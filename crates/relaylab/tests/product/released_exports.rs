//! A program written against the exports of the first release. It must go on compiling as it
//! stands, so add to it and never change it.
//!
//! A function is given to a pointer of its exact type. A field is read into a variable of its type.

use std::error::Error as StdError;
use std::ffi::OsString;
use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use relaylab::{
    Answer, Check, Error, Estimate, Network, NetworkBuilder, Policy, Relaying, Results, Row,
    Sampling, Spec, Verdict,
};

use crate::support::Folder;

/// Compiles only if each type has these traits, and `Send`, `Sync` and `Unpin`.
macro_rules! implements {
    ($($type:ty: [$($bounds:tt)*];)*) => {$(
        const _: () = {
            const fn check<T: Send + Sync + Unpin + $($bounds)*>() {}
            check::<$type>()
        };
    )*};
}

implements! {
    Answer: [Copy + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    Check: [Clone + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    Error: [Clone + Debug + Display + Eq + StdError + UnwindSafe + RefUnwindSafe];
    Estimate: [Copy + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    Network: [Copy + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    NetworkBuilder: [Clone + Debug + Default + UnwindSafe + RefUnwindSafe];
    Policy: [Clone + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    Relaying: [Copy + Debug + Default + Eq + UnwindSafe + RefUnwindSafe];
    Results: [Debug];
    Row<'static>: [Copy + Debug + UnwindSafe + RefUnwindSafe];
    Sampling: [Copy + Debug + PartialEq + UnwindSafe + RefUnwindSafe];
    Spec: [Clone + Debug];
    Verdict: [Copy + Debug + Eq + UnwindSafe + RefUnwindSafe];
}

type Setter<T> = fn(NetworkBuilder, T) -> NetworkBuilder;
type Method = fn(&Network, &Policy) -> Result<Answer, Error>;

const _: fn() -> NetworkBuilder = Network::builder;
const _: [Setter<u64>; 3] =
    [NetworkBuilder::destinations, NetworkBuilder::relays, NetworkBuilder::sources];
const _: [Setter<f64>; 3] =
    [NetworkBuilder::target, NetworkBuilder::meeting_rate, NetworkBuilder::copy_cost];
const _: Setter<Relaying> = NetworkBuilder::relaying;
const _: fn(&NetworkBuilder) -> Result<Network, Error> = NetworkBuilder::build;
const _: [Method; 2] = [Network::solve, Network::fluid];
const _: fn(&Network, &Policy, Sampling) -> Result<Answer, Error> = Network::simulate;
const _: fn(u64) -> Sampling = Sampling::new;
const _: fn(Sampling, u64) -> Sampling = Sampling::seed;

const _: [fn(f64) -> Policy; 2] = [Policy::FixedTimer, Policy::Adaptive];
const _: [fn(u64) -> Policy; 2] = [Policy::CopyLimit, Policy::Spray];
const _: fn(String) -> Policy = Policy::CopyIf;
const _: [fn(String) -> Error; 2] = [Error::BadInput, Error::Failed];

const _: fn(PathBuf) -> Result<Spec, Error> = Spec::read;
const _: fn(&str, &str) -> Result<Spec, Error> = Spec::parse;
const _: fn(&Spec) -> Result<Results, Error> = Spec::run;
const _: fn(&Results) -> Vec<String> = Results::columns;
const _: fn(&Results) -> &[String] = Results::notes;
const _: fn(&Results) -> &[Check] = Results::checks;
const _: fn(&Results) -> bool = Results::passed;
const _: fn(&Results, PathBuf) -> Result<(), Error> = Results::write_report;
const _: fn(&Row<'static>, &str) -> Option<f64> = Row::number;
const _: fn(&Row<'static>, &str) -> Option<&'static str> = Row::text;
const _: fn(Vec<OsString>) -> ExitCode = relaylab::command_line;

/// The generic functions take anything within their bounds, and not just the types above.
fn _generic(
    path: impl AsRef<Path>,
    out: impl AsRef<Path>,
    arguments: impl IntoIterator<Item = impl Into<OsString>>,
) {
    let _ = Spec::read(path).and_then(|spec| spec.run()?.write_report(out));
    let _ = relaylab::command_line(arguments);
}

/// An `impl Trait` shows its auto traits, so they are promised too.
fn rows(
    results: &Results,
) -> impl ExactSizeIterator<Item = Row<'_>> + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {
    results.rows()
}

/// A row may stand in for one that lives less long.
fn _covariant<'long: 'short, 'short>(row: Row<'long>) -> Row<'short> {
    row
}

/// An enum without fields can be cast to a number, if only with `as`.
#[test]
fn the_plain_enums_keep_their_order_and_their_default() {
    assert_eq!([Relaying::Epidemic, Relaying::TwoHop].map(|relaying| relaying as u8), [0, 1]);
    let verdicts = [Verdict::Pass, Verdict::Fail, Verdict::Inconclusive];
    assert_eq!(verdicts.map(|verdict| verdict as u8), [0, 1, 2]);
    assert_eq!(Relaying::default(), Relaying::Epidemic);
}

/// The paper's example.
fn example() -> NetworkBuilder {
    let nodes = Network::builder().destinations(15).relays(50).sources(10);
    nodes.target(0.8).meeting_rate(0.001).copy_cost(1.0)
}

#[test]
fn a_network_answers_by_each_method() -> Result<(), Error> {
    let network = example().relaying(Relaying::Epidemic).build()?;
    let Answer { delay, relay_copies, cost, delay_sd, stop_time, .. } =
        network.solve(&Policy::Optimal)?;
    let [delay, relay_copies, cost]: [Estimate; 3] = [delay, relay_copies, cost];
    let [_, stop_time]: [Option<f64>; 2] = [delay_sd, stop_time];
    let (value, standard_error): (f64, Option<f64>) = (cost.value, cost.standard_error);
    assert_eq!((&*format!("{value:.2}"), standard_error, stop_time), ("84.92", None, None));
    assert!((delay.value + 15.0 + relay_copies.value - value).abs() < 1e-9);
    assert!(network.fluid(&Policy::Timer)?.stop_time.is_some());

    for policy in [
        Policy::Optimal,
        Policy::Timer,
        Policy::BestTimer,
        Policy::FixedTimer(20.0),
        Policy::Never,
        Policy::Always,
        Policy::CopyLimit(5),
        Policy::Spray(5),
        Policy::Adaptive(10.0),
        Policy::CopyIf("phi > 0 and n < 20".to_owned()),
    ] {
        let sampled = network.simulate(&policy, Sampling::new(64).seed(7))?;
        assert!(sampled.cost.standard_error.is_some() && sampled.delay_sd.is_some(), "{policy:?}");
    }
    let from = |sampling| network.simulate(&Policy::Never, sampling);
    assert_eq!(from(Sampling::new(64))?, from(Sampling::new(64).seed(1))?);
    Ok(())
}

#[test]
fn a_spec_gives_rows_checks_and_a_report() -> Result<(), Error> {
    let text = r#"
        network = { destinations = 15, relays = 50, sources = 10, target = 0.8, meeting_rate = 0.001 }
        sweep = { copy_cost = [0.5, 1, 2] }
        check = [{ name = "least", kind = "optimal-policy" }]
    "#;
    let folder = Folder::with(text);
    let results = Spec::parse("costs", text)?.run()?;
    let from_file = Spec::read(folder.path("experiments/spec.toml"))?.run()?;
    assert!(
        results.passed() && results.notes().is_empty() && results.checks() == from_file.checks()
    );
    assert!(results.columns().contains(&"cost".to_owned()) && rows(&results).len() == 6);

    let row = rows(&results).find(|row| row.number("copy_cost") == Some(1.0)).unwrap();
    let optimum = example().build()?.solve(&Policy::Optimal)?;
    assert_eq!(
        (row.text("policy"), row.number("cost")),
        (Some("optimal"), Some(optimum.cost.value))
    );
    assert_eq!((row.text("cost"), row.number("policy"), row.number("no_such")), (None, None, None));

    let Check { name, kind, verdict, reason, noticeable_error, .. } = results.checks()[0].clone();
    let [name, kind, reason]: [String; 3] = [name, kind, reason];
    let rest: (Verdict, Option<f64>) = (verdict, noticeable_error);
    assert_eq!((&*name, &*kind, rest), ("least", "optimal-policy", (Verdict::Pass, None)));
    assert!(!reason.is_empty());

    results.write_report(folder.path("out"))?;
    assert_eq!(folder.read("out/costs/results.csv").lines().count(), 7);
    Ok(())
}

#[test]
fn bad_input_is_an_error_that_holds_its_text() {
    let network = example().build().unwrap();
    for (error, words) in [
        (NetworkBuilder::default().build().err(), "`destinations`"),
        (example().target(80.0).build().err(), "target"),
        (network.solve(&Policy::FixedTimer(-1.0)).err(), "-1"),
        (network.solve(&Policy::CopyIf("m <".to_owned())).err(), "at byte 3"),
        (network.solve(&Policy::Spray(5)).err(), "simulate"),
        (network.simulate(&Policy::Never, Sampling::new(0)).err(), "replicates"),
        (Spec::parse("empty", "").err(), "network"),
    ] {
        let Some(Error::BadInput(text)) = &error else { panic!("{words}: {error:?}") };
        assert!(text.contains(words), "{text}");
        assert_eq!(error.as_ref().map(Error::to_string).as_ref(), Some(text));
    }
    let texts = [Error::Failed("full".to_owned()), Error::Interrupted]
        .map(|error| format!("{error} {error:?}"));
    assert_eq!(texts, ["full full", "interrupted interrupted"]);
}
