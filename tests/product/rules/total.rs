//! Brackets, variants, and the constants that name a variant's value.

use super::{refused, rows};

const NAMES: &str = "events tick var x, y, z: int, short: array[K], cells: array \
    const K, L, M, B: int const TEN = 10
    axiom negative: B < 0 fun near(d: int): int = K - d fun nearer(d: int): int = near(d)
    axiom through: near(0) < 0 lemma still using negative: B < 1
    proc reset() = x : [ true ~> x' = K - 1 ]
    program down = while x > 0 do x := x - 1 end
    theorem spins: { true } while true do skip end { false } by Auto
    theorem falls: [ x > 0 && x = K ] x := x - 1 [ x < K ] by Spec
    theorem stops: [ true ] down [ x <= 0 ] by While[x](falls)
    theorem may_stop: { true } down { x <= 0 } by Auto";

#[test]
fn brackets_and_braces() {
    rows(
        NAMES,
        "
        [ y > 0 ] x := y [ x > 0 ] by Assign
        [ cells[y] > 0 ] x := cells[y] [ x > 0 ] by Assign
        [ true ] assume false [ false ] by Spec
        [ true ] x := 1 [ x > 0 ] by Conseq({ 1 > 0 } x := 1 { x > 0 } by Assign)
        { x = 5 } down { x <= 0 } by Conseq(stops)
        [ true ] down; skip [ x <= 0 ] by Seq(stops, { x <= 0 } skip { x <= 0 } by Skip)
        [ true ] while true do skip end [ false ] by Conseq(spins)  //! rule: `spins` is partial
        [ true ] skip; down [ x <= 0 ] by Seq({ true } skip { true } by Skip, may_stop) \
            //! rule: `may_stop` is partial
        [ true ] reset() [ true ] by Conseq({ true } reset() { true } by Spec)  //! rule: is partial
        theorem restated: [ true ] down [ x <= 0 ] proof 1: { true } down { x <= 0 } by Auto qed \
            //! rule: the last step is partial
        [ true ] while * do emit tick end [ true | tick* ] \
            by While*([ true ] emit tick [ true | tick ] by Emit) \
            //! rule: no total form
        [ true ] down [ x <= 0 ] by Conj(may_stop, stops)
        [ true ] down [ x <= 0 ] by Conj(may_stop, may_stop)  //! rule: is partial
        [ true ] down [ x <= 0 ] by Disj(stops, stops)
        [ true ] down [ x <= 0 ] by Disj(stops, may_stop)  //! rule: is partial
    ",
    );
}

#[test]
fn the_total_loop_rule() {
    rows(
        NAMES,
        "
        [ true ] while x > 0 decreases x do x := x - 1 end [ x <= 0 ] by While(falls)
        [ true ] down [ x <= 0 ] by While[x]([ K = x && 0 < x ] x := x - 1 [ K > x ] by Spec)
        [ x = L ] while x > L do x := x - 1 end [ x = L && x <= L ] \
            by While[x - L]([ x = L && x > L && x - L = K ] x := x - 1 [ x = L && x - L < K ] \
            by Spec)
        { true } while x > 0 decreases x do skip end { x <= 0 } \
            by While({ x > 0 } skip { true } by Spec)
        [ true ] down [ x <= 0 ] by While(falls)  //! rule: needs a variant
        [ true ] down [ x <= 0 ] by While[y](falls)  //! rule: does not name the value of `y`
        [ true ] down [ x <= 0 ] by While[x]([ x > 0 && x = TEN ] x := x - 1 [ x < TEN ] by Spec) \
            //! rule: does not name the value
        [ true ] down [ x <= 0 ] by While[x]([ x > 0 && x = y ] x := x - 1 [ x < y ] by Spec) \
            //! rule: does not name the value
        [ true ] down [ x <= 0 ] by While[x]([ x > 0 && x = K && y = 0 ] x := x - 1 [ x < K ] \
            by Spec) \
            //! mismatch: the precondition
        [ true ] while x > 0 do skip end [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] skip [ x <= K ] by Spec) \
            //! mismatch: the postcondition
        [ true ] while x != 0 do x := x - 1 end [ x = 0 ] \
            by While[x]([ x != 0 && x = K ] x := x - 1 [ x < K ] by Spec) \
            //! implication: below 0
        [ true ] while x > 0 do x := x - 1; while true do skip end end [ x <= 0 ] \
            by While[x]({ x > 0 && x = K } x := x - 1; while true do skip end { x < K } by Auto) \
            //! rule: is partial
        [ true ] down [ x <= 0 ] by While[x](?)  //! open: [ x > 0 && x = K ] x := x - 1 [ x < K ]
    ",
    );
}

