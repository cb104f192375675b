//! The shell script that each task of the array runs.

use std::env;
use std::ffi::{OsStr, OsString};
use std::path::Path;

use relaylab_api::{Cache, Error, Spec};

use super::client::cannot;
use crate::specs::SpecOptions;

/// A script that runs this very program on one of `count` shards, from the current folder.
pub(super) fn of(
    given: &SpecOptions,
    specs: &[Spec],
    out: &Path,
    logs: &Path,
    count: usize,
) -> Result<Vec<u8>, Error> {
    let program = crate::launcher::path().map_err(cannot("find", Path::new("this program")))?;
    let folder = env::current_dir().map_err(cannot("find", Path::new("the current folder")))?;
    // A value is joined to its option, since it may begin with a dash.
    let option = |name: &str, value: &OsStr| OsString::from_iter([name.as_ref(), value]);
    let mut options = vec![option("--out=", out.as_os_str())];
    options.extend(given.settings.iter().map(|setting| option("--set=", setting.as_ref())));
    options.extend(given.no_simd.then(|| "--no-simd".into()));
    // By name, so that a spec that is added to a folder meanwhile is left out.
    let inputs = specs.iter().filter_map(Spec::path);
    // Not every cluster hides the cores that a task was not given.
    let threads = given.threads.count.map_or_else(
        || "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}".to_owned(),
        |threads| threads.to_string(),
    );
    let own = format!(" run --shard=\"$SLURM_ARRAY_TASK_ID/{count}\" --threads=\"{threads}\"");
    let log = format!("/\"${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID.{}\"", Cache::LOG_EXTENSION);
    Ok([
        &b"#!/bin/sh\nnewline='\n'\ncd"[..],
        &words([folder]),
        b" || exit\nexec >>",
        &words([logs]),
        log.as_bytes(),
        b" 2>&1\nexec",
        &words([program]),
        own.as_bytes(),
        &words(options),
        b" --",
        &words(inputs),
        b"\n",
    ]
    .concat())
}

/// Each word after a space, quoted so that the shell reads back the same bytes. A line break comes
/// from a variable, since sbatch looks for directives at the start of a line and refuses CR LF.
fn words(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Vec<u8> {
    let mut text = Vec::new();
    for word in words {
        text.extend(b" '");
        for byte in word.as_ref().as_encoded_bytes() {
            match byte {
                b'\'' => text.extend(br"'\''"),
                b'\n' => text.extend(br#"'"$newline"'"#),
                _ => text.push(*byte),
            }
        }
        text.push(b'\'');
    }
    text
}
