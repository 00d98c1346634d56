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
    let mut status = 0;
    for path in files::find(&arguments.paths) {
        let done = isolated(|| one_file(&path, arguments.check));
        status = status.max(done.unwrap_or_else(|error| complain(&reason(&error))));
    }
    status
}

fn one_file(path: &Path, only_check: bool) -> u8 {
    let show = |source: &Source, errors: &[Diagnostic]| {
        show_errors(path, source, errors);
        complain(&format!("{} is left as it is", path.display()))
    };
    let (old, source) =
        match read_bytes(path).and_then(|old| Source::decode(&old).map(|source| (old, source))) {
            Ok((old, source)) => (old, with_imports_beside(source, path)),
            Err(error) => return show(&Source::new(""), &[*error]),
        };
    let new = match format(&source).and_then(|text| encoded_alike(&old, &source, text)) {
        Ok(new) => new,
        Err(errors) => return show(&source, &errors),
    };
    if only_check && new != old {
        print(format!("{} is not formatted\n", harmless(&path.to_string_lossy())));
        return 1;
    } else if path == "-" && !only_check {
        print(new);
    } else if new != old
        && let Err(error) = replace(path, &new)
    {
        return complain(&format!("cannot write {}: {}", path.display(), reason(&error)));
    }
    0
}

/// The formatted text in the encoding of the old file, with its byte-order mark and its line ends.
fn encoded_alike(old: &[u8], source: &Source, text: String) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let with_mark_and_line_ends = |text: &str, like: &str| {
        let mark = if like.starts_with('\u{feff}') { "\u{feff}" } else { "" };
        mark.to_owned() + &text.replace('\n', if like.contains("\r\n") { "\r\n" } else { "\n" })
    };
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

/// Whatever happens, the file has its old text or its new one. A link stays a link.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let old = fs::metadata(&path)?;
    if !old.is_file() {
        return Err(io::Error::other("it is not a file"));
    } else if old.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
    new.write_all(bytes)?;
    new.as_file().set_permissions(old.permissions())?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
