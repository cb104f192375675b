//! The options of `plan` and `trace` as the keyword arguments of another language.
//!
//! They go through the command line's own parser, so a new option is a new keyword too. A problem's
//! key is the keyword at fault.

use std::cmp::Reverse;
use std::path::Path;

use clap::error::ContextKind;
use clap::{Arg, Args, Command};
use relaylab_api::front_end::{self, HeldTraces, plain, refusal, suggestion};
use relaylab_api::{Plan, Problem, ProblemKind, Runner, Trace};

use crate::given::{TypedOptions, name_of};
use crate::trace::ReadingOptions;

/// An option that was given by name.
#[derive(Clone, Debug)]
pub struct Keyword {
    /// The option's name, with `_` for `-`.
    pub name: String,
    /// Its value as it would be typed.
    pub typed: String,
    /// The items of that value, for an option that takes several.
    pub items: Vec<String>,
}

/// What `relaylab plan` finds with these options.
pub fn plan(runner: &Runner, held: &HeldTraces, keywords: &[Keyword]) -> Result<Plan, Problem> {
    with_options(keywords, |plan: crate::plan::Plan| {
        plan.threads.on(*runner).plan(&plan.request(&mut TypedOptions::default(), held)?)
    })
}

/// The trace that `relaylab trace` reads with these options.
pub fn trace(held: &HeldTraces, path: &Path, keywords: &[Keyword]) -> Result<Trace, Problem> {
    with_options(keywords, |reading: ReadingOptions| {
        front_end::read_trace(held, path, &reading.options(&mut TypedOptions::default())?)
    })
}

fn with_options<Options: Args, T>(
    keywords: &[Keyword],
    action: impl FnOnce(Options) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let command = Options::augment_args(Command::new("relaylab").no_binary_name(true));
    let words = keywords.iter().map(|keyword| words(&command, keyword));
    let words = words.collect::<Result<Vec<_>, _>>()?.concat();
    let matches = command.clone().try_get_matches_from(words);
    let options = matches.and_then(|matches| Options::from_arg_matches(&matches));
    action(options.map_err(|error| misuse(&command, &error))?)
        .map_err(|problem| blame(&command, keywords, problem))
}

/// Each option with its keyword. `json` is left out, since the caller gets values and nothing is
/// printed.
fn options(command: &Command) -> impl Iterator<Item = (String, &Arg)> {
    let named =
        command.get_arguments().filter_map(|it| Some((it.get_long()?.replace('-', "_"), it)));
    named.filter(|(name, _)| name != "json")
}

/// A keyword as the words of a command line.
fn words(command: &Command, keyword: &Keyword) -> Result<Vec<String>, Problem> {
    let Keyword { name, typed, items } = keyword;
    let refuse = |cause: String, remedy: String| Err(refusal(name, plain(&cause), remedy));
    let Some((_, option)) = options(command).find(|(known, _)| known == name) else {
        let known = options(command).map(|(known, _)| known);
        return refuse(format!("there is no option `{name}`"), suggestion(name, known));
    };
    let flag = format!("--{}", name.replace('_', "-"));
    if !option.get_action().takes_values() {
        return match typed.parse::<bool>() {
            Ok(is_set) => Ok(Vec::from_iter(is_set.then_some(flag))),
            Err(_) => refuse(format!("`{name}` cannot be {typed}"), "give True or False".into()),
        };
    }
    if items.is_empty() {
        return refuse(format!("`{name}` is empty"), "give it a value, or leave it out".into());
    }
    let takes_several = option.get_value_delimiter().is_some();
    let values = if takes_several { items } else { std::slice::from_ref(typed) };
    Ok(values.iter().map(|value| format!("{flag}={value}")).collect())
}

/// Rewrites a message so that it names keywords, such as `copy_cost`, instead of options.
fn reworded(command: &Command, message: &str) -> String {
    let mut built = command.clone();
    built.build();
    let mut options: Vec<_> = options(&built).collect();
    // Longer names go first, since one name may be the start of another.
    options.sort_by_key(|(name, _)| Reverse(name.len()));
    options.iter().fold(message.to_owned(), |message, (name, option)| {
        let flag = format!("--{}", name.replace('_', "-"));
        let message = message.replace(&format!(" ({flag})"), "");
        message.replace(&option.to_string(), name).replace(&flag, name)
    })
}

/// Turns clap's error about missing or conflicting options into a problem with a keyword.
fn misuse(command: &Command, error: &clap::Error) -> Problem {
    let message = reworded(command, &error.to_string());
    let cause = message.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
    let blamed = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    refusal(
        reworded(command, &blamed).split(',').next().unwrap_or_default(),
        cause.split_whitespace().map(plain).collect::<Vec<_>>().join(" "),
        "give the options that the command's `--help` describes, with `_` for `-`".into(),
    )
}

/// Rewrites a problem of the library so that it names the keyword at fault and its value.
fn blame(command: &Command, keywords: &[Keyword], problem: Problem) -> Problem {
    if problem.kind() != ProblemKind::BadInput {
        return problem;
    }
    let name = name_of(problem.key().unwrap_or_default());
    let [mut cause, remedy] = [&problem.cause_naming(name), problem.remedy().unwrap_or_default()]
        .map(|text| plain(&reworded(command, text)));
    if let Some(keyword) = keywords.iter().find(|keyword| keyword.name == name) {
        cause += &format!("\n --> {name}={}", plain(&keyword.typed));
    }
    refusal(name, cause, remedy)
}
