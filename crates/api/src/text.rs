//! Text for people.

use relaylab_report::Text;

/// A user's text on one line, with nothing in it that could steer a terminal.
pub fn plain(text: &str) -> String {
    Text::from(text).plain()
}

/// A path on one line, made as safe to print as [`plain`] makes a text.
pub fn shown(path: &std::path::Path) -> String {
    plain(&path.to_string_lossy())
}
