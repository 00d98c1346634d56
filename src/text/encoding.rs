//! From bytes to text. Comments are decoded apart from the code, so that no comment can make a file
//! unreadable.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::borrow::Cow;
use std::str::from_utf8;

/// How much of the comments is enough to tell their encoding.
const SAMPLE_BYTES: usize = 1 << 16;

/// None if the bytes are no text, or are damaged outside the comments.
pub(super) fn decode(bytes: &[u8]) -> Option<Cow<'_, str>> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let bytes = &bytes[mark..];
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        None if encoding == UTF_8 && !bytes.contains(&0) => Cow::Owned(legacy(bytes)?),
        text => text?,
    };
    (!text.contains('\0')).then_some(text)
}

/// The encoding of bytes without a byte-order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Mostly ASCII in UTF-16 has a zero in every other byte.
    let zeros = |parity: usize| {
        bytes.iter().take(1024).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let mostly = bytes.len().min(1024) / 4;
    if zeros(1) > mostly {
        UTF_16LE
    } else if zeros(0) > mostly {
        UTF_16BE
    } else {
        UTF_8
    }
}

/// Some code, and the comment after it.
struct Segment<'a> {
    code: &'a [u8],
    comment: &'a [u8],
}

/// In the legacy encodings `/`, `*` and the line ends are never part of another character.
fn segments(mut bytes: &[u8]) -> Vec<Segment<'_>> {
    let mut segments = Vec::new();
    while let Some(start) = bytes.windows(2).position(|pair| pair == b"//" || pair == b"/*") {
        let (code, rest) = bytes.split_at(start + 2);
        let end = if code.ends_with(b"*") {
            rest.windows(2).position(|pair| pair == b"*/").map(|at| at + 2)
        } else {
            rest.iter().position(|byte| b"\r\n".contains(byte))
        };
        let (comment, rest) = rest.split_at(end.unwrap_or(rest.len()));
        segments.push(Segment { code, comment });
        bytes = rest;
    }
    segments.push(Segment { code: bytes, comment: &[] });
    segments
}

/// The code is UTF-8 or Windows-1252. Each comment is UTF-8, or in whatever the comments look like.
fn legacy(bytes: &[u8]) -> Option<String> {
    let segments = segments(bytes);
    let (for_code, for_comments) = if segments.iter().all(|segment| from_utf8(segment.code).is_ok())
    {
        (UTF_8, comment_encoding(&segments))
    } else if segments.iter().any(|segment| has_utf8_symbol(segment.code)) {
        // One stray byte in UTF-8 must not turn each `∧` around it into three letters.
        return None;
    } else {
        (WINDOWS_1252, WINDOWS_1252)
    };
    let mut text = String::new();
    for Segment { code, comment } in segments {
        text += &for_code.decode_without_bom_handling(code).0;
        let encoding = if from_utf8(comment).is_ok() { UTF_8 } else { for_comments };
        text += &encoding.decode_without_bom_handling(comment).0;
    }
    Some(text)
}

/// Looks only for arrows and mathematical operators, since three letters of Windows-1252 can be
/// some other UTF-8 by chance.
fn has_utf8_symbol(bytes: &[u8]) -> bool {
    bytes
        .utf8_chunks()
        .any(|chunk| chunk.valid().chars().any(|c| ('\u{2000}'..'\u{2b00}').contains(&c)))
}

fn comment_encoding(segments: &[Segment]) -> &'static Encoding {
    let mut sample = Vec::new();
    for segment in segments.iter().filter(|segment| from_utf8(segment.comment).is_err()) {
        sample.extend(segment.comment);
        sample.push(b'\n');
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(SAMPLE_BYTES)], false);
    detector.guess(None, Utf8Detection::Deny)
}
