//! Builds random derivations with every rule, some sound and some subtly broken. No run may refute
//! a judgement that the kernel accepts.

mod total;

use super::generate::{DECLARATIONS, Generator};
use super::oracle::Oracle;
use super::{checked, expression, program, rounds};
use crate::language::print::Printer;
use crate::solve::Solver;
use crate::trusted::kernel::{Environment, Rule, Status, Theorem, strongest_post};
use crate::trusted::logic::{
    Assertion, Block, Command, Conditional, Form, Judgement, Kind, Loop, Op, Statement, Term,
    Trace, Type, Var, may,
};
use std::collections::BTreeMap;

/// How many formulas, traces, statements and loop tests each round declares to choose from.
const POOL_SIZE: usize = 24;

struct RandomProver<'a, 's> {
    generator: &'a mut Generator,
    solver: &'a mut Solver<'s>,
    oracle: Oracle<'a>,
    /// For each rule, how often it was rejected and how often accepted.
    tally: &'a mut BTreeMap<Rule, [u32; 2]>,
}

fn node(kind: Kind) -> Command {
    Command::new(kind, Default::default())
}

impl RandomProver<'_, '_> {
    fn chance(&mut self, percent: u32) -> bool {
        self.generator.random.u32(..100) < percent
    }

    fn name(&mut self, stem: &str) -> String {
        format!("{stem}{}", self.generator.random.usize(..POOL_SIZE))
    }

    fn formula(&mut self) -> Term {
        expression(self.oracle.module, &self.name("F"))
    }

    fn trace(&mut self) -> Trace {
        super::trace(self.oracle.module, &self.name("T"))
    }

    fn anything(&self) -> Assertion {
        Assertion::new(&Term::bool(true), &super::trace(self.oracle.module, "Any"))
    }

    fn statement(&mut self) -> Command {
        program(self.oracle.module, &self.name("S"))
    }

    fn test(&mut self) -> Term {
        program(self.oracle.module, &self.name("L")).terms().remove(0)
    }

    fn assertion(&mut self) -> Assertion {
        Assertion::new(&self.formula(), &self.trace())
    }

    /// Mostly the assertion itself, and sometimes one that is nearly the same.
    fn mutated(&mut self, assertion: &Assertion) -> Assertion {
        let conjuncts = assertion.formula.conjuncts();
        match self.generator.random.u32(..40) {
            0 => assertion.and(&self.formula()),
            1 => assertion.with_formula(&assertion.formula.or(&self.formula())),
            2 => assertion.with_formula(&Term::all(conjuncts.iter().skip(1).cloned())),
            3 => assertion.with_formula(&Term::all(conjuncts.iter().rev().skip(1).cloned())),
            4 => assertion.with_trace(&self.trace()),
            5 => assertion.with_trace(&Trace::cat(
                &assertion.trace.factors().into_iter().rev().collect::<Vec<_>>(),
            )),
            6 => assertion.with_trace(&Trace::epsilon()),
            _ => assertion.clone(),
        }
    }

    /// Applies the rule, after perhaps mutating the conclusion. Panics if the kernel accepts a
    /// refuted judgement.
    fn by(
        &mut self,
        rule: Rule,
        premises: &[&Theorem],
        pre: &Assertion,
        command: &Command,
        post: &Assertion,
    ) -> Option<Theorem> {
        let command = if self.chance(4) { self.statement() } else { command.clone() };
        let (pre, post) = (self.mutated(pre), self.mutated(post));
        let (theorem, _) = Theorem::by(
            rule,
            None,
            premises,
            Judgement::new(&pre, &command, &post),
            &self.oracle.module.environment.theory(),
            self.solver,
        );
        let is_proved = theorem.basis().status() == Status::Proved;
        self.tally.entry(rule).or_default()[usize::from(is_proved)] += 1;
        let shown =
            || Printer::new(self.oracle.module).spelled(None).judgement(theorem.judgement());
        assert!(
            !is_proved || !self.oracle.is_refuted(theorem.judgement(), false),
            "{rule:?} proves {}",
            shown()
        );
        is_proved.then_some(theorem)
    }

