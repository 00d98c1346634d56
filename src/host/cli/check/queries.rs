//! The folder that `check --smt` fills.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

/// How the files of this and of earlier versions start.
const HEADINGS: [&str; 2] = ["; claim:", "; benchmark generated from rust API"];

/// Makes the folder, and removes the queries of an earlier run. Any other file stays.
pub fn prepare(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if entry.file_type()?.is_file() && is_query(&entry.path()) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

/// `number` tells the checked file from others of its name.
pub fn write(folder: &Path, number: usize, checked: &Path, queries: &[String]) -> io::Result<()> {
    let stem = checked.file_stem().unwrap_or_default().to_string_lossy();
    for (at, query) in queries.iter().enumerate() {
        fs::write(folder.join(format!("{}-{stem}-{:04}.smt2", number + 1, at + 1)), query)?;
    }
    Ok(())
}

fn is_query(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let parts: Vec<&str> = name.strip_suffix(".smt2").unwrap_or_default().split('-').collect();
    let is_number = |part: &str| part.parse::<u32>().is_ok();
    let is_numbered = matches!(parts[..], [a, _, .., z] if is_number(a) && is_number(z));
    let mut start = Vec::new();
    is_numbered
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok()
        && HEADINGS.iter().any(|heading| start.starts_with(heading.as_bytes()))
}
