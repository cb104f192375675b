//! Captions and labels: plain text, with mathematics only where the spec opts in.

/// A stretch of a caption or a label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stretch {
    /// Text in which no character is special.
    Plain(String),
    /// LaTeX mathematics, without its dollar signs.
    Math(String),
}

/// A caption or a label.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Caption(pub Vec<Stretch>);

impl Caption {
    /// Splits text at its dollar signs, of which `\$` is none. The error says what is unbalanced.
    pub fn with_math(text: &str) -> Result<Self, &'static str> {
        let (mut stretches, mut current) = (Vec::new(), String::new());
        let (mut in_math, mut depth) = (false, 0u32);
        let mut letters = text.chars().peekable();
        while let Some(letter) = letters.next() {
            match letter {
                '\\' if in_math => current.extend(['\\'].into_iter().chain(letters.next())),
                '\\' if letters.peek() == Some(&'$') => current.extend(letters.next()),
                '$' if depth > 0 => return Err("a `{` that is never closed"),
                '$' => {
                    let stretch = std::mem::take(&mut current);
                    match in_math {
                        true if stretch.trim().is_empty() => return Err("an empty formula"),
                        true => stretches.push(Stretch::Math(stretch)),
                        false => stretches.push(Stretch::Plain(stretch)),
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
        stretches.push(Stretch::Plain(current));
        Ok(Self(stretches))
    }
}
