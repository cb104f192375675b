//! Wraps text to the width of a terminal.

use unicode_width::UnicodeWidthStr;

use crate::text::Text;

/// The columns that a summary may take.
pub(crate) const WIDTH: usize = 100;

/// A text on as many lines as it needs, after `indent` columns that the caller fills on the first.
/// It is broken at spaces, and within a word only if that is too long for a line.
pub fn wrapped(text: &str, indent: usize) -> String {
    let (text, room) = (Text::from(text).plain(), WIDTH - indent);
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut() {
            Some(line) if line.width() + 1 + word.width() <= room => *line += &format!(" {word}"),
            _ => {
                let pieces = Text::from(word).wrap(usize::MAX, |piece| piece.width() <= room);
                lines.extend(pieces.iter().map(Text::plain));
            }
        }
    }
    lines.join(&format!("\n{}", " ".repeat(indent)))
}
