//! The index of all reports.

use relaylab_experiment::verdict::Verdict;
use serde::{Deserialize, Serialize};

use super::block::{Block, Card, link};
use super::files::files;
use crate::file::File;
use crate::text::Text;

/// What the index says about one report.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct IndexEntry {
    /// The name of the spec, and of its folder.
    pub name: String,
    /// The spec's title.
    pub title: Option<String>,
    /// One sentence on what it shows.
    pub sentence: String,
    /// The name of its main figure.
    pub picture: Option<String>,
    /// The checks that passed.
    pub passed: usize,
    /// The checks that failed.
    pub failed: usize,
    /// The checks that were inconclusive.
    pub inconclusive: usize,
    /// Each `--set` that changed the spec.
    pub overrides: Vec<String>,
    /// Whether its spec was not found when the index was last written.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_spec_gone: bool,
}

impl IndexEntry {
    /// The verdicts in a few words, such as `1 fail, 3 pass`.
    pub fn verdicts(&self) -> String {
        let counts =
            [(self.failed, "fail"), (self.inconclusive, "inconclusive"), (self.passed, "pass")];
        let counts = counts.iter().filter(|count| count.0 > 0);
        let parts: Vec<String> =
            counts.map(|(count, verdict)| format!("{count} {verdict}")).collect();
        if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
    }
}

/// `README.md` and `index.html` for the folder that holds these reports.
pub fn index(entries: &[IndexEntry]) -> Vec<File> {
    let mut entries: Vec<&IndexEntry> = entries.iter().collect();
    entries.sort_by_key(|entry| &entry.name);
    let reports = entries.iter().map(|entry| {
        let mut title = Text::from(entry.title.as_deref().unwrap_or_default());
        if !entry.overrides.is_empty() {
            title = title.then(format!(" (with --set {})", entry.overrides.join(" --set ")));
        }
        let counts = [
            (entry.failed, Verdict::Fail),
            (entry.inconclusive, Verdict::Inconclusive),
            (entry.passed, Verdict::Pass),
        ];
        let picture = |name: &String| format!("{}/figures/{}.svg", link(&entry.name), link(name));
        Card {
            folder: entry.name.clone(),
            title,
            is_spec_gone: entry.is_spec_gone,
            sentence: entry.sentence.as_str().into(),
            verdicts: entry.verdicts().into(),
            worst: counts.into_iter().find(|count| count.0 > 0).map(|count| count.1),
            picture: entry.picture.as_ref().map(picture),
        }
    });
    files(&"Reports".into(), &[Block::Reports(reports.collect())]).into()
}