    fn conseq(
        &mut self,
        theorem: &Theorem,
        pre: Option<&Assertion>,
        post: Option<&Assertion>,
    ) -> Option<Theorem> {
        let old = theorem.judgement();
        self.by(
            Rule::Conseq,
            &[theorem],
            pre.unwrap_or(&old.pre),
            &old.command,
            post.unwrap_or(&old.post),
        )
    }

    /// Some theorem whose precondition is, or is near, the given one.
    fn prove(&mut self, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let simple = [Rule::Spec, Rule::Spec, Rule::Skip, Rule::Emit, Rule::Assign, Rule::Forward];
        let compound = [
            Rule::Seq,
            Rule::If,
            Rule::If,
            Rule::While,
            Rule::WhileStar,
            Rule::Frame,
            Rule::Ghost,
            Rule::Local,
            Rule::Constancy,
            Rule::Conj,
            Rule::Disj,
        ];
        (0..4).find_map(|_| {
            let rule = self.generator.one_of(if depth == 0 { &simple[..] } else { &compound });
            if depth == 0 { self.axiom(rule, pre) } else { self.compound(rule, pre, depth - 1) }
        })
    }

    fn axiom(&mut self, rule: Rule, pre: &Assertion) -> Option<Theorem> {
        let is_for = |statement: &Statement| match rule {
            Rule::Skip => matches!(statement.form(), Form::Skip),
            Rule::Emit => matches!(statement.trace.term().op(), Op::Event(_)),
            Rule::Assign => statement.assignment().is_some(),
            _ => true,
        };
        let command = (0..POOL_SIZE)
            .map(|_| self.statement())
            .find(|command| is_for(command.statement().unwrap()))?;
        let statement = command.statement()?;
        let appended = pre.with_trace(&pre.trace.then(&statement.trace));
        match rule {
            Rule::Assign => {
                let post = self.assertion();
                let theorem = self.by(
                    rule,
                    &[],
                    &post.substitute(&statement.assignment()?).and(&statement.guard),
                    &command,
                    &post,
                )?;
                self.conseq(&theorem, Some(pre), None).or(Some(theorem))
            }
            Rule::Forward => {
                let named = statement
                    .targets
                    .iter()
                    .filter(|x| x.ty() == Type::Int)
                    .map(|x| x.equals(&Term::int(0)));
                let pre = if self.chance(50) { pre.and(&Term::all(named)) } else { pre.clone() };
                let post = strongest_post(&pre, statement).map_or(appended, |(post, _)| post);
                self.by(rule, &[], &pre, &command, &post)
            }
            Rule::Spec if self.chance(50) => {
                let post = self.anything().and(&self.formula());
                self.by(rule, &[], pre, &command, &post)
            }
            _ => self.by(rule, &[], pre, &command, &appended),
        }
    }

    fn compound(&mut self, rule: Rule, pre: &Assertion, depth: u32) -> Option<Theorem> {
        match rule {
            Rule::If => self.conditional(pre, depth),
            Rule::While | Rule::WhileStar => self.repeat(rule, pre, depth),
            Rule::Frame => {
                let (start, frame) = (
                    if self.chance(50) { pre.clone() } else { pre.with_trace(&Trace::epsilon()) },
                    self.trace(),
                );
                let premise = self.prove(&start, depth)?;
                let Judgement { pre, command, post, .. } = premise.judgement();
                self.by(
                    rule,
                    &[&premise],
                    &pre.with_trace(&frame.then(&pre.trace)),
                    command,
                    &post.with_trace(&frame.then(&post.trace)),
                )
            }
            Rule::Ghost => self.ghost(pre, depth),
            Rule::Local => self.local(pre, depth),
            Rule::Constancy => {
                let (premise, kept) = (self.prove(pre, depth)?, self.formula());
                let Judgement { pre, command, post, .. } = premise.judgement();
                self.by(rule, &[&premise], &pre.and(&kept), command, &post.and(&kept))
            }
            Rule::Conj | Rule::Disj => self.both(rule, pre),
            _ => {
                let first = self.prove(pre, depth)?;
                let second = self.prove(&first.judgement().post, depth)?;
                let (a, b) = (first.judgement(), second.judgement());
                let commands = if self.chance(10) {
                    [&b.command, &a.command]
                } else {
                    [&a.command, &b.command]
                };
                self.by(
                    Rule::Seq,
                    &[&first, &second],
                    &a.pre,
                    &Command::seq(commands.map(Command::clone).to_vec()),
                    &b.post,
                )
            }
        }
    }

