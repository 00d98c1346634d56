//! Large input works, and input past a limit gets an error, all within 4 GiB of address space.

mod processes;

use crate::support::{Output, feed};
use std::process::{Command, Stdio};

fn capped(options: &str, source: &str) -> Output {
    let mut command = Command::new("sh");
    let cap = if cfg!(target_os = "linux") { "ulimit -v 4194304; " } else { "" };
    command.args([
        "-c",
        &format!("{cap}exec \"$0\" check --format json {options} -"),
        env!("CARGO_BIN_EXE_hoarex"),
    ]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    feed(command, source)
}

fn doubling(declaration: impl Fn(usize, usize) -> String) -> String {
    (1..=60).map(|at| declaration(at, at - 1) + "\n").collect()
}

#[test]
fn a_derivation_nests_as_deep_as_the_limit() {
    let (open, close) = ("Conseq({ true } skip { true } by\n".repeat(4_999), ")".repeat(4_999));
    let output = capped("", &format!("theorem t: {{ true }} skip {{ true }} by {open}Skip{close}"));
    assert_eq!(output.json()["files"][0]["results"][0]["status"], "proved");
}

#[test]
fn past_a_limit() {
    let nested = |open: &str, inner: &str, close: &str| {
        format!("{}{inner}{}", open.repeat(200_000), close.repeat(200_000))
    };
    let sources = [
        format!("pred P = {}", nested("(", "true", ")")),
        format!("pred P = {}", nested("!", "true", "")),
        format!("pred P = {} > 0", nested("", "1", " + 1")),
        format!("pred P = {}", nested("true ==> ", "true", "")),
        format!("events a trace T = {}", nested("(", "a", ")*")),
        format!("program c = {}", nested("if true then ", "skip", " end")),
        format!(
            "theorem t: {{ true }} skip {{ true }} by {}",
            nested("Conseq({ true } skip { true } by ", "Skip", ")")
        ),
        "var x: int pred P0 = x > 0\n".to_owned()
            + &doubling(|new, old| format!("pred P{new} = P{old} && P{old}")),
        "var x: int pred P0 = x > 0\n".to_owned()
            + &doubling(|new, old| format!("pred P{new} = P{old}[x := x + x]")),
        "events a trace T0 = a\n".to_owned()
            + &doubling(|new, old| format!("trace T{new} = T{old} T{old}")),
        "program c0 = skip\n".to_owned()
            + &doubling(|new, old| format!("program c{new} = c{old}; c{old}")),
        (0..100_000).map(|at| format!("pred P{at} = P{}\n", at + 1)).collect::<String>()
            + "pred P100000 = true",
        format!("pred P = {} > 0", "9".repeat(20_000)),
        " ".repeat(33 << 20),
    ];
    for source in sources {
        let output = capped("", &source);
        assert_eq!(
            (output.status, &output.json()["files"][0]["diagnostics"][0]["code"]),
            (2, &"limit".into()),
            "{}",
            &source[..60]
        );
    }
}

#[test]
fn within_the_limits() {
    let steps: String = (1..=100_000)
        .map(|at| format!("{at}: {{ x > 0 }} skip {{ x > 0 }} by Conseq({})\n", at - 1))
        .collect();
    let sources = [
        format!(
            "var x: int theorem t: {{ x = 1 }} x := x{} {{ x = 2000 }} by Spec",
            " + x".repeat(1999)
        ),
        format!(
            "var x: int theorem t: {{ {0}x > 0{1} }} skip {{ x >= 0 }} by Spec",
            "!(!(".repeat(1200),
            "))".repeat(1200)
        ),
        format!(
            "var x: int theorem t: {{ x > 0 }} skip {{ x > 0 }} proof 0: {{ x > 0 }} skip \
             {{ x > 0 }} by Skip\n{steps} qed"
        ),
        format!(
            "var x: int theorem t: {{ x = 0 }} {}skip {{ x = 1000 }} by Auto",
            "x := x + 1; ".repeat(1000)
        ),
        format!(
            "var p: bool theorem t: {{ true }} {}skip{} {{ true }} by Auto",
            "if p then ".repeat(1000),
            " end".repeat(1000)
        ),
    ];
    for source in sources {
        let output = capped("", &source);
        assert_eq!(output.status, 0, "{}: {}{}", &source[..60], output.out, output.err);
    }
}

#[test]
fn a_hard_measure_is_not_taken_on_trust() {
    let source = "fun f(i, j, k: int): int = if i > 0 && j > 0 && k > 0 \
        && i * i * i + j * j * j = k * k * k then f(i, j, k) + 1 else 0";
    let diagnostic = &capped("--timeout 0.2", source).json()["files"][0]["diagnostics"][0];
    assert!(
        diagnostic["code"] == "termination"
            && diagnostic["message"].as_str().unwrap().contains("could not decide"),
        "{diagnostic}"
    );
}

#[test]
fn a_hard_condition_is_unknown_and_the_rest_is_checked() {
    // Both sides have all words, but to see that, the right one's automaton needs 2^40 states.
    let source = format!(
        "events a, b  var x, y, z: int  trace Any = a | b
        theorem cubes: {{ x > 0 && y > 0 && z > 0 }} skip {{ x * x * x + y * y * y != z * z * z }} \
            by Spec
        theorem words: {{ true | Any* }} skip {{ true | Any* a {0} | Any* b {2} | {1} }} by Spec
        @lenient theorem alike: {{ x > 0 && y > 0 && z > 0 && x * x * x + y * y * y = z * z * z }} \
            skip {{ false }} by Skip
        lemma as_lemma: forall i, j, k. i > 0 && j > 0 && k > 0 \
            ==> i * i * i + j * j * j != k * k * k
        theorem guarded: {{ x > 0 && y > 0 && z > 0 }} emit a \
            {{ true | a if x * x * x + y * y * y != z * z * z }} by Spec
        theorem plain: {{ x > 0 && y > 0 && z > 0 && x * x * x + y * y * y = z * z * z }} emit a \
            {{ true }} by Spec
        theorem easy: {{ x > 1 }} skip {{ x > 0 }} by Spec",
        "Any ".repeat(40),
        "Any? ".repeat(40),
        "(b | a) ".repeat(40)
    );
    let output = capped("--timeout 0.4", &source);
    let file = &output.json()["files"][0];
    let statuses: Vec<_> = file["results"]
        .as_array()
        .unwrap()
        .iter()
        .map(|result| result["status"].as_str().unwrap())
        .collect();
    assert_eq!((output.status, statuses), (1, [vec!["unknown"; 6], vec!["proved"]].concat()));
    for diagnostic in file["diagnostics"].as_array().unwrap() {
        assert!(
            diagnostic["code"] == "unknown"
                && diagnostic["message"].as_str().unwrap().contains("--timeout"),
            "{diagnostic}"
        );
    }
}
