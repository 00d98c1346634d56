//! Finds the construct that a syntax error stands in, and has a correct example of each construct.

use crate::language::syntax::{DECLARATION_KEYWORDS, Spanned};

pub struct Construct {
    /// The tokens that open it.
    openers: &'static [&'static str],
    pub name: &'static str,
    example: &'static str,
}

const fn construct(
    openers: &'static [&'static str],
    name: &'static str,
    example: &'static str,
) -> Construct {
    Construct { openers, name, example }
}

static CONSTRUCTS: [Construct; 32] = [
    construct(&["import"], "import", "import numbers"),
    construct(&["events"], "list of events", "events open, close"),
    construct(&["var"], "`var` declaration", "var x, y: int, done: bool, a: array"),
    construct(&["const"], "`const` declaration", "const N: int, LIMIT = 10"),
    construct(&["pred"], "`pred` declaration", "pred Below(k: int) = x < k"),
    construct(&["fun"], "`fun` declaration", "fun square(n: int): int = n * n"),
    construct(&["trace"], "`trace` declaration", "trace Log = (open (read | write)* close)*"),
    construct(&["program"], "program", "program swap = t := x; x := y; y := t"),
    construct(
        &["proc"],
        "procedure",
        "proc add(n: int) = x : [ n >= 0 ~> x' = x + n ] impl x := x + n by Auto",
    ),
    construct(&["axiom"], "axiom", "axiom positive: N > 0"),
    construct(&["lemma"], "lemma", "lemma squares: forall n. n * n >= 0"),
    construct(&["theorem"], "theorem", "theorem up: { x >= 0 } x := x + 1 { x > 0 } by Auto"),
    construct(
        &["rule"],
        "rule",
        "rule Twice(c: program, P: pred) from once: { P } c { P } \
         infer { P } c; c { P } by Seq(once, once)",
    ),
    construct(
        &["counterexample"],
        "counterexample",
        "counterexample no: { true } skip { x > 0 } by State(x = 0)",
    ),
    construct(&["@"], "attribute", "@rules(Assign, Seq)"),
    construct(&["proof"], "proof", "proof 1: { x > 0 } skip { x > 0 } by Skip qed"),
    construct(&["by"], "justification", "by Seq(1, 2)"),
    construct(&["{", "[post"], "assertion", "{ 0 <= i && i < n }"),
    construct(&["|"], "trace", "{ true | open (read | write)* close }"),
    construct(
        &["automaton"],
        "automaton",
        "automaton { start s; accept s; s -> t: open; t -> s: close }",
    ),
    construct(&["forall", "exists"], "quantifier", "forall k. 0 <= k < n ==> a[k] > 0"),
    construct(&[":="], "assignment", "x := x + 1"),
    construct(&["~>"], "specification statement", "x : [ x >= 0 ~> x' > x ]"),
    construct(&["emit"], "`emit`", "emit open"),
    construct(&["assume"], "`assume`", "assume x > 0"),
    construct(&["assert"], "`assert`", "assert x > 0"),
    construct(&["if"], "`if`", "if x > 0 then y := 1 elif x < 0 then y := -1 else y := 0 end"),
    construct(&["while"], "loop", "while i < n invariant { i <= n } do i := i + 1 end"),
    construct(&["for"], "`for` loop", "for i := 1 to n invariant { s = i - 1 } do s := s + 1 end"),
    construct(&["repeat"], "`repeat` loop", "repeat x := x - 1 until x = 0 invariant { x >= 0 }"),
    construct(&["local"], "`local` block", "local t := x in x := y; y := t end"),
    construct(&["->", "[]"], "guarded command", "if x >= y -> m := x [] y >= x -> m := y fi"),
];

/// Constructs that end with the command or the bracket that they stand in.
const SHORT: [&str; 10] =
    [":=", "emit", "assume", "assert", "forall", "exists", "|", "~>", "by", "automaton"];
const BLOCKS: [&str; 4] = ["if", "while", "for", "local"];

impl Construct {
    /// The innermost construct that is still open at the token `at`.
    pub fn around(tokens: &[Spanned], at: usize) -> Option<&'static Construct> {
        let mut open: Vec<&str> = Vec::new();
        let mut before = "";
        for (_, token, _) in &tokens[..at] {
            let spelling = token.spelling();
            let close = |open: &mut Vec<&str>, openers: &[&str]| {
                open.truncate(
                    open.iter().rposition(|opener| openers.contains(opener)).unwrap_or(open.len()),
                );
            };
            let follows_command =
                ["{", ";", "else", "elif", "until", "by", "proof", "[post"].contains(&spelling);
            if follows_command
                && !["automaton", "invariant"].contains(&before)
                && !open.contains(&"automaton")
            {
                while open.pop_if(|opener| SHORT.contains(opener)).is_some() {}
            }
            match spelling {
                _ if before == "by" => {}
                _ if DECLARATION_KEYWORDS.contains(&spelling) => open = vec![spelling],
                ")" | "]" | "}" => {
                    close(&mut open, &["(", "[", "{", "[post", "[frame", "automaton"])
                }
                "end" => close(&mut open, &BLOCKS),
                "{" if before == "automaton" => {}
                ":=" if matches!(open.last(), Some(&("for" | "local"))) => {}
                // In an expression or a trace, an `if` has no `end`.
                "if" if ![
                    "", ";", "}", "]", "=", "do", "then", "else", "end", "impl", "in", "->",
                ]
                .contains(&before) => {}
                "if" if open
                    .last()
                    .is_some_and(|opener| SHORT.contains(opener) || *opener == "trace") => {}
                "(" | "[" | "[frame" => open.push(spelling),
                _ if Construct::opened_by(spelling).is_some() => open.push(spelling),
                _ => {}
            }
            before = spelling;
        }
        open.into_iter().rev().find_map(Construct::opened_by)
    }

    pub fn opened_by(spelling: &str) -> Option<&'static Construct> {
        CONSTRUCTS.iter().find(|construct| construct.openers.contains(&spelling))
    }

    /// A sentence with a correct example.
    pub fn example(construct: Option<&Construct>) -> String {
        match construct {
            Some(Construct { name, example, .. }) => {
                format!("a correct {name} looks like `{example}`")
            }
            None => {
                "a declaration starts with a keyword, as in `var x: int`, `program p = ...` or \
                     `theorem t: ...`"
                    .into()
            }
        }
    }
}

#[test]
fn every_example_parses_somewhere() {
    use crate::language::syntax::parse_from;
    let files = [
        "$",
        "$ lemma l: true",
        "theorem t: p ==> p $",
        "program p = skip; $",
        "trace T = $",
        "pred P = $",
    ];
    for Construct { example, .. } in &CONSTRUCTS {
        let parse = |file: &str| parse_from(&file.replace('$', example), 0, Default::default());
        assert!(files.iter().any(|file| parse(file).unparsed.is_empty()), "{example}");
    }
}
