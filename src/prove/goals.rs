//! Works out the goal of each `?` among a step's premises. Where the rule leaves a choice, such as
//! the middle assertion of Seq, the goal is a guess.

use super::derived::variant_of;
use crate::language::notation::{self, entailment, is_entailment};
use crate::language::resolve::{ClaimId, Method, Module};
use crate::language::schema::Values;
use crate::text::limits;
use crate::trusted::kernel::{Argument, Rule, variant_constants, variant_falls, variant_named};
use crate::trusted::logic::{
    Assertion, Command, Judgement, Kind, Loop, Op, Role, Shape, Term, Trace, Type, Var, may,
    reached,
};

/// How many of a sequence's holes are tried as the one that takes several commands.
const LONG_HOLES: usize = 16;

/// One judgement for each premise. `known` has the premises that are no holes.
pub fn premise_goals(
    module: &Module,
    method: Method,
    argument: Option<&Argument>,
    known: &[Option<&Judgement>],
    conclusion: &Judgement,
) -> Vec<Judgement> {
    let Judgement { pre, command, post, .. } = conclusion;
    let goal = |pre: &Assertion, command: &Command, post: &Assertion| {
        Judgement::new(pre, command, post).with_correctness(conclusion.correctness)
    };
    let unit = notation::unit(command);
    let each_branch = |start: &Assertion, end: &Assertion| -> Vec<Judgement> {
        let branches = notation::branches(&unit).unwrap_or_default();
        branches.iter().map(|branch| goal(&start.and(&branch.guard), &branch.body, end)).collect()
    };
    let mut goals = match (method, unit.kind()) {
        (Method::Rule(Rule::Seq), _) => sequence_goals(known, conclusion).unwrap_or_default(),
        (Method::Rule(Rule::If), Kind::If(c)) => {
            vec![
                goal(&pre.and(&may(&c.test, true)), &c.then, post),
                goal(&pre.and(&may(&c.test, false)), &c.otherwise, post),
            ]
        }
        (Method::Rule(Rule::While), Kind::While(repeat)) => {
            let (named, fallen) = descent(module, repeat, argument, known, conclusion);
            vec![goal(
                &pre.and(&may(&repeat.test, true)).and(&named),
                &repeat.body,
                &pre.and(&fallen),
            )]
        }
        (Method::Do, Kind::While(repeat)) => {
            let (named, fallen) = descent(module, repeat, argument, known, conclusion);
            each_branch(&pre.and(&named), &pre.and(&fallen))
        }
        (Method::Alt, _) => each_branch(pre, post),
        (Method::Rule(Rule::WhileStar), Kind::While(repeat)) => {
            let once = match (post.trace.shape(), post.trace.normal().shape()) {
                (Shape::Star(once), _) | (_, Shape::Star(once)) => once,
                _ => Trace::epsilon(),
            };
            let invariant = Assertion::of(&pre.formula);
            vec![goal(
                &invariant.and(&may(&repeat.test, true)),
                &repeat.body,
                &invariant.with_trace(&once),
            )]
        }
        (Method::Rule(Rule::Local), Kind::Local(block)) => {
            vec![goal(pre, &Command::seq(vec![block.start.clone(), block.body.clone()]), post)]
        }
        (Method::Rule(Rule::Frame), _) => {
            vec![unframed(argument.and_then(Argument::frame), conclusion)]
        }
        (Method::Rule(Rule::Constancy), _) => vec![without_constants(conclusion)],
        (Method::Rule(Rule::Conj), _) => halves(&Op::And, conclusion),
        (Method::Rule(Rule::Disj), _) => halves(&Op::Or, conclusion),
        (Method::Rule(Rule::Conseq) | Method::Strengthen | Method::Weaken, _) => {
            conseq_goals(known, conclusion)
        }
        (Method::Own(rule), _) => own_goals(module, rule, known, conclusion),
        _ => Vec::new(),
    };
    goals.resize(known.len(), conclusion.clone());
    goals
}

