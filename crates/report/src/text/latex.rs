//! Writes any text so that pdflatex sets it with no package, in any font encoding.

use unicode_normalization::UnicodeNormalization;

use super::math::{LOWERED, RAISED, SYMBOLS, translate};

/// A word may break after this many characters, so that no word is wider than a column.
const LONGEST_WORD: usize = 24;

/// Combining accents, and the commands for them.
const ACCENTS: [&str; 2] = [
    "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{323}\u{327}\u{331}\u{326}",
    "`'^~=u.\"rHvdcbc",
];

/// The Greek letters that have no command, and the Latin ones that look the same.
const GREEK_TWINS: [&str; 2] = ["ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo"];

#[rustfmt::skip]
const COMMANDS: &[(char, &str)] = &[
    ('&', r"\&"), ('%', r"\%"), ('$', r"\$"), ('#', r"\#"), ('_', r"\_"), ('{', r"\{"), ('}', r"\}"),
    ('~', r"\textasciitilde{}"), ('^', r"\textasciicircum{}"), ('\\', r"\textbackslash{}"),
    ('|', r"\textbar{}"), ('<', r"\textless{}"), ('>', r"\textgreater{}"),
    ('"', r"\texttt{\char34}"), ('`', r"\`{}"),
    // After the `\\` that ends a row, these would be read as its arguments.
    ('[', "{[}"), (']', "{]}"), ('*', "{*}"),
    ('ß', r"\ss{}"), ('æ', r"\ae{}"), ('Æ', r"\AE{}"), ('œ', r"\oe{}"), ('Œ', r"\OE{}"),
    ('ø', r"\o{}"), ('Ø', r"\O{}"), ('ł', r"\l{}"), ('Ł', r"\L{}"), ('ı', r"\i{}"),
    ('–', r"\textendash{}"), ('—', r"\textemdash{}"), ('‘', "{`}"), ('’', "{'}"), ('“', "{``}"),
    ('”', "{''}"), ('¡', r"\textexclamdown{}"), ('¿', r"\textquestiondown{}"), ('§', r"\S{}"),
    ('£', r"\pounds{}"), ('€', r"\texteuro{}"), ('©', r"\copyright{}"), ('\u{a0}', "~"),
    ('−', r"\ensuremath{-}"), ('°', r"\ensuremath{^\circ}"), ('′', r"\ensuremath{'}"),
];

/// Letters that the T1 encoding has and LaTeX's default one lacks.
#[rustfmt::skip]
const IN_T1: &[(char, &str)] = &[
    ('ð', r"\dh"), ('Ð', r"\DH"), ('þ', r"\th"), ('Þ', r"\TH"), ('đ', r"\dj"), ('Đ', r"\DJ"),
    ('ą', r"\k{a}"), ('Ą', r"\k{A}"), ('ę', r"\k{e}"), ('Ę', r"\k{E}"), ('į', r"\k{i}"),
    ('ų', r"\k{u}"), ('«', r"\guillemotleft"), ('»', r"\guillemotright"), ('„', r"\quotedblbase"),
];

/// Roughly how many digits wide pdflatex sets some text.
pub(super) fn width(text: &str) -> usize {
    text.nfc().map(|letter| if spell(letter).is_some() { 1 } else { "[U+0000]".len() + 1 }).sum()
}

pub(super) fn escape(text: &str) -> String {
    let mut out = String::new();
    let (mut letters, mut word) = (text.nfc().peekable(), 0);
    while let Some(letter) = letters.next() {
        word = if letter == ' ' { 0 } else { word + 1 };
        if word > LONGEST_WORD {
            out.push_str(r"\hspace{0pt}");
            word = 1;
        }
        match spell(letter) {
            // Doubled, these would join into a dash or a quotation mark.
            Some(_) if "-',".contains(letter) && letters.peek() == Some(&letter) => {
                out.extend([letter, '{', '}']);
            }
            Some(spelled) => out.push_str(&spelled),
            None => out.push_str(&foreign(letter)),
        }
    }
    out
}

/// A user's formula, in which a character such as λ stands for its command.
pub(super) fn formula(formula: &str) -> String {
    let letters = formula.chars().map(|letter| match letter {
        ascii if ascii.is_ascii() => ascii.to_string(),
        '−' => "-".to_owned(),
        _ => match symbol(letter) {
            Some(name) => format!("\\{name} "),
            None => format!("\\mbox{{{}}}", escape(&letter.to_string())),
        },
    });
    letters.collect()
}

fn symbol(letter: char) -> Option<&'static str> {
    SYMBOLS.iter().find(|symbol| symbol.1 == letter).map(|symbol| symbol.0)
}

fn spell(letter: char) -> Option<String> {
    if let Some(command) = COMMANDS.iter().find(|command| command.0 == letter) {
        return Some(command.1.to_owned());
    } else if let Some((_, command)) = IN_T1.iter().find(|command| command.0 == letter) {
        return Some(format!("{{\\fontencoding{{T1}}\\selectfont{command}}}"));
    } else if letter.is_ascii() {
        return Some(letter.to_string());
    } else if letter.is_whitespace() {
        return Some(" ".to_owned());
    }
    let shifted = |[plain, small]: [&str; 2], sign: char| {
        let plain = translate(letter, [small, plain])?;
        Some(format!("\\ensuremath{{{{}}{sign}{{{}}}}}", formula(&plain.to_string())))
    };
    symbol(letter)
        .map(|name| format!("\\ensuremath{{\\{name}}}"))
        .or_else(|| translate(letter, GREEK_TWINS).map(String::from))
        .or_else(|| shifted(RAISED, '^'))
        .or_else(|| shifted(LOWERED, '_'))
        .or_else(|| accented(letter))
}

fn accented(letter: char) -> Option<String> {
    let parts: Vec<char> = [letter].into_iter().nfd().collect();
    let (&base, accents) = parts.split_first().filter(|parts| !parts.1.is_empty())?;
    let dotless = base == 'i' && !accents.contains(&'\u{323}');
    let start = if dotless { r"\i".to_owned() } else { spell(base)? };
    accents.iter().try_fold(start, |inner, &accent| {
        Some(format!("\\{}{{{inner}}}", translate(accent, ACCENTS)?))
    })
}

/// A character that pdflatex has no font for. XeLaTeX and LuaLaTeX get the character itself, and
/// pdflatex shows its number, so that the author sees that something is missing.
fn foreign(letter: char) -> String {
    let code = u32::from(letter);
    format!("{{\\ifdefined\\Umathchar\\char{code} \\else[U+{code:04X}]\\hspace{{0pt}}\\fi}}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn accents_and_greek_become_commands() {
        assert_eq!(escape("Erdős, naïve"), r#"Erd\H{o}s, na\"{\i}ve"#);
        assert_eq!(escape("e\u{301} λ ≤ 2"), r"\'{e} \ensuremath{\lambda} \ensuremath{\le} 2");
    }

    #[test]
    fn whatever_the_script_the_source_is_ascii() {
        let escaped = escape("Жук 東京 🙂 ą ά");
        assert!(escaped.is_ascii() && escaped.contains("[U+6771]"), "{escaped}");
        assert_eq!(formula("λx−é"), r"\lambda x-\mbox{\'{e}}");
    }

    #[test]
    fn two_hyphens_stay_two() {
        assert_eq!(escape("--set a-b"), "-{}-set a-b");
    }
}
