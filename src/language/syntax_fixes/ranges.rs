//! The habits that speak of a range of integers, which are too many to list by hand.

use std::fmt::Write;

/// Each way to write a range, and what it says of `$x`.
const RANGES: [(&str, &str); 12] = [
    ("[ $e ,¦..¦; $f )", "$e <= $x < $f"),
    ("[ $e ,¦..¦; $f ]", "$e <= $x <= $f"),
    ("( $e ,¦..¦; $f ]", "$e < $x <= $f"),
    ("( $e ,¦; $f )", "$e < $x < $f"),
    ("{ $e ...¦..¦… $f }", "$e <= $x <= $f"),
    ("{ $e , ...¦..¦… , $f }", "$e <= $x <= $f"),
    ("range ( $f )", "0 <= $x < $f"),
    ("range ( $e , $f )", "$e <= $x < $f"),
    ("$e ...¦..¦… $f", "$e <= $x <= $f"),
    ("$e .. $f", "$e <= $x < $f"),
    ("$e ..< $f", "$e <= $x < $f"),
    ("ℕ¦nat", "$x >= 0"),
];
const IN: &str = "in¦∈¦\\in";
const BINDER_END: &str = ".¦:¦::¦,¦•";

/// Paragraphs in the form of `habits.txt`.
pub fn habits() -> String {
    let mut bounded: Vec<(String, String)> = Vec::new();
    for (range, condition) in RANGES {
        bounded.push((format!("$x {IN} {range}"), condition.into()));
    }
    let mut table = String::from(
        "\n! there are no sets or intervals\n? compare instead, as in `0 <= x <= 9`\n",
    );
    for (member, condition) in &bounded {
        let _ =
            writeln!(table, "{} ⟶ {}", member.replace("$x", "$t"), condition.replace("$x", "$t"));
    }
    let _ = writeln!(table, "$t {IN} {{ $e , $f }} ⟶ ($t = $e || $t = $f)");
    let _ = writeln!(table, "$t {IN} {{ $e , $f , $g }} ⟶ ($t = $e || $t = $f || $t = $g)");
    table += "∈¦∉¦\\in¦⊆\n";

    for upper in ["<", "<=", ">", ">="] {
        bounded.push((format!("$x {upper} $f"), format!("$x {upper} $f")));
    }
    for (lower, upper) in [("<=", "<"), ("<=", "<="), ("<", "<"), ("<", "<=")] {
        bounded.push((format!("$e {lower} $x {upper} $f"), format!("$e {lower} $x {upper} $f")));
    }
    table += "\n! a quantifier has no range: it speaks of all integers\n";
    table += "? put the range in the formula: `forall k. 0 <= k < n ==> F`, or `exists k. 0 <= k < n && F`\n";
    for (binder, condition) in &bounded {
        let _ = writeln!(table, "forall {binder} {BINDER_END} ⟶ forall $x. {condition} ==>");
        let _ = writeln!(table, "exists {binder} {BINDER_END} $g ⟶ exists $x. {condition} && $G");
    }
    table + "forall¦exists $x in¦∈¦\\in\n"
}
