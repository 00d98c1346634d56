//! The figures of the rules, and their side conditions, in the paper's letters.

use crate::language::print::Printer;
use crate::language::resolve::{Method, Module};
use crate::trusted::kernel::{Purpose, Rule};
use crate::trusted::logic::Judgement;
use crate::trusted::solver::Goal;

/// Premises that would take more columns than this stand one above the other.
const WIDTH: usize = 64;

pub fn figure(method: Method) -> String {
    let (above, below) = match method {
        Method::Rule(rule) => kernel_figure(rule),
        Method::Alt => (
            "{ P && Bi | U } ci { Q | V } for each i    P ==> def(Bi) for each i    P ==> B1 || \
             ... || Bn",
            "{ P | U } if B1 -> c1 [] ... [] Bn -> cn fi { Q | V }",
        ),
        Method::Do => (
            "{ I && Bi | U } ci { I | U } for each i    I ==> def(Bi) for each i",
            "{ I | U } do B1 -> c1 [] ... [] Bn -> cn od { I && !B1 && ... && !Bn | U }",
        ),
        Method::Strengthen => {
            ("P1 ==> P2 and U1 ⊑ U2    { P2 | U2 } c { Q | V }", "{ P1 | U1 } c { Q | V }")
        }
        Method::Weaken => {
            ("{ P | U } c { Q2 | V2 }    Q2 ==> Q1 and V2 ⊑ V1", "{ P | U } c { Q1 | V1 }")
        }
        Method::Logic => ("P ==> Q and U ⊑ V", "{ P | U } ==> { Q | V }"),
        Method::Outline => {
            return "Each command by its own rule, and two assertions in a row by Conseq.".into();
        }
        Method::Auto => {
            return "Finds the derivation from the loop annotations, and has the kernel check \
                it."
            .into();
        }
        Method::Own(_) => return "A rule that the file derives.".into(),
    };
    drawn(above, below, method.name())
}

/// The figure for a step with this conclusion, which may be total, or by a file's own rule.
pub fn figure_for(module: &Module, method: Method, conclusion: &Judgement) -> String {
    match method {
        Method::Rule(Rule::While) if conclusion.is_total() => drawn(
            "[ I && may(t) && e = K | U ] c [ I && e < K | U ]    I && may(t) ==> e >= 0    I ==> \
             def(t)",
            "[ I | U ] while t do c end [ I && may(!t) | U ]",
            "While[e]",
        ),
        Method::Do if conclusion.is_total() => drawn(
            "[ I && Bi && e = K | U ] ci [ I && e < K | U ] for each i    I && Bi ==> e >= 0    I \
             ==> def(Bi)",
            "[ I | U ] do B1 -> c1 [] ... [] Bn -> cn od [ I && !B1 && ... && !Bn | U ]",
            "Do[e]",
        ),
        Method::Own(id) => {
            let (rule, printer) = (module.own_rule(id), Printer::new(module).brief());
            let above: Vec<String> = rule
                .premises
                .iter()
                .map(|premise| printer.judgement(&premise.stated.judgement))
                .collect();
            drawn(
                &above.join("    "),
                &printer.judgement(&rule.proof.goal.judgement),
                module.method_name(method),
            )
        }
        _ => figure(method),
    }
}

