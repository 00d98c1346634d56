//! Reads the files that a source imports, through whatever the host has for files.

use super::syntax::{imports, tree::ImportKind};
use crate::text::{FileId, ImportedFile, Imports, Link, Source, limits};
use std::collections::BTreeMap;

/// A file system. An error is the reason in a few words, such as "no such file".
pub trait Files {
    /// Finds the file that `importer` calls `path`. All paths to one file give the same location.
    fn locate(&self, importer: &str, path: &str) -> Result<String, String>;
    fn read(&self, location: &str) -> Result<Source, String>;
}

/// Texts by their paths, for a host without a disk.
impl Files for BTreeMap<String, String> {
    fn locate(&self, importer: &str, path: &str) -> Result<String, String> {
        Ok(beside(importer, path))
    }

    fn read(&self, location: &str) -> Result<Source, String> {
        self.get(location).map(|text| Source::new(text)).ok_or_else(|| "no such file".into())
    }
}

/// The path, taken from the folder of `importer`, without `.` and with as few `..` as can be.
fn beside(importer: &str, path: &str) -> String {
    let mut parts: Vec<&str> =
        if path.starts_with('/') { Vec::new() } else { importer.split('/').collect() };
    parts.pop();
    for part in path.split('/') {
        match part {
            "." => {}
            ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}

/// The source, with all that it imports, also through further imports. `location` is the source's.
pub fn with_imports(mut source: Source, location: &str, files: &dyn Files) -> Source {
    let mut reader = Reader { own_location: location, files, imports: Imports::default() };
    reader.follow(FileId::Own, imported_paths(&source));
    let mut next = 0;
    while let Some(file) = reader.imports.files.get(next) {
        reader.follow(FileId::Imported(next), imported_paths(&file.source));
        next += 1;
    }
    source.imports = reader.imports;
    source
}

fn imported_paths(source: &Source) -> Vec<String> {
    let mut paths = Vec::new();
    for import in imports(source.text(), 0).into_iter().take(limits::IMPORTS) {
        if let ImportKind::File(path) = import.kind {
            paths.push(path.to_string());
        }
    }
    paths
}

struct Reader<'a> {
    own_location: &'a str,
    files: &'a dyn Files,
    imports: Imports,
}

impl Reader<'_> {
    fn follow(&mut self, importer: FileId, paths: Vec<String>) {
        for written in paths {
            let target = self.file(importer, &written);
            self.imports.links.push(Link { importer, written, target });
        }
    }

    fn file(&mut self, importer: FileId, written: &str) -> Result<FileId, String> {
        let known = &mut self.imports.files;
        let (importer_location, importer_path) = match importer {
            FileId::Own => (self.own_location, ""),
            FileId::Imported(at) => (&*known[at].location, &*known[at].path),
        };
        let location = self.files.locate(importer_location, written)?;
        if location == self.own_location {
            return Ok(FileId::Own);
        } else if let Some(at) = known.iter().position(|file| file.location == location) {
            return Ok(FileId::Imported(at));
        } else if known.len() == limits::IMPORTS {
            return Err(format!("more than {} files are imported", limits::IMPORTS));
        }
        let (path, source) = (beside(importer_path, written), self.files.read(&location)?);
        let bytes_so_far: usize = known.iter().map(|file| file.source.text().len()).sum();
        if bytes_so_far + source.text().len() > limits::FILE_BYTES {
            return Err(format!(
                "together, the imported files are larger than {} MiB",
                limits::FILE_BYTES >> 20
            ));
        }
        known.push(ImportedFile { location, path, source });
        Ok(FileId::Imported(known.len() - 1))
    }
}
