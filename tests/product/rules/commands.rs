//! `for`, `repeat`, guarded commands, blocks and arrays with bounds, in written proofs and
//! outlines.

use super::{refused, rows};
use crate::support::hoarex;

const NAMES: &str = "events up, down \
    var i, j, n, s, t, x, y: int, p: bool, a: array[N], free: array const N, K: int";

#[test]
fn for_and_repeat_are_abbreviations() {
    rows(
        NAMES,
        "
        { true } for i := 1 to n do skip end { i > n } by Seq({ true } i := 1 { true } \
            by Assign, { true } while i <= n do skip; i := i + 1 end { i > n } by Auto)
        { true } for i := n downto 1 do skip end { i < 1 } by Seq({ true } i := n { true } \
            by Assign, { true } while i >= 1 do skip; i := i - 1 end { i < 1 } by Auto)
        { true } repeat x := 1 until p { p } by Seq({ true } x := 1 { true } \
            by Assign, { true } while !p do x := 1 end { p } by Auto)
        { true } for i := 1 to n do skip end { true } by While(?) \
            //! rule: stands for an assignment and a `while` loop
        { s = 0 } for i := 0 to n invariant { s = 3 * i } do { s + 3 = 3 * (i + 1) } s := s + 3 \
            { s = 3 * (i + 1) } end { s = 3 * i && i > n } by Outline
        { s = 1 } for i := 0 to n invariant { s = i } do { s = i } skip { s = i } end \
            { s = i && i > n } by Outline \
            //! implication: the assignment that is made here
        { true } for i := 0 to n do { true } skip { true } end { i > n } by Outline \
            //! rule: needs an `invariant`
        { x > 0 } repeat { x > 0 } { x - 1 >= 0 } x := x - 1 { x >= 0 } until x = 0 \
            { x >= 0 && x = 0 } by Outline
        { x = 0 } repeat { x = 0 } { x + 1 = 1 } x := x + 1 { x = 1 } until x > 5 \
            { x = 1 && x > 5 } by Outline \
            //! implication: does not follow
    ",
    );
    refused(
        NAMES,
        "
        program c = for i := 0 to n do n := n + 1 end \
            //! type: mentions `n`, which the `for` loop changes
        program c = for i := n to 9 do n := 0 end  //! type: mentions `n`
        program c = for i := 0 to i do skip end  //! type: mentions `i`
        program c = for i := 0 to n do i := 0 end  //! type: can change its counter
        program c = for p := 0 to n do skip end  //! type: expected an integer
        program c = if * -> skip fi  //! type: a guard cannot hold `*`
        var b: array[x]  //! type: cannot mention the program variable `x`
    ",
    );
}

#[test]
fn guarded_commands() {
    let names = format!(
        "{NAMES}
        program sign = if x >= 0 -> y := x [] x <= 0 -> y := -x fi
        program both = do x > 0 -> x := x - 1 [] y > 0 -> y := y - 1 od
        pred Natural = x >= 0 && y >= 0
        theorem first: {{ x >= 0 }} y := x {{ y >= 0 }} by Assign
        theorem second: {{ x <= 0 }} y := -x {{ y >= 0 }} by Spec
        theorem left: [ Natural && x > 0 && x + y = K ] x := x - 1 [ Natural && x + y < K ] by Spec
        theorem right: [ Natural && y > 0 && x + y = K ] y := y - 1 [ Natural && x + y < K ] \
            by Spec"
    );
    rows(
        &names,
        "
        { true } sign { y >= 0 } by Alt(first, second)
        @rules(Alt, Assign, Spec) { true } sign { y >= 0 } by Alt(first, second)
        { true } skip; sign { y >= 0 } by Seq({ true } skip { true } by Skip, ?) \
            //! open: { true } sign { y >= 0 }
        { true } sign { y >= 0 } by Alt(second, first)  //! rule: swapped
        { true } sign { y >= 0 } by Alt(first)  //! rule: takes 2 premises
        { true } sign { y > 0 } by Alt(first, second)  //! mismatch: the postcondition of `first`
        { true } sign { y >= 0 } by If(first, second)  //! rule: use Alt
        { true } if x >= 0 -> y := x fi { y >= 0 } by Alt(first)  //! implication: no guard holds
        { true } if true -> skip [] 1 / x > 0 -> skip fi { true } \
            by Alt({ true } skip { true } by Skip, { 1 / x > 0 } skip { true } by Spec) \
            //! implication: a guard can divide by zero
        [ Natural ] both [ Natural && x <= 0 && y <= 0 ] by Do[x + y](left, right)
        [ Natural ] both [ Natural && x <= 0 && y <= 0 ] by Do(left, right) \
            //! rule: needs a variant
        [ Natural ] both [ Natural && x <= 0 ] by Do[x + y](left, right) \
            //! mismatch: the postcondition
        [ Natural ] both [ Natural && x <= 0 && y <= 0 ] by Do[x + y](left, ?) \
            //! open: x + y = K && y > 0
        [ true ] do x != 0 -> x := x - 1 od [ x = 0 ] \
            by Do[x]([ x != 0 && x = K ] x := x - 1 [ x < K ] by Spec) \
            //! implication: below 0
        [ true ] do x > 0 -> x := K - 1 od [ x <= 0 ] \
            by Do[x]([ x > 0 && x = K ] x := K - 1 [ x < K ] by Spec) \
            //! rule: cannot name the variant's value
        { true | up* } do p -> emit up od { !p | up* } \
            by Do({ p | up* } emit up { true | up* } by Spec)
        { true } if p -> { p } emit up { p | up } { true | any } [] !p -> { true } emit down \
            { true | down } { true | any } fi { true | any } by Outline
        { true } do x > 0 -> { true } x := 0 { true } od { x <= 0 } by Outline
    ",
    );
}

