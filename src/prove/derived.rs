//! The derived rules: Alt, Do, Strengthen, Weaken, Logic, and Conseq with cited entailments.
//!
//! Each has demands, as a rule of the kernel has, so that a message can speak of the rule that the
//! user wrote. The demands prove nothing: a step that meets them is unfolded into steps of the
//! kernel.

use crate::language::notation::{self, Branch, all_defined, is_entailment};
use crate::language::resolve::Method;
use crate::solve::{Answer, Solver};
use crate::trusted::kernel::Demand::{Arbitrary, Holds, Match};
use crate::trusted::kernel::Place::{Post, Pre, PremisePost, PremisePre};
use crate::trusted::kernel::{
    Argument, Demands, Fault, Purpose, Rule, RuleMismatch, Theorem, Theory, entailment,
    variant_constants, variant_falls, variant_named,
};
use crate::trusted::logic::{Assertion, Command, Judgement, Kind, Loop, Notation, Op, Term, may};
use crate::trusted::solver::Condition;

/// Makes the kernel's steps behind a derived one.
pub struct Unfolding<'a, 's> {
    pub solver: &'a mut Solver<'s>,
    pub theory: &'a Theory,
    pub faults: Vec<Fault<Answer>>,
}

/// Where the premises of a step of Conseq, Strengthen or Weaken stand among those that it cites.
struct Sides {
    judgement: usize,
    before: Option<usize>,
    after: Option<usize>,
}

pub fn demands(
    method: Method,
    argument: Option<&Argument>,
    premises: &[&Judgement],
    conclusion: &Judgement,
) -> Demands {
    let command = notation::unit(&conclusion.command);
    let demands = match (method, command.notation(), command.kind()) {
        (Method::Alt, Notation::GuardedIf, _) => alt(&command, premises, conclusion),
        (Method::Do, Notation::GuardedDo, Kind::While(repeat)) => {
            do_loop(&command, repeat, argument, premises, conclusion)
        }
        (Method::Logic, Notation::Entailment, _) if premises.is_empty() => {
            Ok(entailment(&conclusion.pre, &conclusion.post)
                .map(|condition| Holds(Purpose::Weaken, condition))
                .into())
        }
        (Method::Logic, Notation::Entailment, _) => Err(RuleMismatch::PremiseCount(0)),
        (Method::Rule(Rule::Conseq) | Method::Strengthen | Method::Weaken, ..) => {
            conseq(method, premises, conclusion)
        }
        _ => Err(RuleMismatch::Command),
    }?;
    if conclusion.is_total() {
        Rule::Conseq.demand_termination(premises, conclusion)?;
    }
    Ok(demands)
}

/// One premise for each branch, from `start` and its guard to `end`.
fn each_branch(
    branches: &[Branch],
    premises: &[&Judgement],
    start: &Assertion,
    end: &Assertion,
) -> Demands {
    if premises.len() != branches.len() {
        return Err(RuleMismatch::PremiseCount(branches.len()));
    }
    let mut demands = Vec::new();
    for (at, (branch, premise)) in branches.iter().zip(premises).enumerate() {
        if !premise.command.matches(&branch.body) {
            return Err(RuleMismatch::PremiseCommand(at, branch.body.clone()));
        }
        demands.extend([
            Match(PremisePre(at), start.and(&branch.guard)),
            Match(PremisePost(at), end.clone()),
        ]);
    }
    Ok(demands)
}

fn guards(branches: &[Branch]) -> Vec<Term> {
    branches.iter().map(|branch| branch.guard.clone()).collect()
}

fn alt(
    command: &Command,
    premises: &[&Judgement],
    Judgement { pre, post, .. }: &Judgement,
) -> Demands {
    let branches = notation::branches(command).ok_or(RuleMismatch::Command)?;
    let mut demands = each_branch(&branches, premises, pre, post)?;
    demands.push(Holds(
        Purpose::TestDefined,
        Condition::implies(&pre.formula, &all_defined(&guards(&branches))),
    ));
    demands.push(Holds(
        Purpose::Guard,
        Condition::implies(&pre.formula, &Term::any(guards(&branches))),
    ));
    Ok(demands)
}

/// The variant of a step about a loop: the one in the step's brackets, or else the loop's
/// `decreases`. A partial step without brackets has none.
pub fn variant_of(
    repeat: &Loop,
    argument: Option<&Argument>,
    conclusion: &Judgement,
) -> Result<Vec<Term>, RuleMismatch> {
    match (argument.and_then(Argument::variant), &repeat.variant) {
        (Some(variant), _) => Ok(variant.to_vec()),
        _ if !conclusion.is_total() => Ok(Vec::new()),
        (None, Some((variant, _))) => Ok(variant.clone()),
        (None, None) => Err(RuleMismatch::NoVariant),
    }
}

