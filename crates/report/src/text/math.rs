//! Imitates simple LaTeX mathematics with Unicode, italics, superscripts and subscripts.

/// Where a run stands on its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Level {
    #[default]
    Base,
    Raised,
    Lowered,
}

/// A stretch of text in one style.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Run {
    pub(crate) text: String,
    pub(crate) italic: bool,
    pub(crate) level: Level,
}

/// The commands of plain LaTeX that stand for one character. A character's first command is the
/// one that we write for it.
#[rustfmt::skip]
pub(super) const SYMBOLS: &[(&str, char)] = &[
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("varepsilon", 'ε'),
    ("epsilon", 'ϵ'), ("zeta", 'ζ'), ("eta", 'η'), ("theta", 'θ'), ("vartheta", 'ϑ'),
    ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("mu", 'µ'), ("nu", 'ν'),
    ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("varsigma", 'ς'), ("tau", 'τ'),
    ("upsilon", 'υ'), ("phi", 'φ'), ("phi", 'ϕ'), ("varphi", 'φ'), ("chi", 'χ'), ("psi", 'ψ'),
    ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'),
    ("Pi", 'Π'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
    ("le", '≤'), ("leq", '≤'), ("ge", '≥'), ("geq", '≥'), ("ne", '≠'), ("neq", '≠'),
    ("approx", '≈'), ("sim", '∼'), ("propto", '∝'), ("equiv", '≡'), ("ll", '≪'), ("gg", '≫'),
    ("pm", '±'), ("mp", '∓'), ("times", '×'), ("div", '÷'), ("cdot", '·'), ("ast", '*'),
    ("star", '⋆'), ("circ", '∘'), ("bullet", '•'), ("dagger", '†'), ("infty", '∞'), ("in", '∈'),
    ("to", '→'), ("rightarrow", '→'), ("leftarrow", '←'), ("leftrightarrow", '↔'),
    ("Rightarrow", '⇒'), ("uparrow", '↑'), ("downarrow", '↓'), ("sum", '∑'), ("prod", '∏'),
    ("int", '∫'), ("partial", '∂'), ("nabla", '∇'), ("surd", '√'), ("sqrt", '√'), ("ell", 'ℓ'),
    ("lceil", '⌈'), ("rceil", '⌉'), ("lfloor", '⌊'), ("rfloor", '⌋'), ("langle", '⟨'),
    ("rangle", '⟩'), ("ldots", '…'), ("dots", '…'), ("prime", '′'), ("mid", '|'), ("Vert", '‖'),
];

pub(super) const RAISED: [&str; 2] = ["0123456789+−()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾"];
pub(super) const LOWERED: [&str; 2] = ["0123456789+−()", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎"];

/// The letter of `to` that stands where `letter` does in `from`.
pub(super) fn translate(letter: char, [from, to]: [&str; 2]) -> Option<char> {
    from.chars().zip(to.chars()).find(|pair| pair.0 == letter).map(|pair| pair.1)
}

/// How the next character or group is set.
#[derive(Clone, Copy, Default)]
struct Style {
    upright: bool,
    level: Level,
    /// Whether it is a numerator, which a slash follows.
    over: bool,
    /// A combining accent for its letters.
    accent: Option<char>,
}

/// A formula's runs. A command that is not known is spelled out, which is right for `\log`.
pub(super) fn runs(formula: &str) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    let mut put = |letter: char, style: Style| {
        let italic = letter.is_ascii_alphabetic() || ('α'..='ω').contains(&letter);
        let (italic, level) = (italic && !style.upright, style.level);
        let text: String = [letter].into_iter().chain(style.accent).collect();
        match runs.last_mut() {
            Some(last) if (last.italic, last.level) == (italic, level) => last.text += &text,
            _ => runs.push(Run { text, italic, level }),
        }
    };
    let (mut groups, mut next) = (Vec::<Style>::new(), Style::default());
    let mut letters = formula.chars().peekable();
    while let Some(letter) = letters.next() {
        let mut done = next;
        match letter {
            '^' | '_' => {
                next.level = if letter == '^' { Level::Raised } else { Level::Lowered };
                continue;
            }
            '{' => {
                groups.push(next);
                done.over = false;
            }
            '}' => done = groups.pop().unwrap_or_default(),
            '-' => put('−', next),
            '~' => put(' ', next),
            '\\' => {
                let name: String =
                    std::iter::from_fn(|| letters.next_if(char::is_ascii_alphabetic)).collect();
                if modify(&name, &mut next) {
                    letters.next_if_eq(&' ');
                    continue;
                } else if let Some(symbol) = SYMBOLS.iter().find(|symbol| symbol.0 == name) {
                    put(symbol.1, next);
                } else if name.is_empty() {
                    match letters.next() {
                        Some(',' | ';' | ':') => put(' ', next),
                        Some('|') => put('‖', next),
                        Some('!') | None => {}
                        Some(escaped) => put(escaped, next),
                    }
                } else {
                    name.chars().for_each(|letter| put(letter, Style { upright: true, ..next }));
                }
            }
            _ => put(letter, next),
        }
        next = Style { over: false, ..groups.last().copied().unwrap_or_default() };
        if done.over {
            put('/', next);
        }
    }
    runs
}

/// Applies a command that acts on what follows it, and says whether it is one.
fn modify(command: &str, next: &mut Style) -> bool {
    match command {
        "mathrm" | "text" | "textrm" | "mbox" | "operatorname" | "mathsf" | "mathbf" | "mathbb" => {
            next.upright = true;
        }
        "frac" | "tfrac" | "dfrac" => next.over = true,
        "hat" => next.accent = Some('\u{302}'),
        "tilde" => next.accent = Some('\u{303}'),
        "bar" | "overline" => next.accent = Some('\u{304}'),
        "dot" => next.accent = Some('\u{307}'),
        "left" | "right" | "big" | "mathcal" | "mathit" => {}
        _ => return false,
    }
    true
}

/// Runs as one string, with Unicode's raised and lowered digits where they suffice.
pub(super) fn flatten(runs: &[Run]) -> String {
    let stretches = runs.chunk_by(|a, b| a.level == b.level).map(|stretch| {
        let text: String = stretch.iter().map(|run| run.text.as_str()).collect();
        let (table, sign) = match stretch[0].level {
            Level::Raised if text != "*" => (RAISED, '^'),
            Level::Lowered => (LOWERED, '_'),
            _ => return text,
        };
        let shifted: Option<String> = text.chars().map(|letter| translate(letter, table)).collect();
        shifted.unwrap_or_else(|| match text.chars().count() {
            1 => format!("{sign}{text}"),
            _ => format!("{sign}({text})"),
        })
    });
    stretches.collect()
}
