//! Splits a rule into tokens.

use std::ops::Range;

use super::arithmetic::{Operator, Value};
use super::constants::CONSTANTS;
use super::syntax::{Step, SyntaxError, SyntaxFault};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Value(Step),
    Operator(Operator),
    Not,
    Open,
    Close,
    End,
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [(&str, Token); 13] = [
    ("<=", Token::Operator(Operator::AtMost)),
    (">=", Token::Operator(Operator::AtLeast)),
    ("==", Token::Operator(Operator::Equal)),
    ("!=", Token::Operator(Operator::Unequal)),
    ("<", Token::Operator(Operator::Less)),
    (">", Token::Operator(Operator::Greater)),
    ("+", Token::Operator(Operator::Add)),
    ("-", Token::Operator(Operator::Subtract)),
    ("*", Token::Operator(Operator::Multiply)),
    ("/", Token::Operator(Operator::Divide)),
    ("^", Token::Operator(Operator::Power)),
    ("(", Token::Open),
    (")", Token::Close),
];

/// The tokens with their places. The last is [`Token::End`].
pub(super) fn split(text: &str) -> Result<Vec<(Token, Range<usize>)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let length = number_length(rest);
            (length, number(&rest[..length]))
        } else if first.is_alphabetic() || first == '_' {
            let length =
                rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
            (length, word(&rest[..length]))
        } else if let Some(&(symbol, token)) =
            SYMBOLS.iter().find(|entry| rest.starts_with(entry.0))
        {
            (symbol.len(), Ok(token))
        } else {
            (first.len_utf8(), Err(SyntaxFault::Character(first)))
        };
        let start = text.len() - rest.len();
        let place = start..start + length;
        tokens.push((token.map_err(|fault| SyntaxError { place: place.clone(), fault })?, place));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

/// Letters are taken along, so that `2m` is one bad number rather than two tokens.
fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let continues = |at: usize| match bytes[at] {
        b'+' | b'-' => bytes[at - 1].eq_ignore_ascii_case(&b'e'),
        byte => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
    };
    (1..bytes.len()).find(|&at| !continues(at)).unwrap_or(bytes.len())
}

fn number(text: &str) -> Result<Token, SyntaxFault> {
    match text.replace('_', "").parse::<f64>() {
        Ok(number) if number.is_finite() => Ok(Token::Value(Step::Number(Value::given(number)))),
        _ => Err(SyntaxFault::Number(text.to_owned())),
    }
}

fn word(text: &str) -> Result<Token, SyntaxFault> {
    Ok(match text {
        "and" => Token::Operator(Operator::And),
        "or" => Token::Operator(Operator::Or),
        "not" => Token::Not,
        "m" => Token::Value(Step::M),
        "n" => Token::Value(Step::N),
        "phi" => Token::Value(Step::Phi),
        "t" => Token::Value(Step::Time),
        _ => match CONSTANTS.iter().position(|constant| constant.0 == text) {
            Some(index) => Token::Value(Step::Constant(index)),
            None => return Err(SyntaxFault::Name(text.to_owned())),
        },
    })
}
