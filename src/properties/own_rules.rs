//! Compares the verdict on a `rule` with all its instances in a small model: two Booleans, and
//! programs as tables from a state to the states that it can end in.

use super::generate::Generator;
use super::{checked, rounds};
use crate::trusted::kernel::Status;

const DECLARATIONS: &str = "var p, q: bool
proc stay() = - : [ true ~> true ] impl skip by Spec
proc spin() = - : [ true ~> false ] impl spin() by Spec
proc wrong() = p : [ true ~> p' ] impl p := false by Auto
proc indirect() = p : [ true ~> p' ] impl wrong() by Auto
@total proc set() = p : [ true ~> p' ] impl p := true by Auto
";

/// A set of the states 0 to 3, in which bit 0 is `p`.
type States = u8;
/// For each state, those that a run can end in. `ENDLESS` stands for a run that does not end.
type Behaviour = [States; 4];

const ENDLESS: States = 1 << 4;
const SKIP: Behaviour = [1, 2, 4, 8];
const CLEAR: Behaviour = [1, 1, 4, 4];
const SET: Behaviour = [2, 2, 8, 8];

/// Each command, with a statement that the kernel matches with it, and what it does. None is `c`.
const COMMANDS: [(&str, &str, Option<Behaviour>); 9] = [
    ("c", "c", None),
    ("skip", "skip", Some(SKIP)),
    ("p := true", "p := true", Some(SET)),
    ("assume false", "spin()", Some([0; 4])),
    ("stay()", "skip", Some(SKIP)),
    ("spin()", "assume false", Some([ENDLESS; 4])),
    ("wrong()", "p : [ true ~> p' ]", Some(CLEAR)),
    ("indirect()", "p : [ true ~> p' ]", Some(CLEAR)),
    ("set()", "p : [ true ~> p' ]", Some(SET)),
];

/// Each formula, and where it holds. None is `P`.
const FORMULAS: [(&str, Option<States>); 5] =
    [("P", None), ("P", None), ("true", Some(15)), ("false", Some(0)), ("p", Some(10))];

/// Its formulas and commands are positions in the two tables.
#[derive(Clone)]
struct Triple {
    pre: usize,
    commands: Vec<usize>,
    post: usize,
    is_total: bool,
}

impl Triple {
    fn text(&self, is_disguised: bool) -> String {
        let spell = |&at: &usize| if is_disguised { COMMANDS[at].1 } else { COMMANDS[at].0 };
        let command = Vec::from_iter(self.commands.iter().map(spell)).join("; ");
        let (open, close) = if self.is_total { ('[', ']') } else { ('{', '}') };
        let (pre, post) = (FORMULAS[self.pre].0, FORMULAS[self.post].0);
        format!("{open} {pre} {close} {command} {open} {post} {close}")
    }

    fn is_valid(&self, predicate: States, program: Behaviour) -> bool {
        let states = |formula: usize| FORMULAS[formula].1.unwrap_or(predicate);
        let mut reached = states(self.pre);
        for &command in &self.commands {
            let table = COMMANDS[command].2.unwrap_or(program);
            let ends = (0..4).filter(|state| reached >> state & 1 == 1).map(|state| table[state]);
            reached = ends.fold(reached & ENDLESS, |all, more| all | more);
        }
        let allowed = states(self.post) | if self.is_total { 0 } else { ENDLESS };
        reached & !allowed == 0
    }
}

/// A premise, a conclusion that goes on from it, and the rule as text.
fn a_rule(generator: &mut Generator, name: usize) -> (Triple, Triple, String) {
    let random = &mut generator.random;
    let [pre, middle, post] = [(); 3].map(|()| random.usize(..FORMULAS.len()));
    let [first, second] = [(); 2].map(|()| random.usize(..COMMANDS.len()));
    let (is_total, is_disguised) = (random.bool(), random.bool());
    let premise_is_total = is_total && random.u8(..8) > 0;
    let premise = Triple { pre, commands: vec![first], post: middle, is_total: premise_is_total };
    let rest = Triple { pre: middle, commands: vec![second], post, is_total };
    let conclusion = Triple { pre, commands: vec![first, second], post, is_total };
    // The second premise only says what the parameters are.
    let text = format!(
        "rule R{name}(P: pred, c: program) from h: {}, both: {{ P }} c {{ true }} infer {}
         by Seq(h, {} by Spec)\n",
        premise.text(false),
        conclusion.text(false),
        rest.text(is_disguised)
    );
    (premise, conclusion, text)
}

#[test]
fn a_proved_rule_has_no_refuted_instance() {
    let (mut proved, mut refuted) = (0, 0);
    rounds(4, |generator, solver| {
        let rules = Vec::from_iter((0..150).map(|name| a_rule(generator, name)));
        let text = rules.iter().fold(DECLARATIONS.to_owned(), |text, (.., rule)| text + rule);
        let outcomes = checked(&text, solver).outcomes;
        for ((premise, conclusion, rule), outcome) in rules.iter().rev().zip(outcomes.iter().rev())
        {
            let programs = [SKIP, CLEAR, SET, [ENDLESS; 4], [15; 4], [0; 4]];
            let mut instances =
                (0..16).flat_map(|states| programs.map(|program| (states, program)));
            let is_refuted = instances.any(|(predicate, program)| {
                premise.is_valid(predicate, program) && !conclusion.is_valid(predicate, program)
            });
            let is_proved = outcome.verdict.status() == Status::Proved;
            assert!(!(is_proved && is_refuted), "{rule}");
            proved += u32::from(is_proved);
            refuted += u32::from(is_refuted);
        }
    });
    assert!(proved >= 50 && refuted >= 50, "{proved} proved, {refuted} refuted");
}
