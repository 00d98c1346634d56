//! Auto, inferred invariants and procedures.

mod inference;

use crate::support::{check, hoarex, statuses, table};
use hoarex::Status::{Open, Proved, Rejected};

const NAMES: &str = "events a, b, c\nvar i, j, n: int, p: bool";

#[test]
fn what_is_known_stays_known() {
    table(
        NAMES,
        "
        { i = n && i > 0 } while * do i := i - 1 end { n > 0 } by Auto
        { true } if p then emit a else emit b end; j := if p then 1 else 0; while * do p := !p end \
            { true | a if j = 1 | b otherwise } by Auto
        { true } emit a; while * invariant { true | b* } do emit b { true | b+ } end; emit c \
            { true | a b* c } by Auto
        { true } i := 1 { i > 0 } j := i { j = 1 } by Auto
        { true } if * then i := *; assume i > 0; emit a else i := 0 end; j := i; i := 5 \
            { j >= 0 | a if j > 0 | () otherwise } by Auto
        { true } p := *; - : [ true ~> true | a if p | never otherwise ] { p | a } by Auto
        { i > 0 } assume false; i := i + 1; if p then i := i - 1 end; while p do i := 0 end; \
            emit a { false } by Auto
        { true } while i < n cases true do emit a; while * cases true do emit b end end \
            { true | (a b*)* } by Auto
    ",
    );
}

#[test]
fn failures_speak_of_the_program() {
    table(
        NAMES,
        "
        { true } while i < n invariant { i <= n } do i := i + 1 end { true } by Auto \
            //! implication: on entry to the loop
        { i = 0 } while * invariant { i <= 3 } do i := i + 1 end { true } by Auto \
            //! implication: after an iteration A real run shows it: start: i = 0
        { i = 0 } while * do i := i + 1 end { i >= 0 } by Auto  //! implication: has no invariant
        { true } if p then i := 1 else i := 2 end; emit a { i = 1 | a } by Auto \
            //! implication: if p false line 6 i := 2 i = 2
        { true } i := 1 { i = 2 } i := 2 { i = 2 } by Auto \
            //! implication: this assertion can be false
        { true } emit a { true } emit b { true | a b } by Auto \
            //! inclusion: this assertion does not allow the events
        { true } i := 1 / j; skip { true } by Auto \
            //! implication: this assignment can divide by zero
        { true } while 1 / i > 0 do skip end { true } by Auto \
            //! implication: this test can divide by zero
        { true } assert p; skip { p } by Auto  //! implication: this `assert` can fail
        { true } while * do emit a end { true | a* } by Auto \
            //! inclusion: without an invariant may emit nothing
        { true } emit a; while * invariant { true | a b* } do emit b end { true | a+ b* } by Auto \
            //! inclusion: counts from the loop's entry
        { true } while * cases p do p := !p end { true } by Auto  //! implication: no case holds
        { !p } while * cases p, !p do emit a; p := !p end { true | (a a)* } by Auto \
            //! inclusion: word: a ^ it stops too early
    ",
    );
}

#[test]
fn every_failure_is_reported_without_ghosts() {
    let report = check(format!(
        "{NAMES} theorem t: {{ i > j }}
        assert n > 0;
        if i > 0 then i := i - 1 end;
        {{ i = 7 }}
        while * invariant {{ j > 0 }} do j := j - 1 end
        {{ i > 9 }} by Auto"
    ));
    assert_eq!(
        report.diagnostics.iter().map(|diagnostic| diagnostic.line).collect::<Vec<_>>(),
        [3, 5, 6, 6, 7]
    );
    assert!(report.diagnostics.iter().all(|diagnostic| !diagnostic.message.contains("branch")
        && !diagnostic.message.contains("Forward")));
}

#[test]
fn forty_conditionals_keep_their_parity() {
    let program = "if * then emit a; p := !p else emit b end; ".repeat(40);
    let traces = "trace Even = b* (a b* a b*)*\ntrace Parity = Even if !p | Even a b* if p";
    table(
        &format!("{NAMES}\n{traces}\nprogram all = {program}"),
        "
        { !p } all { true | Parity } by Auto
        { p } all { true | Parity } by Auto      //! inclusion: does not allow the events at the end
    ",
    );
}

