//! Runs every snippet and transcript in the docs, and follows every link.

use crate::support::{command, feed, files, hoarex, read, write};
use std::path::{Path, PathBuf};

fn pages() -> Vec<PathBuf> {
    [files("docs", "md"), files("exercises", "md"), vec!["README.md".into()]].concat()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// A snippet is a whole file. An `output` block after it is what `check` prints.
/// Without such a block, everything in the snippet must be proved.
#[test]
fn snippets() {
    let (folder, mut count) = (tempfile::tempdir().unwrap(), 0);
    for page in pages().iter().map(read) {
        let blocks = blocks(&page);
        for (at, (_, source)) in
            blocks.iter().enumerate().filter(|(_, (language, _))| *language == "hoarex")
        {
            write(&folder, "proof.hoare", source);
            let mut check = command(&["check", "proof.hoare"]);
            check.current_dir(&folder);
            let output = feed(check, "");
            match blocks.get(at + 1) {
                Some(("output", expected)) => assert_eq!(output.out, *expected),
                _ => assert!(
                    output.status == 0 && !output.out.contains("warning"),
                    "{source}\n{}",
                    output.out
                ),
            }
            count += 1;
        }
    }
    assert!(count > 25);
}

#[test]
fn transcripts() {
    let mut count = 0;
    for page in pages().iter().map(read) {
        for (_, transcript) in
            blocks(&page).into_iter().filter(|(language, _)| *language == "console")
        {
            let (call, expected) =
                transcript.strip_prefix("$ hoarex ").unwrap().split_once('\n').unwrap();
            assert_eq!(hoarex(&call.split(' ').collect::<Vec<_>>(), "").out, expected, "{call}");
            count += 1;
        }
    }
    assert!(count >= 3);
}

/// The anchors of a page's headings, as GitHub spells them: `## While*` has `while`.
fn anchors(page: &str) -> Vec<String> {
    let lines = page.split("```").step_by(2).flat_map(str::lines);
    let headings = lines.filter(|line| line.starts_with('#'));
    let is_kept = |letter: &char| letter.is_alphanumeric() || " -_".contains(*letter);
    let anchor = |heading: &str| {
        let kept: String = heading.chars().filter(is_kept).collect();
        kept.trim().to_lowercase().replace(' ', "-")
    };
    headings.map(anchor).collect()
}

/// The targets of a page's links that name a missing file or a missing heading.
fn broken_links(path: &Path) -> Vec<String> {
    let is_broken = |target: &&str| {
        let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
        let linked = if file.is_empty() { path.into() } else { path.with_file_name(file) };
        if !linked.exists() {
            return true;
        }
        !anchor.is_empty() && !anchors(&read(linked)).contains(&anchor.into())
    };
    let prose: String = read(path).split('`').step_by(2).collect();
    let targets = prose.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
    targets.filter(is_broken).map(String::from).collect()
}

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        let broken = broken_links(&path);
        assert!(broken.is_empty(), "{path:?} links to {broken:?}");
    }
}

#[test]
fn a_missing_file_or_heading_is_found() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "other.md", "# Wrong, or `weak`?\n\n```sh\n# comment\n```\n");
    let page = "## While*\n\
        [good](#while) [good](other.md) [good](other.md#wrong-or-weak) `[code](nowhere)`\n\
        [bad](gone.md) [bad](#wrong-or-weak) [bad](other.md#while) [bad](other.md#comment)";
    let path = write(&folder, "page.md", page);
    let expected = ["gone.md", "#wrong-or-weak", "other.md#while", "other.md#comment"];
    assert_eq!(broken_links(path.as_ref()), expected);
}
