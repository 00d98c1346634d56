//! The states that are shown are true and small, and an `unknown` says what is known.

use crate::support::{files, hoarex, read, statuses, table, write};
use hoarex::Status;
use serde_json::{Value, json};

const DECLARATIONS: &str = "events e, f  var x, y, i: int, a, b: array  const N: int
fun h(a: array): int
fun g(n: int): int
fun sum(a: array, i, n: int): int decreases n - i = if i >= n then 0 else a[i] + sum(a, i + 1, n)
fun gs(n: int): int = if n <= 0 then 0 else g(n) + gs(n - 1)
fun occ(a: array, v, n: int): int = if n <= 0 then 0 \
    else occ(a, v, n - 1) + (if a[n - 1] = v then 1 else 0)
pred perm(a, b: array) = forall v. occ(a, v, N) = occ(b, v, N)
";

fn diagnostics(claim: &str) -> Vec<Value> {
    let mut options = hoarex::Options::default();
    options.fixes = false;
    let report = json!(hoarex::check(format!("{DECLARATIONS}{claim}"), &options));
    report["diagnostics"].as_array().unwrap().clone()
}

#[track_caller]
fn assert_confirmed(claim: &str, state: Value) {
    let found = diagnostics(claim);
    assert_eq!(
        (found.len(), &found[0]["state"], &found[0]["confirmed"]),
        (1, &state, &json!(true)),
        "{found:#?}"
    );
}

#[test]
fn a_cell_that_the_model_leaves_open_is_not_0() {
    table(
        DECLARATIONS,
        "{ forall k. a[k] = 1 } skip { exists k. k = 20 && sum(a, 10, 20) > 0 } by Spec
        { forall k. g(k) = 1 } skip { exists k. k = 20 && gs(20) != 4 } by Spec
        { forall k. a[k] = 1 } skip { sum(a, 10, 20) = 9 } by Spec //! implication: a guess
        { true | e if h(a) > h(b) | f otherwise } skip \
            { true | e if h(a) >= h(b) | f if h(a) <= h(b) } by Spec
        { true | e if h(a) > h(b) | f otherwise } skip { true | f } by Spec //! inclusion: word: e",
    );
}

#[test]
fn arrays_that_differ_show_where() {
    assert_confirmed(
        "theorem t: { true } skip { a = b } by Spec",
        json!({ "a[0]": "0", "b[0]": "1" }),
    );
    assert_confirmed(
        "theorem t: { forall k. k != 7 ==> a[k] = b[k] } skip { a = b } by Spec",
        json!({ "a[7]": "0", "b[7]": "1" }),
    );
}

#[test]
fn values_are_nearest_to_0() {
    assert_confirmed(
        "theorem t: { x > 1000000000000 || x < -1000000000005 } skip { y = 0 } by Spec",
        json!({ "x": "1000000000001", "y": "1" }),
    );
    assert_confirmed("theorem t: { x < -3 || x > 9 } skip { false } by Spec", json!({ "x": "-4" }));
    assert_confirmed(
        "theorem t: { N = 3 && forall k. 0 <= k < N - 1 ==> a[k] < a[k + 1] } skip { false } \
         by Spec",
        json!({ "a[0]": "0", "a[1]": "1", "a[2]": "2", "N": "3" }),
    );
    assert_confirmed(
        "theorem t: { true } skip { x / y != 1 } by Spec",
        json!({ "x": "1", "y": "1" }),
    );
}

#[test]
fn small_states_refute_what_z3_leaves_open() {
    assert_confirmed(
        "theorem t: { N > 0 && perm(a, b) } skip { a[0] = b[0] } by Spec",
        json!({ "a[0]": "0", "a[1]": "1", "b[0]": "1", "b[1]": "0", "N": "2" }),
    );
    assert_confirmed(
        "theorem t: { N = 2 && perm(a, b) && forall k. 0 <= k < 1 || 1 <= k < N ==> a[k] \
         = b[N - 1 - k] } skip { a[0] >= a[1] || b[1] != 0 } by Spec",
        json!({ "a[0]": "0", "a[1]": "1", "b[0]": "1", "b[1]": "0", "N": "2" }),
    );
    assert_confirmed(
        "theorem t: { N > 1 && exists k. x = k * N } skip { exists k. x + 1 = k * N } by Spec",
        json!({ "x": "0", "N": "2", "k": "0" }),
    );
    assert_confirmed(
        "lemma l: forall n: int, c: array. (forall k. 0 <= k < n ==> c[k] >= 0) \
         ==> sum(c, 0, n) >= n by Induction(n)",
        json!({ "n": "1", "c[0]": "0" }),
    );
}

#[test]
fn no_state_contradicts_an_axiom() {
    let source = "fun tri(n: int): int  var i, s: int
        axiom base: tri(0) = 0
        axiom step: forall n. n > 0 ==> tri(n) = n + tri(n - 1)
        theorem t using base, step: { i >= 0 } s := tri(i) { s >= 0 } by Spec";
    let file = hoarex(&["check", "--format=json", "--timeout=0.5", "-"], source).json()["files"][0]
        .clone();
    assert_eq!(
        (&file["results"][0]["status"], file["diagnostics"][0].get("state")),
        (&json!("unknown"), None)
    );
}

