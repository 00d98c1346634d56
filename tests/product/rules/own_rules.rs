//! Rules that a file derives, and their uses.

use super::{refused, rows};
use crate::support::{check, hoarex};
use hoarex::Status;

const RULES: &str = "events a, b var x, y, i: int const K: int
    rule Until(c: program, P, Q, t: pred) from body: { P } c { Q }, again: Q && !t ==> P
      infer { P } repeat c until t { Q && t }
    proof
      1: { Q && !t } c { Q } by Conseq(again, body)
      2: { Q } while !t do c end { Q && t } by While(1)
      3: { P } repeat c until t { Q && t } by Seq(body, 2)
    qed
    rule Twice(c: program, P: pred, T: trace) from once: { P } c { P | T } \
        infer { P } c; c { P | T T }
      by Seq(once, { P | T } c { P | T T } by Frame(once))
    rule Floyd(P: pred, v: var, e: int) \
        infer { P } v := e { exists k. P[v := k] && v = e[v := k] } by Spec
    rule Elsewhere(v: var) infer { x = 0 } v := 1 { x = 0 } by Spec
    rule Apart(v, w: var) infer { true } v := 1; w := 2 { v = 1 } by Auto
    rule Falls(c: program, I: pred) from body: [ I && x > 0 && x = K ] c [ I && x < K ]
      infer [ I ] while x > 0 do c end [ I && x <= 0 ] by While[x](body)
    rule Guarded(c: program, P, Q, t: pred) from taken: { P && t } c { Q }, passed: P && !t ==> Q
      infer { P } if t then c end { Q }
      by If(taken, { P && !t } skip { Q } by Conseq(passed, { Q } skip { Q } by Skip))
    rule Bounded(c: program, I, t: pred, e: int) from body: [ I && t && e = K ] c \
        [ I && e < K ], bound: I && t ==> e >= 0
      infer [ I ] while t do c end [ I && !t ] by While[e](body)
    rule Absurd(P: pred) from wrong: true ==> false infer { P } skip { false } by Spec
    theorem climbs: { x < 5 } x := x + 1 { x <= 5 } by Spec
    theorem pair: { true } emit a; emit b { true | a b } by Auto";

#[test]
fn uses() {
    rows(
        RULES,
        "
        @rules(Until, Spec) { x < 5 } repeat x := x + 1 until x = 5 { x <= 5 && x = 5 } \
            by Until(climbs)
        @rules(Spec, Seq, While, Conseq) { x < 5 } repeat x := x + 1 until x = 5 \
            { x <= 5 && x = 5 } by Until(climbs) \
            //! rule: uses Until
        { x < 5 } repeat x := x + 1 until x = 9 { x <= 5 && x = 9 } by Until(climbs) \
            //! implication: among the rule's premises
        { x < 5 } repeat x := x + 1 until x = 5 { x = 5 } by Until(climbs) \
            //! mismatch: Until: the postcondition
        { x < 5 } x := x + 1 { x <= 5 } by Until(climbs)  //! rule: where the rule has `t`
        { x < 5 } repeat x := x + 1 until x = 5 { true } by Until  //! rule: takes 1 premise
        { x < 5 } repeat x := x + 1 until * { x <= 5 } by Until(climbs)  //! rule: a test with a `*`
        [ x < 5 ] repeat x := x + 1 until x = 5 [ x <= 5 && x = 5 ] by Until(climbs) \
            //! rule: infers a partial judgement
        { true } (emit a; emit b); (emit a; emit b) { true | a b a b } by Twice(pair)
        { true } emit a; emit b; emit a; emit b { true | a b a b } by Twice(?) \
            //! open: still to be proved
        { x > y } x := x + 1 { exists k. k > y && x = k + 1 } by Floyd
        { x > y } x := x / y { exists k. k > y && x = k / y } by Floyd  //! rule: which can abort
        { x = 0 } y := 1 { x = 0 } by Elsewhere
        { x = 0 } x := 1 { x = 0 } by Elsewhere  //! rule: names already
        { true } x := 1; y := 2 { x = 1 } by Apart
        { true } x := 1; x := 2 { x = 1 } by Apart  //! rule: names already
        [ true ] while x > 0 do x := x - 1 end [ x <= 0 ] \
            by Falls([ x > 0 && x = K ] x := x - 1 [ x < K ] by Spec)
        [ true ] while x > 0 do x := K - 1 end [ x <= 0 ] \
            by Falls([ x > 0 && x = K ] x := K - 1 [ x < K ] by Spec) \
            //! rule: no value may mention
        [ y = 1 ] while x > 0 do x := x - 1 end [ y = 1 && x <= 0 ] \
            by Bounded([ y = 1 && x > 0 && x = K ] x := x - 1 [ y = 1 && x < K ] by Spec)
        [ y = 1 ] while true do x := x - 1 end [ false ] \
            by Bounded([ y = 1 && true && x = K ] x := x - 1 [ y = 1 && x < K ] by Spec) \
            //! implication: among the rule's premises
        { true } skip { false } by Absurd  //! implication: among the rule's premises
        { true } if x < 0 then x := 0 end { x >= 0 } by Guarded({ x < 0 } x := 0 { x >= 0 } by Spec)
        { true } if 1 / x > 0 then skip end { true } \
            by Guarded({ 1 / x > 0 } skip { true } by Spec) \
            //! rule: cannot abort
    ",
    );
}

