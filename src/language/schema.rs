//! One use of a file's own rule. The rule's figure is a pattern: matching it against the step gives
//! each parameter a value, and the values are then put into the rule's proof.

use super::notation::{self, is_entailment, map_own_terms, unknown_program};
use super::print::Printer;
use super::resolve::{OwnRule, Placeholder, Proof, Stated};
use crate::trusted::kernel::Argument;
use crate::trusted::logic::{
    Assertion, Command, Has, Judgement, Kind, Map, Name, Op, Role, Substitution, Term, Trace, Type,
    Var, defined,
};

pub struct Values<'r> {
    rule: &'r OwnRule,
    /// By the term that stands for the parameter in the rule.
    terms: Map<Term, Term>,
    programs: Map<Name, Command>,
    instances: Map<Term, Term>,
}

/// Why the rule cannot be used with these values.
pub enum Misuse {
    Unread(Name),
    Shared { parameter: Name, variable: Var },
    Aborts { parameter: Name, value: Term },
    Chooses(Name),
    Guarded(Name),
}

/// Where a parameter may stand for its value to be read.
#[derive(Clone, Copy, PartialEq)]
enum MatchDepth {
    Alone,
    /// Also as an operand, such as the limit of a `for` loop.
    Inside,
}

impl<'r> Values<'r> {
    /// `premises` has None for a hole. The first place where a parameter stands gives it its value.
    pub fn read(
        rule: &'r OwnRule,
        premises: &[Option<&Judgement>],
        conclusion: &Judgement,
    ) -> Values<'r> {
        let mut values = Values {
            rule,
            terms: Map::default(),
            programs: Map::default(),
            instances: Map::default(),
        };
        let mut pairs: Vec<(&Judgement, &Judgement)> = rule
            .cited()
            .zip(premises)
            .filter_map(|(pattern, found)| Some((pattern, (*found)?)))
            .collect();
        pairs.push((&rule.proof.goal.judgement, conclusion));
        for (pattern, found) in &pairs {
            if let Some(name) = unknown_program(&notation::unit(&pattern.command)) {
                values.programs.entry(name.clone()).or_insert_with(|| found.command.clone());
            }
        }
        for depth in [MatchDepth::Alone, MatchDepth::Inside] {
            for (pattern, found) in &pairs {
                values.read_command(&pattern.command, &found.command, depth);
                for (pattern, found) in [(&pattern.pre, &found.pre), (&pattern.post, &found.post)] {
                    values.read_term(&pattern.formula, &found.formula, depth);
                    values.read_term(pattern.trace.term(), found.trace.term(), depth);
                }
            }
        }
        values
    }

    fn read_term(&mut self, pattern: &Term, found: &Term, depth: MatchDepth) {
        if self
            .rule
            .parameters
            .iter()
            .any(|parameter| parameter.placeholder.term() == Some(pattern))
        {
            let fits = found.ty() == pattern.ty() && found.loose() == 0;
            if fits
                && (Var::of(pattern).is_none()
                    || Var::of(found).is_some_and(|x| x.role() == Role::Program))
            {
                self.terms.entry(pattern.clone()).or_insert_with(|| found.clone());
            }
        } else if let (Op::Not, [negated]) = (pattern.op(), pattern.args()) {
            self.read_term(negated, &found.not(), depth);
        } else if depth == MatchDepth::Inside
            && pattern.op() == found.op()
            && pattern.args().len() == found.args().len()
        {
            for (pattern, found) in pattern.args().iter().zip(found.args()) {
                self.read_term(pattern, found, depth);
            }
        }
    }

    fn read_command(&mut self, pattern: &Command, found: &Command, depth: MatchDepth) {
        if let Some(name) = unknown_program(pattern) {
            self.programs.entry(name.clone()).or_insert_with(|| found.clone());
            return;
        }
        let (patterns, units) = (notation::units(pattern), notation::units(found));
        if let ([pattern], [found]) = (&patterns[..], &units[..])
            && unknown_program(pattern).is_none()
        {
            return self.read_unit(pattern, found, depth);
        }
        // The user's own grouping tells best where one program ends and the next starts.
        if let (Kind::Seq(patterns), Kind::Seq(parts)) = (pattern.kind(), found.kind())
            && patterns.len() == parts.len()
            && patterns.iter().zip(parts).all(|(pattern, part)| self.has_room(pattern, part))
        {
            return patterns
                .iter()
                .zip(parts)
                .for_each(|(pattern, part)| self.read_command(pattern, part, depth));
        }
        let mut spare = units
            .len()
            .saturating_sub(patterns.iter().map(|pattern| self.length(pattern).unwrap_or(1)).sum());
        let mut rest = &units[..];
        for pattern in &patterns {
            let length = self.length(pattern).unwrap_or_else(|| 1 + std::mem::take(&mut spare));
            let Some(share) = rest.split_off(..length) else { return };
            self.read_command(pattern, &Command::seq(share.to_vec()), depth);
        }
    }

    /// How many units the pattern comes to, unless that depends on a program that has no value yet.
    fn length(&self, pattern: &Command) -> Option<usize> {
        let of_unit = |unit: &Command| match unknown_program(unit) {
            Some(name) => self.programs.get(name).map(|value| notation::units(value).len()),
            None => Some(1),
        };
        notation::units(pattern).iter().map(of_unit).sum()
    }

    fn has_room(&self, pattern: &Command, part: &Command) -> bool {
        let units = notation::units(part).len();
        self.length(pattern).map_or(units > 0, |length| length == units)
    }

    fn read_unit(&mut self, pattern: &Command, found: &Command, depth: MatchDepth) {
        if let (Some(patterns), Some(branches)) =
            (notation::branches(pattern), notation::branches(found))
        {
            for (pattern, found) in patterns.iter().zip(&branches) {
                self.read_term(&pattern.guard, &found.guard, depth);
                self.read_command(&pattern.body, &found.body, depth);
            }
            return;
        }
        let terms: Vec<(&Term, &Term)> = match (pattern.kind(), found.kind()) {
            (Kind::If(a), Kind::If(b)) => vec![(&a.test, &b.test)],
            (Kind::While(a), Kind::While(b)) => vec![(&a.test, &b.test)],
            (Kind::Local(_), Kind::Local(_)) => Vec::new(),
            (Kind::Statement(a), Kind::Statement(b)) => {
                let targets = a.targets.iter().zip(&b.targets).map(|(x, y)| (&**x, &**y));
                targets
                    .chain(a.arguments().iter().zip(b.arguments()))
                    .chain(a.terms().into_iter().zip(b.terms()))
                    .collect()
            }
            _ => return,
        };
        for (pattern, found) in terms {
            self.read_term(pattern, found, depth);
        }
        for (pattern, found) in pattern.kind().parts().into_iter().zip(found.kind().parts()) {
            self.read_command(pattern, found, depth);
        }
    }

    pub fn misuse(&self) -> Option<Misuse> {
        let mut taken = self.rule.named.clone();
        for parameter in &self.rule.parameters {
            let name = parameter.name.clone();
            let value = match &parameter.placeholder {
                Placeholder::Program(_) if self.programs.contains_key(&name) => continue,
                placeholder => placeholder.term().and_then(|term| self.terms.get(term)),
            };
            let Some(value) = value else { return Some(Misuse::Unread(name)) };
            match &parameter.placeholder {
                Placeholder::Variable(_) => {
                    let variable = Var::of(value)?;
                    if taken.contains(&variable) {
                        return Some(Misuse::Shared { parameter: name, variable });
                    }
                    taken.push(variable);
                }
                _ if value.has(Has::Either) => return Some(Misuse::Chooses(name)),
                _ if value.has(Has::Guard) => return Some(Misuse::Guarded(name)),
                _ if value.ty() == Type::Int && !defined(value).is_true() => {
                    return Some(Misuse::Aborts { parameter: name, value: value.clone() });
                }
                _ => {}
            }
        }
        None
    }

    /// Each parameter that has a value, and that value.
    pub fn shown(&self, printer: Printer) -> Vec<(Name, String)> {
        let mut rows = Vec::new();
        for parameter in &self.rule.parameters {
            let text = match parameter.placeholder.term() {
                Some(term) => self.terms.get(term).map(|value| printer.term(value)),
                None => self.programs.get(&parameter.name).map(|value| printer.command(value)),
            };
            rows.extend(text.map(|text| (parameter.name.clone(), text)));
        }
        rows
    }

    pub fn term(&mut self, pattern: &Term) -> Term {
        if let Some(known) = self.terms.get(pattern).or_else(|| self.instances.get(pattern)) {
            return known.clone();
        }
        let args: Vec<Term> = pattern.args().iter().map(|arg| self.term(arg)).collect();
        let applied = self
            .terms
            .iter()
            .find(|(term, _)| term.function().is_some() && term.op() == pattern.op());
        let instance = match (Var::of(pattern), applied) {
            (Some(x), _) if x.role() == Role::Primed => {
                Var::of(&self.term(&x.with_role(Role::Program))).map(|x| x.primed())
            }
            (_, Some((_, value))) => Some(value.substitute(&self.state_as(&args))),
            _ => None,
        };
        // A value that does not fit here is a misuse, which is reported by itself.
        let instance = instance.or_else(|| Term::checked(pattern.op().clone(), args));
        let instance = instance.unwrap_or_else(|| pattern.clone());
        self.instances.insert(pattern.clone(), instance.clone());
        instance
    }

    /// A formula parameter is a function of all variables. Pairs each actual variable with its
    /// argument.
    fn state_as(&self, arguments: &[Term]) -> Substitution {
        let mut pairs: Vec<(Var, Term)> = Vec::new();
        // The `var` parameters come last in the state, and take the places of their values.
        for (formal, argument) in self.rule.state.iter().zip(arguments) {
            let actual = self.terms.get(formal).and_then(Var::of).unwrap_or_else(|| formal.clone());
            pairs.retain(|(earlier, _)| *earlier != actual);
            pairs.push((actual, argument.clone()));
        }
        Substitution(pairs)
    }

    fn trace(&mut self, pattern: &Trace) -> Trace {
        Trace::of(&self.term(pattern.term())).expect("a trace's value is a trace")
    }

    fn assertion(&mut self, pattern: &Assertion) -> Assertion {
        Assertion { formula: self.term(&pattern.formula), trace: self.trace(&pattern.trace) }
    }

    fn command(&mut self, pattern: &Command) -> Command {
        pattern.rewrite(&mut |command| match unknown_program(command) {
            Some(name) => self.programs.get(name).cloned(),
            None => Some(map_own_terms(command, &mut |term| self.term(term))),
        })
    }

    pub fn judgement(&mut self, pattern: &Judgement) -> Judgement {
        let command = if is_entailment(pattern) {
            pattern.command.clone()
        } else {
            self.command(&pattern.command)
        };
        Judgement {
            pre: self.assertion(&pattern.pre),
            command,
            post: self.assertion(&pattern.post),
            ..*pattern
        }
    }

    pub fn proof(&mut self, pattern: &Proof) -> Proof {
        let mut proof = pattern.clone();
        proof.goal = Stated { judgement: self.judgement(&proof.goal.judgement), ..proof.goal };
        for step in &mut proof.steps {
            step.stated.judgement = self.judgement(&step.stated.judgement);
            step.argument = step.argument.as_ref().map(|argument| match argument {
                Argument::Frame(frame) => Argument::Frame(self.trace(frame)),
                Argument::Variant(variant) => {
                    Argument::Variant(variant.iter().map(|part| self.term(part)).collect())
                }
            });
        }
        proof
    }
}
