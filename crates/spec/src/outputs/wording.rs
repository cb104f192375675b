//! Captions and labels: plain text, with mathematics only where the spec opts in.

use crate::problem::Problem;
use crate::tree::Node;

/// A stretch of a caption or a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Piece {
    /// Text in which no character is special.
    Plain(String),
    /// LaTeX mathematics, without its dollar signs.
    Math(String),
}

/// A caption or a label.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wording(pub Vec<Piece>);

impl Wording {
    /// Splits text at its dollar signs, of which `\$` is none. The error says what is unbalanced.
    pub fn with_math(text: &str) -> Result<Self, &'static str> {
        let (mut pieces, mut current) = (Vec::new(), String::new());
        let (mut in_math, mut depth) = (false, 0u32);
        let mut letters = text.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' if in_math => current.extend(['\\'].into_iter().chain(letters.next())),
                '\\' if letters.peek() == Some(&'$') => current.extend(letters.next()),
                '$' if depth > 0 => return Err("a `{` that is never closed"),
                '$' => {
                    let piece = std::mem::take(&mut current);
                    match in_math {
                        true if piece.trim().is_empty() => return Err("an empty formula"),
                        true => pieces.push(Piece::Math(piece)),
                        false => pieces.push(Piece::Plain(piece)),
                    }
                    in_math = !in_math;
                }
                '%' | '#' | '&' if in_math => {
                    return Err("a `%`, `#` or `&` without a backslash in a formula");
                }
                '{' if in_math => {
                    depth += 1;
                    current.push(letter);
                }
                '}' if in_math => {
                    depth = depth.checked_sub(1).ok_or("a `}` that closes nothing")?;
                    current.push(letter);
                }
                _ => current.push(letter),
            }
        }
        if in_math {
            return Err("a `$` that is never closed");
        }
        pieces.push(Piece::Plain(current));
        Ok(Self(pieces))
    }

    pub(super) fn read(node: &Node, math: bool) -> Result<Self, Problem> {
        let text = node.text()?;
        if !math {
            return Ok(Self(vec![Piece::Plain(text.to_owned())]));
        }
        // In double quotes TOML reads the `\t` of `\tau` as a tab, and the `\n` of `\nu` as a newline.
        let swallowed = |piece: &Piece| matches!(piece, Piece::Math(formula) if formula.contains(char::is_control));
        match Self::with_math(text) {
            Ok(wording) if wording.0.iter().any(swallowed) => Err(node.problem(
                "has a tab or a line break in a formula",
                r"write it on one line in single quotes, which keep backslashes: '$\tau$'",
            )),
            Ok(wording) => Ok(wording),
            Err(fault) => Err(node.problem(
                format!("has {fault}"),
                r"with `math = true` a formula reads '$x_{1}$', and a dollar sign '\$'",
            )),
        }
    }
}