    fn conditional(&mut self, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let test = self.test();
        let (then, otherwise) = (
            self.prove(&pre.and(&may(&test, true)), depth)?,
            self.prove(&pre.and(&may(&test, false)), depth)?,
        );
        let (a, b) = (then.judgement().clone(), otherwise.judgement().clone());
        let either =
            Trace::choice([a.post.trace.when(&a.post.formula), b.post.trace.when(&b.post.formula)]);
        let post = if self.chance(15) {
            a.post.clone()
        } else {
            Assertion::new(&a.post.formula.or(&b.post.formula), &either)
        };
        let then = self.conseq(&then, None, Some(&post)).unwrap_or(then);
        let otherwise = self.conseq(&otherwise, None, Some(&post)).unwrap_or(otherwise);
        let mut branches = [a.command, b.command];
        if self.chance(15) {
            branches[self.generator.random.usize(..2)] = self.statement();
        }
        let [first, second] = branches;
        let command =
            node(Kind::If(Conditional { test, then: first, otherwise: second, has_else: true }));
        self.by(Rule::If, &[&then, &otherwise], pre, &command, &post)
    }

    fn repeat(&mut self, rule: Rule, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let (test, weak) = (self.test(), self.anything().and(&pre.formula));
        let invariant = self.generator.one_of(&[pre.clone(), weak, self.anything()]);
        let invariant = if rule == Rule::WhileStar {
            invariant.with_trace(&Trace::epsilon())
        } else {
            invariant
        };
        let body = self.prove(&invariant.and(&may(&test, true)), depth)?;
        let kept = if rule == Rule::WhileStar {
            invariant.with_trace(&body.judgement().post.trace)
        } else {
            invariant.clone()
        };
        let body = self.conseq(&body, None, Some(&kept)).unwrap_or(body);
        let post = kept.and(&may(&test, false)).with_trace(&if rule == Rule::WhileStar {
            kept.trace.star()
        } else {
            kept.trace.clone()
        });
        let inner =
            if self.chance(8) { self.statement() } else { body.judgement().command.clone() };
        self.by(rule, &[&body], &invariant, &node(Kind::While(Loop::new(test, inner))), &post)
    }

    /// The second premise is mostly about the same statement and the same traces.
    fn both(&mut self, rule: Rule, pre: &Assertion) -> Option<Theorem> {
        let first = self.prove(pre, 0)?;
        let first = if self.chance(70) {
            self.conseq(&first, None, Some(&self.anything().and(&first.judgement().post.formula)))?
        } else {
            first
        };
        let a = first.judgement().clone();
        let command = if self.chance(10) { self.statement() } else { a.command.clone() };
        let second = (0..4).find_map(|_| {
            let (pre, post) = (self.formula().and(&command.statement()?.guard), self.formula());
            self.by(
                Rule::Spec,
                &[],
                &a.pre.with_formula(&pre),
                &command,
                &self.anything().and(&post.or(&pre)),
            )
        })?;
        let b = second.judgement();
        let join = if (rule == Rule::Conj) != self.chance(10) { Term::and } else { Term::or };
        let (pre, post) =
            (join(&a.pre.formula, &b.pre.formula), join(&a.post.formula, &b.post.formula));
        self.by(
            rule,
            &[&first, &second],
            &a.pre.with_formula(&pre),
            &a.command,
            &a.post.with_formula(&post),
        )
    }

