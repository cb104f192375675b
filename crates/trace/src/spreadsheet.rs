//! What a spreadsheet leaves in a file besides its values.

/// Whether the text starts with what a spreadsheet shows in place of a value.
pub(crate) fn is_spreadsheet_error(text: &[u8]) -> bool {
    let errors = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
    errors.iter().any(|error| text.starts_with(error.as_bytes()))
}
