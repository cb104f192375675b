//! `cargo xtask bench`: builds relaylab and its peers, runs what `bench/` holds, and then
//! tests the expected times.

pub(crate) mod estimates;
mod shapes;
mod timing;

use std::path::Path;
use std::process::Command;

use crate::error::Result;

fn succeed(command: &mut Command) -> Result<()> {
    let name = command.get_program().to_string_lossy().into_owned();
    let status = command.status().map_err(|error| format!("cannot start {name}: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?} failed").into()) }
}

/// Returns whether every target held.
pub(crate) fn run() -> Result<bool> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let target = std::env::var_os("CARGO_TARGET_DIR")
        .map_or_else(|| Ok(root.join("target")), std::path::absolute)?;
    let scratch = target.join("bench");
    let cargo = |arguments: &str| {
        let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
        command.current_dir(&root).args(arguments.split(' ')).env("CARGO_TARGET_DIR", &target);
        command
    };
    let in_bench = |arguments: &str, folder: &str| {
        let mut command = cargo(arguments);
        command.current_dir(root.join("bench")).env("CARGO_TARGET_DIR", scratch.join(folder));
        command
    };

    let (environment, python) = (scratch.join("python"), scratch.join("python/bin/python"));
    if !python.exists() {
        succeed(Command::new("python3").args(["-m", "venv"]).arg(environment))?;
    }
    let requirements = root.join("bench/requirements.txt");
    succeed(
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r"])
            .arg(requirements),
    )?;
    // The wheel gets the profile of the program that it is compared with.
    succeed(
        Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
            .arg(&root)
            .env("MATURIN_PEP517_ARGS", "--profile dev --locked")
            .env("CARGO_TARGET_DIR", &target),
    )?;
    succeed(&mut cargo("build --locked --workspace"))?;
    succeed(&mut cargo("build --locked --package relaylab --release"))?;
    succeed(
        in_bench("build --locked --profile peer --bin rebop", "native")
            .env("RUSTFLAGS", "-Ctarget-cpu=native"),
    )?;
    succeed(&mut in_bench("bench --locked --bench core -- --noplot", "portable"))?;

    let programs = [
        target.join("debug/relaylab"),
        target.join("release/relaylab"),
        scratch.join("native/peer/rebop"),
        python,
    ];
    let compared =
        in_bench("run --locked --release --bin compare", "portable").args(programs).status()?;
    Ok(estimates::run(estimates::SEED)? && compared.success())
}