#[test]
fn blocks() {
    let names = format!(
        "{NAMES}
        program block = local t := t + 1 in x := t end
        theorem inside: {{ t = 5 }} t := t + 1; x := t {{ x = 6 }} by Auto
        theorem outside: {{ t = 5 }} block {{ x = 6 }} by Local(inside)
        proc keeps() = x : [ t = 5 ~> x' = 6 ] impl block by Conseq(outside)"
    );
    rows(
        &names,
        "
        { t = 5 } block { x = 6 && t = 5 } by Constancy(outside)
        { t = 4 } block { x = 6 } by Local(inside)  //! mismatch: the precondition
        { t = 5 } block { x = 7 } by Local(inside)  //! mismatch: the postcondition
        { t = 5 } local t := 0 in x := t end { x = 6 } by Local(inside)  //! rule: another command
        { t = 5 } local t := t + 1 in x := 0 end { x = 6 } by Conseq(outside) \
            //! rule: another command
        { t = 5 } local t := 0 in x := t end { x = 6 } by Conseq(outside)  //! rule: another command
        { true } local t := 1 in skip end { t = 1 } \
            by Local({ true } t := 1; skip { t = 1 } by Auto) \
            //! rule: gets its old value back
        { true } local t := 1 in emit up end { true | up if t = 1 } \
            by Local({ true } t := 1; emit up { true | up if t = 1 } by Auto) \
            //! rule: gets its old value back
        { t = 0 } local t in x := t end { x = 0 } \
            by Local({ t = 0 } t := *; x := t { x = 0 } by Auto) \
            //! implication: the postcondition
        { x = 0 } local t in x := 1 end { x = 0 } \
            by Constancy({ true } local t in x := 1 end { true } by ?) \
            //! rule: can change `x`
        { true } local t := 0 in x := t end { x = 5 } \
            by Ghost({ true } t := 1; local t := 0 in t := 5; x := t end { x = 5 } by ?) \
            //! rule: ghost assignments
        { true } local t := 0 in skip end { true } \
            by Ghost({ true } t := 1; local t := 0 in skip end { true } by ?) \
            //! rule: ghost assignments
        { t = 5 } local t := t + 1 in { t = 6 } x := t { x = 6 } end { x = 6 && t = 5 } by Outline
        { true } local s, t in { true } skip { true } end { true } by Outline
        { s = 1 && t = 2 } local s := t, t := s + 1 in { s = 2 && t = 3 } x := t \
            { s = 2 && x = 3 } { x = 3 } end { x = 3 && s = 1 && t = 2 } by Outline
        { t = 2 } local s := 5, t := s in { t = 2 } x := t { x = 2 } end { x = 2 } by Outline \
            //! implication: the assignment that is made here
        { true } local s, t in { true } skip { true } end { true } by Local(?) \
            //! open: s := *; local t in skip end
    ",
    );
}

#[test]
fn arrays_with_bounds() {
    rows(
        NAMES,
        "
        { 0 <= i < N && a[i] > 0 } x := a[i] { x > 0 } by Assign
        { a[i] > 0 } x := a[i] { x > 0 } by Assign  //! mismatch: an index outside its array
        { 0 <= i <= N } x := a[i] { true } by Spec  //! implication: an index outside its array
        { -1 <= i < N } a[i] := 0 { true } by Spec  //! implication: an index outside its array
        { 0 <= i < N } a[i], a[j] := 0, 0 { true } by Spec \
            //! implication: an index outside its array
        { 0 <= i < N } x := a[i := 1][j] { true } by Spec \
            //! implication: an index outside its array
        { 0 <= i < N } x := a[a[i]] { true } by Spec  //! implication: an index outside its array
        { !p } x := (if p then a else free)[-1] { true } by Spec
        { p } x := (if p then a else free)[-1] { true } by Spec \
            //! implication: an index outside its array
        { !p } x := (if p then free else a)[-1] { true } by Spec \
            //! implication: an index outside its array
        { a[-1] = 3 } free[-1] := 0; assert a[-1] > 0 { a[-1] = 3 } by Auto
        { i >= 0 } p := i < N && a[i] > 0 { true } by Spec
        { i >= 0 } p := a[i] > 0 && i < N { true } by Spec \
            //! implication: an index outside its array
    ",
    );
}

#[test]
fn they_run() {
    let source = format!(
        "{NAMES}
        proc twice(k: int) returns s = s : [ true ~> s' = 2 * k ] impl s := k + k by Spec
        program loops = for i := 1 to 4 do x := x + i end; repeat y := y + 3 until y > 7
        program block = t, s := 5, 1; local t := 7 in x := twice(t) end
        program guarded = x := 3; do x > 0 -> x, y := x - 1, y + 1 [] x < 0 -> skip od
        program stuck = if x > 0 -> skip [] x < 0 -> skip fi
        program outside = a[N] := 1"
    );
    let ran = |name: &str| hoarex(&["run", "-", name, "--format=json"], &source).json();
    let values = |name: &str, variables: [&str; 3]| {
        variables.map(|x| ran(name)["state"][x].as_str().unwrap().to_owned())
    };
    assert_eq!(values("loops", ["i", "x", "y"]), ["5", "10", "9"]);
    assert_eq!(values("block", ["t", "s", "x"]), ["5", "1", "14"]);
    assert_eq!(values("guarded", ["x", "y", "t"]), ["0", "3", "0"]);
    assert_eq!([&ran("stuck")["outcome"], &ran("outside")["outcome"]], ["aborted", "aborted"]);
}