/// What stands above the line, and what below.
fn kernel_figure(rule: Rule) -> (&'static str, &'static str) {
    match rule {
        Rule::Spec => {
            ("P ==> G    P && R ==> Q' and U W ⊑ V'", "{ P | U } x : [ G ~> R | W ] { Q | V }")
        }
        Rule::Skip => ("", "{ P | U } skip { P | U }"),
        Rule::Emit => ("", "{ P | U } emit a { P | U a }"),
        Rule::Assign => ("", "{ def(e) && Q[x := e] | V[x := e] } x := e { Q | V }"),
        Rule::Seq => {
            ("{ P | U } c1 { Q | V }    { Q | V } c2 { R | W }", "{ P | U } c1; c2 { R | W }")
        }
        Rule::If => (
            "{ P && may(t) | U } c1 { Q | V }    { P && may(!t) | U } c2 { Q | V }    P ==> def(t)",
            "{ P | U } if t then c1 else c2 end { Q | V }",
        ),
        Rule::While => (
            "{ I && may(t) | U } c { I | U }    I ==> def(t)",
            "{ I | U } while t do c end { I && may(!t) | U }",
        ),
        Rule::WhileStar => (
            "{ I && may(t) } c { I | v }    v is plain    I ==> def(t)",
            "{ I } while t do c end { I && may(!t) | v* }",
        ),
        Rule::Conseq => (
            "P1 ==> P2 and U1 ⊑ U2    { P2 | U2 } c { Q2 | V2 }    Q2 ==> Q1 and V2 ⊑ V1",
            "{ P1 | U1 } c { Q1 | V1 }",
        ),
        Rule::Frame => ("{ P | U } c { Q | V }    P && Q' ==> W ≡ W'", "{ P | W U } c { Q | W V }"),
        Rule::Forward => (
            "P && x = k ==> G",
            "{ P && x = k | U } x : [ G ~> R | W ] { (P && G && R && some(W))[x, x' := k, x] | (U \
             W)[x, x' := k, x] }",
        ),
        Rule::Ghost => (
            "{ P | U } c with assignments to ghosts { Q | V }    no ghost is in c, Q or V",
            "{ P | U } c { Q | V }",
        ),
        Rule::Local => (
            "{ P | U } t := e; c { Q | V }    t is not in Q or V",
            "{ P | U } local t := e in c end { Q | V }",
        ),
        Rule::Constancy => (
            "{ P | U } c { Q | V }    c can change nothing in R",
            "{ P && R | U } c { Q && R | V }",
        ),
        Rule::Conj => (
            "{ P1 | U } c { Q1 | V }    { P2 | U } c { Q2 | V }",
            "{ P1 && P2 | U } c { Q1 && Q2 | V }",
        ),
        Rule::Disj => (
            "{ P1 | U } c { Q1 | V }    { P2 | U } c { Q2 | V }",
            "{ P1 || P2 | U } c { Q1 || Q2 | V }",
        ),
        Rule::Restate => ("{ P | U } c { Q | V }", "{ P | U } c { Q | V }"),
    }
}

/// Four blanks separate the premises in `above`.
fn drawn(above: &str, below: &str, name: &str) -> String {
    let above: Vec<&str> =
        if above.len() > WIDTH { above.split("    ").collect() } else { vec![above] };
    let width = above.iter().chain([&below]).map(|line| line.chars().count()).max().unwrap_or(0);
    let centred = |line: &&str| format!("{line:^width$}").trim_end().to_owned();
    let bar = format!("{} {name}", "─".repeat(width));
    above
        .iter()
        .filter(|line| !line.is_empty())
        .map(centred)
        .chain([bar, centred(&below)])
        .collect::<Vec<_>>()
        .join("\n")
}

pub fn side_condition(rule: Method, purpose: Purpose, goal: &Goal) -> &'static str {
    match (purpose, goal) {
        (_, Goal::Formula(_)) if rule == Method::Logic => "P ==> Q",
        _ if rule == Method::Logic => "P ==> U ⊑ V",
        _ if matches!(rule, Method::Own(_)) => "a premise of the rule",
        (Purpose::Guard, _) if rule == Method::Alt => "P ==> B1 || ... || Bn",
        (Purpose::TestDefined, _) if rule == Method::Alt => "P ==> def(Bi)",
        (Purpose::TestDefined, _) if rule == Method::Do => "I ==> def(Bi)",
        (Purpose::Bound, _) if rule == Method::Do => "I && Bi ==> e >= 0",
        (Purpose::Bound, _) => "I && may(t) ==> e >= 0",
        (Purpose::Guard, _) => "P ==> G",
        (Purpose::Effect, Goal::Formula(_)) => "P && R ==> Q'",
        (Purpose::Effect, _) => "P && R ==> U W ⊑ V'",
        (Purpose::TestDefined, _) if rule == Rule::If => "P ==> def(t)",
        (Purpose::TestDefined, _) => "I ==> def(t)",
        (Purpose::Strengthen, Goal::Formula(_)) => "P1 ==> P2",
        (Purpose::Strengthen, _) => "P1 ==> U1 ⊑ U2",
        (Purpose::Weaken, Goal::Formula(_)) => "Q2 ==> Q1",
        (Purpose::Weaken, _) => "Q2 ==> V2 ⊑ V1",
        (Purpose::Unchanged, _) => "P && Q' ==> W ≡ W'",
    }
}
