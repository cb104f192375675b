//! A spec's text, and errors shown in it.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use encoding_rs::UTF_8;
use relaylab_model::decimal::grouped;

use crate::overrides::Override;
use crate::problem::{Problem, Span};
use crate::tree::{self, Node};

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
    /// What could not be decoded.
    fault: Option<Problem>,
    /// Each override with the place where its text would start.
    overrides: Vec<(usize, Override)>,
}

impl Source {
    /// Decodes a spec: UTF-8, or UTF-16 with a byte-order mark. The name is for messages.
    pub fn new(name: impl Into<String>, bytes: &[u8], overrides: &[Override]) -> Self {
        let (text, fault) = decode(bytes);
        let mut end = text.len() + 1;
        let place = |setting: &Override| {
            let start = end;
            end += setting.document().len() + 1;
            (start, setting.clone())
        };
        Self { name: name.into(), overrides: overrides.iter().map(place).collect(), text, fault }
    }

    /// The values of the file, with the overrides in place.
    pub(crate) fn tree(&self) -> Result<Node, Problem> {
        self.fault.clone().map_or(Ok(()), Err)?;
        let mut root = tree::parse(&self.text, 0).map_err(|error| self.syntax_problem(&error))?;
        self.overrides.iter().try_for_each(|(start, setting)| setting.apply(&mut root, *start))?;
        Ok(root)
    }

    fn syntax_problem(&self, error: &toml::de::Error) -> Problem {
        let span = error.span().unwrap_or_default();
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(span.start));
        let line = before.rsplit('\n').next().unwrap_or("").to_owned()
            + after.lines().next().unwrap_or("");
        let code = line.split('#').next().unwrap_or("");
        let value = code.split_once('=').map_or("", |(_, value)| value.trim());
        let digits = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
        let (cause, remedy) = if error.message().contains("recurs") {
            (
                "the spec is nested deeper than the limit of 80 levels",
                "no key needs more than four; write it flat".to_owned(),
            )
        } else if code.contains(['“', '”', '‘', '’', '„', '«']) {
            ("curly quotes do not enclose text", "write straight ones: \"like this\"".to_owned())
        } else if code.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
            (
                "this line holds a no-break space or another invisible character",
                "type the line again".to_owned(),
            )
        } else if code.contains(['−', '–']) {
            ("this dash is not a minus sign", "write a plain `-`".to_owned())
        } else if digits(value) && value.split_once(',').is_some_and(|(_, rest)| digits(rest)) {
            let remedy =
                "write a decimal point as in 0.8, thousands as in 10_000, and a list as in [1, 2]";
            ("a number cannot hold a decimal comma or a comma between thousands", remedy.to_owned())
        } else if digits(value) && value.ends_with('%') {
            ("a number cannot be a percentage", "write a share: 0.8 for 80%".to_owned())
        } else if value.strip_prefix('.').is_some_and(digits) {
            (error.message(), format!("write 0{value}"))
        } else if value.starts_with('"') && value.contains('\\') {
            (
                error.message(),
                "for a backslash, enclose the text in single quotes: 'C:\\data'".to_owned(),
            )
        } else if value.starts_with(char::is_alphanumeric) && value.ends_with(char::is_alphabetic) {
            ("text, and a time with a unit, need quotes", format!("write \"{value}\""))
        } else if error.message().contains("duplicate") {
            (
                error.message(),
                "set each key once; a section that repeats takes double brackets, as in [[table]]"
                    .to_owned(),
            )
        } else {
            (
                error.message(),
                "a spec is TOML: each line is a `[section]` or a `key = value`".to_owned(),
            )
        };
        // A fault at the very start would otherwise read as one with the whole file.
        Problem::new(&(span.start..span.end.max(1)), cause, remedy)
    }

    /// A problem as a message that shows the file, the line and the remedy.
    pub fn explain(&self, Problem { message, span, remedy }: &Problem) -> String {
        let [message, remedy] = [message, remedy].map(|text| printable(text));
        if let Some((_, setting)) = self.overrides.iter().rfind(|(start, _)| span.start >= *start) {
            let file =
                if self.name.is_empty() { String::new() } else { format!(", for {}", self.name) };
            return format!(
                "{}\n --> {}{file}\n  = help: {remedy}",
                setting.reword(&message),
                printable(setting.typed())
            );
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
        return (String::new(), Some(Problem::new(&Span::default(), cause, remedy)));
    }
    let (text, encoding, has_errors) = UTF_8.decode(bytes);
    let flaw = text.find(char::REPLACEMENT_CHARACTER).filter(|_| has_errors && encoding == UTF_8);
    let fault = flaw.map(|at| {
        Problem::new(&(at..at + 1), "the spec is not UTF-8 text", "save it with the encoding UTF-8")
    });
    (text.into_owned(), fault)
}
