//! Edits to a file's text, and fixes, which are edits with a message.

use super::{Source, Span};
use similar::{Algorithm, DiffTag, capture_diff_slices};

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    /// What it does, as a command: "add a Conseq step".
    pub message: String,
    /// They do not overlap, and are all made at once.
    pub edits: Vec<Edit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Fix {
    pub fn new(message: impl Into<String>, edits: impl Into<Vec<Edit>>) -> Fix {
        Fix { message: message.into(), edits: edits.into() }
    }
}

impl Edit {
    pub fn replace(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub fn insert(offset: usize, text: impl Into<String>) -> Edit {
        Edit::replace(Span::new(offset, offset), text)
    }
}

/// The text with all edits made, unless two overlap or one lies outside the text. Insertions at one
/// offset keep their order.
pub fn edited(text: &str, edits: &[Edit]) -> Option<String> {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (mut result, mut done) = (String::new(), 0);
    for edit in edits {
        result.push_str(text.get(done..edit.span.start())?);
        result.push_str(&edit.text);
        done = edit.span.end();
    }
    result.push_str(text.get(done..)?);
    Some(result)
}

/// The edits, each of whole lines, that turn the source's text into `new`.
pub fn line_edits(source: &Source, new: &str) -> Vec<Edit> {
    let [old, new] = [source.text(), new].map(|text| Vec::from_iter(text.split_inclusive('\n')));
    let start_of = |index: usize| source.line(index + 1).start();
    let mut edits = Vec::new();
    for change in capture_diff_slices(Algorithm::Myers, &old, &new) {
        let (tag, removed, added) = change.as_tag_tuple();
        if tag != DiffTag::Equal {
            let span = Span::new(start_of(removed.start), start_of(removed.end));
            edits.push(Edit::replace(span, new[added].concat()));
        }
    }
    edits
}
