//! Folders and archives as one tree, without the litter that operating systems and editors leave.

use super::archive;
use crate::host::files::reason;
use std::fs;
use std::path::{Path, PathBuf};

pub struct Listed {
    pub name: String,
    /// How its row is called. An archive counts as a folder in it.
    pub path: String,
    pub kind: Contents,
}

pub enum Contents {
    Hoare(Location),
    /// In the order of the names.
    Folder(Vec<Listed>),
    /// A folder or an archive that cannot be opened, and why.
    Unreadable(String),
    Other,
}

#[derive(Clone)]
pub struct Location {
    pub file: PathBuf,
    /// If the file is an archive: the number of an entry, of an entry in that, and so on.
    pub entries: Vec<usize>,
}

impl Listed {
    /// Drops the files of these names, wherever another .hoare file lies beside them.
    pub fn leave_out(&mut self, names: &[&str]) {
        let Contents::Folder(entries) = &mut self.kind else { return };
        let is_named = |entry: &Listed| {
            matches!(entry.kind, Contents::Hoare(_)) && names.contains(&&*entry.name)
        };
        let has_answer = |entry: &Listed| {
            entry.files().iter().any(|f| matches!(f.kind, Contents::Hoare(_)) && !is_named(f))
        };
        if entries.iter().any(has_answer) {
            entries.retain(|entry| !is_named(entry));
        }
        entries.iter_mut().for_each(|entry| entry.leave_out(names));
    }

    /// The files in this folder and its subfolders, or else this file itself.
    pub fn files(&self) -> Vec<&Listed> {
        match &self.kind {
            Contents::Folder(entries) => entries.iter().flat_map(Listed::files).collect(),
            _ => vec![self],
        }
    }
}

/// Editors add `.txt`, and Canvas numbers a file that is handed in again: `a.hoare-1.txt`.
pub fn is_hoare(name: &str) -> bool {
    let name = name.to_lowercase();
    name.ends_with(".hoare") || name.contains(".hoare") && name.ends_with(".txt")
}

pub fn is_archive(name: &str) -> bool {
    name.to_lowercase().ends_with(".zip")
}

pub fn is_litter(name: &str) -> bool {
    let is_listed = ["__MACOSX", "Thumbs.db", "desktop.ini"]
        .iter()
        .any(|litter| litter.eq_ignore_ascii_case(name));
    is_listed || name.starts_with('.') || name.ends_with('~')
}

/// A file that the user names is a submission, whatever it is called.
pub fn of_argument(path: &Path) -> Listed {
    let mut entry = on_disk(path, path != "-" && path.is_dir());
    if (path == "-" || !path.is_dir()) && !is_archive(&entry.name) {
        entry.kind = Contents::Hoare(Location { file: path.into(), entries: Vec::new() });
    }
    entry
}

fn on_disk(path: &Path, is_folder: bool) -> Listed {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let kind = if is_folder {
        folder(path).map_or_else(
            |error| Contents::Unreadable(format!("it cannot be opened: {}", reason(&error))),
            Contents::Folder,
        )
    } else if (is_archive(&name) || is_hoare(&name)) && path.exists() && !path.is_file() {
        // A pipe would keep the whole class waiting.
        Contents::Unreadable("it is not a file".into())
    } else if is_archive(&name) {
        archive::list(path)
    } else if is_hoare(&name) {
        Contents::Hoare(Location { file: path.into(), entries: Vec::new() })
    } else {
        Contents::Other
    };
    Listed { name, path: path.to_string_lossy().into_owned(), kind }
}

/// A link to a folder is not followed, since it could lead in a circle.
fn folder(path: &Path) -> std::io::Result<Vec<Listed>> {
    let mut found: Vec<fs::DirEntry> = fs::read_dir(path)?.collect::<Result<_, _>>()?;
    found.retain(|entry| !is_litter(&entry.file_name().to_string_lossy()));
    found.sort_by_key(fs::DirEntry::file_name);
    Ok(found
        .iter()
        .map(|entry| on_disk(&entry.path(), entry.file_type().is_ok_and(|kind| kind.is_dir())))
        .collect())
}
