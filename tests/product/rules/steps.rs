//! Entailments, and the structural rules.

use super::rows;

const NAMES: &str = "events a, b var x, y: int fun f(n: int): int axiom grows: forall n. f(n) > n
    theorem positive: x > 1 ==> x > 0 by Logic
    theorem large using grows: x > f(5) ==> x + 1 > 1 by Logic
    theorem inc: { x + 1 > 1 } x := x + 1 { x > 1 } by Assign
    theorem keeps: { y = 2 } x := x + 1 { y = 2 } by Assign
    theorem silent: { x = 0 } if x = 0 then skip else emit a end { true } by Auto
    theorem loud: { x != 0 } if x = 0 then skip else emit a end { true | a } by Auto";

#[test]
fn entailments() {
    rows(
        NAMES,
        "
        theorem with_traces: { x > 0 | a if x > 0 | b otherwise } ==> { x >= 0 | a+ } by Logic
        theorem converse: x > 0 ==> x > 1 by Logic  //! implication: does not imply
        theorem more_words: { true | a? } ==> { true | a } by Logic  //! inclusion: has a word
        theorem by_another_rule: x > 1 ==> x > 0 by Spec  //! rule: write `by Logic`
        { true } skip { true } by Logic  //! rule: is for an entailment
        { x > f(5) } x := x + 1 { x > 0 } by Conseq(positive, inc, large)
        { x > 5 } x := x + 1 { x > 0 } by Conseq(inc, positive)
        @rules(Assign, Conseq) { x > 5 } x := x + 1 { x > 0 } by Conseq(inc, positive)
        { true } x := x + 1 { x > 0 } by Conseq(inc, positive) \
            //! implication: does not imply the premise's
        { x > 0 } x := x + 1 { x > 2 } by Conseq(positive, inc) \
            //! mismatch: neither of the two entailments
        { true } x := x + 1 { x > 1 } by Conseq(?, inc)  //! open: { true } ==> { x + 1 > 1 }
        { x > 1 } skip { x > 0 } by Conseq(positive)  //! rule: needs a judgement
        { x > 1 } skip; skip { x > 0 } by Seq(positive, { x > 0 } skip { x > 0 } by Skip) \
            //! rule: cites only judgements
        theorem ends_in_one: { x > 1 } skip { x > 0 } proof 1: x > 1 ==> x > 0 by Logic qed \
            //! rule: the last step is an entailment
        { x > 5 } x := x + 1 { x > 1 } by Strengthen(inc)
        { x + 1 > 1 } x := x + 1 { x > 0 } by Weaken(inc, positive)
        { x + 1 > 1 } x := x + 1 { x > 0 } by Strengthen(inc)  //! mismatch: the postcondition
        { x > 5 } x := x + 1 { x > 1 } by Weaken(inc)  //! mismatch: the precondition
        { x >= 0 } x := x + 1 { x > 1 } by Strengthen(inc)  //! implication: does not imply
        @rules(Assign, Conseq) { x > 5 } x := x + 1 { x > 1 } by Strengthen(inc) \
            //! rule: does not allow
    ",
    );
}

#[test]
fn constancy_conj_and_disj() {
    rows(
        NAMES,
        "
        { x + 1 > 1 && y = 2 } x := x + 1 { 2 = y && x > 1 } by Constancy(inc)
        { x + 1 > 1 && x = y } x := x + 1 { x > 1 && x = y } by Constancy(inc) \
            //! rule: can change `x`
        { x + 1 > 1 } x := x + 1 { x > 1 && y = 2 } by Constancy(inc) \
            //! mismatch: the precondition
        { y = 2 } x := x + 1 { x > 1 && y = 2 } by Constancy(inc)  //! mismatch: the precondition
        { x + 1 > 1 } x := x + 1 { x > 1 | a } by Constancy(inc)  //! mismatch: the postcondition
        { x + 1 > 1 } x := 0 { x > 1 } by Constancy(inc)  //! rule: another command
        { x + 1 > 1 && y = 2 } x := x + 1 { x > 1 && y = 2 } by Constancy(?) \
            //! open: { x + 1 > 1 } x := x + 1 { x > 1 }
        { x + 1 > 1 && y = 2 } x := x + 1 { x > 1 && y = 2 } by Conj(inc, keeps)
        { x + 1 > 1 || y = 2 } x := x + 1 { x > 1 || y = 2 } by Disj(inc, keeps)
        { x + 1 > 1 || y = 2 } x := x + 1 { x > 1 && y = 2 } by Conj(inc, keeps) \
            //! mismatch: the precondition
        { x + 1 > 1 || y = 2 } x := x + 1 { x > 1 && y = 2 } by Disj(inc, keeps) \
            //! mismatch: the postcondition
        { x + 1 > 1 } x := x + 1 { x > 1 && x = 0 } \
            by Conj(inc, { true } x := 0 { x = 0 } by Spec) \
            //! rule: another command
        { x + 1 > 1 } x := x + 1 { x > 1 && x = 0 } \
            by Conj({ true } x := 0 { x = 0 } by Spec, inc) \
            //! rule: another command
        { x = 0 || x != 0 } if x = 0 then skip else emit a end { true } by Disj(silent, loud) \
            //! mismatch: the postcondition of `loud`
        { x = 0 || x = 1 | a } skip { true | a } by Disj({ x = 0 | a } skip { true | a } \
            by Spec, { x = 1 | never } skip { true | a } by Spec) \
            //! mismatch: the precondition
    ",
    );
}

#[test]
fn every_rule_takes_the_spellings_that_matching_takes() {
    rows(
        "events a var p: bool, x, y, g: int",
        "
        { p <==> true } p := !p { p = !true } by Forward
        { !(x != y || x < 0) } x := 1 { y >= 0 && x = 1 } by Forward
        { true } while * do emit a end { true | a* } \
            by While*({ true } emit a { true | a if true } by Emit)
        { true } skip { true || g = 0 } by Ghost({ true } g := 1 { true } by Assign)
    ",
    );
}
