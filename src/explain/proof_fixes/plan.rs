//! A small tree of steps that a written step should be, made of the steps that are there and a few new ones.

use super::draft::Draft;
use crate::explain::misfit::natural_rule;
use crate::language::notation::{self, is_entailment};
use crate::language::resolve::{Method, Premise, WrittenId, WrittenStep};
use crate::prove::{demands, premise_goals};
use crate::text::Span;
use crate::trusted::kernel::{Demand, Place, Rule};
use crate::trusted::logic::{Assertion, Command, Form, Judgement, Role, Statement, Term, Trace};

/// A larger command is not rebuilt.
const COMMANDS: u32 = 60;

#[derive(Clone)]
pub struct Plan {
    pub judgement: Judgement,
    pub reason: Reason,
}

#[derive(Clone)]
pub enum Reason {
    /// A premise as it can be written: a label, a theorem's name, or a nested step.
    Cited(String),
    New {
        /// With its brackets, if it has any.
        rule: String,
        premises: Vec<Plan>,
    },
}

pub struct Planner<'a> {
    draft: Draft<'a>,
    step: &'a WrittenStep,
    /// The step's own premises, in order.
    pub cited: Vec<Plan>,
    /// The other steps that may be cited, the latest first.
    earlier: Vec<Plan>,
}

impl Plan {
    pub fn by(rule: &str, premises: Vec<Plan>, judgement: Judgement) -> Plan {
        Plan { judgement, reason: Reason::New { rule: rule.into(), premises } }
    }

    fn cited(text: &str, judgement: &Judgement) -> Plan {
        Plan { judgement: judgement.clone(), reason: Reason::Cited(text.into()) }
    }

    /// The rules of the new steps, each after its premises.
    pub fn new_rules(&self) -> Vec<&str> {
        let Reason::New { rule, premises } = &self.reason else { return Vec::new() };
        premises.iter().flat_map(Plan::new_rules).chain([rule.as_str()]).collect()
    }
}

/// The precondition from which Assign, Skip or Emit gives this postcondition.
pub fn before_statement(statement: &Statement, post: &Assertion) -> Option<Assertion> {
    match statement.form() {
        Form::Skip => Some(post.clone()),
        Form::Emit => {
            let factors = post.trace.factors();
            let (_, earlier) =
                factors.split_last().filter(|(last, _)| **last == statement.trace)?;
            Some(post.with_trace(&Trace::cat(earlier)))
        }
        _ => {
            let before = post.substitute(&statement.assignment()?);
            Some(before.with_formula(&statement.guard.and(&before.formula)))
        }
    }
}

impl<'a> Planner<'a> {
    /// For a plan that takes the place of this step.
    pub fn instead_of(draft: Draft<'a>, id: WrittenId) -> Planner<'a> {
        let step = &draft.proof.steps[id];
        let checked = &draft.outcome.derivation.steps[draft.outcome.derivation.written[id]];
        let mut cited = Vec::new();
        for (at, premise) in step.premises.iter().enumerate() {
            let judgement = match *premise {
                Premise::Step(earlier, _) => Some(&draft.proof.steps[earlier].stated.judgement),
                Premise::Theorem(claim, _) => {
                    draft.module.claims[claim].proof().map(|proof| &proof.goal.judgement)
                }
                _ => (at < checked.premises.len()).then(|| draft.premise(checked, at).judgement()),
            };
            cited.extend(
                judgement
                    .map(|judgement| Plan::cited(draft.source.slice(premise.span()), judgement)),
            );
        }
        Planner { draft, step, cited, earlier: labelled(&draft.proof.steps.raw[..id.into()]) }
    }

    /// For a plan that follows this step, the last.
    pub fn after(draft: Draft<'a>, step: &'a WrittenStep) -> Planner<'a> {
        Planner { draft, step, cited: Vec::new(), earlier: labelled(&draft.proof.steps.raw) }
    }