    /// An assignment, and then a theorem about what follows it.
    fn assigned_first(&mut self, target: &Var, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let statement = Statement::assign(vec![target.clone()], vec![Term::int(1)]);
        let (post, _) = strongest_post(pre, &statement).ok()?;
        let first = self.by(Rule::Forward, &[], pre, &node(Kind::Statement(statement)), &post)?;
        let second = self.prove(&post, depth)?;
        let Judgement { command, post, .. } = second.judgement();
        let whole = Command::seq(vec![first.judgement().command.clone(), command.clone()]);
        let both = self.by(Rule::Seq, &[&first, &second], pre, &whole, post)?;
        let others = post
            .formula
            .conjuncts()
            .into_iter()
            .filter(|c| !c.mentions(std::slice::from_ref(target)));
        if self.chance(80) {
            self.conseq(&both, None, Some(&post.with_formula(&Term::all(others))))
        } else {
            Some(both)
        }
    }

    fn variable(&mut self, names: &[&str]) -> Option<Var> {
        Var::of(&expression(self.oracle.module, self.generator.one_of(names)))
    }

    /// The postcondition may still mention the block's variable.
    fn local(&mut self, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let variable = self.variable(&["x", "y"])?;
        let premise = self.assigned_first(&variable, pre, depth)?;
        let Judgement { command, post, .. } = premise.judgement();
        let [start, body] = command.kind().parts()[..] else { return None };
        let block = node(Kind::Local(Block { variable, start: start.clone(), body: body.clone() }));
        self.by(Rule::Local, &[&premise], pre, &block, post)
    }

    /// Erases a first assignment, which may be to a variable that matters.
    fn ghost(&mut self, pre: &Assertion, depth: u32) -> Option<Theorem> {
        let ghost = self.variable(&["ghost", "ghost", "x", "y"])?;
        let premise = self.assigned_first(&ghost, pre, depth)?;
        let Judgement { command, post, .. } = premise.judgement();
        self.by(Rule::Ghost, &[&premise], pre, command.kind().parts().get(1)?, post)
    }
}

#[test]
fn no_run_refutes_what_the_kernel_accepts() {
    let mut tally = BTreeMap::new();
    rounds(12, |generator, solver| {
        let declare = |at| {
            let (formula, trace, statement) = (
                generator.formula(at as u32 % 3),
                generator.trace(at as u32 % 3),
                generator.statement(),
            );
            let test = generator.test();
            format!(
                "pred F{at} = {formula}\ntrace T{at} = {trace}\n\
                program S{at} = {statement}\nprogram L{at} = while {test} do skip end\n"
            )
        };
        let module = checked(
            &format!(
                "{DECLARATIONS}trace Any = (a | b)*\n{}",
                (0..POOL_SIZE).map(declare).collect::<String>()
            ),
            solver,
        )
        .module;
        solver.timeout = super::SHORT_TIMEOUT;
        let functions = solver.functions().clone();
        let oracle = Oracle { module: &module, functions: &functions, exhaustive: false };
        let mut prover = RandomProver { generator, solver, oracle, tally: &mut tally };
        for attempt in 0..56 {
            let pre = if attempt % 4 == 0 {
                prover.anything().with_trace(&Trace::epsilon())
            } else {
                prover.assertion()
            };
            prover.prove(&pre, 1 + u32::from(attempt % 8 == 0));
        }
    });
    println!("rejected and accepted: {tally:?}");
    for rule in Rule::ALL {
        assert!(
            tally[&rule].iter().all(|&count| count >= 20),
            "{rule:?} is rejected and accepted {:?} times",
            tally[&rule]
        );
    }
}

#[test]
fn a_step_is_no_better_than_its_premises() {
    rounds(1, |_, solver| {
        let nothing = Assertion::new(&Term::bool(true), &Trace::epsilon());
        let judgement = Judgement::new(&nothing, &Command::skip(Default::default()), &nothing);
        let premise = Theorem::unproved(judgement.clone(), Status::Open);
        let (theorem, faults) = Theorem::by(
            Rule::Conseq,
            None,
            &[&premise],
            judgement,
            &Environment::default().theory(),
            solver,
        );
        assert!(faults.is_empty() && theorem.basis().status() == Status::Open);
    });
}
