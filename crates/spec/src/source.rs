//! A spec's text, and errors shown in it.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use encoding_rs::UTF_8;
use relaylab_experiment::{Problem, Span};
use relaylab_wording::grouped;

use crate::overrides::Override;
use crate::parse;
use crate::plain::Plain;
use crate::tree::Node;

/// The largest spec, which is room for 100,000 cases written out.
pub const MAX_BYTES: usize = 8 << 20;

/// The most commas and brackets in a spec. Parsing takes hundreds of bytes for each value, and this
/// bounds their number before it starts.
const MAX_SEPARATORS: usize = 1_000_000;

/// The text of a spec, followed by what the command line sets. A [`Span`] points into either.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// Why the bytes could not be decoded, if they could not.
    fault: Option<Problem>,
    overrides: Vec<Override>,
}

impl Source {
    /// Decodes a spec: UTF-8, or UTF-16 with a byte-order mark. The name is for messages.
    pub fn new(name: impl Into<String>, bytes: &[u8], overrides: &[Override]) -> Self {
        let (text, fault) = decode(bytes);
        Self { name: name.into(), text, fault, overrides: overrides.to_vec() }
    }

    /// Each override with its place. An override is not in the text, so it is given a byte of its
    /// own past the end.
    fn placed_overrides(&self) -> impl Iterator<Item = (&Override, Span)> {
        self.overrides.iter().zip((self.text.len() + 1..).map(|start| start..start + 1))
    }

    /// The values of the file, with the overrides in place.
    pub(crate) fn tree(&self) -> Result<Node, Problem> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut root = parse::document(&self.text)?;
        self.placed_overrides().try_for_each(|(setting, span)| setting.apply(&mut root, &span))?;
        Ok(root)
    }

    /// The spec as TOML, with the overrides in place.
    pub fn overridden(&self) -> Result<String, Problem> {
        Ok(Plain::of(&self.tree()?, &|_| None).document())
    }

    /// Each `KEY=VALUE` that changes it, as a report may state it.
    pub fn stated_overrides(&self) -> Vec<String> {
        self.overrides.iter().map(Override::stated).collect()
    }

    /// A problem as a message that shows the file, the line and the remedy.
    pub fn explain(&self, problem: &Problem) -> String {
        let (message, remedy) = (printable(&problem.message()), printable(&problem.remedy));
        let span = &problem.span;
        if let Some((setting, _)) = self.placed_overrides().find(|(_, place)| place == span) {
            let file =
                if self.name.is_empty() { String::new() } else { format!(", for {}", self.name) };
            let typed = printable(&setting.typed());
            return format!("{message}\n --> {typed}{file}\n  = help: {remedy}");
        }
        if *span == Span::default() || self.text.is_empty() {
            let file =
                if self.name.is_empty() { String::new() } else { format!("\n --> {}", self.name) };
            return format!("{message}{file}\n  = help: {remedy}");
        }
        let span =
            self.text.floor_char_boundary(span.start)..self.text.ceil_char_boundary(span.end);
        let snippet = Snippet::source(&self.text)
            .path(&self.name)
            .annotation(AnnotationKind::Primary.span(span));
        let report = Level::ERROR
            .no_name()
            .primary_title(message)
            .element(snippet)
            .element(Level::HELP.message(remedy));
        Renderer::plain().render(&[report])
    }
}

/// A message that quotes a user's text must not let it steer the terminal, or fill it.
fn printable(text: &str) -> String {
    const LONGEST: usize = 1000;
    let shown = text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    shown.chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

fn decode(bytes: &[u8]) -> (String, Option<Problem>) {
    let separators = || bytes.iter().filter(|byte| matches!(byte, b',' | b'[' | b'{')).count();
    if bytes.len() > MAX_BYTES || separators() > MAX_SEPARATORS {
        let [size, values] = [MAX_BYTES, MAX_SEPARATORS].map(|limit| grouped(limit as u64));
        let cause = format!(
            "the spec is larger than the limit of {size} bytes, or of {values} commas and brackets"
        );
        let remedy = "write long lists as ranges, as in { from = 1, to = 1000, step = 1 }, or split the spec";
        return (String::new(), Some(Problem::whole(cause, remedy)));
    }
    let (text, encoding, has_errors) = UTF_8.decode(bytes);
    let flaw = text.find(char::REPLACEMENT_CHARACTER).filter(|_| has_errors && encoding == UTF_8);
    let fault = flaw.map(|at| {
        Problem::new(&(at..at + 1), "the spec is not UTF-8 text", "save it with the encoding UTF-8")
    });
    (text.into_owned(), fault)
}
