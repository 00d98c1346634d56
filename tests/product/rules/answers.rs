//! Holes, the weakest and the strongest answer, and counterexamples.

use super::refused;
use crate::support::table;

const NAMES: &str =
    "events a, b var x, y, z, t: int, p: bool, cells: array const N, M, L: int fun f(n: int): int
    axiom positive: M > 0 axiom linked: L = M axiom elsewhere: f(0) = 1
    pred Unfilled = ? pred Through = Unfilled || true program unwritten reads x changes z = ?
    program counts = while x > 0 do x := x - 1 end
    proc three() returns t = t : [ true ~> t' = 3 ]
    proc any_above() = x : [ x >= 0 ~> x' > x ] impl x := x + 1 by Spec";

#[test]
fn what_mentions_a_hole_is_open() {
    table(
        NAMES,
        "
        { Unfilled } skip { Unfilled } by Skip  //! open: `Unfilled` is still to be filled in
        { true } skip { Through } by Spec  //! open: `Unfilled`
        [ true ] unwritten [ z >= x ] by Auto  //! open: `unwritten`
        counterexample c: { true } unwritten { false } by State(x = 0)  //! open: `unwritten`
    ",
    );
}

#[test]
fn a_program_keeps_to_its_lists() {
    refused(
        &format!("{NAMES} pred Large = N > 0"),
        "
        program c reads x changes z = y := x  //! type: changes `y`
        program c reads x changes z = z := y  //! type: mentions `y`
        program c reads x changes z = if Large then z := 1 end  //! type: mentions `N`
        program c reads x changes z = z := f(x)  //! type: mentions `f`
        program c reads x changes z = z := x ^ 2  //! type: mentions `pow`
        program c reads x changes z = do y > 0 -> skip od  //! type: mentions `y`
        program c reads x changes z = assume false  //! type: has an `assume`
        program c reads x changes z = z : [ true ~> z' = x ]  //! type: a specification statement
        program c changes x = any_above()  //! type: calls a procedure
        program c reads Large changes z = skip  //! type: an abbreviation
    ",
    );
    table(
        "const N: int var x, y, z: int, a: array[N] fun f(n: int): int
        program c reads x, a, f, pow changes z = z := f(x) ^ 2; while z < a[0] invariant { y = N } \
            do z := z + 1 end",
        "{ true } skip { true } by Skip",
    );
}

#[test]
fn the_weakest_and_the_strongest() {
    table(
        NAMES,
        "
        @weakest { x > 0 || y > 0 } if x > 0 then z := x else z := y end { z > 0 } by Auto
        @weakest { x > 0 } if x > 0 then z := x else z := y end { z > 0 } by Auto \
            //! implication: not the weakest
        @weakest { x <= 0 && y > 0 } if x > 0 then z := x else z := y end { z > 0 } by Auto \
            //! implication: not the weakest
        @weakest { y > 0 } if x > 0 then z := 1 else z := y end { z > 0 } by Auto \
            //! implication: not the weakest
        @weakest { y != 0 } x := 10 / y { true } by Spec
        @weakest { y != 0 } if 1 / y > 0 then skip end { true } by Auto
        @weakest { x > 1 } if * then x := x - 1 end { x > 0 } by Auto
        @weakest { x >= 3 } y : [ true ~> y' > x ] { y > 3 } by Spec
        @weakest { x > 3 } y : [ true ~> y' > x ] { y > 3 } by Spec \
            //! implication: not the weakest
        @weakest { x > 0 } assert x > 0 { true } by Spec
        @weakest { x > 0 } assume y > 0 { x > 0 } by Spec  //! implication: not the weakest
        @weakest { t = 1 } local t := 2 in x := t end { t = 1 && x = 2 } by Auto
        @weakest { false } local t := 2 in x := t end { t = 1 } by Auto \
            //! implication: not the weakest
        @weakest { x != 0 } if x > 0 -> skip [] x < 0 -> skip fi { true } by Auto
        @weakest { y = 2 && x = 0 } x := y; y := 0 { x = 2 } by Auto \
            //! implication: not the weakest
        @weakest { true } while x > 0 do x := x - 1 end { x <= 0 } by Auto \
            //! rule: without loops and calls
        @weakest { x >= 0 } any_above() { true } by Spec  //! rule: without loops and calls
        @strongest { true } emit a { true | a } by Spec  //! rule: without events
        @strongest { x > 0 } x := x + 2; y := x { x > 2 && y = x } by Auto
        @strongest { x > 0 && y = 1 } x := x + 2 { x > 2 } by Spec \
            //! implication: not the strongest
        @strongest { true } if x < 0 then x := -x end { x >= 0 } by Auto
        @strongest { true } if x < 0 then y := 1 else y := 2 end { y = 1 || y = 2 } by Auto \
            //! implication: not the strongest
        @strongest { x < 0 } if x < 0 then y := 1 else y := 2 end { x < 0 && (y = 1 || y = 2) } \
            by Auto \
            //! implication: not the strongest
        @strongest { x >= 0 } if x < 0 then y := 1 else y := 2 end { x >= 0 && (y = 1 || y = 2) } \
            by Auto \
            //! implication: not the strongest
        @strongest { x >= 0 } x := x / 2 { x >= 0 } by Spec
        @strongest { x >= 0 && y > 0 } x := x % y { 0 <= x < y } by Spec
        @strongest { cells[1] = 5 } cells[0] := 1 { cells[0] = 1 && cells[1] = 5 } by Spec
        @strongest { cells[1] = 5 } cells[0] := 1 { cells[0] = 1 } by Spec \
            //! implication: not the strongest
        @strongest { cells[0] < cells[1] } cells[0], cells[1] := 0, 0 \
            { cells[0] = 0 && cells[1] = 0 } by Spec
        @strongest { cells[2] = 5 } cells[0], cells[1] := 0, 0 { cells[0] = 0 && cells[1] = 0 } \
            by Spec \
            //! implication: not the strongest
        @strongest { t = 1 } local t := 2 in x := t end { t = 1 && x = 2 } by Auto
        @strongest { t = 1 } local t := 2 in x := t end { x = 2 } by Auto \
            //! implication: not the strongest
    ",
    );
}

#[test]
fn counterexamples() {
    table(
        NAMES,
        "
        counterexample ends_wrong: { y = x + 1 } z := 2 * y { z = 4 } by State(y = 1)
        counterexample aborts: { x < 16 } z := 2 / x { z < 8 } by State(x = 0)
        counterexample test_aborts: { true } if * || 1 / x > 0 then skip end { true } \
            by State(x = 0)
        counterexample some_run: { true } if * then x := 1 end { x = 5 } by State(x = 5)
        counterexample far_choice: { true } x := *; y := 2 * x { y != 2468 } by State(x = 0)
        counterexample by_contract: { x = 0 } any_above() { x = 1 } by State(x = 0)
        counterexample cells: { N > 0 } x := cells[0] { forall k. 0 <= k < N ==> x <= cells[k] } \
            by State(N = 3, cells = [3, 1, 2])
        counterexample all_cells: { forall k. cells[k] >= 0 } skip { exists k. cells[k] > 3 } \
            by State(cells = [3, 1])
        counterexample loud: { true | a* } while * do emit b end { true | a* b? } by State(x = 0)
        counterexample past: { true | a* } skip { true | a? } by State(x = 0)
        counterexample guarded: { true } p : [ true ~> true | a if p' | b otherwise ] { true | a } \
            by State(p = true)
        counterexample goes_round: [ true ] while x != 0 do x := -x end [ true ] by State(x = 1)
        counterexample round_loudly: [ true ] while true do emit a end [ true ] by State(x = 1)
        counterexample round_by_choice: [ true ] if * then x := 1 else x := 2 end; \
            while * do x := 3 - x end [ true ] by State(x = 0)
        counterexample late_choice: { true } x := *; while y < 9 do y := y + 1 end { false } \
            by State(x = 0)
        counterexample loud_choice: { true } x := *; emit a { true } by State(x = 0)
        counterexample hidden_choice: { true } local t := 5 in x := * end { t = 5 } by State(x = 0)
        counterexample needs_a_word: { true } p : [ true ~> true | a if p' ] { p | a } \
            by State(x = 0) \
            //! implication: every run
        counterexample same_loop_twice: [ true ] counts; counts [ true ] by State(x = 0) \
            //! implication: every run
        counterexample unread_local: { true } local t in t := 1; x := t end { x = 1 } \
            by State(x = 0) \
            //! implication: goes wrong
        counterexample many_words: { true } while * do - : [ true ~> true | a* | b ] end \
            { true | any* } by State(x = 0) \
            //! unknown: too many
        counterexample keeps_the_axiom: { true } x := M { x > 1 } by State(M = 1, L = 1)
        counterexample lacks: { y = 0 && x > 0 } skip { x > 0 } by State(x = 0) \
            //! implication: does not have the precondition
        counterexample first_part: { forall k. 0 <= k < 1 || 20 <= k < 22 ==> cells[k] = 0 } skip \
            { false } by State(cells = [1]) \
            //! implication: does not have the precondition
        counterexample last_part: { forall k. 0 <= k < 1 || 20 <= k < 22 ==> k < 21 } skip \
            { false } by State(x = 0) \
            //! implication: does not have the precondition
        counterexample endless_part: { forall k. 0 <= k < 1 || k > 20 ==> k < 99 } skip { false } \
            by State(x = 0) \
            //! implication: does not have the precondition
        counterexample last_conjunct: { forall k. (0 <= k < 1 ==> k = 0) \
            && (20 <= k < 22 ==> k < 21) } skip { false } by State(x = 0) \
            //! implication: does not have the precondition
        counterexample endless_conjunct: { forall k. (0 <= k < 1 ==> k = 0) && k < 99 } skip \
            { false } by State(x = 0) \
            //! implication: does not have the precondition
        counterexample by_result: { true } x := three() { x = 3 && t = 0 } by State(t = 0) \
            //! implication: no run from this state goes wrong
        counterexample right: { true } z := 2 * y { z = 4 } by State(y = 2) \
            //! implication: every run
        counterexample any_choice: { true } x := *; y := x * x { y >= 0 } by State(x = 0) \
            //! implication: goes wrong
        counterexample blocked: { true } assume x > 0 { false } by State(x = 0) \
            //! implication: no run from this state goes wrong
        counterexample no_past: { true | never } emit a { true } by State(x = 0) \
            //! implication: every run
        counterexample elsewhere_again: [ true ] x := 1; x := 0; x := 1; x := 0 [ x = 0 ] \
            by State(x = 0) \
            //! implication: every run
        counterexample two_ways: [ true ] if * then x := 1 else x := 2 end; \
            while x > 0 do x := x - 1 end [ true ] by State(x = 0) \
            //! implication: every run
        counterexample braces: { true } while x != 0 do x := -x end { false } by State(x = 1) \
            //! implication: allows a run that never stops
        counterexample hidden: [ true ] local t := 3 in while t > 0 do local t := 0 in skip end; \
            t := t - 1 end end [ true ] by State(x = 0) \
            //! implication: every run
        counterexample axiom_broken: { true } x := M { x > 0 } by State(M = 0) \
            //! implication: the axiom `positive`
        counterexample through_another: { true } x := L { x > 0 } by State(L = 0) \
            //! implication: the axiom `positive`
        counterexample function_is_zero: { true } x := f(0) { x = 1 } by State(x = 0) \
            //! implication: the axiom `elsewhere`
        counterexample grows: [ true ] while x > 0 do x := x + 1 end [ true ] by State(x = 1) \
            //! unknown: too long
        counterexample later: { true } skip { x > 0 } by ?  //! open: still to be found
    ",
    );
    refused(
        &format!("{NAMES} counterexample c: {{ true }} skip {{ false }} by State(x = 0)"),
        "
        theorem t: { true } skip { false } by Conseq(c)  //! name: cannot be cited
        counterexample d: { true } skip { false } by State(x = 0, x = 1)  //! name: twice
        counterexample d: { true } skip { false } by State(x = y) \
            //! type: cannot mention a variable
        counterexample d: { true } skip { false } by State(cells = 1)  //! type: is an array
        counterexample d: { true } skip { false } by State(p = 1)  //! type: expected a formula
    ",
    );
}

const DIVISION: &str = "var x, y: int, cells: array const M: int
    fun ratio(n, d: int): int = n / d";

#[test]
fn a_counterexample_may_take_any_value_for_a_division_by_zero() {
    table(
        DIVISION,
        "
        counterexample quotient: { y = 0 } skip { 0 / y = 0 } by State(y = 0)
        counterexample remainder: { true } skip { x % y = 0 } by State(x = 1)
        counterexample in_pre: { x / y = 5 } skip { false } by State(x = 1)
        counterexample assigned: { true } x := ratio(1, y) { x != 9 } by State(y = 0)
        counterexample tested: { true } if ratio(1, y) = 3 then x := 1 end { x = 0 } by State(y = 0)
        counterexample test_aborts: { true } if ratio(1, y) + 1 / y = 3 then skip end { true } \
            by State(y = 0)
        counterexample goes_round: [ true ] while ratio(x, y) > 0 do skip end [ true ] \
            by State(y = 0)
        counterexample other_dividend: { x / 0 = 1 } x := x + 1 { x / 0 = 1 } by State(x = 0)
        counterexample other_cell: { cells[0] / 0 = 1 } cells[0] := 2 { cells[0] / 0 = 1 } \
            by State(cells = [1])
        counterexample fixed: { x / 0 = 1 } y := x; x := 5 { y / 0 = 1 } by State(x = 0) \
            //! implication: every run
        counterexample fixed_cell: { cells[0] / 0 = 1 } cells[1] := 2 { cells[0] / 0 = 1 } \
            by State(cells = [1]) \
            //! implication: every run
        counterexample same_twice: { true } assume 1 / y > 0; assert 1 / y >= 0 { true } \
            by State(y = 0) \
            //! implication: every run
        counterexample no_start: { 1 / y > 0 && 1 / y < 0 } skip { false } by State(y = 0) \
            //! implication: does not have the precondition
        counterexample each_round: { true } while x < 99 do x := x + 1; assume x / 0 > 0 end \
            { true } by State(x = 0) \
            //! unknown: too many divisions by zero
    ",
    );
}

#[test]
fn a_counterexample_obeys_the_axioms_about_division_by_zero() {
    let axioms = "const L: int fun rest(n: int): int = n % 0
        axiom by_zero: M > 0 && forall k. k / 0 = M axiom hidden: rest(1) = L axiom two: L = 2";
    table(
        &format!("{DIVISION} {axioms}"),
        "
        counterexample obeys: { true } skip { x / 0 = 0 } by State(x = 1, M = 3)
        counterexample by_value: { true } x := ratio(1, y) { x != 3 } by State(M = 3)
        counterexample aborts: { true } x := 1 / y { true } by State(y = 0)
        counterexample by_constant: { true } x := M { x > 3 } by State(M = 3)
        counterexample right: { true } skip { x / 0 > 0 } by State(x = 1, M = 3) \
            //! implication: every run
        counterexample only_value: { true } x := ratio(1, y); y := x { y = 3 } by State(M = 3) \
            //! implication: no run from this state goes wrong
        counterexample not_given: { true } skip { x / 0 > 0 } by State(x = 1) \
            //! implication: the axiom `by_zero`
        counterexample through_body: { true } skip { x % y = 2 } by State(x = 1, L = 2) \
            //! implication: every run
        counterexample through_axiom: { true } skip { x % y = 2 } by State(x = 1) \
            //! implication: the axiom `two`
    ",
    );
}

#[test]
fn a_total_counterexample_follows_calls_to_see_whether_they_return() {
    let procedures = "var x, y: int const M: int axiom positive: M > 0
        proc spin() = - : [ true ~> true ] impl spin() by Spec
        proc ping() = x : [ true ~> true ] impl if x > 0 then pong(); x := 0 end by Auto
        proc pong() = x : [ true ~> true ] impl ping() by Auto
        proc stays() = - : [ true ~> true ] impl while x > 0 do skip end by Auto
        proc climbs(n: int) = - : [ true ~> true ] impl climbs(n + 1) by Auto
        proc falls(n: int) = - : [ true ~> true ] impl if n > 0 then falls(n - 1) end by Auto
        proc if_small() = - : [ true ~> true ] impl if M <= 0 then spin() end by Auto
        proc chooses() = y : [ true ~> true ] impl y := * by Auto
        proc echo(n: int) returns y = y : [ true ~> y' = n ] impl y := n by Auto
        @total proc deep(n: int) decreases n = - : [ true ~> true ] \
            impl if n > 0 then deep(n - 1) end by Auto
        program once = falls(0); skip; skip; skip";
    table(
        procedures,
        "
        counterexample itself: [ true ] spin() [ true ] by State(x = 0)
        counterexample mutual: [ true ] ping() [ true ] by State(x = 1)
        counterexample in_a_loop: [ true ] stays() [ true ] by State(x = 1)
        counterexample by_result: [ true ] x := echo(1); stays() [ true ] by State(x = 0)
        @total proc lies() decreases 0 = - : [ true ~> true ] impl lies() by Auto \
            //! implication: measure
        counterexample said_to_stop: [ true ] lies() [ true ] by State(x = 0)
        counterexample partial: { true } spin() { true } by State(x = 0)  //! implication: every run
        counterexample returns_at_once: [ true ] stays() [ true ] by State(x = 0) \
            //! implication: every run
        counterexample returns_later: [ true ] falls(5) [ true ] by State(x = 0) \
            //! implication: every run
        counterexample one_after_another: [ true ] once; once; once [ true ] by State(x = 0) \
            //! implication: every run
        counterexample last_choice: [ true ] chooses() [ true ] by State(x = 0) \
            //! implication: goes wrong
        counterexample proved_to_stop: [ true ] deep(1000000) [ true ] by State(x = 0) \
            //! implication: every run
        counterexample never_repeats: [ true ] climbs(0) [ true ] by State(x = 0) \
            //! unknown: too long
        counterexample against_axiom: [ true ] if_small() [ true ] by State(M = 0) \
            //! implication: the axiom `positive`
    ",
    );
}

#[test]
fn a_counterexample_misses_no_part_of_a_state() {
    table(
        "events a, b var x, y, t: int, p: bool, cells: array, sized: array[M]
         const M: int axiom positive: M > 0",
        "
        counterexample last_cell: { true } x := sized[2] { true } by State(M = 2)
        counterexample by_length: { true } if sized[0] > 0 then skip end { true } by State(M = 0) \
            //! implication: the axiom `positive`
        counterexample outer_value: [ true ] while t < 2 do \
            local t := 0 in while x > 0 do skip end end; t := t + 1 end [ true ] by State(x = 0) \
            //! implication: every run
        counterexample new_value: { true } p : [ true ~> p' | a if p' | b otherwise ] { true | a } \
            by State(x = 0) \
            //! implication: every run
        counterexample other_cells: { exists k. cells[2 * k] = 7 } skip { false } \
            by State(cells = [1]) \
            //! implication: does not have the precondition
        counterexample untried_value: { true } x := *; while y < 9 do y := y + 1 end { x != 999 } \
            by State(x = 0) \
            //! unknown: too many
    ",
    );
}
