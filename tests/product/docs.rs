//! Every snippet and transcript in the docs.

use crate::support::{command, feed, files, hoarex, read, write};
use std::path::PathBuf;

fn pages() -> Vec<PathBuf> {
    [files("docs", "md"), vec!["README.md".into()]].concat()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

/// A snippet is a whole file. An `output` block after it is what `check` prints; without one, all is proved.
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

#[test]
fn links_lead_somewhere() {
    for path in pages() {
        let page = read(&path);
        let prose: String = page.split('`').step_by(2).collect();
        for target in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                path.parent().unwrap().join(target).exists() || target.is_empty(),
                "{path:?} links to {target}"
            );
        }
    }
}
