//! Text that stays text in every format.
//!
//! A [`Text`] knows which of its stretches are mathematics. Everything that a user wrote goes
//! through it, so each format's escaping is in one place.

mod latex;
mod math;

pub(crate) use math::{Level, Run};
use relaylab_experiment::outputs::{Caption, Stretch};
use relaylab_wording::is_unprintable;
use unicode_width::UnicodeWidthStr;

/// A label, a caption or a sentence. Made `from` a string, it has no special characters.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Text(Vec<Stretch>);

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        Self(vec![Stretch::Plain(printable(text))])
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        text.as_str().into()
    }
}

impl From<&Caption> for Text {
    fn from(caption: &Caption) -> Self {
        let stretches = caption.0.iter().map(|stretch| match stretch {
            Stretch::Plain(text) => Stretch::Plain(printable(text)),
            Stretch::Math(formula) => Stretch::Math(printable(formula)),
        });
        Self(stretches.collect())
    }
}

impl Text {
    /// Text in which `$…$` is LaTeX mathematics. If that is unbalanced, it is all plain.
    pub fn with_math(text: &str) -> Self {
        Caption::with_math(text).map_or_else(|_| text.into(), |caption| (&caption).into())
    }

    /// This text, and then another.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        for stretch in more.into().0 {
            match (self.0.last_mut(), stretch) {
                (Some(Stretch::Plain(last)), Stretch::Plain(text)) => last.push_str(&text),
                (_, stretch) => self.0.push(stretch),
            }
        }
        self
    }

    /// The parts that are not empty, with a separator between them.
    pub(crate) fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let parts = parts.into_iter().filter(|part| !part.is_empty());
        parts.reduce(|all, part| all.then(separator).then(part)).unwrap_or_default()
    }

    /// This caption with some sentences after it. If it lacks a full stop before them, it gets one.
    pub(crate) fn with_sentences(self, sentences: impl IntoIterator<Item = Self>) -> Self {
        let mut sentences = sentences.into_iter().peekable();
        let is_open = sentences.peek().is_some() && !self.plain().ends_with(['.', '?', '!']);
        Self::join([self.then(if is_open { "." } else { "" })].into_iter().chain(sentences), " ")
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|stretch| matches!(stretch, Stretch::Plain(text) if text.is_empty()))
    }

    /// The text as stretches of one style, for the formats that cannot set mathematics.
    pub(crate) fn runs(&self) -> Vec<Run> {
        let runs = self.0.iter().flat_map(|stretch| match stretch {
            Stretch::Plain(text) => vec![Run { text: text.clone(), ..Run::default() }],
            Stretch::Math(formula) => math::runs(formula),
        });
        runs.filter(|run| !run.text.is_empty()).collect()
    }

    /// The text in Unicode, for a terminal or a CSV.
    pub fn plain(&self) -> String {
        math::flatten(&self.runs())
    }

    /// How many columns of a terminal it takes.
    pub(crate) fn width(&self) -> usize {
        self.plain().width()
    }

    /// Roughly how many digits wide pdflatex sets it.
    pub(crate) fn latex_width(&self) -> usize {
        latex::width(&self.plain())
    }

    pub(crate) fn latex(&self) -> String {
        let stretches = self.0.iter().map(|stretch| match stretch {
            Stretch::Plain(text) => latex::escape(text),
            Stretch::Math(formula) => format!("${}$", latex::formula(formula)),
        });
        stretches.collect()
    }

    pub(crate) fn html(&self) -> String {
        let runs = self.runs().into_iter().map(|run| {
            let text = escape_xml(&run.text);
            let text = if run.italic { format!("<i>{text}</i>") } else { text };
            match run.level {
                Level::Base => text,
                Level::Raised => format!("<sup>{text}</sup>"),
                Level::Lowered => format!("<sub>{text}</sub>"),
            }
        });
        runs.collect()
    }

    pub(crate) fn markdown(&self) -> String {
        let plain = self.plain();
        let letters: Vec<char> = plain.trim().chars().collect();
        let digits = letters.iter().take_while(|letter| letter.is_ascii_digit()).count();
        let in_word = |at: Option<usize>| {
            at.and_then(|at| letters.get(at)).is_some_and(|letter| letter.is_alphanumeric())
        };
        let mut out = String::new();
        for (at, &letter) in letters.iter().enumerate() {
            let starts_list = match letter {
                '-' | '+' | '=' => at == 0,
                '.' | ')' => at == digits && !in_word(Some(at + 1)),
                _ => false,
            };
            match letter {
                '&' => out.push_str("&amp;"),
                '<' => out.push_str("&lt;"),
                '>' => out.push_str("&gt;"),
                '_' if in_word(at.checked_sub(1)) && in_word(Some(at + 1)) => out.push('_'),
                _ if starts_list || r"\`*_[]#|~$".contains(letter) => out.extend(['\\', letter]),
                _ => out.push(letter),
            }
        }
        out
    }

    /// Breaks the text into lines for which `fits` holds: at spaces, or else within a word. A
    /// formula stays whole. What is left after `most` lines becomes an ellipsis.
    pub(crate) fn wrap(&self, most: usize, fits: impl Fn(&Self) -> bool) -> Vec<Self> {
        if fits(self) {
            return vec![self.clone()];
        }
        let mut words = vec![Vec::new()];
        for stretch in &self.0 {
            let atoms: Vec<Self> = match stretch {
                Stretch::Plain(text) => {
                    text.chars().map(|letter| letter.to_string().into()).collect()
                }
                Stretch::Math(_) => vec![Self(vec![stretch.clone()])],
            };
            for atom in atoms {
                match words.last_mut() {
                    Some(word) if atom != " ".into() => word.push(atom),
                    _ => words.push(Vec::new()),
                }
            }
        }
        let (mut lines, mut line) = (Vec::new(), Self::default());
        for word in words {
            let whole = Self::join(word.iter().cloned(), "");
            let atoms = if fits(&whole) { vec![whole] } else { word };
            for (at, atom) in atoms.into_iter().enumerate() {
                let longer =
                    Self::join([line.clone(), atom.clone()], if at == 0 { " " } else { "" });
                if line.is_empty() || fits(&longer) {
                    line = longer;
                } else if lines.len() + 1 == most {
                    lines.push(line.then("…"));
                    return lines;
                } else {
                    lines.push(std::mem::replace(&mut line, atom));
                }
            }
        }
        lines.push(line);
        lines
    }
}

