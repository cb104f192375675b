//! Splits a rule into tokens.

use std::ops::Range;

use super::arithmetic::{Function, Operator, Value};
use super::constants::CONSTANTS;
use super::locals::Local;
use super::syntax::{Step, SyntaxError, SyntaxFault};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token {
    Value(Step),
    Operator(Operator),
    Function(Function),
    /// `min` or `max`, of two numbers or more.
    Fold(Operator),
    Not,
    Comma,
    Open,
    Close,
    End,
}

/// Longer symbols come before their prefixes.
const SYMBOLS: [(&str, Token); 14] = [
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
    (",", Token::Comma),
    ("(", Token::Open),
    (")", Token::Close),
];

const FUNCTIONS: [(&str, Token); 8] = [
    ("sqrt", Token::Function(Function::Sqrt)),
    ("exp", Token::Function(Function::Exp)),
    ("log", Token::Function(Function::Log)),
    ("abs", Token::Function(Function::Abs)),
    ("floor", Token::Function(Function::Floor)),
    ("ceil", Token::Function(Function::Ceil)),
    ("min", Token::Fold(Operator::Min)),
    ("max", Token::Fold(Operator::Max)),
];

const LOGIC: [(&str, Token); 3] = [
    ("and", Token::Operator(Operator::And)),
    ("or", Token::Operator(Operator::Or)),
    ("not", Token::Not),
];

/// The names that stand for a number.
pub(super) fn values() -> impl Iterator<Item = (&'static str, Step)> {
    let constants = CONSTANTS.iter().enumerate();
    [("m", Step::M), ("n", Step::N), ("phi", Step::Phi), ("t", Step::Time)]
        .into_iter()
        .chain(constants.map(|(index, constant)| (constant.0, Step::Constant(index))))
        .chain([("fluid_stop_time", Step::FluidStopTime), ("relay_activity", Step::RelayActivity)])
        .chain(Local::ALL.map(|local| (local.name(), Step::Local(local))))
}

/// Every name that stands for a number in any rule.
pub fn names() -> impl Iterator<Item = &'static str> {
    values().map(|value| value.0)
}

/// The names of the functions.
pub fn functions() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.into_iter().map(|function| function.0)
}

/// Whether a word already means something in every rule.
pub fn is_reserved(text: &str) -> bool {
    word(text, &[]).is_some()
}

/// Whether a rule would read a text as one name.
pub fn is_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(character: char) -> bool {
    character.is_alphabetic() || character == '_'
}

fn continues_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The tokens with their places. The last is [`Token::End`].
pub(super) fn split(
    text: &str,
    parameters: &[&str],
) -> Result<Vec<(Token, Range<usize>)>, SyntaxError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let length = number_length(rest);
            (length, number(&rest[..length]))
        } else if starts_name(first) {
            let (name, after) =
                rest.split_at(rest.find(|c| !continues_name(c)).unwrap_or(rest.len()));
            let is_called = after.trim_start().starts_with('(');
            let unknown = if is_called { SyntaxFault::Function } else { SyntaxFault::Name };
            (name.len(), word(name, parameters).ok_or_else(|| unknown(name.to_owned())))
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

fn word(text: &str, parameters: &[&str]) -> Option<Token> {
    let parameter = || parameters.iter().position(|&name| name == text).map(Step::Parameter);
    let value = values().find(|value| value.0 == text).map(|value| value.1).or_else(parameter);
    let other = || LOGIC.iter().chain(&FUNCTIONS).find(|word| word.0 == text).map(|word| word.1);
    value.map(Token::Value).or_else(other)
}
