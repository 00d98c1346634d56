//! Symbolic states. Each stands for a set of the program's states: it has a value for each variable
//! in terms of unknowns, and a path condition on those unknowns.
//!
//! Values are folded to literals where they can be, and what no longer matters is dropped. So most
//! tests need no solver, and paths that differ only in their past end in equal states.

use crate::semantics::{self, Evaluator, Value};
use crate::trusted::logic::{Functions, Has, Map, Op, Set, Substitution, Term, Var};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct SymbolicState {
    /// Sorted, so that equal states look alike.
    values: Vec<(Var, Term)>,
    known: Vec<Term>,
}

/// What gives terms their meaning, beside the state.
pub struct Background {
    pub functions: std::rc::Rc<Functions>,
    /// The constants that an axiom or a function mentions. What is known of these always matters.
    pub constants: Set<Var>,
}

/// The unknown that the formula gives a literal value, and that value.
fn fixed_value(formula: &Term) -> Option<(Var, Term)> {
    match (formula.op(), formula.args()) {
        (Op::Not, [flag]) => Some((Var::of(flag)?, Term::bool(false))),
        (Op::Eq | Op::Iff, [unknown, value] | [value, unknown]) if value.is_literal() => {
            Some((Var::of(unknown)?, value.clone()))
        }
        _ => Some((Var::of(formula)?, Term::bool(true))),
    }
}

/// Adds every variable that shares a formula with one of `variables`, transitively.
pub fn add_related(variables: &mut Set<Var>, formulas: &[Term]) {
    let mut neighbours: Map<Var, Vec<usize>> = Map::default();
    let mut mentioned: Vec<Vec<Var>> = formulas.iter().map(Term::variables).collect();
    for (at, own) in mentioned.iter().enumerate() {
        for x in own {
            neighbours.entry(x.clone()).or_default().push(at);
        }
    }
    let mut pending: Vec<Var> = variables.iter().cloned().collect();
    while let Some(x) = pending.pop() {
        for at in neighbours.remove(&x).unwrap_or_default() {
            variables.extend(mentioned[at].iter().cloned());
            pending.append(&mut mentioned[at]);
        }
    }
}

impl Background {
    /// Whether the formula can constrain the variables, perhaps through a function or an axiom.
    pub fn is_relevant(&self, formula: &Term, variables: &Set<Var>) -> bool {
        let own = formula.variables();
        let matters = |x: &Var| variables.contains(x) || self.constants.contains(x);
        formula.has(Has::Function) || own.is_empty() || own.iter().any(matters)
    }

    /// Substitutes the values into the term, and folds its constant parts.
    fn folded(&self, term: &Term, values: &[(Var, Term)]) -> Term {
        self.fold(term, values, &mut Map::default())
    }

    fn fold(&self, term: &Term, values: &[(Var, Term)], done: &mut Map<Term, Term>) -> Term {
        match term.op() {
            Op::Int(number, _) => return Term::int(number.clone()),
            Op::Var(_) => {
                let found = values.iter().find(|(x, _)| **x == *term);
                return found.map_or(term, |(_, value)| value).clone();
            }
            _ if term.args().is_empty() => return term.clone(),
            _ if let Some(known) = done.get(term) => return known.clone(),
            _ => {}
        }
        let args: Vec<Term> = term.args().iter().map(|arg| self.fold(arg, values, done)).collect();
        let result = match (term.op(), &args[..]) {
            (op @ (Op::And | Op::Or), _) => Term::join(op.clone(), args),
            (Op::Not, [a]) => a.not(),
            (Op::Implies, [a, b]) if a.is_literal() || b.is_literal() => a.not().or(b),
            (Op::Ite, [test, a, _]) if test.is_true() => a.clone(),
            (Op::Ite, [test, _, b]) if test.is_false() => b.clone(),
            _ if args.iter().all(Term::is_literal) => self.evaluated(term.with_args(args)),
            _ => term.with_args(args),
        };
        done.insert(term.clone(), result.clone());
        result
    }

