//! The cache's key holds the exact versions in a manifest, so each numeric crate must have one.

use relaylab_fingerprint::exact_versions;

use crate::packages::{get, packages, parse, root};

const COMPUTING: [&str; 3] = ["relaylab-model", "relaylab-solver", "relaylab-simulator"];

/// These hand their arithmetic on to crates of their own choosing.
const DELEGATING: [&str; 2] = ["ode_solvers", "rand_xoshiro"];

/// These compute no number.
const INERT: [&str; 3] = ["relaylab-model", "serde", "thiserror"];

#[test]
fn every_crate_that_answers_are_computed_with_has_an_exact_version() {
    let lock = std::fs::read_to_string(root().join("Cargo.lock")).unwrap();
    let lock = parse(&lock);
    // An entry is a name, and after it the version if the lock file has several.
    let used_by = |name: &str| -> Vec<&str> {
        let mut locked = get(&lock, "package").unwrap().as_array().unwrap().iter();
        let package = locked.find(|it| get(it.get_ref(), "name").unwrap().as_str() == Some(name));
        let used = get(package.unwrap().get_ref(), "dependencies").unwrap().as_array().unwrap();
        used.iter().map(|entry| entry.get_ref().as_str().unwrap()).collect()
    };
    let packages = packages();
    for name in COMPUTING {
        let package = packages.iter().find(|package| package.name == name).unwrap();
        let exact = exact_versions(&package.manifest);
        let direct = package.dependencies.iter().map(String::as_str);
        let indirect = direct.clone().filter(|used| DELEGATING.contains(used)).flat_map(used_by);
        for entry in direct.chain(indirect) {
            let mut words = entry.split(' ');
            let (used, version) = (words.next().unwrap(), words.next());
            let is_exact =
                exact.get(used).is_some_and(|&it| version.is_none_or(|locked| locked == it));
            assert!(is_exact || INERT.contains(&used), "{name} must fix the version of {entry}");
        }
    }
}
