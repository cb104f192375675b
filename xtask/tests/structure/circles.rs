//! No module of a crate leads back to itself, through `use` or any other path.
//!
//! A path leads to the last module that it names. So a child that imports what its parent defines or
//! re-exports depends on that parent, and the parent must not use the child. Declaring a child is no
//! use of it, and code under `#[cfg(test)]` does not count.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::fs;

use crate::packages::{packages, root};
use crate::tokens::Token::{self, Group, Word};
use crate::tokens::tokens;

/// The paths that each module's code holds, by the module's own path, such as `crate::exact`.
type Modules = BTreeMap<String, Vec<String>>;

/// Gathers a module and those below it. `read` gives the code of one that has a file.
fn gather(module: &str, code: &[Token], read: &dyn Fn(&str) -> String, found: &mut Modules) {
    let mut rest = code;
    found.entry(module.to_owned()).or_default();
    while let [first, others @ ..] = rest {
        rest = match rest {
            [Word("#"), Group('[', attribute), item @ ..]
                if *attribute == tokens(&mut "cfg(test)") =>
            {
                let end = item.iter().position(|it| matches!(it, Word(";") | Group('{', _)));
                end.map_or(&[], |end| &item[end + 1..])
            }
            [Word("pub"), Group('(', _), item @ ..] => item,
            [Word("mod"), Word(name), body, after @ ..] => {
                let child = format!("{module}::{name}");
                match body {
                    Group(_, code) => gather(&child, code, read, found),
                    Word(_) => gather(&child, &tokens(&mut &*read(&child)), read, found),
                }
                after
            }
            [Word(name), Word("::"), ..] if name.starts_with(char::is_alphabetic) => {
                paths("", rest, found.entry(module.to_owned()).or_default())
            }
            _ => {
                if let Group(_, inner) = first {
                    gather(module, inner, read, found);
                }
                others
            }
        };
    }
}

/// Collects the path that the code starts with, or each one of `a::{b, c}`. It returns what follows.
fn paths<'a>(prefix: &str, code: &'a [Token<'a>], found: &mut Vec<String>) -> &'a [Token<'a>] {
    match code {
        [Word(name), Word("::"), rest @ ..] => paths(&format!("{prefix}{name}::"), rest, found),
        [Word(name), rest @ ..] => {
            found.push(format!("{prefix}{name}"));
            rest
        }
        [Group(_, list), rest @ ..] => {
            for item in list.split(|token| *token == Word(",")) {
                paths(prefix, item, found);
            }
            rest
        }
        [] => code,
    }
}

/// The other modules of the crate that a module's paths lead to.
fn used_by(module: &str, modules: &Modules) -> BTreeSet<String> {
    let follow = |start: &str, path: &str| {
        let mut place = start.to_owned();
        for name in path.split("::") {
            place = match name {
                "crate" => name.to_owned(),
                "self" => place,
                "super" => place.rsplit_once("::").unwrap().0.to_owned(),
                _ if modules.contains_key(&format!("{place}::{name}")) => {
                    format!("{place}::{name}")
                }
                _ => break,
            };
        }
        place
    };
    let paths = &modules[module];
    let mut used: BTreeSet<_> = paths.iter().map(|path| follow(module, path)).collect();
    // A path may also start at a module that was imported.
    for (first, rest) in paths.iter().filter_map(|path| path.split_once("::")) {
        let imported = used.iter().find(|it| it.ends_with(&format!("::{first}")) && *it != module);
        used.extend(imported.map(|imported| follow(imported, rest)));
    }
    used.remove(module);
    used
}

/// The shortest circle through each module that lies on one, unless it was given for another.
fn circles(read: &dyn Fn(&str) -> String) -> Vec<String> {
    let mut modules = Modules::new();
    gather("crate", &tokens(&mut &*read("crate")), read, &mut modules);
    let uses: BTreeMap<_, _> = modules.keys().map(|it| (&**it, used_by(it, &modules))).collect();
    let shortest = |start| {
        let (mut trails, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
        while let Some(trail) = trails.pop_front() {
            let next = &uses[trail.last()?];
            if next.contains(start) {
                return Some(trail);
            }
            let unseen = next.iter().filter(|&it| seen.insert(it));
            trails.extend(unseen.map(|it| [&trail[..], &[it]].concat()));
        }
        None
    };
    let mut given = BTreeSet::new();
    let found = uses.keys().filter_map(|&start| shortest(start));
    found
        .filter(|circle| given.insert(BTreeSet::from_iter(circle.clone())))
        .map(|circle| format!("{} → {}", circle.join(" → "), circle[0]))
        .collect()
}

#[test]
fn no_crate_has_a_circle_of_modules() {
    let mut found = Vec::new();
    let folders =
        packages().into_iter().map(|package| package.folder).chain([root().join("xtask")]);
    for folder in folders {
        let source = folder.join("src");
        for top in ["lib.rs", "main.rs"].into_iter().filter(|top| source.join(top).exists()) {
            let read = |module: &str| {
                let path = module.strip_prefix("crate::").map(|path| path.replace("::", "/"));
                let files = path
                    .map_or(vec![top.to_owned()], |it| vec![it.clone() + ".rs", it + "/mod.rs"]);
                let code = files.iter().find_map(|file| fs::read_to_string(source.join(file)).ok());
                code.unwrap_or_else(|| panic!("{source:?} has no file for {module}"))
            };
            let name = folder.file_name().unwrap().display();
            found.extend(circles(&read).iter().map(|circle| format!("{name}: {circle}")));
        }
    }
    assert!(found.is_empty(), "\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_by_any_kind_of_path() {
    let (siblings, parent) =
        ("crate::a → crate::b → crate::a", "crate → crate::a → crate::b → crate");
    for (code_of_b, expected) in [
        ("use crate::a::A;", Some(siblings)),
        ("use crate::{c::C, a::{self, A}};", Some(siblings)),
        ("fn f<'x>(_: &'x u8) { g('\"', [super::a::A::new()]) }", Some(siblings)),
        ("use crate::A;", Some(parent)),
        ("use super::*;", Some(parent)),
        (
            "use crate::c; fn f() { c::d::f() }",
            Some("crate::a → crate::b → crate::c::d → crate::a"),
        ),
        ("use crate::c::C; use other::a::A; pub(in crate::a) struct B;", None),
        (
            "/// [`crate::a::A`]\nconst B: [&str; 2] = [\"\\\" crate::a::A\", r#\"\" crate::a::A\"#];",
            None,
        ),
        ("#[cfg(test)] mod tests { use crate::a::A; } mod inner { use super::B; }", None),
        ("#[cfg(test)] mod tests; use crate::a::A;", Some(siblings)),
    ] {
        let read = |module: &str| match module {
            "crate" => {
                "mod a; mod b; mod c { mod d { use crate::a::A; } } pub use a::A;".to_owned()
            }
            "crate::a" => "use crate::b::B;".to_owned(),
            _ => code_of_b.to_owned(),
        };
        assert_eq!(circles(&read), expected.as_slice(), "{code_of_b}");
    }
}
