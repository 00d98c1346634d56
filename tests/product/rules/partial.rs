//! For each rule, the steps that it accepts and rejects.

use crate::support::{check, statuses, table};
use hoarex::Status::{Open, Proved, Rejected};

const NAMES: &str = "events a, b, c
var x, y, g: int, p: bool, cells: array
const K: int
theorem one: { true } x := 1 { x = 1 } by Spec
theorem copy: { x = 1 } y := x { y = 1 } by Spec
theorem beep: { true } emit a { true | a } by Emit
theorem flip: { true } p := !p { true } by Assign
trace W = a if p | b if !p
";

#[test]
fn spec() {
    table(
        NAMES,
        "
        { x > 0 } x : [ x > 0 ~> x' > x ] { x > 1 } by Spec
        { y = 7 } x := * { y = 7 } by Spec
        { x = 1 && y = 2 } x, y := y, x { x = 2 && y = 1 } by Spec
        { p | a } p : [ true ~> !p' | W ] { !p | a a } by Spec
        { true } - : [ true ~> true | a* ] { true | (a a)* if true | a (a a)* if x = x } by Spec
        { x = 18446744073709551615 } x := -x - 1 { x = -18446744073709551616 } by Spec
        { true } x, y := -7 / 2, 7 % -2 { x = -4 && y = 1 } by Spec
        { true } p := x != 0 && y / x > 0 { true } by Spec
        { x = y } skip { x / 0 = y / 0 && x % 0 = y % 0 } by Spec
        { x != y } cells[x], cells[y] := 1, 2 { cells[x] = 1 && cells[y] = 2 } by Spec
        { x >= 0 } x : [ x > 0 ~> true ] { true } by Spec \
            //! implication: x >= 0 ==> x > 0 That fails in this state, before the command: state: \
            x = 0
        { x = 7 } x := * { x = 7 } by Spec  //! implication: before: x = 7 after: x' = 0
        { x > 99999999999999999999 } skip { false } by Spec \
            //! implication: x = 100000000000000000000
        { x = -99999999999999999999 } skip { x > 0 } by Spec \
            //! implication: state: x = -99999999999999999999
        { true } x := x / y { true } by Spec  //! implication: can divide by zero
        { true } x := 1 / (2 + 0 * (1 / y)) { true } by Spec  //! implication: can divide by zero
        { true } x := if 1 / y > 0 then 0 else 1 { true } by Spec \
            //! implication: can divide by zero
        { true } x := 1 / (y + 1) { true } by Spec  //! implication: y = -1
        { true } x := x % (1 - 1) { true } by Spec  //! implication: can divide by zero
        { true } p := y / x > 0 && x != 0 { true } by Spec  //! implication: can divide by zero
        { true } p := x = 0 ==> y / x > 0 { true } by Spec  //! implication: can divide by zero
        { true } y := if x = 0 then 1 / x else 0 { true } by Spec \
            //! implication: can divide by zero
        { true } y := if x != 0 then 0 else 1 / x { true } by Spec \
            //! implication: can divide by zero
        { true } skip { x / 0 = x % 0 } by Spec  //! implication: 0 / 0 =
        { true } skip { 1 / 0 = 2 / 0 } by Spec  //! implication: 2 / 0 =
        { true } cells[x], cells[y] := 1, 2 { cells[x] = 1 } by Spec  //! implication: cells'[0] = 2
        { p } p : [ true ~> !p' | W ] { !p | b } by Spec  //! inclusion: word: a ^ expected `b` here
        { p | a } p := false { true | W } by Spec  //! inclusion: after: p' = false
        { true } emit a { true | a b } by Spec  //! inclusion: it stops too early: expected `b`
        { true } emit a { true } by Spec  //! inclusion: expected no further event
        { true } skip { true | a+ } by Spec  //! inclusion: the empty word
        { true } emit a { true | a if x > 0 } by Spec  //! inclusion: no word at all is allowed
        { true } skip; skip { true } by Spec  //! rule: Spec is for a single statement
        { true } x := 1 { x = 1 } by Spec(one)  //! rule: takes 0 premises
    ",
    );
}

#[test]
fn skip_and_emit() {
    table(
        NAMES,
        "
        { x > 0 | W } skip { x > 0 | W } by Skip
        { x > 0 } skip { x >= 1 } by Skip  //! mismatch: They are equivalent
        { true | a } skip { true | a* } by Skip \
            //! mismatch: The expected one implies the found one
        { true } emit a { true } by Skip  //! rule: Skip is for `skip`, but this is an `emit`
        { true } assume true { true } by Skip  //! rule: use Spec
        { p | W } emit a { p | W a } by Emit
        { true | b } emit a { true | a b } by Emit  //! mismatch: Neither implies the other
        { true } emit a { true } by Emit  //! mismatch: expected: { true | a }
        { true } emit a { p | a } by Emit  //! mismatch: state: p = false
        { true } skip { true } by Emit  //! rule: Emit is for an `emit`
    ",
    );
}

#[test]
fn assign() {
    table(
        NAMES,
        "
        { x + 1 = 2 } x := x + 1 { x = 2 } by Assign
        { y < x } x, y := y, x { x < y } by Asgn
        { true | a if !p | b if !!p } p := !p { true | W } by Assign
        { y != 0 && x / y = 3 } x := x / y { x = 3 } by Assign
        { x / (1 + 1) = 3 } x := x / (1 + 1) { x = 3 } by Assign
        { cells[x := 1][y] = 1 } cells[x] := 1 { cells[y] = 1 } by Assign
        { exists z. y < z } x := y { exists y. x < y } by Assign
        { forall y. y = y } x := y { forall y. x = y } by Assign \
            //! mismatch: expected: { forall y1. y = y1 }
        { x = 1 } x := x + 1 { x = 2 } by Assign  //! mismatch: check with `--lenient`
        { x = 0 } x := 1 { 1 = 0 } by Assign  //! mismatch: applies the assignment axiom forwards
        { x / y = 3 } x := x / y { x = 3 } by Assign  //! mismatch: add `y != 0`
        { true | W } p := !p { true | W } by Assign  //! mismatch: Neither implies the other
        { true } x := * { true } by Assign  //! rule: Assign is for an assignment
    ",
    );
}

#[test]
fn seq() {
    table(
        NAMES,
        "
        { true } x := 1; y := x { y = 1 } by Seq(one, copy)
        { true } (p := !p; x := 1); y := x; { y = 1 } by Comp(flip, one, copy)
        { true } x := 1; y := x { y = 1 } by Seq(copy, one)  //! rule: the premises are swapped
        { true } x := 1; y := x; skip { y = 1 } by Seq(one, copy) \
            //! rule: do not make up this command
        { true } x := 1 { x = 1 } by Seq(one)  //! rule: at least 2 premises
        { true } p := !p; y := x { y = 1 } by Seq(flip, copy) \
            //! mismatch: `copy` is not the postcondition of `flip`
        { true } p := !p; p := !p; y := x { y = 1 } by Seq(flip, flip, copy) \
            //! mismatch: `copy` is not the postcondition of `flip`
        { true } emit a; x := 1 { x = 1 } by Seq(beep, one) \
            //! mismatch: `one` is not the postcondition of `beep`
        { true | a } x := 1; y := x { y = 1 } by Seq(one, copy) \
            //! mismatch: not that of the first premise
        { true } x := 1; y := x { y = 2 } by Seq(one, copy) \
            //! mismatch: not that of the last premise
    ",
    );
}

#[test]
fn conditional() {
    table(
        NAMES,
        "
        { true } if x < 0 then x := -x end { x >= 0 } \
            by If({ x < 0 } x := -x { x >= 0 } by Spec, { x >= 0 } skip { x >= 0 } by Skip)
        { true } if * then x := 1 else x := 1 fi { x = 1 } by Cond(one, one)
        { true } if * && x = 1 then y := x else y := 1 end { y = 1 } \
            by If(copy, { true } y := 1 { y = 1 } by Spec)
        { true } if * then y := x else y := x end { y = 1 } by If(copy, copy) \
            //! mismatch: precondition of `copy`
        { true } if x = 1 then y := x else y := x end { y = 1 } by If(copy, copy) \
            //! mismatch: the wrong way round
        { true } if p then x := 1 else x := 1 end { x = 1 } by If(one, one) \
            //! mismatch: the test is forgotten
        { true } if * then x := 1 else p := !p end { x = 1 } by If(one, flip) \
            //! mismatch: postcondition of `flip`
        { true } if * then p := !p else x := 1 end { x = 1 } by If(flip, one) \
            //! mismatch: postcondition of `flip`
        { true } if * then x := 2 else x := 1 end { x = 1 } by If(one, one) \
            //! rule: expected: x := 2
        { true } if * then x := 1 end { x = 1 } by If(one, one)  //! rule: expected: skip
        { true } if * then x := 1 end { x = 1 } by If(one)  //! rule: takes 2 premises
        { true } if * || 1 / x > 0 then p := !p else p := !p end { true } by If(flip, ?) \
            //! implication: the test can divide by zero
        { true } x := 1 { x = 1 } by If(one, one)  //! rule: If is for an `if`
    ",
    );
}

#[test]
fn while_loop() {
    table(
        NAMES,
        "
        { x <= 9 } while x < 9 do x := x + 1 od { x <= 9 && x >= 9 } \
            by While({ x < 9 && x <= 9 } x := x + 1 { x <= 9 } by Spec)
        { true } while * do p := !p end { true } by Loop(flip)
        { true } while true do p := !p end { false } by while(flip)
        { true } while * || p do p := !p end { !p } by While(flip)
        { true } while * do p := !p end { false } by While(flip) \
            //! mismatch: the postcondition is not
        { true } while p do p := !p end { true } by While(flip)  //! mismatch: the test is forgotten
        { true } while * do emit a end { true } by While(beep) \
            //! mismatch: postcondition of `beep`
        { y = 1 } while * do y := x end { y = 1 } by While(copy) \
            //! mismatch: precondition of `copy`
        { true } while * do skip end { true } by While(flip) \
            //! rule: `flip` is about another command
        { true } while 1 / x > 0 do skip end { 1 / x <= 0 } by While(?) \
            //! implication: the test can divide by zero
    ",
    );
}

#[test]
fn while_star() {
    table(
        NAMES,
        "
        { true } while * do emit a end { true | a* } by While*(beep)
        { true } while * || p do emit a end { !p | a* } by WhileStar(beep)
        { true } while * do emit a end { true | a+ } by While*(beep) \
            //! mismatch: expected: { true | a* }
        { true } while * do emit a end { p | a* } by While*(beep) \
            //! mismatch: the postcondition is not
        { true | b } while * do emit a end { true | a* } by While*(beep) \
            //! mismatch: the precondition is not
        { y = 1 } while * do y := x end { y = 1 | ()* } by While*(copy) \
            //! mismatch: precondition of `copy`
        { p } while * do p := !p end { p | ()* } by While*({ p } p := !p { true } by Spec) \
            //! mismatch: postcondition of the premise
        { true } while * do emit b end { true | a* } by While*(beep) \
            //! rule: about another command
        { true } while * do emit a end { true | W* } by While*({ true } emit a { true | W } by ?) \
            //! rule: must be plain
        { true } while 1 / x > 0 do emit a end { 1 / x <= 0 | a* } by While*(?) \
            //! implication: the test can divide by zero
    ",
    );
}

#[test]
fn conseq() {
    table(
        NAMES,
        "
        { y = 5 } x := 1 { x > 0 | a* } by Conseq(one)
        { p | () if p | a otherwise } emit a { true | a | b } by Cons(beep)
        { true } y := x { y = 1 } by Conseq(copy) \
            //! implication: precondition does not imply the premise's
        { true } x := 1 { x > 1 } by Conseq(one)  //! implication: postcondition does not follow
        { true } x := 1 { x = 1 && p } by Conseq(one)  //! implication: it holds the other way round
        { true | b? } emit a { true | a } by Conseq(beep) \
            //! inclusion: has a word that the premise's lacks
        { true } emit a { true | W } by Conseq(beep)  //! inclusion: state: p = false
        { true | W } skip { true | W W } by Conseq({ true | W } skip { true | W } by Skip) \
            //! inclusion: it stops too early
        { true | W W } skip { true | W } by Conseq({ true | W W } skip { true | W W } by Skip) \
            //! inclusion: expected no further event
        { true | W c W } skip { true | W W } by Conseq({ true | W W } skip { true | W W } by Skip) \
            //! inclusion: has a word that the premise's lacks
        { true } x := 2 { x = 1 } by Conseq(one)  //! rule: `one` is about another command
        { true } x := 1 { x = 1 } by Conseq  //! rule: takes 1 premise, but is given 0
    ",
    );
}

#[test]
fn frame() {
    table(
        NAMES,
        "
        { true | b* c } emit a { true | b* c a } by Frame(beep)
        { true | W } x := 1 { x = 1 | W } by Frame[W](one)
        { true | a b+ } emit c { true | a b+ c } \
            by Frame({ true | b+ } emit c { true | b+ c } by Emit)
        { p | W } p := true { p | W } by Frame({ p } p := true { p } by Spec)
        { true | W } p := !p { true | W } by Frame(flip) \
            //! inclusion: can change what the framed trace means
        { p | a if p } p := !p { !p | a if p } by Frame({ p } p := !p { !p } by Spec) \
            //! inclusion: word: a
        { !p | a if true | b if p } p := true { p | a if true | b if p } \
            by Frame({ !p } p := true { p } by Spec) \
            //! inclusion: word: b
        { true | b } x := 1 { x = 2 | b } by Frame(one)  //! mismatch: the postcondition is not
        { true | b } y := x { y = 1 | b } by Frame(copy)  //! mismatch: the precondition is not
        { true | b } emit a { true | a b } by Frame(beep)  //! mismatch: expected: { true | b a }
        { true | b } emit a { true | c a } by Frame[c](beep)  //! mismatch: expected: { true | c }
        { true | b } emit c { true | b a } by Frame(beep)  //! rule: about another command
    ",
    );
}

#[test]
fn forward() {
    table(
        NAMES,
        "
        { x = K && x < y | a if x > 0 | b otherwise } x := x + 1 \
            { K < y && x = K + 1 | a if K > 0 | b otherwise } by Forward
        { y > 0 } x := y { y > 0 && x = y } by Forward
        { x = 1 && K = x } x := 0 { K = 1 && x = 0 } by Forward
        { p } - : [ true ~> true | a if p ] { p | a if p } by Forward
        { x = K } x := x + 1 { x = K } by Forward  //! mismatch: expected: { x = K + 1 }
        { x > 0 } x := 0 { x > 0 && x = 0 } by Forward  //! rule: does not say what `x` is
        { true } x := x + 1 { x = x + 1 } by Forward  //! rule: does not say what `x` is
        { true } x : [ x > 0 ~> true ] { x > 0 } by Forward  //! rule: does not say what `x` is
        { x = x + y } x := 0 { x = 0 } by Forward  //! rule: does not say what `x` is
        { x = y } x, y := 0, 1 { x = 0 && y = 1 } by Forward  //! rule: does not say what `x` is
        { true | W } p := true { p = true | W } by Forward  //! rule: does not say what `p` is
        { true } x : [ true ~> true | (a if x > 0)? ] { true | (a if x > 0)? } by Forward \
            //! rule: does not say what `x` is
        { true } assert p { p } by Forward  //! implication: aborts
    ",
    );
}

#[test]
fn ghost() {
    table(
        NAMES,
        "
        { true } x := 1 { x = 1 } by Ghost({ true } g := 1; skip; x := 1; g := x { x = 1 } by Auto)
        { true } while p do p := !p end { !p } \
            by Ghost({ true } while p do g := g + 1; p := !p end { !p } by Auto)
        { true } x := 1 { g = 1 } by Ghost({ true } g := 1; x := 1 { g = 1 } by Auto) \
            //! rule: Ghost
        { true } x := g { x = 1 } by Ghost({ true } g := 1; x := g { x = 1 } by Auto) \
            //! rule: Ghost
        { true } x := 1 { x = 2 } by Ghost({ true } x := 1; x := 2 { x = 2 } by Auto) \
            //! rule: Ghost
        { true } x := 1 { x = 2 } by Ghost({ true } x := 1; g, x := 0, 2 { x = 2 } by Auto) \
            //! rule: Ghost
        { true } skip { p } by Ghost({ true } assume p { p } by Spec)  //! rule: Ghost
        { true } assert p { true } by Ghost({ true } skip { true } by Skip)  //! rule: Ghost
        { true } emit a { true | a if g = 1 } \
            by Ghost({ true } g := 1; emit a { true | a if g = 1 } by Auto) \
            //! rule: Ghost
        { true } y := x { y = 1 } by Ghost(copy)  //! mismatch: the precondition is not
        { true } x := 1 { x = 2 } by Ghost(one)  //! mismatch: the postcondition is not
    ",
    );
}

#[test]
fn outline() {
    table(
        NAMES,
        "
        { true } ==> { 1 = 1 } x := 1 { x = 1 } ->> { x > 0 } emit a { x > 0 | a } x := * \
            { true | a* } by Outline
        { true } if x < 0 then { -x >= 0 } x := -x { x >= 0 } elif x = 0 then { x >= 0 } skip \
            { x >= 0 } end { x >= 0 } by Outline
        { true | a* } while * do { true | a* } emit a { true | a* a } { true | a* } end \
            { true | a* } by Outline
        { true } x := 1; y := 1 { true } by Outline  //! rule: an assertion is missing before
        { true } if p then skip { true } end { true } by Outline \
            //! rule: an assertion is missing before
        { true } while * do { true } skip end { true } by Outline \
            //! rule: an assertion is missing after
        { true } x := 1 { x = 1 } by Outline  //! mismatch: write both, one after the other
        { x > 0 } { x > 1 } skip { x > 1 } by Outline \
            //! implication: does not follow from the one before it
        { true } while p do { !p } skip { !p } { true } end { !p } by Outline \
            //! implication: what is known after the test
        { true } while * do { true } emit a { true | a } end { true } by Outline \
            //! mismatch: the body must end in the invariant
        { true } if p then { p } skip { p } end { p } by Outline  //! implication: without an `else`
        { true } skip { true } by Outline(one)  //! rule: takes no premises
    ",
    );
}

#[test]
fn proofs_and_attributes() {
    table(
        NAMES,
        "
        { true } x := 1 { x > 0 } proof one: { true } x := 1 { x > 0 } \
            by Spec  2. { true } x := 1 { 0 < x } by Conseq(one) qed
        { true } x := 1 { x = 2 } proof 1: { true } x := 1 { x = 1 } by Spec qed \
            //! mismatch: last step's postcondition
        { true } y := x { y = 1 } proof 1: { x = 1 } y := x { y = 1 } by Spec qed \
            //! mismatch: last step's precondition
        { true } x := 2 { x = 1 } proof 1: { true } x := 1 { x = 1 } by Spec qed \
            //! rule: last step is about another command
        { true } skip { true } proof 1: { true } skip { false } by Spec  2: { true } skip { true } \
            by Skip qed \
            //! implication: can be false
        @lenient { x = 1 } x := x + 1 { x = 2 } by Assign
        @lenient { x > 0 | a a* } while * do skip end { x >= 1 | a* a } \
            by While({ 0 < x + 0 | a+ } skip { x > 0 | a* a } by Skip)
        @lenient { x = 1 } x := x + 1 { x > 0 } by Assign \
            //! mismatch: The found one implies the expected one
        @lenient { true | a } skip { true | a? } by Skip  //! mismatch: implies the found one
        @rules(Spec, Conseq) { true } x := 1 { x > 0 } by Conseq(one)
        @rules(Assign, Conseq) { true } x := 1 { x > 0 } by Conseq(one)  //! rule: `one` uses Spec
        @rules(Auto) { true } x := 1; skip { x > 0 } by Auto
        @rules(Assign) { true } x := 1 { x > 0 } by Auto  //! rule: uses Auto
    ",
    );
}

#[test]
fn a_hole_shows_its_goal() {
    table(
        NAMES,
        "
        { true } x := 1 { x = 1 } by ?  //! open: goal: { true } x := 1 { x = 1 }
        { p | W } while x < 9 do skip end { p && x >= 9 | W } by While(?) \
            //! open: goal: { p && x < 9 | W } skip { p | W }
        { true } while * do emit a end { true | a* } by While*(?) \
            //! open: goal: { true } emit a { true | a }
        { true } if p then x := 1 end { x = 1 } by If(?, ?)  //! open: goal: { !p } skip { x = 1 }
        { true } x := 1; skip; emit a { y = 1 } by Seq(one, ?) \
            //! open: goal: { x = 1 } skip; emit a { y = 1 }
        { true } skip; emit b; y := x { y = 1 } by Seq(?, copy) \
            //! open: goal: { true } skip; emit b { x = 1 }
        { true } emit a; x := y { x > 0 } by Seq(?, ?)  //! open: goal: { true } emit a { y > 0 }
        { true | b c } emit a { true | b c a } by Frame(?) \
            //! open: goal: { true } emit a { true | a }
    ",
    );
}

#[test]
fn a_result_is_the_worst_of_its_steps_and_of_what_it_cites() {
    let report = check(
        "
        theorem hole: { true } skip { true } by ?
        theorem wrong: { true } skip { false } by Spec
        theorem on_hole: { true } skip { true } by Conseq(hole)
        theorem on_both: { true } skip; skip { false } by Seq(hole, wrong)
        theorem apart: { true } skip { true } by Skip",
    );
    assert_eq!(statuses(&report), [Open, Rejected, Open, Rejected, Proved]);
    assert_eq!((report.diagnostics.len(), report.exit_status()), (2, 1));
}

#[test]
fn vacuous_warnings() {
    table(
        NAMES,
        "
        { x > 0 && x < 0 } skip { p } by Spec  //! vacuous: no state satisfies
        { true | a if p } skip { true | a } by Spec  //! vacuous: state: p = false
        { true } - : [ true ~> true | a if p ] { true | a } by Spec  //! vacuous: no word to emit
        { x = 0 } x : [ true ~> 0 < x' < x ] { p } by Spec  //! vacuous: no new values
        { true } x := 0; x : [ true ~> 0 < x' < x ]; skip { p } by Auto  //! vacuous: no new values
        { false } skip { p } by Spec
        { true | never if p } - : [ true ~> true | a if false ] { true } by Spec
        { true | never } skip { true | a } by Spec
        { true } - : [ true ~> false | a if p ] { p } by Spec
        { true } - : [ true ~> true | a if p | never otherwise ] { true | a } by Spec
        { x = 0 } assume x > 0 { p } by Spec
        { p } - : [ true ~> true | a if p ] { true | a } by Spec
        { x = 0 } if x > 0 then x : [ true ~> 0 < x' < x ] end { true } by Auto
    ",
    );
}

#[test]
fn many_guards_need_no_enumeration() {
    let each = |pattern: &str, separator: &str| {
        (0..40).map(|at| pattern.replace('#', &at.to_string())).collect::<Vec<_>>().join(separator)
    };
    // Such a trace lacks a word in just one state of 2^40.
    let all_hold = each("p#", " && ");
    let only_fails_with_all = |at: usize| {
        each("go e#+ if p#", " | ")
            .replace(&format!("go e{at}+ if p{at} "), &format!("go e{at}+ if !({all_hold}) "))
    };
    let declarations = format!(
        "events go, {}\nvar n: int, {}: bool\ntrace Some = {}\ntrace Each = {}\ntrace One = {}\n\
         program all = {}",
        each("e#", ", "),
        each("p#", ", "),
        each("e# if p#", " | "),
        each("(e#+ if p# | () otherwise)", " "),
        each("e# if n = #", " | "),
        each("if p# then emit e#; emit e# end", "; "),
    );
    table(
        &declarations,
        &format!(
            "
        {{ true }} emit go; all {{ true | go+ Each go* }} by Auto
        {{ true }} all {{ true | Some* }} by Auto
        {{ p0 | go Some }} skip {{ true | {0} }} by Spec
        {{ p0 | go Some }} skip {{ true | {1} }} by Spec  //! inclusion: word: go e
        {{ p0 | go Some }} skip {{ true | {2} }} by Spec  //! inclusion: word: go e
        {{ p0 | go Some }} skip {{ true | {3} }} by Spec  //! inclusion: word: go e
        {{ 0 <= n < 40 }} - : [ true ~> true | One ] {{ true | One+ }} by Spec
        {{ 0 <= n < 40 | One }} n := n % 39 {{ true | One }} by Spec  //! inclusion: n = 39
        {{ 0 <= n | One | go }} skip {{ true | One+ | (go if n < 40) }} by Spec \
            //! inclusion: n = 40
        {{ true }} all; p7 := !p7 {{ true | Each }} by Auto \
            //! inclusion: does not allow the events
    ",
            each("go e#+ if p#", " | "),
            each(
                "go e#+ if p# && p39",
                " \
     | "
            ),
            only_fails_with_all(1),
            only_fails_with_all(38)
        ),
    );
}
