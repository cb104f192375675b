//! Options that stand for the keys of a spec.

use relaylab_api::front_end::plain;
use relaylab_api::{Problem, ProblemKind};

/// The options that have been read, each as its key and the text that was typed. The library blames
/// a problem on a key, and this turns that back into the option.
#[derive(Default)]
pub(crate) struct TypedOptions(Vec<(&'static str, String)>);

impl TypedOptions {
    /// Reads the option for a key, if the user gave it.
    pub(crate) fn read<T>(
        &mut self,
        key: &'static str,
        typed: &Option<String>,
        reader: impl FnOnce(&str, &str) -> Result<T, Problem>,
    ) -> Result<Option<T>, Problem> {
        typed.as_deref().map(|typed| self.require(key, typed, reader)).transpose()
    }

    /// Reads the option for a key, where the user must have given it.
    pub(crate) fn require<T>(
        &mut self,
        key: &'static str,
        typed: &str,
        reader: impl FnOnce(&str, &str) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        self.0.push((key, typed.to_owned()));
        reader(key, typed)
    }

    /// Remembers an option whose text goes to the library as it is.
    pub(crate) fn note(&mut self, key: &'static str, typed: &[String]) {
        self.0.extend((!typed.is_empty()).then(|| (key, typed.join(","))));
    }

    /// Runs an action that reads options. If it fails because of one of them, the message is
    /// rewritten to name that option and to show what was typed.
    pub(crate) fn naming_faulty_option<T>(
        action: impl FnOnce(&mut Self) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        let mut given = Self::default();
        action(&mut given).map_err(|problem| {
            let blamed = given.0.iter().find(|(key, _)| problem.key() == Some(key));
            let Some((key, typed)) = blamed.filter(|_| problem.kind() == ProblemKind::BadInput)
            else {
                return problem;
            };
            let option = option_of(key);
            let [cause, typed] = [&problem.cause_naming(&option), typed].map(|text| plain(text));
            Problem::bad_input(
                format!("{cause}\n --> {option} {typed}"),
                plain(problem.remedy().unwrap_or_default()),
            )
        })
    }
}

/// An option is named after its key, as `--meeting-rate` is after `network.meeting_rate`.
fn option_of(key: &str) -> String {
    format!("--{}", name_of(key).replace('_', "-"))
}

/// The name of a key's option, with `_` for `-`.
pub(crate) fn name_of(key: &str) -> &str {
    if key == "trace.path" { "trace" } else { key.rsplit('.').next().unwrap_or(key) }
}
