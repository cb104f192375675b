//! Tests that keep the manual true. They live here because they read the repository's own files.
//!
//! `.ci/guides/check` runs the manual's commands, and compares what they print.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

/// The Markdown files in a folder, and in the folders below it.
fn markdown_under(folder: &Path) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            found.extend(markdown_under(&path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            found.push(path);
        }
    }
    found
}

fn pages() -> Vec<(PathBuf, String)> {
    let paths = markdown_under(&root().join("docs")).into_iter().chain([root().join("README.md")]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading_that_exist() {
    for (path, page) in pages() {
        let links = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            assert!(target.exists(), "{}: {link}", path.display());
            let is_anchor = |heading: &str| {
                let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
                heading.starts_with('#')
                    && words.replace(|c: char| !c.is_alphanumeric() && c != '-', "") == anchor
            };
            assert!(
                anchor.is_empty() || fs::read_to_string(target).unwrap().lines().any(is_anchor),
                "{}: {link}",
                path.display()
            );
        }
    }
}

#[test]
fn the_manual_names_every_key_of_the_schema() {
    fn keys<'a>(schema: &'a serde_json::Value, found: &mut Vec<&'a str>) {
        found.extend(
            schema["properties"].as_object().into_iter().flatten().map(|(key, _)| key.as_str()),
        );
        let items = schema.as_array().into_iter().flatten();
        items
            .chain(schema.as_object().into_iter().flat_map(|object| object.values()))
            .for_each(|part| keys(part, found));
    }
    let (schema, mut all) =
        (serde_json::from_str(&relaylab_spec::json_schema()).unwrap(), Vec::new());
    keys(&schema, &mut all);
    let manual: String = pages().into_iter().map(|page| page.1).collect();
    assert!(all.len() > 100);
    all.retain(|key| {
        ![format!("`{key}`"), format!("{key} ="), format!("[{key}]")]
            .iter()
            .any(|form| manual.contains(form))
    });
    assert!(all.is_empty(), "{all:?}");
}
