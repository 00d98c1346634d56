//! Generates random source text for the property tests. It uses few names, so that names clash and
//! conditions often hold.

pub const DECLARATIONS: &str = "
events a, b
var x, y: int, p: bool, cells: array, ghost: int
pred above(x: int) = x > y
pred some(y: int) = exists x. 0 <= x <= 1 && x + y = cells[x]
fun double(y: int): int = y + y
fun steps(x: int): int = if x <= 0 then 0 else 1 + steps(x - 2)
";

pub struct Generator {
    pub random: fastrand::Rng,
    /// Whether to leave out loops, stars, recursion and most quantifiers, so that the oracle's
    /// verdict is exact.
    pub finite: bool,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        Generator { random: fastrand::Rng::with_seed(seed), finite: false }
    }

    pub fn one_of<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.random.usize(..options.len())].clone()
    }

    /// Fills in one of the patterns: `E` is an expression, `F` a formula, `T` a trace, `C` a
    /// command, `B` a test, `V` a variable and `R` a comparison. Only the first `leaves` patterns
    /// are used at depth 0.
    fn fill(&mut self, depth: u32, leaves: usize, patterns: &[&str]) -> String {
        let pattern = self.one_of(if depth == 0 { &patterns[..leaves] } else { patterns });
        let depth = depth.saturating_sub(1);
        let part = |letter| match letter {
            'E' => self.expression(depth.min(1)),
            'F' => self.formula(depth),
            'T' => self.trace(depth),
            'C' => self.command(depth),
            'B' => self.test(),
            'V' => self.one_of(&["x", "y"]).into(),
            'R' => self.one_of(&["=", "!=", "<", "<=", ">", ">="]).into(),
            other => other.to_string(),
        };
        pattern.chars().map(part).collect()
    }

    pub fn expression(&mut self, depth: u32) -> String {
        let patterns = [
            "V",
            "V",
            "0",
            "1",
            "(E + 1)",
            "(E - E)",
            "-E",
            "(2 * E)",
            "(E / 2)",
            "(E % -2)",
            "cells[E]",
            "double(E)",
            "(if p then E else E)",
            "cells[E := E][E]",
            "steps(V)",
        ];
        self.fill(depth, 4, &patterns[..patterns.len() - usize::from(self.finite)])
    }

    pub fn formula(&mut self, depth: u32) -> String {
        let patterns = [
            "p",
            "!p",
            "V R E",
            "V R 0",
            "E R E",
            "true",
            "above(E)",
            "(F && F)",
            "(F || F)",
            "(F || F)",
            "!(F)",
            "(F ==> F)",
            "(F <==> F)",
            "(F)[V := E]",
            "some(E)",
            "(exists y. -1 <= y <= x && y < 2 && F)",
            "(exists p: bool. F)",
            "(forall x. 0 <= x < 2 ==> F)",
            "x / y R E",
        ];
        self.fill(depth, 4, &patterns[..if self.finite { 14 } else { patterns.len() }])
    }

    pub fn trace(&mut self, depth: u32) -> String {
        let patterns = [
            "a",
            "b",
            "()",
            "(T T)",
            "(T | T)",
            "(T)?",
            "(T if F | T otherwise)",
            "(T if F | T if F)",
            "(T if p | T if !p)",
            "(T)*",
            "(T)+",
            "(a | b)*",
            "(T | never)",
        ];
        self.fill(depth, 3, &patterns[..if self.finite { 9 } else { patterns.len() }])
    }

    pub fn test(&mut self) -> String {
        let patterns = [
            "p",
            "V R 0",
            "x R y",
            "*",
            "* || p",
            "* && V R 0",
            "!(* && p)",
            "y != 0 && x / y > 0",
            "p || 1 / V = 0",
            "* && 1 / x = 1",
        ];
        self.fill(1, 0, &patterns)
    }

    pub fn statement(&mut self) -> String {
        let patterns = [
            "skip",
            "emit a",
            "emit b",
            "V := E",
            "V := E",
            "V := V + 1",
            "p := !p",
            "p := V R E",
            "x, y := E, E",
            "cells[E] := E",
            "x := x / y",
            "p := *",
            "assume F",
            "assert F || F",
            "- : [ true ~> true | T ]",
            "p : [ true ~> p' != p | T ]",
            "x : [ F || F ~> -1 <= x' <= 1 && x' R E | T ]",
            "x, p : [ true ~> 0 <= x' <= 1 && (p' ==> above'(E)) | T ]",
        ];
        self.fill(2, 0, &patterns)
    }

    pub fn command(&mut self, depth: u32) -> String {
        let patterns = [
            "C; C",
            "C; C; C",
            "if B then C else C end",
            "if B then C end",
            "if B then C elif B then C else C end",
            "while B cases p, !p do C end",
            "while B invariant { F | (a | b)* } do C end",
            "while B cases V <= 0, x >= 0, true do C end",
        ];
        if depth == 0 {
            self.statement()
        } else {
            self.fill(depth, 0, &patterns[..if self.finite { 5 } else { patterns.len() }])
        }
    }
}