fn inferred(source: &str) -> String {
    let expanded = hoarex(&["expand", "-"], source).out;
    expanded
        .lines()
        .find_map(|line| line.strip_prefix("trace Inferred1 = "))
        .unwrap_or_else(|| panic!("{expanded}"))
        .into()
}

#[test]
fn inferred_invariants_are_as_short_as_the_papers() {
    let source = "events even, odd  var b: bool
        theorem t: { !b } while * cases !b, b do if b then emit odd else emit even end; \
            b := !b end { true | (even | odd)* } by Auto";
    assert_eq!(inferred(source), "(even odd)* if !b | (even odd)* even if b");
    let matcher = crate::support::read("examples/paper/matcher.hoare");
    let expected = "() if state = 0 | letter+ if state = 1 | letter+ at if state = 2 \
        | letter+ at letter+ if state = 3 \
        | letter+ at letter+ dot if state = 4 | letter+ at letter+ dot letter+ if state = 5 \
        | Address if state = 6";
    assert_eq!(inferred(&matcher), expected);
}

#[test]
fn the_invariant_of_tcp_is_inferred() {
    let moves = [
        (0, "listen", 1),
        (0, "connect", 3),
        (1, "close", 0),
        (1, "syn", 2),
        (1, "send", 3),
        (2, "reset", 1),
        (2, "ack", 4),
        (2, "close", 5),
        (3, "close", 0),
        (3, "syn", 2),
        (3, "synack", 4),
        (4, "send", 4),
        (4, "close", 5),
        (4, "fin", 9),
        (5, "ack", 6),
        (5, "fin", 7),
        (5, "finack", 8),
        (6, "fin", 8),
        (7, "ack", 8),
        (8, "timeout", 0),
        (9, "send", 9),
        (9, "close", 10),
        (10, "ack", 0),
        (4, "reset", 0),
    ];
    let body: Vec<String> = moves
        .iter()
        .map(|(from, event, to)| format!("s = {from} && * then emit {event}; s := {to}"))
        .collect();
    let cases: Vec<String> = (0..=10).map(|state| format!("s = {state}")).collect();
    let declarations = format!(
        "events listen, connect, close, syn, send, reset, ack, synack, fin, finack, timeout\n\
         var s: int
        trace Any = (listen | connect | close | syn | send | reset | ack | synack | fin | finack \
            | timeout)*
        program tcp = while * || s != 0 invariant {{ 0 <= s <= 10 }} cases {} do if {} end end",
        cases.join(", "),
        body.join(" elif ")
    );
    table(
        &declarations,
        "
        { s = 0 } tcp { true \
            | ((listen | connect) Any (close | timeout | ack | reset)? | listen close)? } by Auto
        { s = 0 } tcp { true | (Any (close | timeout | ack))? } by Auto \
            //! inclusion: reset ^ it stops too early
    ",
    );
}

#[test]
fn inference_in_deep_nests_and_over_many_paths() {
    let (nest, wide) = (
        "while * cases true do ".repeat(30) + "emit a" + &" end".repeat(30),
        "if * then emit a else emit b end ".repeat(12),
    );
    table(
        NAMES,
        &format!(
            "
        {{ true }} {nest} {{ true | a* }} by Auto
        {{ true }} while * cases true do while * cases true do {wide} end end \
            {{ true | (a | b)* }} by Auto
    "
        ),
    );
}