#[test]
fn no_state_comes_from_a_run_that_has_aborted() {
    for judgement in [
        "{ y >= 0 } x := 10 / y { x >= 0 } by Spec",
        "{ y >= 0 } x := 10 / y { x >= 0 } by Auto",
        "{ y >= 0 } if 10 / y >= 0 then x := 1 else x := 0 end { x = 1 } by Auto",
        "{ y >= 0 } assert y > 0 { y > 0 } by Auto",
    ] {
        assert_confirmed(&format!("theorem t: {judgement}"), json!({ "y": "0" }));
    }
    let both = diagnostics("theorem t: { true } x := 10 / y { x >= 0 } by Spec");
    assert_eq!(
        [&both[0]["state"], &both[1]["state"]],
        [&json!({ "y": "0" }), &json!({ "y": "-1", "x'": "-10" })]
    );
}

#[test]
fn one_hard_conjunct_is_named_with_what_makes_it_hard() {
    let cubes: Vec<String> =
        (1..=3).map(|n| format!("x * x * x + y * y * y != {} * z * z * z", n * n * n)).collect();
    let source = format!(
        "var x, y, z: int theorem t: {{ x > 0 && y > 0 && z > 0 }} skip {{ x >= 0 && {} }} by Spec",
        cubes.join(" && ")
    );
    let output = hoarex(&["check", "--format=json", "--timeout=1", "-"], source).json();
    let [diagnostic] = &output["files"][0]["diagnostics"].as_array().unwrap()[..] else {
        panic!("{output}")
    };
    let message = diagnostic["message"].as_str().unwrap();
    assert!(
        message.contains(&format!("undecided:  {}", cubes[0]))
            && message.contains("multiplies unknowns"),
        "{message}"
    );
}

#[test]
fn queries_say_what_they_are_and_replace_those_of_an_earlier_run() {
    let folder = tempfile::tempdir().unwrap();
    let own = write(&folder, "1-mine-0001.smt2", "(check-sat)");
    let path = folder.path().to_str().unwrap();
    hoarex(&["check", "--smt", path, "examples/textbook/factorial.hoare"], "");
    hoarex(&["check", "--smt", path, "-"], "lemma wrong: forall n. n + n != 1 && n > 0");
    let texts: Vec<String> =
        files(path, "smt2").iter().filter(|file| **file != *own).map(read).collect();
    let answers: Vec<&str> = texts.iter().filter_map(|text| text.lines().nth(2)).collect();
    assert_eq!(answers, ["; answer: unsat", "; answer: sat"]);
    assert!(texts.iter().all(
        |text| text.starts_with("; claim: wrong\n; purpose: ") && text.contains("(set-logic ")
    ));
    assert_eq!(read(own), "(check-sat)");
}

#[test]
fn the_library_gives_each_of_several_threads_its_own_limits() {
    let source = "const x, y, z: int
        lemma cubes: x > 0 && y > 0 && z > 0 ==> x * x * x + y * y * y != z * z * z
        lemma square: x * x >= 0
        lemma wrong: x * y > 0";
    let check = |milliseconds| {
        let mut options = hoarex::Options::default();
        options.timeout = std::time::Duration::from_millis(milliseconds);
        statuses(&hoarex::check(source, &options))
    };
    std::thread::scope(|scope| {
        // Its tiny limit of work must not reach the contexts of the other threads.
        scope.spawn(|| (0..20).for_each(|_| assert_eq!(check(1)[0], Status::Unknown)));
        for _ in 0..2 {
            let expected = [Status::Unknown, Status::Proved, Status::Rejected];
            scope.spawn(move || assert_eq!(check(2000), expected));
        }
    });
}

#[test]
fn a_long_proof_whose_conditions_are_asked_ahead_fails_at_its_wrong_steps_only() {
    let wrong = [150, 257, 399];
    let step = |n: usize| {
        let bound = 2 * n + if wrong.contains(&n) { 2 } else { 1 };
        format!("s{n}: {{ x > {n} }} skip {{ 2 * x > {bound} }} by Conseq(t{n})\n")
    };
    let exact = |n| format!("t{n}: {{ x > {n} }} skip {{ x > {n} }} by Spec\n");
    let steps: String = (0..400).map(|n| exact(n) + &step(n)).collect();
    let goal = "{ true } skip { true }";
    let found = diagnostics(&format!("theorem t: {goal} proof {steps} last: {goal} by Spec qed"));
    let states: Vec<_> = found.iter().map(|error| error["state"].clone()).collect();
    assert_eq!(states, wrong.map(|n| json!({ "x": (n + 1).to_string() })));
}

#[test]
fn the_library_goes_on_after_a_condition_on_which_z3_grows() {
    let source = "const a: array
        lemma big: (forall i, j. exists k. a[k] > a[i] + a[j]) ==> a[5] = a[6]
        lemma small: forall n. n + n != 1";
    let mut options = hoarex::Options::default();
    options.timeout = std::time::Duration::from_secs(2);
    assert_eq!(statuses(&hoarex::check(source, &options)), [Status::Unknown, Status::Proved]);
}
