//! `hoarex fmt`.

use super::{complain, files, print, show_errors};
use crate::host::files::{read_bytes, reason, with_imports_beside};
use crate::host::threads::isolated;
use crate::text::{Code, Diagnostic, Source, Span};
use crate::tools::fmt::format;
use crate::tools::report::terminal::harmless;
use clap::Args;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{fs, str};

#[derive(Args)]
pub struct FmtArguments {
    /// Files, folders, or - to read standard input and write standard output
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// Change nothing: list the files that are not formatted, and exit with 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &FmtArguments) -> u8 {
    let statuses =
        files::find(&arguments.paths).into_iter().map(|path| one_file(&path, arguments.check));
    statuses.max().unwrap_or(0)
}

fn one_file(path: &Path, only_check: bool) -> u8 {
    let (old, new) = match isolated(|| old_and_new(path)) {
        Ok(Ok(both)) => both,
        Ok(Err(status)) => return status,
        Err(error) => return complain(&reason(&error)),
    };
    if only_check && new != old {
        print(format!("{} is not formatted\n", harmless(&path.to_string_lossy())));
        return 1;
    } else if path == "-" && !only_check {
        print(new);
    } else if new != old
        && let Err(error) = uninterrupted(|| replace(path, &new))
    {
        return complain(&format!("cannot write {}: {}", path.display(), reason(&error)));
    }
    0
}

/// The file's bytes before and after formatting. If it has errors, they are shown, and the result
/// is the exit status.
fn old_and_new(path: &Path) -> Result<(Vec<u8>, Vec<u8>), u8> {
    let show = |source: &Source, errors: &[Diagnostic]| {
        show_errors(path, source, errors);
        complain(&format!("{} is left as it is", path.display()))
    };
    let unreadable = |error: Box<Diagnostic>| show(&Source::new(""), &[*error]);
    let old = read_bytes(path).map_err(unreadable)?;
    let source = with_imports_beside(Source::decode(&old).map_err(unreadable)?, path);
    let new = format(&source).and_then(|text| encoded_alike(&old, &source, text));
    Ok((old, new.map_err(|errors| show(&source, &errors))?))
}

/// The formatted text in the encoding of the old file, with its byte-order mark and its line ends.
fn encoded_alike(old: &[u8], source: &Source, text: String) -> Result<Vec<u8>, Vec<Diagnostic>> {
    if let Some(old) = str::from_utf8(old).ok().filter(|old| !old.contains('\0')) {
        return Ok(with_mark_and_line_ends(&text, old).into_bytes());
    }
    for (encoding, bytes) in
        [(UTF_16LE, u16::to_le_bytes as fn(u16) -> [u8; 2]), (UTF_16BE, u16::to_be_bytes)]
    {
        let old = encoding.decode_without_bom_handling(old).0;
        if Source::new(&old).text() == source.text() {
            return Ok(with_mark_and_line_ends(&text, &old)
                .encode_utf16()
                .flat_map(bytes)
                .collect());
        }
    }
    // Windows-1252 has a character for every byte, so it keeps comments in any legacy encoding.
    let old = WINDOWS_1252.decode_without_bom_handling(old).0;
    let text = format(&source.edited(&old)).map_err(|_| {
        vec![Diagnostic::new(
            Code::Encoding,
            Span::default(),
            "this file mixes encodings; save it as UTF-8 text",
        )]
    })?;
    Ok(WINDOWS_1252.encode(&with_mark_and_line_ends(&text, &old)).0.into_owned())
}

/// The text with the byte-order mark of `old`, and each line with the end that it has there.
fn with_mark_and_line_ends(text: &str, old: &str) -> String {
    // Formatting keeps the visible characters, so their number tells which lines correspond.
    let (mut ends, mut visible) = (Vec::new(), 0);
    for (at, byte) in old.bytes().enumerate() {
        match byte {
            b'\r' if old[at..].starts_with("\r\n") => ends.push((visible, "\r\n")),
            b'\r' => ends.push((visible, "\r")),
            b'\n' if !old[..at].ends_with('\r') => ends.push((visible, "\n")),
            _ => visible += usize::from(byte.is_ascii_graphic()),
        }
    }
    let mut new = String::from(if old.starts_with('\u{feff}') { "\u{feff}" } else { "" });
    let (mut next, mut visible) = (0, 0);
    for line in text.split_terminator('\n') {
        visible += line.bytes().filter(u8::is_ascii_graphic).count();
        next += ends[next..].partition_point(|&(before, _)| before < visible);
        let (before, end) = *ends.get(next).or(ends.last()).unwrap_or(&(0, "\n"));
        next = ends.len().min(next + usize::from(before == visible));
        new.extend([line, end]);
    }
    new
}

/// Replaces the file in one step, so that it has either its old text or its new one. Where a new
/// file would lose a hard link or the owner, the old file is overwritten instead.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let old = fs::metadata(&path)?;
    if !old.is_file() {
        return Err(io::Error::other("it is not a file"));
    } else if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{FileExt, MetadataExt, fchown};
        if old.nlink() > 1 || fchown(&new, Some(old.uid()), Some(old.gid())).is_err() {
            let file = fs::OpenOptions::new().write(true).open(&path)?;
            // The file grows by spaces first, so that a full disk leaves its text whole.
            let growth = bytes.len().saturating_sub(old.len() as usize);
            file.write_all_at(&vec![b' '; growth], old.len())?;
            file.write_all_at(bytes, 0)?;
            return file.set_len(bytes.len() as u64);
        }
    }
    new.write_all(bytes)?;
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}

/// Holds signals such as Ctrl-C back until `work` is done. No other thread may be running.
#[cfg_attr(unix, expect(unsafe_code, reason = "the standard library cannot block signals"))]
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: all zeros are a valid `sigset_t`, and the calls get pointers to live ones.
    #[cfg(unix)]
    let before = unsafe {
        let (mut all, mut before) = std::mem::zeroed();
        libc::sigfillset(&mut all);
        libc::pthread_sigmask(libc::SIG_BLOCK, &all, &mut before);
        before
    };
    let result = work();
    // SAFETY: as above.
    #[cfg(unix)]
    unsafe {
        libc::pthread_sigmask(libc::SIG_SETMASK, &before, std::ptr::null_mut());
    }
    result
}
