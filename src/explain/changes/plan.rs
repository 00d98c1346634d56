//! From a goal and a choice of rule to a plan: a small tree of steps, made of the steps that the
//! proof has, a few new steps, and holes. Planning needs no solver.

use crate::explain::draft::{Draft, Mismatch, mismatches};
use crate::explain::rule_mismatch::natural_rule;
use crate::language::notation::{self, is_entailment};
use crate::language::resolve::{Meaning, Method, Premise, WrittenId, WrittenStep};
use crate::prove::premise_goals;
use crate::trusted::kernel::{Argument, Place, Rule};
use crate::trusted::logic::{
    Assertion, Command, Form, Judgement, Kind, Loop, Op, Role, Statement, Term, Trace,
};

/// No new steps are planned for a larger command.
const COMMANDS: u32 = 60;

#[derive(Clone)]
pub struct Plan {
    pub judgement: Judgement,
    pub by: PlannedBy,
}

#[derive(Clone)]
pub enum PlannedBy {
    /// A premise as it is written: a label, a theorem's name, a nested step or a `?`.
    Cited(String),
    Hole,
    Rule {
        method: Method,
        argument: Option<Argument>,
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
    pub fn new(method: impl Into<Method>, premises: Vec<Plan>, judgement: Judgement) -> Plan {
        Plan { judgement, by: PlannedBy::Rule { method: method.into(), argument: None, premises } }
    }

    fn cited(text: &str, judgement: &Judgement) -> Plan {
        Plan { judgement: judgement.clone(), by: PlannedBy::Cited(text.into()) }
    }

    pub fn method(&self) -> Option<Method> {
        if let PlannedBy::Rule { method, .. } = self.by { Some(method) } else { None }
    }

    pub fn premises(&self) -> &[Plan] {
        if let PlannedBy::Rule { premises, .. } = &self.by { premises } else { &[] }
    }

    /// The steps that are not in the proof yet, each after its premises.
    pub fn new_steps(&self) -> Vec<&Plan> {
        let own = (!matches!(self.by, PlannedBy::Cited(_))).then_some(self);
        self.premises().iter().flat_map(Plan::new_steps).chain(own).collect()
    }

    /// Whether the two plans would be written alike.
    pub fn is_like(&self, other: &Plan) -> bool {
        if let (PlannedBy::Cited(own), PlannedBy::Cited(other)) = (&self.by, &other.by) {
            return own == other;
        }
        let (own, others) = (self.premises(), other.premises());
        self.method() == other.method()
            && have_same_assertions(&self.judgement, &other.judgement)
            && own.len() == others.len()
            && own.iter().zip(others).all(|(a, b)| a.is_like(b))
    }
}

pub fn have_same_assertions(a: &Judgement, b: &Judgement) -> bool {
    a.pre.matches(&b.pre) && a.post.matches(&b.post)
}

/// The precondition from which Assign, Skip or Emit gives this postcondition.
pub fn before_statement(statement: &Statement, post: &Assertion) -> Option<Assertion> {
    match statement.form() {
        Form::Skip => Some(post.clone()),
        Form::Emit => {
            let factors = post.trace.factors();
            let earlier = factors.strip_suffix(std::slice::from_ref(&statement.trace))?;
            Some(post.with_trace(&Trace::cat(earlier)))
        }
        _ => {
            let before = post.substitute(&statement.assignment()?);
            Some(before.with_formula(&statement.guard.and(&before.formula)))
        }
    }
}

/// Puts each expected assertion in its place.
fn correct(mismatches: &[Mismatch], conclusion: &mut Judgement, premises: &mut [Judgement]) {
    for Mismatch { place, expected } in mismatches {
        let found = match *place {
            Place::Pre => Some(&mut conclusion.pre),
            Place::Post => Some(&mut conclusion.post),
            Place::PremisePre(at) => premises.get_mut(at).map(|premise| &mut premise.pre),
            Place::PremisePost(at) => premises.get_mut(at).map(|premise| &mut premise.post),
        };
        found.into_iter().for_each(|found| *found = expected.clone());
    }
}

fn labelled(steps: &[WrittenStep]) -> Vec<Plan> {
    let cited =
        |step: &WrittenStep| Some(Plan::cited(step.label.as_ref()?, &step.stated.judgement));
    steps.iter().rev().filter_map(cited).collect()
}

impl<'a> Planner<'a> {
    /// For a plan that takes the place of this step.
    pub fn instead_of(draft: Draft<'a>, id: WrittenId) -> Planner<'a> {
        let (step, checked) = (&draft.proof.steps[id], draft.checked(id));
        let cited = |(at, premise): (usize, &Premise)| {
            let judgement = match *premise {
                Premise::Step(earlier, _) => &draft.proof.steps[earlier].stated.judgement,
                Premise::Theorem(claim, _) => &draft.module.claims[claim].proof()?.goal.judgement,
                _ => draft.derivation.steps[*checked.premises.get(at)?].judgement(),
            };
            Some(Plan::cited(draft.source.slice(premise.span()), judgement))
        };
        let cited = step.premises.iter().enumerate().filter_map(cited).collect();
        Planner { draft, step, cited, earlier: labelled(&draft.proof.steps.raw[..id.into()]) }
    }

    /// New steps that lead from the proof's steps to its goal.
    pub fn conclusion(draft: Draft<'a>) -> Option<Plan> {
        let (step, earlier) = (draft.proof.steps.last()?, labelled(&draft.proof.steps.raw));
        let (planner, goal) = (Planner { draft, step, cited: Vec::new(), earlier }, draft.goal());
        let plan = planner.existing(goal).or_else(|| planner.by_natural_rule(goal))?;
        Some(planner.with_conseq(plan, goal)).filter(|plan| plan.method().is_some())
    }

    fn allows(&self, method: impl Into<Method>) -> bool {
        self.draft.claim.attributes.allows(method.into())
    }

    /// The step as it is written, but with these premises.
    pub fn with_premises(&self, premises: Vec<Plan>) -> Option<Plan> {
        let (method, argument) = (self.step.method?, self.step.argument.clone());
        let judgement = self.step.stated.judgement.clone();
        Some(Plan { judgement, by: PlannedBy::Rule { method, argument, premises } })
    }

    /// The plan, with a step of consequence below it unless it has the goal's assertions already.
    pub fn with_conseq(&self, plan: Plan, goal: &Judgement) -> Plan {
        if have_same_assertions(&plan.judgement, goal) {
            plan
        } else if self.allows(Rule::Conseq) {
            Plan::new(Rule::Conseq, vec![plan], goal.clone())
        } else if plan.judgement.pre.matches(&goal.pre) {
            Plan::new(Method::Weaken, vec![plan], goal.clone())
        } else {
            let halfway = Judgement { post: plan.judgement.post.clone(), ..goal.clone() };
            self.with_conseq(Plan::new(Method::Strengthen, vec![plan], halfway), goal)
        }
    }

    /// The step as its rule would have it, with a step of consequence at each mismatch.
    pub fn bridged(&self, mismatches: &[Mismatch]) -> Option<Plan> {
        let goal = &self.step.stated.judgement;
        let mut conclusion = Some(goal.clone()).filter(|_| !mismatches.is_empty())?;
        let mut wanted: Vec<_> = self.cited.iter().map(|plan| plan.judgement.clone()).collect();
        correct(mismatches, &mut conclusion, &mut wanted);
        let premises = self.cited.iter().zip(&wanted);
        let premises = premises.map(|(premise, wanted)| self.with_conseq(premise.clone(), wanted));
        let step = Plan { judgement: conclusion, ..self.with_premises(premises.collect())? };
        Some(self.with_conseq(step, goal))
    }

    /// The allowed rules that are worth trying on a goal, the most direct first.
    pub fn rules_for(&self, goal: &Judgement) -> Vec<Method> {
        if is_entailment(goal) {
            return vec![Method::Logic];
        }
        let (module, natural) = (self.draft.module, natural_rule(&goal.command));
        let has_events = !goal.post.trace.is_epsilon();
        let own_rules = module.visible().filter_map(|symbol| match symbol.meaning {
            Some(Meaning::Claim(id)) => module.claims[id].own_rule().map(|_| Method::Own(id)),
            _ => None,
        });
        let mut rules = Vec::from_iter(natural);
        rules.extend(
            (natural == Some(Rule::While.into()) && has_events)
                .then_some(Method::Rule(Rule::WhileStar)),
        );
        rules.push(Rule::Spec.into());
        rules.dedup();
        rules.extend(own_rules.chain([Rule::Conseq.into()]));
        let others = [
            (Method::Strengthen, !self.allows(Rule::Conseq)),
            (Method::Weaken, !self.allows(Rule::Conseq)),
            (Rule::Frame.into(), has_events),
            (Rule::Constancy.into(), true),
            (Rule::Conj.into(), *goal.post.formula.op() == Op::And),
            (Rule::Disj.into(), *goal.pre.formula.op() == Op::Or),
        ];
        rules.extend(others.into_iter().filter_map(|(rule, fits)| fits.then_some(rule)));
        rules.retain(|&rule| self.allows(rule));
        rules
    }

    /// One step by this rule, with a hole for each premise. Where the rule dictates an assertion of
    /// its conclusion, the step has that assertion in place of the goal's.
    pub fn with_holes(&self, method: Method, goal: &Judgement) -> Option<Plan> {
        let goals = self.premise_goals(method, &[], goal).into_iter();
        let holes = goals.map(|judgement| Plan { judgement, by: PlannedBy::Hole });
        self.step_from(method, holes.collect(), goal)
    }

    /// The step about the goal's command that comes nearest to the goal's assertions.
    pub fn existing(&self, goal: &Judgement) -> Option<Plan> {
        let has_the_command = |Plan { judgement, .. }: &&Plan| {
            !is_entailment(judgement) && judgement.command.matches(&goal.command)
        };
        let misses = |Plan { judgement, .. }: &&Plan| {
            (!judgement.post.matches(&goal.post), !judgement.pre.matches(&goal.pre))
        };
        self.cited.iter().chain(&self.earlier).filter(has_the_command).min_by_key(misses).cloned()
    }

    /// New steps about the goal's command, by the rule for that kind of command, without holes.
    pub fn by_natural_rule(&self, goal: &Judgement) -> Option<Plan> {
        match natural_rule(&goal.command).filter(|_| goal.command.size() <= COMMANDS)? {
            Method::Rule(Rule::Seq) => self.sequence(goal),
            method @ (Method::Rule(Rule::While) | Method::Do) => self.repetition(method, goal),
            method @ Method::Rule(Rule::Skip) => {
                self.by(method, &Judgement { pre: goal.post.clone(), ..goal.clone() })
            }
            method => self.by(method, goal),
        }
    }

    /// For a total loop: the variant that the step names, or else the loop's `decreases`. A printed
    /// loop has no `decreases`, so the claim's own command is searched too.
    fn variant(&self, method: Method, goal: &Judgement) -> Option<Argument> {
        let wanted = notation::unit(&goal.command);
        let decreases = |command: &Command| match command.kind() {
            Kind::While(Loop { variant: Some((parts, _)), .. }) if command.matches(&wanted) => {
                Some(Argument::Variant(parts.clone()))
            }
            _ => None,
        };
        match (method, &self.step.argument) {
            _ if !goal.is_total() || method != Rule::While && method != Method::Do => None,
            (_, Some(Argument::Variant(_))) => self.step.argument.clone(),
            _ => decreases(&wanted).or_else(|| {
                self.draft.goal().command.subcommands().into_iter().find_map(decreases)
            }),
        }
    }

    /// What each premise of the rule has to prove, given those that are `known`.
    fn premise_goals(
        &self,
        method: Method,
        known: &[Option<Plan>],
        goal: &Judgement,
    ) -> Vec<Judgement> {
        let (module, unit) = (self.draft.module, notation::unit(&goal.command));
        let premises = match method {
            Method::Rule(Rule::Skip | Rule::Emit | Rule::Assign | Rule::Spec) | Method::Logic => 0,
            Method::Rule(Rule::If | Rule::Conj | Rule::Disj) => 2,
            Method::Rule(Rule::Seq) => notation::units(&unit).len(),
            Method::Alt | Method::Do => notation::branches(&unit).map_or(0, |all| all.len()),
            Method::Own(rule) => module.own_rule(rule).cited().count(),
            _ => 1,
        };
        let known: Vec<_> =
            (0..premises).map(|at| Some(&known.get(at)?.as_ref()?.judgement)).collect();
        premise_goals(module, method, self.variant(method, goal).as_ref(), &known, goal)
    }

    /// For each premise of the rule, the step that the proof has about its command.
    fn existing_premises(&self, method: Method, goal: &Judgement) -> Vec<Option<Plan>> {
        self.premise_goals(method, &[], goal).iter().map(|goal| self.existing(goal)).collect()
    }

    /// None if the rule does not apply.
    fn step_from(&self, method: Method, premises: Vec<Plan>, goal: &Judgement) -> Option<Plan> {
        let (argument, mut judgement) = (self.variant(method, goal), goal.clone());
        let proved: Vec<&Judgement> = premises.iter().map(|premise| &premise.judgement).collect();
        let found = mismatches(self.draft.module, method, argument.as_ref(), &proved, goal)?;
        correct(&found, &mut judgement, &mut []);
        Some(Plan { judgement, by: PlannedBy::Rule { method, argument, premises } })
    }

    /// As `with_holes`, but each premise is proved: by a step of the proof, or else by new steps.
    fn by(&self, method: Method, goal: &Judgement) -> Option<Plan> {
        let existing = self.existing_premises(method, goal);
        let goals = self.premise_goals(method, &existing, goal);
        let mut premises = Vec::new();
        for (plan, goal) in existing.into_iter().zip(&goals) {
            premises.push(self.with_conseq(plan.or_else(|| self.by_natural_rule(goal))?, goal));
        }
        self.step_from(method, premises, goal)
    }

    /// The invariant is the body's postcondition, without what that says of a variant's constants.
    fn repetition(&self, method: Method, goal: &Judgement) -> Option<Plan> {
        let body = self.existing_premises(method, goal).into_iter().flatten().next();
        let Some(Judgement { pre, post, .. }) = body.map(|plan| plan.judgement) else {
            return self.by(method, goal);
        };
        let stated: Vec<_> = goal.terms().iter().flat_map(Term::variables).collect();
        let mut of_variant = post.formula.conjuncts();
        of_variant.retain(|conjunct| {
            let mut variables = conjunct.variables().into_iter();
            goal.is_total() && variables.any(|x| x.role() == Role::Constant && !stated.contains(&x))
        });
        let invariant = post.with_formula(&post.formula.without(&of_variant));
        if pre.trace.is_epsilon() && !post.trace.is_epsilon() {
            let [pre, post] =
                [pre.trace, post.trace.star()].map(|trace| invariant.with_trace(&trace));
            return self.by(Rule::WhileStar.into(), &Judgement { pre, post, ..goal.clone() });
        }
        self.by(method, &Judgement { pre: invariant, ..goal.clone() })
    }

    /// Goes backwards, and takes for each part the step that covers the most commands.
    fn sequence(&self, goal: &Judgement) -> Option<Plan> {
        let commands = notation::units(&goal.command);
        let (mut premises, mut end) = (Vec::<Plan>::new(), commands.len());
        let mut post = goal.post.clone();
        while end > 0 {
            let part = |start: usize| {
                let statement = commands[start].statement();
                let guess = statement.and_then(|statement| before_statement(statement, &post));
                let pre = if start == 0 { goal.pre.clone() } else { guess.unwrap_or(post.clone()) };
                let command = Command::seq(commands[start..end].to_vec());
                Judgement { pre, command, post: post.clone(), ..goal.clone() }
            };
            let mut starts = (0..end).filter(|&start| end - start < commands.len());
            let covered = starts.find_map(|start| self.existing(&part(start)));
            let plan = covered.or_else(|| self.by_natural_rule(&part(end - 1)))?;
            // The last part keeps its postcondition: one Conseq below Seq then serves both ends.
            let wanted = Judgement { post: post.clone(), ..plan.judgement.clone() };
            let plan = if premises.is_empty() { plan } else { self.with_conseq(plan, &wanted) };
            end = end.checked_sub(notation::units(&plan.judgement.command).len())?;
            post = plan.judgement.pre.clone();
            premises.insert(0, plan);
        }
        let (pre, post) = (post, premises.last()?.judgement.post.clone());
        Some(Plan::new(Rule::Seq, premises, Judgement { pre, post, ..goal.clone() }))
    }
}