/// The formulas `e = K` and `e < K`. `K` comes from a known premise, or else is an unused constant.
fn descent(
    module: &Module,
    repeat: &Loop,
    argument: Option<&Argument>,
    known: &[Option<&Judgement>],
    conclusion: &Judgement,
) -> (Term, Term) {
    let variant = variant_of(repeat, argument, conclusion).unwrap_or_default();
    let used = known
        .iter()
        .flatten()
        .find_map(|premise| variant_constants(&variant, &premise.pre, &conclusion.pre).ok());
    let constants = used.unwrap_or_else(|| {
        let (terms, functions) =
            ([conclusion.terms(), variant.clone()].concat(), module.functions());
        let mentioned = reached(&terms, &functions);
        let is_spare =
            |x: &Var| x.role() == Role::Constant && x.ty() == Type::Int && !mentioned.contains(x);
        let made_up = (1..).map(|number| {
            let name = if variant.len() == 1 { "K".into() } else { format!("K{number}") };
            Var::fresh(&name.into(), Type::Int, Role::Constant)
        });
        module.variables().filter(is_spare).chain(made_up).take(variant.len()).collect()
    });
    (variant_named(&variant, &constants), variant_falls(&variant, &constants))
}

fn unframed(frame: Option<&Trace>, conclusion: &Judgement) -> Judgement {
    let Judgement { pre, command, post, .. } = conclusion;
    let (before, after, changed) =
        (pre.trace.normal().factors(), post.trace.normal().factors(), command.changes());
    let framed = match frame {
        Some(frame) => frame.normal().factors().len(),
        None => {
            before.iter().zip(&after).take_while(|(a, b)| a == b && !a.mentions(&changed)).count()
        }
    };
    let rest = |factors: &[Trace]| Trace::cat(factors.get(framed..).unwrap_or_default());
    Judgement {
        pre: pre.with_trace(&rest(&before)),
        post: post.with_trace(&rest(&after)),
        ..conclusion.clone()
    }
}

/// Without the conjuncts that stand on both sides, and that the command cannot change.
fn without_constants(conclusion: &Judgement) -> Judgement {
    let (Judgement { pre, post, .. }, changed) = (conclusion, conclusion.command.changes());
    let stands_in = |conjunct: &Term, side: &Assertion| {
        side.formula.conjuncts().iter().any(|other| other.matches(conjunct))
    };
    let stays = |conjunct: &Term| {
        !conjunct.mentions(&changed) && stands_in(conjunct, pre) && stands_in(conjunct, post)
    };
    let rest = |side: &Assertion| {
        side.with_formula(&Term::all(side.formula.conjuncts().into_iter().filter(|c| !stays(c))))
    };
    Judgement { pre: rest(pre), post: rest(post), ..conclusion.clone() }
}

/// A side that is no conjunction, or no disjunction, goes to both premises.
fn halves(op: &Op, conclusion: &Judgement) -> Vec<Judgement> {
    let half = |side: &Assertion, is_first: bool| match side.formula.args() {
        [first, rest @ ..] if side.formula.op() == op && !rest.is_empty() => {
            side.with_formula(&if is_first {
                first.clone()
            } else {
                Term::join(op.clone(), rest.to_vec())
            })
        }
        _ => side.clone(),
    };
    let premise = |is_first| Judgement {
        pre: half(&conclusion.pre, is_first),
        post: half(&conclusion.post, is_first),
        ..conclusion.clone()
    };
    vec![premise(true), premise(false)]
}