#[test]
fn the_constant_must_be_arbitrary() {
    rows(
        NAMES,
        "
        [ true ] while x > 0 do x := K - 1 end [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] x := K - 1 [ x < K ] by Spec) \
            //! rule: the loop or its invariant
        [ true ] while x > 0 do x := nearer(1) end [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] x := nearer(1) [ x < K ] by Spec) \
            //! rule: the loop or its invariant
        [ true ] while x > 0 do reset() end [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] reset() [ x < K ] by Spec) \
            //! rule: the loop or its invariant
        [ K < 0 ] while x > 0 do skip end [ K < 0 && x <= 0 ] \
            by While[x]([ K < 0 && x > 0 && x = K ] skip [ K < 0 && x < K ] by Spec) \
            //! rule: the loop or its invariant
        [ short[0] = 0 ] down [ short[0] = 0 && x <= 0 ] \
            by While[x]([ short[0] = 0 && x > 0 && x = K ] x := x - 1 [ short[0] = 0 && x < K ] \
            by Spec) \
            //! rule: an array's length
        [ true ] while x > 0 do skip end [ x <= 0 ] \
            by While[K * K + 1]([ x > 0 && K * K + 1 = K ] skip [ K * K + 1 < K ] by Spec) \
            //! rule: the variant itself
        theorem axiom_about using negative: [ true ] while x > 0 do skip end [ x <= 0 ] \
            by While[x]([ x > 0 && x = B ] skip [ x < B ] by Spec) \
            //! rule: an axiom
        theorem lemma_about using still: [ true ] while x > 0 do skip end [ x <= 0 ] \
            by While[x]([ x > 0 && x = B ] skip [ x < B ] by Spec) \
            //! rule: an axiom
        theorem function_about using through: [ true ] while x > 0 do skip end [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] skip [ x < K ] by Spec) \
            //! rule: an axiom
        theorem other_axiom using negative: [ true ] down [ x <= 0 ] \
            by While[x]([ x > 0 && x = K ] x := x - 1 [ x < K ] by Spec)
    ",
    );
}

#[test]
fn several_parts_fall_in_order() {
    let names = format!(
        "{NAMES}
        program wind = if y > 0 then y := y - 1 else x, y := x - 1, 7 end
        program same = if x = y then x := x - 1 end
        program dive = y := y - 1
        program swap = if * then x, y := x - 1, y + 1 else x, y := x + 1, y - 1 end
        pred Falls = K >= 0 && x < K || x = K && L >= 0 && y < L
        fun ack(m, n: int): int decreases m, n = if m <= 0 then n + 1 elif n <= 0 \
            then ack(m - 1, 1) else ack(m - 1, ack(m, n - 1))"
    );
    rows(
        &names,
        "
        [ true ] while x > 0 do wind end [ x <= 0 ] \
            by While[x, y]([ x > 0 && x = K && y = L ] wind [ Falls ] by Auto)
        [ true ] while z > 0 do z := z - 1 end [ z <= 0 ] \
            by While[x, y, z]([ z > 0 && x = K && y = L && z = M ] z := z - 1 \
            [ Falls || x = K && y = L && M >= 0 && z < M ] by Spec)
        [ true ] while x > 0 do dive end [ x <= 0 ] \
            by While[x, y]([ x > 0 && x = K && y = L ] dive [ x < K || x = K && y < L ] by Auto) \
            //! mismatch: L >= 0
        [ true ] while x > 0 && y > 0 do swap end [ x <= 0 || y <= 0 ] \
            by While[x, y]([ x > 0 && y > 0 && x = K && y = L ] swap \
            [ K >= 0 && x < K || L >= 0 && y < L ] by Auto) \
            //! mismatch: the postcondition
        [ true ] while x > 0 do same end [ x <= 0 ] \
            by While[x, y]([ x > 0 && x = K && y = K ] same [ Falls[L := K] ] by Auto) \
            //! rule: one of its own
        lemma small: ack(1, 1) = 3
    ",
    );
    refused(
        "",
        "
        fun f(m, n: int): int decreases m, n = if m <= 0 then 0 else 1 + f(m, n - 1) \
            //! termination: goes from (1, -1) to (1, -2)
        fun f(m, n: int): int decreases m, n = if m <= 0 || n <= 0 then 0 else f(m + 1, n - 1) \
            //! termination: the first part
        @total theorem t: { true } skip { true } by Skip  //! type: in brackets
        theorem t: { true } skip { true } by Skip[1]  //! syntax: While and Do a variant
    ",
    );
}

#[test]
fn outlines_name_the_variant() {
    rows(
        NAMES,
        "
        [ true ] while x > 0 decreases x do { x > 0 && x = K } { x - 1 < K } x := x - 1 { x < K } \
            end [ x <= 0 ] by Outline
        [ true ] while x > 0 decreases x do { x = K } { x - 1 < K } x := x - 1 { x < K } end \
            [ x <= 0 ] by Outline
        [ true ] while x > 0 do { x > 0 } { true } x := x - 1 { true } end [ x <= 0 ] by Outline \
            //! rule: needs a variant
        [ true ] while x > 0 decreases x do { x > 0 } { true } x := x - 1 { true } end [ x <= 0 ] \
            by Outline \
            //! rule: add `x = K`
        [ true ] while x > 0 decreases x do { x = K } { true } x := x - 1 { true } end [ x <= 0 ] \
            by Outline \
            //! mismatch: below its old value
        [ true ] repeat { x = K } { x - 1 < K } x := x - 1 { x < K } until x <= 0 decreases x \
            [ x <= 0 ] by Outline
        [ true ] repeat { x > 0 && x = K } { x - 1 >= 0 && x - 1 < K } x := x - 1 \
            { x >= 0 && x < K } until x = 0 decreases x [ x >= 0 && x = 0 ] by Outline \
            //! implication: does not follow
        [ true ] for x := 1 to y invariant { true } do { y - x = K } skip { y - x = K } end \
            [ x > y ] by Outline
        [ true ] decreases x do x > 0 -> { x = K } { x - 1 < K } x := x - 1 { x < K } od \
            [ x <= 0 ] by Outline
    ",
    );
}
