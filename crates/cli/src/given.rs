//! Options that stand for the keys of a spec.
//!
//! Clap leaves their values as text, so that they are judged as they would be in a spec.

use relaylab_api::front_end::{Options, Plain, Spelling};

/// An option as clap holds it.
pub(crate) trait Typed {
    fn value(&self) -> Option<Plain>;
}

impl Typed for Option<String> {
    fn value(&self) -> Option<Plain> {
        self.clone().map(Plain::Text)
    }
}

impl Typed for Option<std::path::PathBuf> {
    fn value(&self) -> Option<Plain> {
        Some(Plain::Text(self.as_ref()?.to_string_lossy().into_owned()))
    }
}

impl Typed for Vec<String> {
    fn value(&self) -> Option<Plain> {
        (!self.is_empty()).then(|| Plain::Text(self.join(",")))
    }
}

impl Typed for bool {
    fn value(&self) -> Option<Plain> {
        Some(Plain::Flag(*self))
    }
}

/// Some fields of a struct of options, each with its name.
macro_rules! named {
    ($options:expr => $($field:ident),* $(,)?) => {
        [$((stringify!($field), crate::given::Typed::value(&$options.$field))),*]
    };
}
pub(crate) use named;

/// Those of some [`named`] options that were given.
pub(crate) fn options(groups: &[&[(&str, Option<Plain>)]]) -> Options {
    let given =
        groups.concat().into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?)));
    Options::new(Spelling::CommandLine, given.collect())
}
