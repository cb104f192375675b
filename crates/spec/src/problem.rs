//! What is wrong with a spec, and where.

use std::ops::Range;

/// Bytes of a [`Source`](crate::Source).
pub type Span = Range<usize>;

/// Bad input: its cause, its place and its remedy.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// The cause.
    pub message: String,
    /// The text at fault. It is empty if the fault is with the file as a whole.
    pub span: Span,
    /// What to do about it.
    pub remedy: String,
}

impl Problem {
    /// A problem at a place.
    pub fn new(span: &Span, message: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { message: message.into(), span: span.clone(), remedy: remedy.into() }
    }
}

/// A name as it is compared: `Two-Hop` and `two_hop` are one word.
pub(crate) fn folded(name: &str) -> String {
    name.trim().to_lowercase().replace(['_', ' '], "-")
}

/// A remedy for an unknown name: the nearest known one, or all of them if none is near.
pub fn suggestion<S: AsRef<str>>(unknown: &str, known: impl IntoIterator<Item = S>) -> String {
    /// Jaro–Winkler similarity from which a name reads as a slip of the other.
    const NEAR: f64 = 0.8;
    let known: Vec<S> = known.into_iter().collect();
    let unknown = folded(&unknown.chars().take(100).collect::<String>());
    let scored = known
        .iter()
        .rev()
        .map(|name| (strsim::jaro_winkler(&unknown, &folded(name.as_ref())), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((score, name)) if score >= NEAR => format!("did you mean `{}`?", name.as_ref()),
        Some(_) => {
            let names: Vec<String> =
                known.iter().map(|name| format!("`{}`", name.as_ref())).collect();
            format!("use one of {}", names.join(", "))
        }
        None => "remove it".to_owned(),
    }
}
