//! Finds the submissions in files, folders and zip archives, as Moodle and Canvas hand them out.

mod archive;
mod listing;

use super::files;
use crate::text::Source;
use listing::{Contents, Listed, Location};
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// How many of a student's other files a row names.
const NAMED_FILES: usize = 3;

/// One row of the table.
pub struct Submission {
    pub path: String,
    /// The error says why there is nothing to read.
    location: Result<Location, String>,
}

#[derive(Default)]
pub struct Submissions {
    pub submissions: Vec<Submission>,
    /// Files beside a lone submission. They get no row, being most likely the same student's.
    pub passed_over: Vec<String>,
}

impl Submission {
    pub fn has_file(&self) -> bool {
        self.location.is_ok()
    }

    pub fn file_name(&self) -> &str {
        self.path.rsplit(['/', std::path::MAIN_SEPARATOR]).next().unwrap_or_default()
    }

    pub fn read(&self) -> Result<Source, String> {
        let Location { file, entries } = self.location.as_ref().map_err(String::clone)?;
        let source = if entries.is_empty() {
            files::read_alone(file)
        } else {
            Source::decode(&archive::read(file, entries)?)
        };
        source.map_err(|error| error.headline)
    }
}

impl Submissions {
    /// `given` are the files that were handed out with the sheet. A copy of one is no submission.
    pub fn find(paths: &[PathBuf], given: &[&str]) -> Submissions {
        let given: Vec<&str> = given.iter().filter_map(|path| path.rsplit('/').next()).collect();
        let mut class = Submissions::default();
        for mut entry in paths.iter().map(|path| listing::of_argument(path)) {
            entry.leave_out(&given);
            match &entry.kind {
                Contents::Folder(inner) if holds_students(&entry, inner, 1) => {
                    class.add_students(inner)
                }
                _ => class.add_student(&[&entry]),
            }
        }
        class
    }

    /// Each entry is a student's, or holds further students.
    fn add_students(&mut self, entries: &[Listed]) {
        let entries: Vec<&Listed> = entries.iter().filter(|entry| !is_paperwork(entry)).collect();
        let mut by_student: BTreeMap<&str, Vec<&Listed>> = BTreeMap::new();
        for entry in &entries {
            by_student.entry(student(entry)).or_default().push(entry);
        }
        let with_work: BTreeSet<&str> =
            entries.iter().filter(|e| has_submission(e)).map(|e| student(e)).collect();
        for entry in &entries {
            let name = student(entry);
            match &entry.kind {
                Contents::Folder(inner) if holds_students(entry, inner, entries.len()) => {
                    self.add_students(inner)
                }
                _ if with_work.contains(name) => self.add_files(entry),
                Contents::Other if with_work.len() == 1 && participant(&entry.name).is_none() => {
                    self.passed_over.push(entry.path.clone());
                }
                _ => self.add_student(&by_student.remove(name).unwrap_or_default()),
            }
        }
    }

    /// A row for each of the student's submissions, or else one that says what there is instead.
    fn add_student(&mut self, entries: &[&Listed]) {
        let Some(first) = entries.first() else { return };
        if entries.iter().any(|entry| has_submission(entry)) {
            return entries.iter().for_each(|entry| self.add_files(entry));
        }
        let others: Vec<&str> =
            entries.iter().flat_map(|entry| entry.files()).map(|file| &*file.name).collect();
        let reason = match others.len() {
            0 => "it is empty".into(),
            1..=NAMED_FILES => format!("there is no .hoare file, only {}", others.join(", ")),
            all => format!("there is no .hoare file among {all} files"),
        };
        let location = Err(format!("nothing readable was handed in: {reason}"));
        self.submissions.push(Submission { path: first.path.clone(), location });
    }

    fn add_files(&mut self, entry: &Listed) {
        for file in entry.files() {
            let location = match &file.kind {
                Contents::Hoare(location) => Ok(location.clone()),
                Contents::Unreadable(reason) => Err(reason.clone()),
                Contents::Folder(_) | Contents::Other => continue,
            };
            self.submissions.push(Submission { path: file.path.clone(), location });
        }
    }
}

/// Whether it has a row of its own somewhere inside. What cannot be opened does.
fn has_submission(entry: &Listed) -> bool {
    entry.files().iter().any(|file| !matches!(file.kind, Contents::Other))
}

/// Tells a folder around the whole class, or around a group, from one student's.
fn holds_students(folder: &Listed, inner: &[Listed], siblings_and_itself: usize) -> bool {
    let with_work = inner.iter().filter(|entry| has_submission(entry)).count();
    let has_participant = inner.iter().any(|entry| participant(&entry.name).is_some());
    let is_wrapper = siblings_and_itself == 1 && with_work > 0;
    participant(&folder.name).is_none() && (has_participant || with_work > 1 || is_wrapper)
}

/// What all of one student's entries in a folder have in common.
fn student(entry: &Listed) -> &str {
    match entry.kind {
        Contents::Folder(_) => participant(&entry.name).unwrap_or(&entry.name),
        _ => participant(&entry.name).unwrap_or_else(|| stem(&entry.name)),
    }
}

/// `ann.lee.pdf` and `ann.lee.hoare.txt` give `ann.lee`.
fn stem(name: &str) -> &str {
    let end = name.to_ascii_lowercase().rfind(".hoare").or_else(|| name.rfind('.'));
    &name[..end.unwrap_or(name.len())]
}

/// `NAME_NUMBER`, from Moodle's `NAME_NUMBER_assignsubmission_...` or Canvas's
/// `NAME_NUMBER_NUMBER_...`.
fn participant(name: &str) -> Option<&str> {
    let is_number = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let parts: Vec<&str> = name.split('_').collect();
    let mut end = parts[0].len();
    for pair in parts[1..].windows(2) {
        end += 1 + pair[0].len();
        if is_number(pair[0]) && (pair[1] == "assignsubmission" || is_number(pair[1])) {
            return Some(&name[..end]);
        }
    }
    None
}

/// What a lecturer keeps beside the submissions.
fn is_paperwork(entry: &Listed) -> bool {
    let name = entry.name.to_lowercase();
    let looks_so = name.starts_with("readme") || name == "index.html" || name.ends_with(".csv");
    looks_so && matches!(entry.kind, Contents::Other) && participant(&name).is_none()
}
