//! Reads a file, and the files that it imports.

use crate::language::imports::{Files, with_imports};
use crate::text::{Code, Diagnostic, Source, Span, limits};
use std::fs;
use std::io::{self, Read};
use std::path::Path;

/// A location is a file's canonical path.
pub struct Disk;

impl Files for Disk {
    fn locate(&self, importer: &str, path: &str) -> Result<String, String> {
        let folder = Path::new(importer).parent().unwrap_or(Path::new(""));
        let location = fs::canonicalize(folder.join(path)).map_err(|error| reason(&error))?;
        location.into_os_string().into_string().map_err(|_| "its path is not Unicode".into())
    }

    fn read(&self, location: &str) -> Result<Source, String> {
        // A pipe or a device could keep us waiting for ever.
        if !Path::new(location).is_file() {
            return Err("it is not a file".into());
        }
        let bytes = bytes(Path::new(location)).map_err(|error| reason(&error))?;
        Source::decode(&bytes).map_err(|error| error.headline)
    }
}

/// Adds the imports, as if the source were the file at `path`, which need not exist.
/// For `-` they are sought in the current folder.
pub fn with_imports_beside(source: Source, path: &Path) -> Source {
    let location = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    with_imports(source, &location.to_string_lossy(), &Disk)
}

pub fn read(path: &Path) -> Result<Source, Box<Diagnostic>> {
    Ok(with_imports_beside(read_alone(path)?, path))
}

/// Opens no other file, whatever this one imports.
pub fn read_alone(path: &Path) -> Result<Source, Box<Diagnostic>> {
    Source::decode(&read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Box<Diagnostic>> {
    bytes(path).map_err(|error| {
        let message = format!("cannot read {}: {}", path.display(), reason(&error));
        Box::new(Diagnostic::new(Code::Io, Span::default(), message))
    })
}

/// At most one byte more than a file may have.
fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let (mut bytes, most) = (Vec::new(), limits::FILE_BYTES as u64 + 1);
    if path == "-" {
        io::stdin().take(most).read_to_end(&mut bytes)?;
    } else if path.is_dir() {
        fs::read_dir(path)?;
        return Err(io::Error::other("it is a folder, with no .hoare file to check"));
    } else {
        fs::File::open(path)?.take(most).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

/// The error in words, without its number.
pub fn reason(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().to_lowercase()
}
