//! Traces whose content is in memory.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

/// The contents of traces that lie in no file, each under the path that stands for it. Any other
/// path is read from the disk.
#[derive(Clone, Debug, Default)]
pub struct HeldTraces(BTreeMap<String, Arc<[u8]>>);

impl HeldTraces {
    /// Keeps this content, so that reading the path gives it.
    pub fn hold(&mut self, path: String, content: Arc<[u8]>) {
        self.0.insert(path, content);
    }

    /// Each path with its content.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &[u8])> {
        self.0.iter().map(|(path, content)| (&**path, &**content))
    }

    pub(crate) fn content(&self, path: &Path) -> Option<&[u8]> {
        self.0.get(path.to_str()?).map(|content| &**content)
    }
}
