//! As much of Rust's syntax as it takes to find paths.

#[derive(Debug, PartialEq)]
pub(crate) enum Token<'a> {
    /// A name, a keyword, a number, `::` or any other single mark.
    Word(&'a str),
    /// An opening bracket, and what stands between it and its match.
    Group(char, Vec<Token<'a>>),
}

/// Takes tokens off the code, up to its end or that of the open group. It drops comments and literals.
pub(crate) fn tokens<'a>(code: &mut &'a str) -> Vec<Token<'a>> {
    let mut found = Vec::new();
    loop {
        *code = code.trim_start();
        let Some(first) = code.chars().next() else { return found };
        if let Some(rest) = after_comment_or_literal(code) {
            *code = rest;
            continue;
        }
        let name = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
        let length = if code.starts_with("::") { 2 } else { name.max(first.len_utf8()) };
        let word;
        (word, *code) = code.split_at(length);
        match first {
            '(' | '[' | '{' => found.push(Token::Group(first, tokens(code))),
            ')' | ']' | '}' => return found,
            _ => found.push(Token::Word(word)),
        }
    }
}

fn after_comment_or_literal(code: &str) -> Option<&str> {
    let after = |text, end: &str| Some(str::split_once(text, end).map_or("", |parts| parts.1));
    if code.starts_with("//") {
        return after(code, "\n");
    }
    if code.starts_with("/*") {
        return after(code, "*/");
    }
    if let Some(raw) = code.strip_prefix('r').or(code.strip_prefix("br")) {
        let (hashes, text) = raw.split_at(raw.find(|c| c != '#')?);
        return after(text.strip_prefix('"')?, &format!("\"{hashes}"));
    }
    let mut characters = code.chars();
    let quote = characters.next().filter(|&c| c == '"' || c == '\'')?;
    let is_lifetime =
        quote == '\'' && !code[1..].starts_with('\\') && code.chars().nth(2)? != quote;
    if is_lifetime {
        return None;
    }
    loop {
        match characters.next()? {
            '\\' => drop(characters.next()),
            character if character == quote => return Some(characters.as_str()),
            _ => {}
        }
    }
}
