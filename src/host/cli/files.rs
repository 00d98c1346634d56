//! Finding the files that a command names, and working through them on every core.

pub use crate::host::files::read;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};
use walkdir::WalkDir;

/// A run that is over sooner shows no progress.
const PROGRESS_AFTER: Duration = Duration::from_millis(500);
/// The address space that one worker can need: its stacks, its terms and its solver.
const WORKER_BYTES: u64 = 1 << 30;

/// The paths, with each folder replaced by its `.hoare` files in the order of their names.
/// A folder without any stays, and is reported when it is read.
pub fn find(paths: &[PathBuf]) -> Vec<PathBuf> {
    let inside = |path: &PathBuf| {
        let visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        let entries = WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(visible);
        let wanted = |path: &Path| {
            path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("hoare"))
                && !path.is_dir()
        };
        let found = entries.filter_map(|entry| match entry {
            Ok(entry) => wanted(entry.path()).then(|| entry.into_path()),
            Err(error) => error.path().map(Path::to_path_buf),
        });
        Some(found.collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    paths
        .iter()
        .flat_map(|path| {
            (path.is_dir() && path != "-")
                .then(|| inside(path))
                .flatten()
                .unwrap_or_else(|| vec![path.clone()])
        })
        .collect()
}

/// The files that the one at `path` imports, also through further imports.
pub fn imported_by(path: &Path) -> Vec<PathBuf> {
    let source = path.is_file().then(|| read(path).ok()).flatten();
    source
        .into_iter()
        .flat_map(|source| source.imports.files)
        .map(|file| file.location.into())
        .collect()
}

fn workers(jobs: usize) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    #[cfg(unix)]
    let cores = rlimit::Resource::AS
        .get_soft()
        .map_or(cores, |bytes| cores.min((bytes / WORKER_BYTES / 2).max(1) as usize));
    cores.min(jobs)
}

/// Tells the progress bar what a worker is busy with.
pub type Busy<'a> = &'a (dyn Fn(&str) + Sync);

/// Does `work` for each item, and hands over the results in order. Each worker keeps one `S` for
/// all its items.
pub fn in_parallel<I: Sync, S: Default, T: Send>(
    items: &[I],
    work: impl Fn(&I, &mut S, Busy) -> T + Sync,
    mut finished: impl FnMut(&I, T),
) {
    let progress =
        ProgressBar::with_draw_target(Some(items.len() as u64), ProgressDrawTarget::hidden());
    let (start, next, (sender, results)) = (Instant::now(), AtomicUsize::new(0), channel());
    std::thread::scope(|scope| {
        for sender in std::iter::repeat_n(sender, workers(items.len())) {
            let (work, next, progress) = (&work, &next, &progress);
            scope.spawn(move || {
                let mut kept = S::default();
                while let at = next.fetch_add(1, Ordering::Relaxed)
                    && let Some(item) = items.get(at)
                {
                    let _ = sender.send((
                        at,
                        work(item, &mut kept, &|name| progress.set_message(name.to_owned())),
                    ));
                }
            });
        }
        let (mut early, mut handed) = (BTreeMap::new(), 0);
        loop {
            match results.recv_timeout(Duration::from_millis(100)) {
                Ok((at, result)) => drop(early.insert(at, result)),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            while let Some(result) = early.remove(&handed) {
                progress.suspend(|| finished(&items[handed], result));
                handed += 1;
            }
            if progress.is_hidden()
                && start.elapsed() > PROGRESS_AFTER
                && io::stderr().is_terminal()
            {
                progress.set_style(
                    ProgressStyle::with_template(
                        "{spinner} {pos}/{len} files, {elapsed} {wide_msg}",
                    )
                    .unwrap_or(progress.style()),
                );
                progress.set_draw_target(ProgressDrawTarget::stderr());
            }
            progress.set_position((handed + early.len()) as u64);
            progress.tick();
        }
    });
    progress.finish_and_clear();
}
