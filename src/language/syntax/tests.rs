//! Tests of the grammar alone: no name is looked up.

use super::{CONTEXTUAL_KEYWORDS, Declared, Parsed, Token, parse_from};
use crate::language::scan::classified_tokens;

/// `W` is a variable, parameter, event or label, wherever one can stand.
const AS_A_NAME: &str = "
import numbers
events W, e
var W, x: int, a: array[W]
const K = W, W: int
pred P(W: int) = W * W < W && forall W, k. W[W] = W ^ W ||
  (if W then W elif W then W else W)
fun f(W, n: int): int decreases W, W = W
trace T = W W (W | W)* W+ !W - W & W{2} W if W | W [W := W] W otherwise
trace A = automaton { start W; accept W, W; W -> W: W; W -> W: W W }
  shuffle(W, W) reach(A, W) W
program p reads W, W changes W, W =
  W := W; W, W := W, W; W[W] := W; W : [ W ~> W' = W | W ]; emit W; assume W;
  assert W { W | W } W := *;
  for W := W to W invariant { W } variant W split W do W := W end W := W;
  for W := W downto W history { W | W } decreases W, W do W := W end;
  repeat W := W; W, x := W, W; W[W] := W; W : [ W ~> W ] until W variant W; W := W;
  repeat { W } W := W { W } until W;
  local W := W, W in W := W end;
  if W -> W := W [] W -> if W then W := W else W := W end fi;
  variant W split W do W -> W := W [] W -> W := W od;
  history { W } do W -> skip od;
  while W * W cases W, W do W := W end
proc q(W: int) returns W using W decreases W = W : [ W ~> W' = W ] impl W := q(W) by Auto
rule R(W: var, c: program, W: pred) using W
  from W: { W } W := W { W }, W: W ==> W, W: [ W ] W := W [ W ], W: W ==> W
  infer [ W ] W := W[W] [ W ] by Conseq(W, W)
theorem W using W: [ W | W ] W := W [ W | W ]
proof
  W: W ==> W by Logic
  W. [ W ] W := W [ W ] by While[W, W](W, W ==> W by Logic, [ W ] W := W [ W ] by W, W)
  W: { W } ==> { W } by Frame[W W](W)
  W: { W } W := W { W } by W
  W: { W } W : [ W ~> W ] { W } by W
qed
counterexample W: { W } W := W { W } by State(W = 1, W = [1, 2], W = [])
trace Last = W W
";

/// `W` is a program or a procedure.
const AS_A_COMMAND: &str = "
program W = skip
program p = W; W(1); (W); W { x } W { x } if x -> y then W else W(x) end W; while x do W end; W
theorem t: { x } W { x } by Skip
program last = W
";

fn parse(text: &str) -> Parsed {
    parse_from(text, 0, Declared::default())
}

fn keywords(text: &str) -> Vec<&'static str> {
    classified_tokens(text).iter().map(|(_, token, _)| token.spelling()).collect()
}

#[test]
fn no_new_word_is_reserved() {
    for template in [AS_A_NAME, AS_A_COMMAND] {
        let plain = template.replace("While", "Loop");
        for word in CONTEXTUAL_KEYWORDS {
            let text = plain.replace('W', word);
            let errors: Vec<_> =
                parse(&text).unparsed.iter().map(|piece| &text[piece.span.start()..]).collect();
            assert!(errors.is_empty(), "{word}: {errors:?}");
            assert_eq!(keywords(&text), keywords(&plain), "{word}");
        }
    }
}

#[test]
fn a_declared_name_wins() {
    let is_keyword = |text: &str, word| {
        classified_tokens(text).iter().any(|token| token.1 == Token::Fixed(word))
    };
    assert!(is_keyword("trace T = prefix(a)", "prefix"));
    assert!(!is_keyword("trace T = prefix(a) events b, prefix", "prefix"));
    assert!(!is_keyword("events shuffle trace T = shuffle(a if forall i, j. i = j)", "shuffle"));
    assert!(!is_keyword(
        "trace T = rule shuffle(a, b) rule a infer [x := 1] rule infer{2}",
        "rule"
    ));
    assert!(!is_keyword("rule R(repeat, c: program) infer { P } repeat { P } by ?", "repeat"));
}

#[test]
fn a_broken_declaration_keeps_its_names_and_costs_no_other() {
    let parsed = parse(
        "var x, y: array[f(k, l)], z int pred P = x > 0 \
         theorem t: { P } x = 1 { P } by Skip const N: int",
    );
    let mut lost = Vec::new();
    for piece in &parsed.unparsed {
        lost.extend(piece.names.iter().map(|name| (piece.keyword.unwrap(), &*name.name)));
    }
    assert_eq!(lost, [("var", "x"), ("var", "y"), ("var", "z"), ("theorem", "t")]);
    assert_eq!((parsed.declarations.len(), parsed.unparsed.len()), (2, 2));
}
