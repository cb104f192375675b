//! The `relaylab` program.

fn main() -> std::process::ExitCode {
    relaylab::command_line(std::env::args_os())
}
