//! `hoarex grade` on a class as it is handed in.

use crate::support::{Output, command, feed, hoarex, read, write};
use std::io::{Cursor, Write};
use tempfile::TempDir;
use zip::write::{SimpleFileOptions, ZipWriter};

const SHEET: &str = "var x: int\ntheorem t: { true } skip { true } by ?\n";
const SOLVED: &[u8] = b"var x: int\ntheorem t: { true } skip { true } by Skip\n";

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        writer.start_file(*name, SimpleFileOptions::default().compression_level(Some(1))).unwrap();
        writer.write_all(contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn folder_of(files: &[(&str, &[u8])]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    write(&folder, "sheet.hoare", SHEET);
    files.iter().for_each(|(name, contents)| drop(write(&folder, name, contents)));
    folder
}

fn grade(folder: &TempDir, format: &str, path: &str) -> Output {
    let mut grade = command(&["grade", "--format", format, "sheet.hoare", path]);
    grade.current_dir(folder);
    let output = feed(grade, "");
    assert_eq!(output.status, 0, "{}", output.err);
    output
}

fn rows(output: &Output) -> Vec<&str> {
    output.out.lines().skip(1).collect()
}

#[test]
fn a_moodle_download_gives_the_same_rows_zipped_or_unpacked() {
    let inner = zipped(&[
        ("work/answer.hoare", SOLVED),
        ("work/notes.pdf", b"%"),
        ("__MACOSX/work/._answer.hoare", b"\0"),
    ]);
    let files: [(&str, &[u8]); 10] = [
        ("A_1_assignsubmission_file/answer.HOARE", SOLVED),
        ("A_1_assignsubmission_file/.ipynb_checkpoints/answer.hoare", b""),
        ("A_1_assignsubmission_onlinetext/onlinetext.html", b"see the file"),
        ("B_2_assignsubmission_file/answer.hoare.txt", SOLVED),
        ("C_3_assignsubmission_file/all.zip", &inner),
        ("D_4_assignsubmission_file/scan.pdf", b"%"),
        ("E_5_assignsubmission_file/cut.zip", &inner[..40]),
        ("F_6_assignsubmission_file/.DS_Store", b""),
        ("Müller_7_assignsubmission_file/answer.hoare", SHEET.as_bytes()),
        ("__MACOSX/answer.hoare", b"\0"),
    ];
    let expected = [
        "A_1_assignsubmission_file/answer.HOARE,1,1",
        "B_2_assignsubmission_file/answer.hoare.txt,1,1",
        "C_3_assignsubmission_file/all.zip/work/answer.hoare,1,1",
        "D_4_assignsubmission_file,0,0",
        "E_5_assignsubmission_file/cut.zip,0,0",
        "F_6_assignsubmission_file,0,0",
        "Müller_7_assignsubmission_file/answer.hoare,0,0",
    ];
    let folder = folder_of(&[("class.zip", &zipped(&files))]);
    files.iter().for_each(|(name, contents)| {
        drop(write(&folder, &format!("unpacked/class/{name}"), contents))
    });
    for (path, prefix) in [("class.zip", "class.zip"), ("unpacked", "unpacked/class")] {
        let output = grade(&folder, "csv", path);
        assert_eq!(rows(&output), expected.map(|row| format!("{prefix}/{row}")));
        for reason in [
            "there is no .hoare file, only scan.pdf",
            "the archive cannot be unpacked",
            "it is empty",
        ] {
            assert!(output.err.contains(reason), "{}", output.err);
        }
    }
}

#[test]
fn a_canvas_download_has_a_row_for_each_student() {
    let download = zipped(&[
        ("a_11_901_answer-1.hoare", SOLVED),
        ("a_11_902_notes.pdf", b"%"),
        ("b_LATE_12_903_answer.hoare-1.txt", SOLVED),
        ("c_13_904_one.pdf", b"%"),
        ("c_13_905_two.docx", b"%"),
    ]);
    let output = grade(&folder_of(&[("s.zip", &download)]), "csv", "s.zip");
    let expected = [
        "a_11_901_answer-1.hoare,1,1",
        "b_LATE_12_903_answer.hoare-1.txt,1,1",
        "c_13_904_one.pdf,0,0",
    ];
    assert_eq!(rows(&output), expected.map(|row| format!("s.zip/{row}")));
}

#[test]
fn nobody_in_a_plain_folder_is_dropped_silently() {
    let folder = folder_of(&[
        ("flat/a.hoare", SOLVED),
        ("flat/a.pdf", b"%"),
        ("flat/b.hoare", SOLVED),
        ("flat/c.pdf", b"%"),
        ("flat/README.md", b""),
        ("lone/a.hoare", SOLVED),
        ("lone/notes.pdf", b"%"),
        ("each/a/src/answer.hoare", SOLVED),
        ("each/a/notes.pdf", b"%"),
        ("each/b/answer.txt", SOLVED),
    ]);
    assert_eq!(
        rows(&grade(&folder, "csv", "flat")),
        ["flat/a.hoare,1,1", "flat/b.hoare,1,1", "flat/c.pdf,0,0"]
    );
    assert_eq!(rows(&grade(&folder, "csv", "each")), ["each/a/src/answer.hoare,1,1", "each/b,0,0"]);
    let lone = grade(&folder, "csv", "lone");
    assert_eq!(rows(&lone), ["lone/a.hoare,1,1"]);
    assert!(lone.err.contains("lone/notes.pdf is not graded"), "{}", lone.err);
}

#[test]
fn an_archive_past_its_bounds_costs_only_its_student() {
    let nested =
        (0..3).fold(zipped(&[("a.hoare", SOLVED)]), |inner, _| zipped(&[("z.zip", &inner)]));
    let names: Vec<String> = (0..5_001).map(|number| number.to_string()).collect();
    let crowded = zipped(&names.iter().map(|name| (&**name, &b""[..])).collect::<Vec<_>>());
    let download = zipped(&[
        ("../../a.hoare", SOLVED),
        ("crowded.zip", &crowded),
        ("deep.zip", &nested),
        ("large.hoare", &vec![b' '; (32 << 20) + 1]),
        ("z.hoare", SOLVED),
    ]);
    let folder = folder_of(&[("in/here/s.zip", &download)]);
    let output = grade(&folder, "csv", "in/here/s.zip");
    let scores: Vec<&str> = rows(&output).iter().map(|row| &row[row.len() - 1..]).collect();
    assert_eq!(scores, ["1", "0", "0", "0", "1"], "{}", output.out);
    for reason in ["too many entries", "nested more than 3 deep", "larger than 32 MiB"] {
        assert!(output.err.contains(reason), "{}", output.err);
    }
    assert!(!folder.path().join("a.hoare").exists());
}

#[test]
fn a_submission_can_come_from_standard_input() {
    let output = hoarex(
        &["grade", "docs/teaching/sheet.hoare", "-"],
        read("docs/teaching/submissions/good.hoare"),
    );
    assert!(output.out.starts_with("-: 10 of 10\n"), "{}", output.out);
    assert!(
        hoarex(&["grade", "-", "-"], SHEET)
            .err
            .contains("only one file can come from standard input")
    );
}

#[test]
fn a_spreadsheet_takes_names_for_text() {
    let folder = folder_of(&[
        ("in/a;=1+1;.hoare", SOLVED),
        ("in/b\t\"@c.hoare", SOLVED),
        ("in/Müller.hoare", SOLVED),
    ]);
    let table = "submission,t,total\nin/Müller.hoare,1,1\nin/a;'=1+1;.hoare,1,1\n\
        \"in/b\t'\"\"@c.hoare\",1,1\n";
    assert_eq!(grade(&folder, "csv", "in").out, table);
    assert_eq!(grade(&folder, "excel", "in").out, format!("\u{feff}{table}"));
}

#[test]
#[cfg(unix)]
fn a_pipe_among_the_submissions_keeps_nobody_waiting() {
    let folder = folder_of(&[("in/b.hoare", SOLVED)]);
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path().join("in/a.hoare"))
            .status()
            .unwrap()
            .success()
    );
    let output = grade(&folder, "csv", "in");
    assert_eq!(rows(&output), ["in/a.hoare,0,0", "in/b.hoare,1,1"]);
    assert!(output.err.contains("it is not a file"), "{}", output.err);
}
