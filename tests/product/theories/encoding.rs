//! The encoding of conditions for Z3. Some mistake in it would prove each false row.

use crate::support::table;

#[test]
fn operators_and_names_keep_their_meaning() {
    table(
        "var x, y, é, è: int, p: bool, a: array  const LOW = -2",
        "{ x = LOW } skip { x > 0 } by Spec                        //! implication: x = -2
        { é = 1 } skip { è = 1 } by Spec                           //! implication: è = 0
        { x = 0 } x := 1 { false } by Spec                         //! implication: x' = 1
        { x <= 0 } skip { x < 0 } by Spec                          //! implication: x = 0
        { x >= 0 } skip { x > 0 } by Spec                          //! implication: x = 0
        { x = 1 } skip { x != 1 } by Spec                          //! implication: x = 1
        { x = 7 && y = -2 } skip { x % y = 1 && x / y = -3 } by Spec
        { y = 0 } skip { x / y = x % y } by Spec                   //! implication: y = 0
        { y = 0 } skip { 1 / y = 2 / y } by Spec                   //! implication: y = 0
        { true } skip { a[1 := 2][1] = 2 } by Spec
        { true } skip { exists k. k > x } by Spec
        { (exists k. k > x) <==> p } skip { !p } by Spec           //! implication: p = true
        { p <==> (forall i. exists j. i < j) } skip { p } by Spec
        { p <==> (forall i, j. i = j) } skip { p } by Spec         //! implication: p = false",
    );
}

#[test]
fn a_large_term_is_named_only_where_it_means_the_same() {
    table(
        "var p: bool  pred big(k: int) = k + k + k + k + k + k + k + k + k + k + k + k + k + k > 0",
        "{ p <==> (exists i. big(i) && exists j. !big(j)) } skip { p } by Spec
        { p <==> (exists i. big(i) && exists j. !big(j)) } skip { !p } by Spec \
            //! implication: p = true
        { p <==> (exists i. big(i) && exists j. !big(j) && j != i) } skip { !p } by Spec \
            //! implication: p = true",
    );
}

#[test]
fn only_an_outer_exists_gets_a_witness() {
    table(
        "events e  var x: int, a: array",
        "{ (exists k. a[k] = 1) && !(forall k. a[k] = 1) } skip { false } by Spec \
            //! implication: = 1
        { !(exists k. a[k] = 1) } skip { a[5] != 1 } by Spec
        { (exists k. a[k] = 1) ==> x = 1 } skip { a[5] = 1 ==> x = 1 } by Spec
        { (exists k. a[k] = 1) && !(forall k. a[k] = 1) | e if (exists k. a[k] = 1) \
            && !(forall k. a[k] = 1) } skip { true | never } by Spec \
            //! inclusion: e",
    );
}

#[test]
fn nothing_is_kept_of_an_earlier_condition() {
    table(
        "var x, y: int",
        "{ x > 1 } skip { x > 0 } by Spec
        { y > 1 } skip { x > 0 } by Spec                  //! implication: x = 0
        { x > 1 || y > 1 } skip { x > 1 } by Spec         //! implication: y = 2
        { x > 1 } skip { y = 0 || x > 1 && y > 1 } by Spec   //! implication: y = 1
        { true } skip { x = y } by Spec                   //! implication: y = 1
        { x > 1 } skip { x > 0 && x > 2 } by Spec         //! implication: x = 2",
    );
}