    /// The step's rule as it is written, with its brackets and without its premises.
    pub fn written_rule(&self) -> &'a str {
        let end =
            self.step.premises.first().map_or(self.step.by.end(), |premise| premise.span().start());
        self.draft
            .source
            .slice(Span::new(self.step.by.start(), end))
            .trim_end_matches(['(', ' ', '\n', '\t'])
    }

    /// The plan, with a step of consequence below it unless it has the goal's assertions already.
    pub fn fitted(&self, plan: Plan, goal: &Judgement) -> Plan {
        let allows = |method: Method| self.draft.claim.attributes.allows(method);
        let keeps_pre = plan.judgement.pre.matches(&goal.pre);
        if keeps_pre && plan.judgement.post.matches(&goal.post) {
            plan
        } else if allows(Rule::Conseq.into()) {
            Plan::by("Conseq", vec![plan], goal.clone())
        } else if keeps_pre {
            Plan::by("Weaken", vec![plan], goal.clone())
        } else {
            let halfway = Judgement { post: plan.judgement.post.clone(), ..goal.clone() };
            self.fitted(Plan::by("Strengthen", vec![plan], halfway), goal)
        }
    }

    /// The step as its rule would have it, with a step of consequence at each mismatch.
    pub fn bridged(&self, mismatches: &[(Place, &Assertion)]) -> Option<Plan> {
        let goal = &self.step.stated.judgement;
        let mut conclusion = goal.clone();
        let mut wanted: Vec<Judgement> =
            self.cited.iter().map(|premise| premise.judgement.clone()).collect();
        for &(place, expected) in mismatches {
            let slot = match place {
                Place::Pre => &mut conclusion.pre,
                Place::Post => &mut conclusion.post,
                Place::PremisePre(at) => &mut wanted.get_mut(at)?.pre,
                Place::PremisePost(at) => &mut wanted.get_mut(at)?.post,
            };
            *slot = expected.clone();
        }
        let premises = self
            .cited
            .iter()
            .zip(&wanted)
            .map(|(premise, wanted)| self.fitted(premise.clone(), wanted));
        Some(self.fitted(Plan::by(self.written_rule(), premises.collect(), conclusion), goal))
    }

    /// The step about the goal's command that comes nearest to its assertions.
    pub fn existing(&self, goal: &Judgement) -> Option<Plan> {
        let is_about_it = |plan: &&Plan| {
            !is_entailment(&plan.judgement) && plan.judgement.command.matches(&goal.command)
        };
        let misses = |plan: &&Plan| {
            (!plan.judgement.post.matches(&goal.post), !plan.judgement.pre.matches(&goal.pre))
        };
        self.cited.iter().chain(&self.earlier).filter(is_about_it).min_by_key(misses).cloned()
    }

    /// A new step about the goal's command, by the rule for that kind of command.
    pub fn by_natural_rule(&self, goal: &Judgement) -> Option<Plan> {
        match natural_rule(&goal.command).filter(|_| goal.command.size() <= COMMANDS)? {
            Method::Rule(Rule::Seq) => self.sequence(goal),
            method @ (Method::Rule(Rule::While) | Method::Do) => self.repetition(method, goal),
            Method::Rule(Rule::Skip) => {
                self.by(Rule::Skip.into(), Judgement { pre: goal.post.clone(), ..goal.clone() })
            }
            method => self.by(method, goal.clone()),
        }
    }

    fn premise_goals(
        &self,
        method: Method,
        known: &[Option<&Judgement>],
        conclusion: &Judgement,
    ) -> Vec<Judgement> {
        premise_goals(self.draft.module, method, self.step.argument.as_ref(), known, conclusion)
    }

    /// The steps that there are about the commands that the rule has premises for.
    fn existing_premises(&self, method: Method, conclusion: &Judgement) -> Vec<Option<Plan>> {
        let premises = match method {
            Method::Rule(Rule::If) => 2,
            Method::Rule(Rule::While | Rule::WhileStar | Rule::Local) => 1,
            _ => notation::branches(&notation::unit(&conclusion.command))
                .map_or(0, |branches| branches.len()),
        };
        let unknown = vec![None; premises];
        self.premise_goals(method, &unknown, conclusion)
            .iter()
            .map(|goal| self.existing(goal))
            .collect()
    }

    /// The step that the rule makes of this conclusion: where the rule gives one of its assertions, it has that one.
    fn by(&self, method: Method, mut conclusion: Judgement) -> Option<Plan> {
        let existing = self.existing_premises(method, &conclusion);
        let known: Vec<Option<&Judgement>> =
            existing.iter().map(|plan| plan.as_ref().map(|plan| &plan.judgement)).collect();
        let goals = self.premise_goals(method, &known, &conclusion);
        let mut premises = Vec::new();
        for (plan, goal) in existing.iter().zip(&goals) {
            premises.push(self.fitted(plan.clone().or_else(|| self.by_natural_rule(goal))?, goal));
        }
        let is_loop = matches!(method, Method::Rule(Rule::While) | Method::Do);
        let argument = self.step.argument.as_ref().filter(|_| is_loop);
        for demand in demands(
            self.draft.module,
            method,
            argument,
            &goals.iter().collect::<Vec<_>>(),
            &conclusion,
        )
        .ok()?
        {
            match demand {
                Demand::Match(Place::Pre, expected) => conclusion.pre = expected,
                Demand::Match(Place::Post, expected) => conclusion.post = expected,
                _ => {}
            }
        }
        let brackets =
            argument.and(self.written_rule().find('[')).map_or("", |at| &self.written_rule()[at..]);
        Some(Plan::by(&format!("{}{brackets}", method.name()), premises, conclusion))
    }

    /// The invariant is what the step about the body ends in, less what that says of a variant's constants.
    fn repetition(&self, method: Method, goal: &Judgement) -> Option<Plan> {
        let body = self.existing_premises(method, goal).into_iter().flatten().next();
        let Some(Judgement { pre, post, .. }) = body.map(|plan| plan.judgement) else {
            return self.by(method, goal.clone());
        };
        let stated: Vec<_> = goal.terms().iter().flat_map(Term::variables).collect();
        let mut of_variant = post.formula.conjuncts();
        of_variant.retain(|c| {
            goal.is_total()
                && c.variables().iter().any(|x| x.role() == Role::Constant && !stated.contains(x))
        });
        let invariant = post.with_formula(&post.formula.without(&of_variant));
        if pre.trace.is_epsilon() && !post.trace.is_epsilon() {
            let (pre, post) =
                (invariant.with_trace(&pre.trace), invariant.with_trace(&post.trace.star()));
            return self.by(Rule::WhileStar.into(), Judgement { pre, post, ..goal.clone() });
        }
        self.by(method, Judgement { pre: invariant, ..goal.clone() })
    }

    /// Goes backwards, and takes for each part the step that covers the most commands.
    fn sequence(&self, goal: &Judgement) -> Option<Plan> {
        let commands = notation::units(&goal.command);
        let (mut premises, mut end, mut post) =
            (Vec::<Plan>::new(), commands.len(), goal.post.clone());
        while end > 0 {
            let part = |start: usize| {
                let guess = commands[start]
                    .statement()
                    .and_then(|statement| before_statement(statement, &post));
                let pre = if start == 0 { goal.pre.clone() } else { guess.unwrap_or(post.clone()) };
                Judgement {
                    pre,
                    command: Command::seq(commands[start..end].to_vec()),
                    post: post.clone(),
                    ..goal.clone()
                }
            };
            let covered = (0..end)
                .filter(|&start| end - start < commands.len())
                .find_map(|start| self.existing(&part(start)));
            let plan = covered.or_else(|| self.by_natural_rule(&part(end - 1)))?;
            // The last part may end as it does: one step below Seq then bridges both ends.
            let wanted = Judgement { post: post.clone(), ..plan.judgement.clone() };
            let plan = if premises.is_empty() { plan } else { self.fitted(plan, &wanted) };
            end = end.checked_sub(notation::units(&plan.judgement.command).len())?;
            post = plan.judgement.pre.clone();
            premises.insert(0, plan);
        }
        let conclusion =
            Judgement { pre: post, post: premises.last()?.judgement.post.clone(), ..goal.clone() };
        Some(Plan::by("Seq", premises, conclusion))
    }
}

fn labelled(steps: &[WrittenStep]) -> Vec<Plan> {
    steps
        .iter()
        .rev()
        .filter_map(|step| Some(Plan::cited(step.label.as_ref()?, &step.stated.judgement)))
        .collect()
}
