//! `cargo xtask`: the repository's entry point and its chores.

use std::ffi::OsString;
use std::process::ExitCode;

fn main() -> ExitCode {
    let arguments = std::env::args_os().skip(1);
    relaylab::command_line([OsString::from("cargo xtask")].into_iter().chain(arguments))
}