fn do_loop(
    command: &Command,
    repeat: &Loop,
    argument: Option<&Argument>,
    premises: &[&Judgement],
    conclusion: &Judgement,
) -> Demands {
    let (branches, invariant) =
        (notation::branches(command).ok_or(RuleMismatch::Command)?, &conclusion.pre);
    let first = premises.first().ok_or(RuleMismatch::PremiseCount(branches.len()))?;
    let variant = variant_of(repeat, argument, conclusion)?;
    let constants = variant_constants(&variant, &first.pre, invariant)?;
    let start = invariant.and(&variant_named(&variant, &constants));
    let mut demands = each_branch(
        &branches,
        premises,
        &start,
        &invariant.and(&variant_falls(&variant, &constants)),
    )?;
    demands.push(Match(Post, invariant.and(&Term::all(guards(&branches).iter().map(Term::not)))));
    demands.push(Holds(
        Purpose::TestDefined,
        Condition::implies(&invariant.formula, &all_defined(&guards(&branches))),
    ));
    if let [only] = &variant[..] {
        let is_natural = Term::binary(Op::Ge, only, &Term::int(0));
        demands.push(Holds(
            Purpose::Bound,
            Condition::implies(&invariant.formula.and(&repeat.test), &is_natural),
        ));
    }
    demands.extend(
        constants.into_iter().map(|constant| Arbitrary { constant, variant: variant.clone() }),
    );
    Ok(demands)
}

impl Sides {
    /// Puts each cited entailment before or after the judgement, wherever it matches better.
    fn of(
        method: Method,
        premises: &[&Judgement],
        conclusion: &Judgement,
    ) -> Result<Sides, RuleMismatch> {
        let (entailments, judgements): (Vec<usize>, Vec<usize>) =
            (0..premises.len()).partition(|&at| is_entailment(premises[at]));
        let [judgement] = judgements[..] else { return Err(RuleMismatch::PremiseCount(1)) };
        let likeness = |at: usize, first: &Assertion, second: &Assertion| {
            i32::from(premises[at].pre.matches(first))
                + i32::from(premises[at].post.matches(second))
        };
        let leans_before = |at: usize| {
            likeness(at, &conclusion.pre, &premises[judgement].pre)
                - likeness(at, &premises[judgement].post, &conclusion.post)
        };
        let (before, after) = match entailments[..] {
            [] => (None, None),
            [only] => match (leans_before(only).signum(), method) {
                (1, _) | (0, Method::Strengthen) => (Some(only), None),
                (0, Method::Rule(_)) if !conclusion.pre.matches(&premises[judgement].pre) => {
                    (Some(only), None)
                }
                _ => (None, Some(only)),
            },
            [a, b] if leans_before(a) >= leans_before(b) => (Some(a), Some(b)),
            [a, b] => (Some(b), Some(a)),
            _ => return Err(RuleMismatch::PremiseCount(1)),
        };
        Ok(Sides { judgement, before, after })
    }
}

fn conseq(method: Method, premises: &[&Judgement], conclusion: &Judgement) -> Demands {
    let sides = Sides::of(method, premises, conclusion)?;
    let premise = premises[sides.judgement];
    if !premise.command.matches(&conclusion.command) {
        return Err(RuleMismatch::PremiseCommand(sides.judgement, conclusion.command.clone()));
    }
    let side =
        |cited: Option<usize>, purpose: Purpose, first: &Assertion, second: &Assertion| match cited
        {
            Some(at) => {
                [Match(PremisePre(at), first.clone()), Match(PremisePost(at), second.clone())]
            }
            None => entailment(first, second).map(|condition| Holds(purpose, condition)),
        };
    let mut demands = Vec::new();
    if method == Method::Weaken {
        demands.push(Match(Pre, premise.pre.clone()));
    }
    if method != Method::Weaken || sides.before.is_some() {
        demands.extend(side(sides.before, Purpose::Strengthen, &conclusion.pre, &premise.pre));
    }
    if method == Method::Strengthen {
        demands.push(Match(Post, premise.post.clone()));
    }
    if method != Method::Strengthen || sides.after.is_some() {
        demands.extend(side(sides.after, Purpose::Weaken, &premise.post, &conclusion.post));
    }
    Ok(demands)
}

impl Unfolding<'_, '_> {
    /// The theorem of a step that meets its demands.
    pub fn theorem(
        &mut self,
        method: Method,
        argument: Option<&Argument>,
        premises: &[&Theorem],
        conclusion: &Judgement,
    ) -> Result<Theorem, RuleMismatch> {
        let command = notation::unit(&conclusion.command);
        match (method, command.kind()) {
            (Method::Logic, _) => Ok(self.by(Rule::Spec, &[], conclusion.clone())),
            (Method::Alt, _) => self.alt(&command, premises, conclusion),
            (Method::Do, Kind::While(repeat)) => {
                self.do_loop(repeat, argument, premises, conclusion)
            }
            _ => self.conseq(method, premises, conclusion),
        }
    }