    fn evaluated(&self, term: Term) -> Term {
        if term.function().is_some() && !self.constants.is_empty() {
            return term;
        }
        let no_state = semantics::State::default();
        let mut evaluator = Evaluator::new(&self.functions, &no_state);
        match evaluator.value(&term) {
            _ if !evaluator.unknowns.is_empty() => term,
            Ok(Value::Int(number)) => Term::int(number),
            Ok(Value::Bool(truth)) => Term::bool(truth),
            _ => term,
        }
    }
}

impl SymbolicState {
    /// The state with these values, and no path condition.
    pub fn new(Substitution(mut values): Substitution) -> SymbolicState {
        values.sort_by_key(|(x, _)| x.id());
        SymbolicState { values, known: Vec::new() }
    }

    pub fn known(&self) -> Term {
        Term::all(self.known.iter().cloned())
    }

    /// A formula over the variables, and the unknowns, that describes these states.
    pub fn formula(&self) -> Term {
        let changed = self.values.iter().filter(|(x, value)| **x != *value);
        self.known().and(&Term::all(changed.map(|(x, value)| x.equals(value))))
    }

    pub fn has_values_for(&self, formula: &Term) -> bool {
        formula.variables().iter().all(|x| self.values.iter().any(|(y, _)| x == y))
    }

    pub fn value(&self, expression: &Term, background: &Background) -> Term {
        background.folded(expression, &self.values)
    }

    pub fn assign(&mut self, assignment: &Substitution, background: &Background) {
        let new: Vec<_> =
            assignment.0.iter().map(|(x, e)| (x.clone(), self.value(e, background))).collect();
        self.values.retain(|(x, _)| new.iter().all(|(target, _)| target != x));
        self.values.extend(new);
        self.values.sort_by_key(|(x, _)| x.id());
    }

    /// Adds the formula to the path condition. None if folding alone shows that to be false.
    pub fn with(&self, formula: &Term, background: &Background) -> Option<SymbolicState> {
        let mut pending = self.value(formula, background).conjuncts();
        if pending.iter().any(Term::is_false) {
            return None;
        }
        let mut state = self.clone();
        while let Some((unknown, value)) = pending.iter().find_map(fixed_value) {
            let fixed = [(unknown.clone(), value.clone())];
            let fold_in = |term: &Term| background.folded(term, &fixed);
            pending = Term::all(pending.iter().map(fold_in)).conjuncts();
            state.known = Term::all(state.known.iter().map(fold_in)).conjuncts();
            state.values.iter_mut().for_each(|(_, value)| *value = fold_in(value));
            if background.constants.contains(&unknown) {
                state.known.push(unknown.equals(&value));
            }
        }
        state.known = Term::all(state.known.into_iter().chain(pending)).conjuncts();
        (!state.known.iter().any(Term::is_false)).then_some(state)
    }

    /// Forgets all but the `live` variables, and the conditions that constrain those.
    pub fn keep(&mut self, live: &Set<Var>, background: &Background) {
        self.values.retain(|(x, _)| live.contains(x));
        if self.known.is_empty() {
            return;
        }
        let with_functions = self.known.iter().filter(|formula| formula.has(Has::Function));
        let roots = self.values.iter().map(|(_, value)| value).chain(with_functions);
        let mut relevant: Set<Var> = roots.flat_map(Term::variables).collect();
        relevant.extend(background.constants.iter().cloned());
        add_related(&mut relevant, &self.known);
        self.known.retain(|formula| background.is_relevant(formula, &relevant));
    }

    /// One state that includes all of these: it has what they agree on.
    pub fn covering(first: &SymbolicState, others: &[&SymbolicState]) -> SymbolicState {
        let mut state = first.clone();
        state.known.retain(|formula| others.iter().all(|other| other.known.contains(formula)));
        for entry in &mut state.values {
            if !others.iter().all(|other| other.values.contains(entry)) {
                entry.1 = super::instructions::unknown_like(&entry.0);
            }
        }
        state
    }
}
