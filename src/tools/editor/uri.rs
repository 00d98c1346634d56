//! A client's URI is kept as the string that it sent, since clients differ in what they escape.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b':');

/// Empty if the URI names no file, as for a text that was never saved.
pub fn path_of(uri: &str) -> String {
    let Some(rest) = uri.strip_prefix("file:") else { return String::new() };
    let rest = rest
        .strip_prefix("//localhost/")
        .map_or_else(|| rest.to_owned(), |path| format!("/{path}"));
    let path = if rest.starts_with("///") { &rest[2..] } else { &rest };
    let path = percent_decode_str(path).decode_utf8_lossy();
    match path.as_bytes() {
        [b'/', drive, b':', ..] if drive.is_ascii_alphabetic() => path[1..].into(),
        _ => path.into(),
    }
}

pub fn uri_of(path: &str) -> String {
    let (has_server, rest) =
        match [r"\\?\UNC\", r"\\?\", r"\\"].map(|start| path.strip_prefix(start)) {
            [Some(rest), ..] | [_, None, Some(rest)] => (true, rest.replace('\\', "/")),
            [_, Some(rest), _] => (false, rest.replace('\\', "/")),
            _ if cfg!(windows) => (false, path.replace('\\', "/")),
            _ => (false, path.into()),
        };
    let root = if has_server { "file://" } else { "file:///" };
    format!("{root}{}", utf8_percent_encode(rest.trim_start_matches('/'), ESCAPED))
}

#[test]
fn paths_are_read_however_they_are_escaped() {
    for uri in [
        "file:///a b/[ü].hoare",
        "file:/a%20b/%5B%C3%BC%5D.hoare",
        "file://localhost/a%20b/[%c3%bc].hoare",
    ] {
        assert_eq!(path_of(uri), "/a b/[ü].hoare");
    }
    assert_eq!(path_of("file:///c%3A/100%.hoare"), "c:/100%.hoare");
    assert_eq!(path_of("untitled:Untitled-1"), "");
    assert_eq!(uri_of("/a b/#ü.hoare"), "file:///a%20b/%23%C3%BC.hoare");
    assert_eq!(uri_of(r"\\?\C:\a.hoare"), "file:///C:/a.hoare");
    for path in [r"\\?\UNC\school\home\a.hoare", r"\\school\home\a.hoare"] {
        assert_eq!(uri_of(path), "file://school/home/a.hoare");
    }
    assert_eq!(path_of("file://school/home/a.hoare"), "//school/home/a.hoare");
}
