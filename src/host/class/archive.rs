//! Reads zip archives, in memory and within bounds. Their paths only ever name rows.

use super::listing::{Contents, Listed, Location, is_archive, is_hoare, is_litter};
use crate::host::files::reason;
use crate::text::limits;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Cursor, Read, Seek};
use std::path::Path;
use zip::ZipArchive;
use zip::result::ZipError;

/// The download, a student's archive in it, and one more.
const DEPTH: usize = 3;
/// Folders that are nested deeper count as part of the file's name.
const FOLDER_DEPTH: usize = 32;
const DOWNLOAD: Allowance = Allowance { entries: 100_000, bytes: 4 << 30 };
/// An inner archive has bounds of its own, so that it cannot use up those of the others.
const INNER: Allowance = Allowance { entries: 5_000, bytes: 64 << 20 };

/// How many entries may still be listed, and how many bytes of inner archives unpacked.
#[derive(Clone, Copy)]
struct Allowance {
    entries: usize,
    bytes: u64,
}

pub fn list(file: &Path) -> Contents {
    let location = Location { file: file.into(), entries: Vec::new() };
    let mut allowance = DOWNLOAD;
    let listed = open(file)
        .and_then(|archive| entries(archive, &location, &file.to_string_lossy(), &mut allowance));
    listed.map_or_else(Contents::Unreadable, Contents::Folder)
}

pub fn read(file: &Path, entries: &[usize]) -> Result<Vec<u8>, String> {
    let most = |depth: usize| {
        if depth + 1 == entries.len() { limits::FILE_BYTES as u64 } else { INNER.bytes }
    };
    let mut bytes = unpack(&mut open(file)?, entries[0], most(0))?;
    for (depth, &index) in entries.iter().enumerate().skip(1) {
        bytes =
            unpack(&mut ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?, index, most(depth))?;
    }
    Ok(bytes)
}

fn open(file: &Path) -> Result<ZipArchive<BufReader<File>>, String> {
    let opened = File::open(file)
        .map_err(|error| format!("cannot read {}: {}", file.display(), reason(&error)))?;
    ZipArchive::new(BufReader::new(opened)).map_err(damaged)
}

fn damaged(error: ZipError) -> String {
    format!("the archive cannot be unpacked: {error}")
}

/// The size that an entry declares may be a lie, so the bytes are counted too.
fn unpack(
    archive: &mut ZipArchive<impl Read + Seek>,
    index: usize,
    most: u64,
) -> Result<Vec<u8>, String> {
    let (entry, mut bytes) = (archive.by_index(index).map_err(damaged)?, Vec::new());
    let too_large = || format!("unpacked, it is larger than {} MiB", most >> 20);
    if entry.size() > most {
        return Err(too_large());
    }
    entry.take(most + 1).read_to_end(&mut bytes).map_err(|error| damaged(error.into()))?;
    if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
}

fn entries(
    mut archive: ZipArchive<impl Read + Seek>,
    location: &Location,
    path: &str,
    allowance: &mut Allowance,
) -> Result<Vec<Listed>, String> {
    let too_many = || format!("the archive has too many entries: {}", archive.len());
    allowance.entries = allowance.entries.checked_sub(archive.len()).ok_or_else(too_many)?;
    let mut root = Folder::default();
    for index in 0..archive.len() {
        let written = name_of(&mut archive, index);
        let mut parts: Vec<&str> =
            written.splitn(FOLDER_DEPTH, '/').filter(|p| !["", ".", ".."].contains(p)).collect();
        let file_name = if written.ends_with('/') { None } else { parts.pop() };
        // A student whose folder holds only litter still has that folder.
        let mut folder = &mut root;
        for part in parts.iter().take_while(|part| !is_litter(part)) {
            folder = folder.folders.entry(part.to_string()).or_default();
        }
        let is_in_litter = parts.iter().any(|part| is_litter(part));
        let Some(name) = file_name.filter(|name| !is_in_litter && !is_litter(name)) else {
            continue;
        };
        let path = [&[path], &parts[..], &[name]].concat().join("/");
        let mut location = location.clone();
        location.entries.push(index);
        let kind = if is_hoare(name) {
            Contents::Hoare(location)
        } else if is_archive(name) {
            inner_entries(&mut archive, &location, &path, allowance)
                .map_or_else(Contents::Unreadable, Contents::Folder)
        } else {
            Contents::Other
        };
        folder.files.push(Listed { name: name.into(), path, kind });
    }
    Ok(root.into_entries(path))
}

/// Of the archive that is the last entry of `location`.
fn inner_entries(
    outer: &mut ZipArchive<impl Read + Seek>,
    location: &Location,
    path: &str,
    allowance: &mut Allowance,
) -> Result<Vec<Listed>, String> {
    let Some(&index) = location.entries.last().filter(|_| location.entries.len() < DEPTH) else {
        return Err(format!("archives are nested more than {DEPTH} deep"));
    };
    let allowed = Allowance {
        entries: allowance.entries.min(INNER.entries),
        bytes: allowance.bytes.min(INNER.bytes),
    };
    let unpacked = unpack(outer, index, allowed.bytes);
    let mut left = allowed;
    left.bytes -= unpacked.as_ref().map_or(allowed.bytes, |bytes| bytes.len() as u64);
    let archive = unpacked.and_then(|bytes| ZipArchive::new(Cursor::new(bytes)).map_err(damaged));
    let listed = archive.and_then(|archive| entries(archive, location, path, &mut left));
    allowance.entries -= allowed.entries - left.entries;
    allowance.bytes -= allowed.bytes - left.bytes;
    listed
}

/// macOS writes UTF-8 without saying so, and some tools on Windows write `\`.
fn name_of(archive: &mut ZipArchive<impl Read + Seek>, index: usize) -> String {
    let in_utf8 = archive
        .by_index_raw(index)
        .ok()
        .and_then(|entry| String::from_utf8(entry.name_raw().into()).ok());
    let as_declared =
        || archive.name_for_index(index).and_then(Result::ok).unwrap_or_default().into_owned();
    in_utf8.unwrap_or_else(as_declared).replace('\\', "/")
}

#[derive(Default)]
struct Folder {
    folders: BTreeMap<String, Folder>,
    files: Vec<Listed>,
}

impl Folder {
    fn into_entries(self, path: &str) -> Vec<Listed> {
        let mut entries = self.files;
        for (name, folder) in self.folders {
            let path = format!("{path}/{name}");
            entries.push(Listed { name, kind: Contents::Folder(folder.into_entries(&path)), path });
        }
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries
    }
}
