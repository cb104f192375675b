//! Short labels for the traces that a spec gives no name.

use std::collections::{BTreeMap, BTreeSet};

/// For each of these paths, the name of its file without the extensions. If two traces would then
/// share a label, the extensions are kept. If that is not enough, the path gets no short label.
pub(super) fn labels<'a>(
    paths: impl Iterator<Item = &'a str>,
    names: &BTreeSet<&str>,
) -> BTreeMap<String, String> {
    fn file(path: &str) -> &str {
        path.rsplit(['/', '\\']).next().unwrap_or(path)
    }
    fn stem(path: &str) -> &str {
        let file = file(path);
        let file = file.strip_suffix(".gz").unwrap_or(file);
        file.rsplit_once('.').map(|parts| parts.0).filter(|stem| !stem.is_empty()).unwrap_or(file)
    }
    let forms: [fn(&str) -> &str; 2] = [stem, file];
    let counts = forms.map(|form| {
        let mut counts = BTreeMap::<&str, usize>::new();
        names.iter().for_each(|name| *counts.entry(form(name)).or_default() += 1);
        counts
    });
    let label = |path| {
        let (form, _) = forms.iter().zip(&counts).find(|(form, counts)| counts[form(path)] == 1)?;
        Some((path.to_owned(), form(path).to_owned()))
    };
    paths.filter_map(label).collect()
}