    pub fn by(&mut self, rule: Rule, premises: &[&Theorem], conclusion: Judgement) -> Theorem {
        self.by_with(rule, None, premises, conclusion)
    }

    fn by_with(
        &mut self,
        rule: Rule,
        argument: Option<&Argument>,
        premises: &[&Theorem],
        conclusion: Judgement,
    ) -> Theorem {
        let (theorem, faults) =
            Theorem::by(rule, argument, premises, conclusion, self.theory, self.solver);
        self.faults.extend(faults);
        theorem
    }

    /// Spec for the check of the guards, and then If for each guard but the last.
    fn alt(
        &mut self,
        command: &Command,
        premises: &[&Theorem],
        conclusion: &Judgement,
    ) -> Result<Theorem, RuleMismatch> {
        let [check, choice] =
            notation::parts_of(Notation::GuardedIf, command).ok_or(RuleMismatch::Command)?;
        let known = conclusion.pre.and(&check.statement().ok_or(RuleMismatch::Command)?.guard);
        let checked = self.by(Rule::Spec, &[], Judgement::new(&conclusion.pre, check, &known));
        let chosen = self.choice(
            premises,
            Judgement { pre: known, command: choice.clone(), ..conclusion.clone() },
        )?;
        Ok(self.by(Rule::Seq, &[&checked, &chosen], conclusion.clone()))
    }

    fn choice(&mut self, premises: &[&Theorem], goal: Judgement) -> Result<Theorem, RuleMismatch> {
        let (Kind::If(conditional), [first, _, ..]) = (goal.command.kind(), premises) else {
            return Ok(self.by(Rule::Conseq, premises, goal));
        };
        let branch = |outcome: bool, command: &Command| Judgement {
            pre: goal.pre.and(&may(&conditional.test, outcome)),
            command: command.clone(),
            ..goal.clone()
        };
        let then = self.by(Rule::Conseq, &[first], branch(true, &conditional.then));
        let otherwise = self.choice(&premises[1..], branch(false, &conditional.otherwise))?;
        Ok(self.by(Rule::If, &[&then, &otherwise], goal))
    }

    /// Alt for the body, and then While.
    fn do_loop(
        &mut self,
        repeat: &Loop,
        argument: Option<&Argument>,
        premises: &[&Theorem],
        conclusion: &Judgement,
    ) -> Result<Theorem, RuleMismatch> {
        let (first, variant) = (premises[0].judgement(), variant_of(repeat, argument, conclusion)?);
        let constants = variant_constants(&variant, &first.pre, &conclusion.pre)?;
        let entered = conclusion.pre.formula.and(&repeat.test);
        let start = conclusion.pre.with_formula(&Term::binary(
            Op::And,
            &entered,
            &variant_named(&variant, &constants),
        ));
        let round = Judgement::new(&start, &repeat.body, &first.post)
            .with_correctness(conclusion.correctness);
        let body = self.alt(&repeat.body, premises, &round)?;
        Ok(self.by_with(
            Rule::While,
            Some(&Argument::Variant(variant)),
            &[&body],
            conclusion.clone(),
        ))
    }

    /// A cited entailment is a judgement about `skip`. So Seq joins it to the premise, and Ghost
    /// erases the `skip`.
    fn conseq(
        &mut self,
        method: Method,
        premises: &[&Theorem],
        conclusion: &Judgement,
    ) -> Result<Theorem, RuleMismatch> {
        let judgements: Vec<&Judgement> =
            premises.iter().map(|premise| premise.judgement()).collect();
        let Sides { judgement, before, after } = Sides::of(method, &judgements, conclusion)?;
        let row: Vec<&Theorem> =
            [before, Some(judgement), after].into_iter().flatten().map(|at| premises[at]).collect();
        let [first, .., last] = row[..] else {
            return Ok(self.by(Rule::Conseq, &row, conclusion.clone()));
        };
        let padded =
            Command::seq(row.iter().map(|theorem| theorem.judgement().command.clone()).collect());
        let ends = Judgement {
            pre: first.judgement().pre.clone(),
            post: last.judgement().post.clone(),
            ..conclusion.clone()
        };
        let joined = self.by(Rule::Seq, &row, Judgement { command: padded, ..ends.clone() });
        let erased = self.by(Rule::Ghost, &[&joined], ends);
        Ok(self.by(Rule::Conseq, &[&erased], conclusion.clone()))
    }
}