/// A rule's proof may lean on its implications. A use must not, where they hold only by an axiom
/// about the loop's `K`.
#[test]
fn an_implication_does_not_fix_the_value_of_a_variant() {
    let rule = "var x: int const K: int axiom large: K > 5
        rule Fixed(P: pred) from given: true ==> K > 5 infer [ P ] while true do skip end [ false ]
          by While[0]([ P && 0 = K ] skip [ P && 0 < K ] by Spec)";
    rows(
        rule,
        "
        theorem with_axiom using large: [ x = 0 ] while true do skip end [ false ] by Fixed \
            //! rule: Fixed does not apply
        theorem without: [ x = 0 ] while true do skip end [ false ] by Fixed \
            //! implication: among the rule's premises
    ",
    );
}

#[test]
fn a_proof_knows_nothing_of_the_parameters() {
    rows(
        "events a var x: int const K: int",
        "
        rule never_aborts(c: program) infer { true } c { true } by Auto \
            //! implication: `c` can abort
        rule keeps(c: program, P, Q, R: pred) from given: { P } c { Q }, other: { R } skip { R } \
            infer { P && R } c { Q && R } by Constancy(given) \
            //! rule: can change
        rule stops(c: program, P, Q: pred) from given: { P } c { Q } \
            infer [ P ] c [ Q ] by Conseq(given) \
            //! rule: is partial
        rule forwards(v: var, e: int) infer { true } v := e { v = e } by Spec \
            //! implication: the postcondition
        rule unmoved(v: var, P: pred) infer { P } v := 0 { P } by Spec \
            //! implication: the postcondition
        rule converse(P, Q: pred) from given: P ==> Q infer { Q } skip { P } by Spec \
            //! implication: the postcondition
        rule later(P, Q: pred) from given: P ==> Q infer { P } x := 0 { Q } by Spec \
            //! implication: the postcondition
        rule unmoved_by_x(P: pred) infer { P } x := 0 { P } by Spec \
            //! implication: the postcondition
        rule alike(c, d: program, P: pred) from given: { P } c { P } \
            infer { P } d { P } by Conseq(given) \
            //! rule: another command
        rule commutes(S, T: trace) from first: { true | S } skip { true | T } \
            infer { true | S T } skip { true | T S } by Spec \
            //! inclusion: does not allow
    ",
    );
    refused(
        "events a var x: int const K: int rule Nothing(P: pred) infer { P } skip { P } \
        by Skip",
        "
        rule Loop(P: pred) infer { P } skip { P } by Skip  //! name: the built-in rule While
        rule Hidden(P, Q: pred) from given: P ==> Q infer { P } skip { P } by Skip \
            //! type: could tell what `Q` is
        rule Without(T: trace) infer { true | T } skip { true | any* - T } by Spec \
            //! type: the rule's parameter `T`
        rule Emits(T: trace) infer { true } emit T { true | T } by Emit  //! type: not an event
        rule Fixed(P: pred) infer { P } skip { P[K := 0] } by Skip \
            //! type: only a program variable
        rule Flag(p: bool) infer { p } skip { p } by Skip \
            //! name: no parameters of the kind `bool`
        rule Itself(P: pred) infer { P } skip { P } by Itself  //! name: its own proof
        theorem t: { true } skip { true } by Conseq(Nothing)  //! name: is a rule
    ",
    );
}