/// The text with a space for each character that no format can show safely.
fn printable(text: &str) -> String {
    text.replace(is_unprintable, " ")
}

pub(crate) fn escape_xml(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn special_characters_are_text_in_every_format() {
        let text = Text::from("a&b 5% $x$ #_ <i>|\n*");
        assert_eq!(text.plain(), "a&b 5% $x$ #_ <i>| *");
        assert_eq!(text.html(), "a&amp;b 5% $x$ #_ &lt;i&gt;| *");
        assert_eq!(text.markdown(), r"a&amp;b 5% \$x\$ \#\_ &lt;i&gt;\| \*");
        assert_eq!(text.latex(), r"a\&b 5\% \$x\$ \#\_ \textless{}i\textgreater{}\textbar{} {*}");
    }

    #[test]
    fn a_sentence_does_not_become_a_markdown_list() {
        let markdown = ["- a", "12. b", "1.5 c"].map(|text| Text::from(text).markdown());
        assert_eq!(markdown, [r"\- a", r"12\. b", "1.5 c"]);
    }

    #[test]
    fn mathematics_is_kept_for_latex_and_imitated_elsewhere() {
        let text = Text::with_math(r"$\tau^*$, $N_0 \le 10^{-3}$, $\frac{1}{K}$ for \$5");
        assert_eq!(text.latex(), r"$\tau^*$, $N_0 \le 10^{-3}$, $\frac{1}{K}$ for \$5");
        assert_eq!(text.plain(), "τ*, N₀ ≤ 10⁻³, 1/K for $5");
        assert_eq!(Text::with_math("$x_{1}$").html(), "<i>x</i><sub>1</sub>");
    }

    #[test]
    fn wrapping_breaks_at_spaces_then_within_words_and_at_last_gives_up() {
        let lines = |text: &str, most| -> Vec<String> {
            let lines = Text::from(text).wrap(most, |line| line.width() <= 5);
            lines.iter().map(Text::plain).collect()
        };
        assert_eq!(lines("ab cd efg", 9), ["ab cd", "efg"]);
        assert_eq!(lines("abcdefg h", 9), ["abcde", "fg h"]);
        assert_eq!(lines("aaaa bbbb cccc", 2), ["aaaa", "bbbb…"]);
    }
}
