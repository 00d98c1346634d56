//! Which assertions match despite their spelling. The list is closed: nothing else may match.

use crate::support::table;

const NAMES: &str = "events a, b, c
var x, y: int, p, q: bool
const ONE = 1
pred Big(k: int) = k > 9
fun big(k: int): bool = k > 9
";

fn pairs(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.trim().lines().map(|line| line.split_once(" ~ ").unwrap())
}

#[test]
fn assertions_that_match() {
    let same = "
        Big(x) ~ x > 9
        x = ONE && y = 'a' ~ x = 1 && y = 97
        (x < y)[x, y := y, x] ~ y < x
        0 <= x < y ~ x < y && 0 <= x
        forall i. i > x || i <= x ~ forall j. j <= x || j > x
        (p && q) && (p && true) ~ q && p
        p || (q && false) ~ p
        !(p && !(x > 0)) ~ !p || x > 0
        !(x = y) && !(x >= 1) ~ y != x && 1 > x
        p <==> q ~ q = p
        p | a (() b) c ~ p | (a b) c
        p | a never | b ~ p | b
        p | a | (b | a) ~ p | b | a
        p | a+ b? ~ p | a a* (b | ())
        p | a if true | b if false ~ p | a
        p | a if p | b if q | c otherwise ~ p | c if !q && !p | b if q | a if p";
    table(
        NAMES,
        &pairs(same)
            .map(|(a, b)| format!("{{ {a} }} skip {{ {b} }} by Skip\n"))
            .collect::<String>(),
    );
}

#[test]
fn equivalent_assertions_that_do_not_match() {
    let different = "
        x + 1 = 2 ~ x = 1
        x + y > 0 ~ y + x > 0
        x > 0 ~ x >= 1
        big(x) ~ x > 9
        p ==> q ~ !p || q
        p && (p || q) ~ p
        !(forall k. k > x) ~ exists k. k <= x
        p | a (b | c) ~ p | a b | a c
        p | a* a ~ p | a+
        p | a** ~ p | a*";
    let rows = pairs(different).map(|(a, b)| {
        format!(
            "{{ {a} }} skip {{ {b} }} by Skip \
        //! mismatch: They are equivalent\n@lenient {{ {a} }} skip {{ {b} }} by Skip\n"
        )
    });
    table(NAMES, &rows.collect::<String>());
}

#[test]
fn commands() {
    let row = |(a, b), verdict| {
        format!(
            "{{ false }} {a} {{ true }} by Conseq({{ false }} {b} {{ true }} by Auto) {verdict}\n"
        )
    };
    let same = "
        x := 1 ~ x : [ true ~> 1 = x' ]
        x, y := 1, 2 ~ y, x := 2, 1
        skip; (emit a; { p } skip) ~ (skip; emit a); skip
        if p then skip elif q then emit a end ~ if p then skip else if q then emit a \
            else skip end end
        while p && q invariant { x > 0 } do skip end ~ while q && p do skip end";
    let different = "
        x := * ~ x, y : [ true ~> true ]
        x, y : [ true ~> true ] ~ x := *
        x := * ~ y := *
        assert p ~ assert q
        assume p ~ assume q
        emit a ~ emit b
        skip; skip ~ skip
        if p then skip end ~ if q then skip end
        if p then emit a end ~ if p then emit b end
        if p then skip else emit a end ~ if p then skip end
        while p do emit a end ~ while p do skip end
        while p do skip end ~ while q do skip end
        while p do skip end ~ if p then skip end
        if x != 0 && 1 / x > 0 then skip end ~ if 1 / x > 0 && x != 0 then skip end";
    let rows = pairs(same)
        .map(|pair| row(pair, ""))
        .chain(pairs(different).map(|pair| row(pair, "//! rule: about another command")));
    table(NAMES, &rows.collect::<String>());
}