#[test]
fn procedures() {
    let declarations = "events tick\nvar r, n: int\npred Grown = r > old(r)\n\
        proc read() = r : [ true ~> r' = n ]\nproc ignore(k: int) = - : [ true ~> true ]";
    table(
        declarations,
        "
        proc down(k: int) = r : [ k >= 0 ~> r' = r + k | tick* ] \
            impl if k > 0 then emit tick; r := r + 1; down(k - 1) end by Auto
        proc bump() = r : [ true ~> r' > r ] \
            impl r := r + 1 by Conseq({ Grown[r := r + 1] } r := r + 1 { Grown } by Assign)
        proc twice() = r : [ true ~> r' > r + 1 ] impl bump() { Grown } bump() { r > old(r) + 1 } \
            by Outline
        proc before() = r : [ true ~> r' = 0 | tick if r > 0 | () otherwise ] \
            impl if r > 0 then emit tick end; r := 0 by Auto
        { r = 2 } down(r) { r = 4 | tick* } by Spec
        { true } down(n) { true | tick* } by Spec  //! implication: aborts
        { true } ignore(1 / n) { true } by Spec  //! implication: n != 0
        proc shadow(n: int) = r : [ true ~> r' = n ] impl read() by Auto \
            //! implication: n = 0, parameter n = 1
        proc wide() = r : [ true ~> true ] impl if false then n := 0 end by Auto \
            //! rule: its contract does not list `n`
        proc narrow() = n : [ true ~> true ] impl read() by Auto \
            //! rule: its contract does not list `r`
        proc other() = r : [ true ~> r' = 1 ] impl r := 2 proof 1: { r = old(r) } r := 2 { r = 2 } \
            by Spec qed \
            //! mismatch: last step
    ",
    );
}

#[test]
fn a_caller_is_as_good_as_every_implementation_that_it_reaches() {
    let report = check(
        "
        var x: int
        theorem early: { true } ping() { true } by Spec
        proc ping() = x : [ true ~> true ] impl pong() by Auto
        proc pong() = x : [ true ~> true ] impl ping(); wrong() by Auto
        proc wrong() = x : [ true ~> x' = 1 ] impl x := 2 by Auto
        proc later() = x : [ true ~> true ] impl skip by ?
        proc forever() = x : [ true ~> false ] impl forever() by Auto
        theorem waits: { true } later() { true } by Conseq({ true } x := * { true } by Spec)
        theorem through_premise: { true } x := * { true } by Conseq(early)
        theorem fine: { true } forever() { false } by Spec",
    );
    assert_eq!(
        statuses(&report),
        [Rejected, Rejected, Rejected, Rejected, Open, Proved, Open, Rejected, Proved]
    );
}

#[test]
fn variants() {
    table(
        NAMES,
        "
        theorem t1: [ true ] while i < n decreases n - i do i := i + 2 end [ i >= n ] by Auto
        theorem t2: [ j >= 0 ] while i > 0 invariant { j >= 0 } decreases i, j do if j > 0 \
            then j := j - 1 else i, j := i - 1, 9 end end [ true ] by Auto
        theorem t3: [ true ] while i > 0 decreases i do j := i; while j > 0 decreases j \
            do j := j - 1 end; i := i - 1 end [ true ] by Auto
        theorem t4: { true } while i > 0 decreases i do i := i + 1 end { i <= 0 } by Auto
        theorem t5: [ true ] while i > 0 do i := i - 1 end [ true ] by Auto \
            //! rule: has no variant
        theorem t6: [ true ] while i > 0 decreases i do i := i + 1 end [ true ] by Auto \
            //! implication: the variant was 1 before this iteration, and is 2 after it
        theorem t7: [ true ] while i > 0 decreases i, j do j := j - 1 end [ true ] by Auto \
            //! implication: the variant
        theorem t8: [ true ] while i != 0 decreases i do i := i - 1 end [ true ] by Auto \
            //! implication: can be negative
    ",
    );
}

#[test]
fn for_repeat_and_guarded_commands() {
    table(
        &format!("{NAMES}, cells: array[3]"),
        "
        theorem t1: [ n >= 0 ] j := 0; for i := 1 to n invariant { j = i - 1 } do j := j + 1 end \
            [ j = n ] by Auto
        theorem t2: [ true ] for i := 2 downto 0 do cells[i] := 0 end [ i = -1 ] by Auto
        theorem t3: [ n < 0 ] for i := 1 to n do skip end [ i = 1 ] by Auto
        theorem t4: [ i > 0 ] repeat i := i - 1 until i = 0 invariant { i >= 0 } decreases i \
            [ i = 0 ] by Auto
        theorem t5: [ true ] decreases i do i > 0 -> i := i - 1 [] i > 1 -> i := i - 2 od \
            [ i <= 0 ] by Auto
        { true } if i >= 0 -> j := i [] i <= 0 -> j := -i fi; n := j { n >= 0 } by Auto
        { true } for i := 0 to 3 do cells[i] := 0 end { true } by Auto \
            //! implication: outside its array
        { true } if cells[i] > 0 then skip end { true } by Auto  //! implication: outside its array
        { true } if i > 0 -> skip [] i < 0 -> skip fi { true } by Auto  //! implication: no guard
        { i = 0 } if i >= 0 -> j := 1 [] i <= 0 -> j := 2 fi { j = 1 } by Auto \
            //! implication: j = 2
    ",
    );
}

#[test]
fn a_local_has_its_old_value_back() {
    table(
        NAMES,
        "
        { i = 1 } local i := i + 1 in local i := 10 * i in j := i end; n := i end \
            { i = 1 && j = 20 && n = 2 } by Auto
        { true } local i := i + 1 in j := i end { j = i + 1 } by Auto
        { i = j } local i := 0 in j := j + 1 end { j = i + 1 } by Auto
        { true | a if i > 0 | b otherwise } local i := 1 in emit c end \
            { true | a c if i > 0 | b c otherwise } by Auto
        { i = 5 } while * do if p then local i in j := i end end; n := j end { i = 5 } by Auto
        { i = 0 } local i in j := i end { j = 0 } by Auto \
            //! implication: the postcondition can be false
    ",
    );
}

#[test]
fn recursive_calls_must_make_the_measure_fall() {
    table(
        "var r: int\nproc spin() = - : [ true ~> true ] impl spin() by Auto",
        "
        @total proc down(n: int) decreases n = - : [ true ~> true ] \
            impl if n > 0 then down(n - 1) end by Auto
        @total proc up(n: int) decreases n = - : [ true ~> true ] impl if n > 0 then up(n + 1) end \
            by Auto \
            //! implication: measure
        theorem calls: [ true ] r := 1; if r > 0 then spin() end [ true ] by Auto  //! rule: `spin`
    ",
    );
}

const LOCK: &str = "events lock, unlock, write
var x, y, z: int, held: bool
proc take() = held : [ !held ~> held' | lock ]
proc give() = held : [ held ~> !held' | unlock ]
proc put() = x : [ held ~> x' > x | write ]";

#[test]
fn long_programs_lose_nothing() {
    let (calls, counts) = (
        "take(); put(); give(); ".repeat(60),
        "if * then x := x + 1 else y := y + 1 end; ".repeat(30),
    );
    table(
        &format!("{LOCK}\nprogram calls = {calls} skip\nprogram counts = {counts} skip"),
        "
        { !held && x = 0 } calls { x >= 60 | (lock write unlock){60} } by Auto
        { !held && x = 0 } calls { x > 60 | any* } by Auto  //! implication: x = 60
        { !held } calls { true | (lock write unlock){0,59} } by Auto  //! inclusion: does not allow
        { !held && x = z } calls; y := x; assert y > z; calls { x > y | any* } by Auto
        { !held } calls; { true | (lock write unlock)+ } calls { true | any* } by Auto
        { !held } calls; while * split held do take(); give() end; calls \
            { true | (lock write? unlock)* } by Auto
        { x = 0 && y = 0 } counts { x + y = 30 && 0 <= x <= 30 } by Auto
        { x = 0 && y = 0 } counts { x < 30 } by Auto  //! implication: x = 30
        { x + y = z } counts { x + y = z + 30 } by Auto
    ",
    );
}

#[test]
fn the_new_commands_expand_to_proofs_with_the_same_results() {
    let source = format!(
        "{LOCK}
        @total proc sum(n: int) returns z decreases n = z : [ n >= 0 ~> z' >= n ]
          impl if n = 0 then z := 0 else local y in y := sum(n - 1); z := y + n end end by Auto
        theorem nested: [ true ] for x := 1 to 3 do y := x; while y > 0 decreases y, x \
            do y := y - 1 end end [ x = 4 ] by Auto
        theorem guarded: [ true ] decreases x do x > 0 -> x := x - 1; y := x * y; assert true \
            [] x > 1 -> x := 0 od [ x <= 0 ] by Auto
        theorem choice: [ true ] if x >= 0 -> y := x [] x <= 0 -> y := -x fi; assert y >= 0 \
            [ true ] by Auto
        theorem long: {{ !held && x = 0 }} {} {{ x > 0 | any* }} by Auto
        theorem wrong: [ true ] repeat x := x + 1 until x <= 0 decreases x [ true ] by Auto",
        "take(); put(); give(); ".repeat(24)
    );
    let expanded = hoarex(&["expand", "-"], &source).out;
    assert!(!expanded.contains("by Auto"), "{expanded}");
    for text in [&source, &expanded] {
        assert_eq!(
            statuses(&check(text)),
            [Proved, Proved, Proved, Proved, Proved, Rejected],
            "{text}"
        );
    }
}
