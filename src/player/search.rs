//! Finding the source of a tracker's player in a folder.

use super::Settings;
use crate::text::printable_path;
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// An installation of Arkos Tracker keeps its players five deep.
const MAX_DEPTH: usize = 8;
/// Keeps a search of a whole disk short.
const MAX_ENTRIES: usize = 200_000;

/// The least deep file of that name, in any case; of several as deep, the first by its path.
fn search(folder: &Path, name: &str) -> Option<PathBuf> {
    let entries = WalkDir::new(folder).max_depth(MAX_DEPTH).follow_links(true).sort_by_file_name();
    let visible = entries.into_iter().filter_entry(|entry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    });
    let found = visible.take(MAX_ENTRIES).flatten().filter(|entry| {
        entry.file_name().eq_ignore_ascii_case(name) && entry.file_type().is_file()
    });
    found.min_by_key(walkdir::DirEntry::depth).map(walkdir::DirEntry::into_path)
}

impl Settings {
    /// The file that `--player` names or, if that is a folder, the one called `name` within it.
    pub(super) fn named_player(&self, name: &str) -> Result<Option<PathBuf>, String> {
        match &self.player {
            Some(folder) if folder.is_dir() => search(folder, name)
                .map(Some)
                .ok_or_else(|| format!("the folder {} has no {name}", printable_path(folder))),
            file => Ok(file.clone()),
        }
    }

    /// The file called `name` in the folders that the user keeps players in.
    pub(super) fn installed_player(&self, name: &str) -> Result<Option<PathBuf>, String> {
        let folders = &self.player_options.folders;
        match folders.iter().find(|folder| !folder.is_dir()) {
            Some(other) => Err(format!(
                "RASTERTIME_PLAYERS names {}, which is not a folder",
                printable_path(other)
            )),
            None => Ok(folders.iter().find_map(|folder| search(folder, name))),
        }
    }
}
