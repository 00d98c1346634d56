//! Procedures that return a result, and those that stop.

use super::{refused, rows};

const NAMES: &str = "var x, y, r, t: int, b: bool const X: int
    proc above(n: int) returns r = r : [ true ~> r' > n ]
    pred Copied = r = y
    proc copy() returns r = r : [ true ~> Copied' ]
    proc two() returns r = r, x : [ true ~> r' = 1 && x' = 2 ]
    proc forever() = - : [ true ~> false ] impl forever() by Spec";

#[test]
fn results() {
    rows(
        NAMES,
        "
        [ x = 3 && r = 7 ] x := above(x) [ x > 3 && r = 7 ] by Spec
        { true } above(0) { r > 0 } by Spec
        [ true ] forever() [ true ] by ?  //! rule: cannot call `forever`
        { true } r := two() { r = 1 && x = 2 } by Spec
        { true } x := above(0) { r > 0 } by Spec  //! implication: the postcondition
        { x = 0 } x := above(0) { false } by Spec  //! implication: the postcondition
        { y = 1 && r = 2 } y := copy() { y = 2 } by Spec  //! implication: the postcondition
        { true } x := above(0) { true } by Assign  //! rule: this is a call
    ",
    );
    refused(
        NAMES,
        "
        program c = x := two()                                   //! type: changes `x` itself
        program c = b := above(1)                                //! type: expected a formula
        program c = x := forever()                               //! type: returns nothing
        program c = x := above(1) + 1                            //! type: inside an expression
        proc p() returns r = x : [ true ~> true ]                //! type: does not list `r`
        proc p() returns r = r : [ true ~> r' > r ]              //! type: without a prime
    ",
    );
}

#[test]
fn total_procedures() {
    rows(
        NAMES,
        "
        @total proc count(n: int) decreases n = - : [ n >= 0 ~> true ] \
            impl if n > 0 then count(n - 1) end by If([ n >= 0 && n > 0 ] count(n - 1) [ true ] \
            by Spec, { n >= 0 && n <= 0 } skip { true } by Spec)
        @total proc drain() decreases x = x : [ true ~> x' <= 0 ] \
            impl if x > 0 then x := x - 1; drain() end by Auto
        @total proc ping(n: int) decreases n, 1 = - : [ n >= 0 ~> true ] impl pong(n) by Spec
        @total proc pong(n: int) decreases n, 0 = - : [ n >= 0 ~> true ] \
            impl if n > 0 then ping(n - 1) end by Auto
        @total proc outer() = - : [ true ~> true ] impl count(3) by Spec
        [ true ] count(5) [ true ] by Spec
        [ true ] forever() [ false ] by Spec  //! rule: not claimed to stop
        [ true ] forever() [ false ] by Conseq([ true ] - : [ true ~> false ] [ false ] by Spec) \
            //! rule: not claimed to stop
        [ true ] forever() [ false ] by Conj([ true ] - : [ true ~> false ] [ false ] \
            by Spec, { true } forever() { false } by Spec) \
            //! rule: not claimed to stop
        @total proc no_measure() = - : [ true ~> false ] impl no_measure() by Spec \
            //! rule: needs a measure
        @total proc no_floor(n: int) decreases n = - : [ true ~> false ] impl no_floor(n - 1) \
            by Spec \
            //! implication: a measure below
        @total proc level(n: int) decreases n = - : [ n > 0 ~> false ] impl level(n) by Spec \
            //! implication: a measure below
        @total proc long(n: int) decreases n, 0 = - : [ true ~> true ] impl short(n) by Spec \
            //! rule: differ in their number of parts
        @total proc short(n: int) decreases n = - : [ true ~> true ] impl long(n) by Spec \
            //! rule: differ in their number of parts
        @total proc there(n: int) decreases n = - : [ n > 0 ~> false ] impl back(n) by Spec \
            //! implication: a measure below
        @total proc back(n: int) decreases n = - : [ n > 0 ~> false ] impl further(n) by Spec \
            //! implication: a measure below
        @total proc further(n: int) decreases n = - : [ n > 0 ~> false ] impl there(n) by Spec \
            //! implication: a measure below
        @total proc read_late(n: int) decreases x - n = x : [ x >= n ~> false ] \
            impl x := x + 1; read_late(n + 1) by Auto \
            //! implication: measure
        @total proc as_statement() decreases 0 = - : [ true ~> false ] \
            impl as_statement() by Conseq([ true ] - : [ true ~> false ] [ false ] by Spec) \
            //! rule: another command
        @total proc loops() = - : [ true ~> false ] impl while true do skip end \
            by Conseq({ true } while true do skip end { false } by Auto) \
            //! rule: is partial
    ",
    );
}
