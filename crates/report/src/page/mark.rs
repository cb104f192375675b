//! The mark on a report whose spec is gone. Such a report cannot be made again, so the mark is put
//! into its stored page.

use super::block::{Block, SPEC_IS_GONE};
use super::files::MARKDOWN;
use super::{html, markdown};

/// A stored page, whose file has this name, with or without the mark below its title.
pub fn marked(name: &str, page: &str, is_spec_gone: bool) -> String {
    let warning = Block::Warning(SPEC_IS_GONE.into());
    let (title_start, mark) = match name {
        MARKDOWN => ("# ", format!("\n{}\n", markdown::block(&warning))),
        _ => ("<h1>", format!("{}\n", html::block(&warning))),
    };
    // git may have changed the line ends.
    let mark = if page.contains("\r\n") { mark.replace('\n', "\r\n") } else { mark };
    let mut page = page.replacen(&mark, "", 1);
    if is_spec_gone {
        let title = page.find(title_start).unwrap_or(0);
        let below = page[title..].find('\n').map_or(page.len(), |end| title + end + 1);
        page.insert_str(below, &mark);
    }
    page
}