/// Beside a known judgement, a hole is an entailment. Otherwise the first hole is the judgement.
fn conseq_goals(known: &[Option<&Judgement>], conclusion: &Judgement) -> Vec<Judgement> {
    let (entailments, judgements): (Vec<&Judgement>, Vec<&Judgement>) =
        known.iter().flatten().partition(|premise| is_entailment(premise));
    let mut middle = judgements.first().copied().unwrap_or(conclusion).clone();
    let before = entailments.iter().position(|cited| cited.pre.matches(&conclusion.pre));
    let after = (0..entailments.len())
        .find(|&at| Some(at) != before && entailments[at].post.matches(&conclusion.post));
    let mut wanted = Vec::new();
    if judgements.is_empty() {
        middle.pre = before.map_or(middle.pre, |at| entailments[at].post.clone());
        middle.post = after.map_or(middle.post, |at| entailments[at].pre.clone());
        wanted.push(middle.clone());
    }
    let mut sides = Vec::new();
    sides.extend(
        before
            .is_none()
            .then(|| entailment(&conclusion.pre, &middle.pre, conclusion.command.span())),
    );
    sides.extend(
        after
            .is_none()
            .then(|| entailment(&middle.post, &conclusion.post, conclusion.command.span())),
    );
    sides.sort_by_key(|side| side.pre.matches(&side.post));
    let mut wanted = wanted.into_iter().chain(sides);
    known
        .iter()
        .map(|premise| {
            premise.cloned().or_else(|| wanted.next()).unwrap_or_else(|| conclusion.clone())
        })
        .collect()
}

fn own_goals(
    module: &Module,
    id: ClaimId,
    known: &[Option<&Judgement>],
    conclusion: &Judgement,
) -> Vec<Judgement> {
    let rule = module.own_rule(id);
    let mut values = Values::read(rule, known, conclusion);
    if values.misuse().is_some() {
        Vec::new()
    } else {
        rule.cited().map(|premise| values.judgement(premise)).collect()
    }
}

fn sequence_goals(known: &[Option<&Judgement>], conclusion: &Judgement) -> Option<Vec<Judgement>> {
    let commands = divide_commands(known, &notation::units(&conclusion.command))?;
    let mut goals = Vec::new();
    let mut post = conclusion.post.clone();
    for (at, command) in commands.iter().enumerate().rev() {
        let goal = known[at].cloned().unwrap_or_else(|| {
            let pre = match at.checked_sub(1).map(|before| known[before]) {
                None => conclusion.pre.clone(),
                Some(Some(before)) => before.post.clone(),
                Some(None) => backwards(command, &post),
            };
            Judgement::new(&pre, command, &post).with_correctness(conclusion.correctness)
        });
        post = goal.pre.clone();
        goals.push(goal);
    }
    goals.reverse();
    Some(goals)
}

/// Divides the commands among the premises. Each hole gets one command, except that one hole also
/// gets all that are left over.
fn divide_commands(known: &[Option<&Judgement>], commands: &[Command]) -> Option<Vec<Command>> {
    let lengths: Vec<usize> = known
        .iter()
        .map(|premise| premise.map_or(1, |p| notation::units(&p.command).len()))
        .collect();
    let spare = commands.len().checked_sub(lengths.iter().sum())?;
    let shares_with = |long: usize| {
        let (mut rest, mut shares) = (commands, Vec::new());
        for (at, premise) in known.iter().enumerate() {
            let length = if at == long { lengths[at] + spare } else { lengths[at] };
            let share = Command::seq(rest.split_off(..length)?.to_vec());
            if premise.is_some_and(|premise| !premise.command.matches(&share)) {
                return None;
            }
            shares.push(share);
        }
        Some(shares)
    };
    (0..known.len()).rev().filter(|&at| known[at].is_none()).take(LONG_HOLES).find_map(shares_with)
}

/// Guesses a precondition: goes back over an assignment by Assign, takes a loop's invariant, and
/// passes over any other command.
fn backwards(command: &Command, post: &Assertion) -> Assertion {
    let mut assertion = post.clone();
    for part in notation::units(command).iter().rev() {
        match part.kind() {
            Kind::Statement(statement) if let Some(assignment) = statement.assignment() => {
                let before = assertion.substitute(&assignment);
                if before.formula.height().max(before.trace.height()) < limits::NESTING {
                    assertion = before.with_formula(&statement.guard.and(&before.formula));
                }
            }
            Kind::While(Loop { invariant: Some((invariant, _)), .. }) => {
                assertion = invariant.clone()
            }
            _ => {}
        }
    }
    assertion
}