#[test]
fn a_use_takes_on_the_status_of_its_rule() {
    let report = check(
        "var x: int axiom wish: false
        rule Later(P, Q: pred) infer { P } skip { Q } by ?
        rule Wrong(v: var, e: int) infer { true } v := e { v = e } by Spec
        rule Wished(P: pred) using wish infer { true } skip { P } by Spec
        theorem later: { true } skip { true } by Later
        theorem wrong: { true } x := 1 { x = 1 } by Wrong
        theorem wished: { true } skip { x = 1 } by Wished",
    );
    let results: Vec<_> = report
        .results
        .iter()
        .map(|result| (result.kind, result.status, result.axioms.len()))
        .collect();
    let fared = [(Status::Open, 0), (Status::Rejected, 0), (Status::Proved, 1)];
    let expected =
        ["rule", "theorem"].map(|kind| fared.map(|(status, axioms)| (kind, status, axioms)));
    assert_eq!(results, expected.concat());
}

#[test]
fn a_use_is_drawn_as_one_step() {
    let source = format!(
        "{RULES} theorem used: {{ x < 5 }} repeat x := x + 1 until x = 5 {{ x <= 5 && x = 5 }} \
         by Until(climbs)"
    );
    let latex = |name: &str| hoarex(&["render", "-", "--to=latex", "--theorem", name], &source).out;
    assert_eq!(latex("used").matches("\\infer").count(), 2, "{}", latex("used"));
    assert!(
        latex("used").contains("\\textsc{Until}")
            && latex("Until").contains("\\infer1[{\\textsc{Until}}]")
    );
    assert!(
        hoarex(&["render", "-", "--to=html", "--theorem=used"], &source).out.contains("─ Until")
    );
}

#[test]
fn rules_upon_rules_are_bounded() {
    let mut source = "rule R0(P: pred) infer { P } skip { P } by Skip\n".to_owned();
    for level in 1..20 {
        let step = format!("{{ P }} skip {{ P }} by R{}", level - 1);
        source += &format!(
            "rule R{level}(P: pred) infer {{ P }} skip {{ P }} proof 1: {step} 2: {step} qed\n"
        );
    }
    assert_eq!(check(source).diagnostics.iter().map(|d| &*d.code).collect::<Vec<_>>(), ["limit"]);
}

#[test]
fn a_rule_rests_on_the_procedures_that_it_calls() {
    let report = check(
        "var x: int  proc reset() = x : [ true ~> x' = 0 ] impl x := 1 by Auto
         rule Reset(P: pred) infer { P } reset() { x = 0 } by Spec
         rule Again(P: pred) infer { P } reset() { x = 0 } by Reset",
    );
    assert_eq!(crate::support::statuses(&report), [Status::Rejected; 3]);
    assert!(report.diagnostics.iter().all(|diagnostic| diagnostic.line == 1));
}

#[test]
fn a_premise_with_a_partial_call_hides_no_other_such_call() {
    let report = check(
        "proc q() = - : [ true ~> true ] impl skip by Spec
         proc spin() = - : [ true ~> false ] impl spin() by Spec
         rule Stops(P: pred) from h: [ P ] q() [ P ] infer [ P ] q(); spin() [ false ]
         by Seq(h, [ P ] assume false [ false ] by Spec)",
    );
    assert_eq!(report.results[2].status, Status::Rejected);
    let [diagnostic] = &report.diagnostics[..] else { panic!("{:?}", report.diagnostics) };
    assert!(diagnostic.message.contains("total"), "{}", diagnostic.message);
}

#[test]
fn a_value_with_a_prime_stays_in_its_statement() {
    let rules = "var x: int
        rule Picks(P: pred) infer { true } x : [ true ~> P ] { true } by Spec
        rule Tests(P: pred) infer { true } assume P; if P then skip end { true } by Auto
        rule Asserts(P: pred) from h: P ==> P infer { true } x : [ true ~> P ] { true }
          by Conseq({ true } x : [ true ~> P ] { true } by Spec)";
    let verdict = |judgement: &str| {
        let report =
            check(format!("{rules} theorem t: {{ true }} x : [ true ~> x' > x ]{judgement}"));
        let messages = report.diagnostics.iter().map(|diagnostic| diagnostic.message.clone());
        (report.results[3].status, messages.collect::<String>())
    };
    assert_eq!(verdict(" { true } by Picks").0, Status::Proved);
    let (status, message) = verdict("; if x > 0 then skip end { true } by Tests");
    assert!(status == Status::Rejected && message.contains("another command"), "{message}");
    let (status, message) = verdict(" { true } by Asserts");
    assert!(status == Status::Rejected && message.contains("prime"), "{message}");
}
