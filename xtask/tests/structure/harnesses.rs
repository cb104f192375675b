//! A crate with no unit test, or no example in its docs, says so in its manifest, which spares
//! `cargo test` a compilation. A test that is added there later would never run.

use std::fs;
use std::path::Path;

use crate::packages::{get, packages, parse};

fn sources(folder: &Path) -> String {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .map(
            |it| {
                if it.is_dir() { sources(&it) } else { fs::read_to_string(it).unwrap_or_default() }
            },
        )
        .collect()
}

#[test]
fn a_crate_turns_off_just_the_kinds_of_test_that_it_lacks() {
    for package in packages() {
        let (manifest, code) = (parse(&package.manifest), sources(&package.folder.join("src")));
        for (key, signs) in
            [("test", ["#[test]", "#[cfg(test)]"]), ("doctest", ["/// ```", "//! ```"])]
        {
            let is_on =
                get(&manifest, "lib").and_then(|lib| get(lib, key)?.as_bool()).unwrap_or(true);
            let has_any = signs.iter().any(|sign| code.contains(sign));
            assert_eq!(is_on, has_any, "`{key}` under [lib] in the manifest of {}", package.name);
        }
    }
}
