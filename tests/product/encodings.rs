//! A file gives the same verdicts and lines however it was saved.

use crate::support::check;

const CLEAN: &str = "// Größe\nevents café, b\nvar größe: int\n\n\
    theorem good: { größe > -1 } größe : [ true ~> größe' = größe * 2 | café ] \
    { true | café.b* | eps } by Spec\n\
    theorem wrong:\n  { true } emit café { größe = 'a' } by Spec\n";

fn summary(bytes: impl AsRef<[u8]>) -> String {
    let report = check(bytes);
    let diagnostics = report.diagnostics.iter().map(|d| format!("{}:{}", d.line, d.code));
    report
        .results
        .iter()
        .map(|r| format!("{}={:?}", r.name, r.status))
        .chain(diagnostics)
        .collect::<Vec<_>>()
        .join(" ")
}

#[test]
fn saved_and_pasted_forms_agree() {
    let expected = "good=Proved wrong=Rejected 7:implication 7:inclusion";
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{CLEAN}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let texts = [
        CLEAN.into(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace(' ', " \u{200b}").replace("ö", "ö\u{200b}"),
        CLEAN.replacen('é', "e\u{301}", 2).replacen('ö', "o\u{308}", 3),
        CLEAN
            .replace('-', "−")
            .replace('\'', "’")
            .replace('*', "∗")
            .replace('|', "∣")
            .replace('.', "⋅")
            .replace("eps", "ϵ"),
        CLEAN.replacen('\'', "′", 1),
    ];
    let encoded = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&CLEAN.replace('\'', "’")).0.into(),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(summary(&bytes), expected, "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn what_is_no_text_is_an_encoding_error() {
    assert_eq!(
        summary(b"PK\x03\x04\0\0\0\x08\xff\xfe\0\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b"),
        "1:encoding"
    );
    assert_eq!(summary(["pred p = true ∧ ".as_bytes(), b"\xff"].concat()), "1:encoding");
}

#[test]
fn no_comment_stops_a_file_from_being_read() {
    use encoding_rs::{
        BIG5, EUC_KR, GBK, KOI8_R, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252,
    };
    let comments = [
        (WINDOWS_1252, "x vaut 1 une fois «\u{a0}terminé\u{a0}»"),
        (MACINTOSH, "Größe, café"),
        (WINDOWS_1250, "pętla się kończy, žádný"),
        (WINDOWS_1251, "цикл завершается"),
        (KOI8_R, "цикл завершается"),
        (SHIFT_JIS, "ループの不変条件を表"),
        (GBK, "循环不变式"),
        (BIG5, "迴圈不變式成功"),
        (EUC_KR, "반복문 불변식"),
    ];
    for (encoding, comment) in comments {
        let comment = encoding.encode(comment).0;
        for (mark, code) in [("", "true && true"), ("", "true ∧ true"), ("\u{feff}", "true ∧ true")]
        {
            let theorem = format!("*/ theorem t: {{ true }} skip {{ {code} }} by Skip // ∧");
            let file = [mark.as_bytes(), b"// ", &comment, b"\n/* ", &comment, theorem.as_bytes()]
                .concat();
            assert_eq!(summary(file), "t=Proved", "{}", encoding.name());
        }
    }
}

#[test]
fn a_legacy_comment_is_written_out_as_it_was_meant() {
    let text = "// цикл завершается, когда счётчик равен нулю\nvar x: int\n";
    assert_eq!(
        crate::support::hoarex(&["expand", "-"], encoding_rs::WINDOWS_1251.encode(text).0).out,
        text
    );
}
