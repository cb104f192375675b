//! Files that go among the user's own: plots, exports and saved specs.
//!
//! Such a file cannot always say who wrote it, so a hidden list in its folder keeps the checksum of
//! what relaylab wrote. A file is replaced only while it still has that content.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use relaylab_engine::files::FileError;
use relaylab_experiment as experiment;

use super::write::{Lock, checksum, json, replace, resolved};
use crate::content::Content;
use crate::error::Error;
use crate::text::shown;

const LIST: &str = ".relaylab-files.json";

/// The checksums of what relaylab has written in a folder, by the names of the files. A file has
/// two while it is being replaced.
type List = BTreeMap<String, BTreeSet<String>>;

fn list_in(folder: &Path) -> List {
    serde_json::from_slice(&fs::read(folder.join(LIST)).unwrap_or_default()).unwrap_or_default()
}

/// A file that is to be written.
#[derive(Debug)]
pub(crate) struct LooseFile {
    /// The path as it was given, and the option or the argument that gave it.
    given: PathBuf,
    key: &'static str,
    /// The file that the path leads to.
    pub(crate) path: PathBuf,
    content: Vec<u8>,
}

impl LooseFile {
    /// Refuses a path at which there can be no file.
    pub(crate) fn new(key: &'static str, path: &Path, content: Vec<u8>) -> Result<Self, Error> {
        let refuse = |path, fault| Err(refusal(key, path, fault, "give another path"));
        if let Some(file) = path.ancestors().skip(1).find(|path| path.exists() && !path.is_dir()) {
            return refuse(file, "is not a folder");
        }
        let ends_as_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if ends_as_folder || path.file_name().is_none() || (path.exists() && !path.is_file()) {
            return refuse(path, "names a folder or a device, not a file");
        }
        Ok(Self { given: path.to_owned(), key, path: resolved(path), content })
    }

    fn folder(&self) -> &Path {
        self.path.parent().unwrap_or(&self.path)
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    /// An empty file, such as `mktemp` makes, has nothing to lose.
    fn refuse_to_replace_another(&self) -> Result<(), Error> {
        if self.path.symlink_metadata().is_err() || self.content.is_at(&self.path) {
            return Ok(());
        }
        let ours = list_in(self.folder()).remove(&self.name()).unwrap_or_default();
        let is_ours = |old: Vec<u8>| old.is_empty() || ours.contains(&checksum(&old));
        if fs::read(&self.path).is_ok_and(is_ours) {
            return Ok(());
        }
        let fault = if ours.is_empty() {
            "is in the way, and is not known as a file that relaylab wrote"
        } else {
            "is in the way, and has changed since relaylab wrote it"
        };
        Err(refusal(
            self.key,
            &self.given,
            fault,
            "move it away or delete it, or give another path",
        ))
    }

    fn write(&self) -> Result<(), Error> {
        let (folder, new) = (self.folder(), checksum(&self.content));
        fs::create_dir_all(folder).map_err(FileError::of("create", folder))?;
        let _lock = Lock::on(File::open(folder));
        self.refuse_to_replace_another()?;
        let mut list = list_in(folder);
        list.entry(self.name()).or_default().insert(new.clone());
        replace(&folder.join(LIST), &json(&list)?)?;
        replace(&self.path, &self.content)?;
        list.insert(self.name(), [new].into());
        replace(&folder.join(LIST), &json(&list)?)
    }
}

/// Writes all the files, or none if any of them would replace one of the user's.
pub(crate) fn write_all(files: &[LooseFile]) -> Result<(), Error> {
    for (at, file) in files.iter().enumerate() {
        if files[..at].iter().any(|other| other.path == file.path && other.content != file.content)
        {
            return Err(refusal(
                file.key,
                &file.given,
                "would be written twice",
                "give another path",
            ));
        }
        file.refuse_to_replace_another()?;
    }
    files.iter().try_for_each(LooseFile::write)
}

/// Blames the option or the argument that gave a path.
pub(crate) fn refusal(key: &str, path: &Path, fault: &str, remedy: &str) -> Error {
    experiment::Problem::whole(format!("{} {fault}", shown(path)), remedy).about(key).into()
}
