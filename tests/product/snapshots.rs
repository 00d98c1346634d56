//! Each example and each mistake, with what `hoarex check` says of it.

use crate::support::{files, hoarex, read, snapshot};

fn snapshots(folder: &str, expected: impl Fn(&str) -> i32) {
    for path in files(folder, "hoare") {
        let (path, source) = (path.to_str().unwrap(), read(&path));
        let output = hoarex(&["check", path], "");
        assert_eq!(output.status, expected(path), "{}", output.out);
        snapshot(
            &path.trim_start_matches("tests/").trim_end_matches(".hoare").replace(['/', '\\'], "-"),
            &format!("{source}\n$ hoarex check {path}\n{}", output.out),
        );
    }
}

#[test]
fn examples() {
    snapshots("examples", |_| 0);
}

#[test]
fn mistakes() {
    snapshots("tests/mistakes", |path| {
        if path.contains("vacuous") { 0 } else { 1 + i32::from(path.contains("endless")) }
    });
}

#[test]
fn an_undecided_condition() {
    let source = "var x, y, z: int\n\
        theorem cubes: { x > 0 && y > 0 && z > 0 } skip { x * x * x + y * y * y != z * z * z } \
        by Spec";
    let output = hoarex(&["check", "--timeout", "0.3", "-"], source).out;
    // Whether Z3 gives up or runs out of time depends on its version.
    snapshot(
        "unknown",
        &output.lines().filter(|line| !line.contains("reason:")).collect::<Vec<_>>().join("\n"),
    );
}
