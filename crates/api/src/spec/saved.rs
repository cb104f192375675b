//! Saves a spec that a front end holds as text.

use std::path::Path;

use crate::error::Error;
use crate::store::location::Location;
use crate::store::loose::{LooseFile, write_all};
use crate::store::write::resolved;
use crate::trace::HeldTraces;

/// The argument that a refusal is blamed on.
const KEY: &str = "path";

/// Saves a valid spec whose relative paths start from `home`, and beside it the traces that are held
/// in memory. In another folder, its paths are rewritten to lead to the same files.
pub fn save_spec(text: &str, home: &Path, held: &HeldTraces, path: &Path) -> Result<(), Error> {
    let saved = Location::of(path);
    let new_path = |old: &str| {
        let moves = Path::new(old).is_relative() && held.content(old.as_ref()).is_none();
        moves.then(|| Location::of(&home.join(old)).seen_from(saved.folder()))
    };
    let text = if resolved(home) == saved.folder() {
        text.to_owned()
    } else {
        relaylab_spec::with_paths(text, &new_path)?
    };
    let traces = held.iter().map(|(name, content)| (path.with_file_name(name), content.to_vec()));
    let files = traces.chain([(path.to_owned(), text.into_bytes())]);
    let files = files.map(|(path, content)| LooseFile::new(KEY, &path, content));
    write_all(&files.collect::<Result<Vec<_>, _>>()?)
}
