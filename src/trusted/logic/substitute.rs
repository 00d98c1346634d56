//! Substitution, and putting quantifiers on and taking them off.

use super::{Map, Op, Role, Term, Var};

/// Replaces variables by terms, all at once.
#[derive(Clone, Default)]
pub struct Substitution(pub Vec<(Var, Term)>);

impl Substitution {
    pub fn of(variables: &[Var], values: &[Term]) -> Substitution {
        Substitution(variables.iter().cloned().zip(values.iter().cloned()).collect())
    }

    /// Gives each variable another role: `x` becomes `x'` or `old(x)`.
    pub fn to_role(variables: &[Var], role: Role) -> Substitution {
        Substitution(variables.iter().map(|x| (x.clone(), x.with_role(role).term())).collect())
    }

    /// This substitution, and at the same time `x` for each `x'`.
    pub fn and_unprime(&self, variables: &[Var]) -> Substitution {
        let unprime = variables.iter().map(|x| (x.with_role(Role::Primed), x.term()));
        Substitution(self.0.iter().cloned().chain(unprime).collect())
    }
}

impl Term {
    pub fn substitute(&self, substitution: &Substitution) -> Term {
        let filter =
            substitution.0.iter().fold(0, |bits, (variable, _)| bits | variable.variable_filter());
        if self.variable_filter() & filter == 0 {
            return self.clone();
        }
        let values: Map<&Term, &Term> =
            substitution.0.iter().map(|(variable, value)| (&**variable, value)).collect();
        self.rewrite(&mut |term, depth| match values.get(term) {
            Some(value) => Some(value.under_quantifiers(depth)),
            None => (term.variable_filter() & filter == 0).then(|| term.clone()),
        })
    }

    pub fn prime(&self, variables: &[Var]) -> Term {
        self.substitute(&Substitution::to_role(variables, Role::Primed))
    }

    /// This conjunction without the given conjuncts. A part that has none of them keeps its shape.
    pub fn without(&self, conjuncts: &[Term]) -> Term {
        let may_hold_one = |term: &Term| {
            conjuncts.iter().any(|c| c.variable_filter() & !term.variable_filter() == 0)
        };
        if conjuncts.contains(self) {
            Term::bool(true)
        } else if *self.op() == Op::And && may_hold_one(self) {
            Term::all(self.args().iter().map(|operand| operand.without(conjuncts)))
        } else {
            self.clone()
        }
    }

    pub fn forall(variable: &Var, body: &Term) -> Term {
        Term::new(Op::Forall(variable.name().clone(), variable.ty()), [body.bind(variable)])
    }

    pub fn exists(variable: &Var, body: &Term) -> Term {
        Term::new(Op::Exists(variable.name().clone(), variable.ty()), [body.bind(variable)])
    }

    fn bind(&self, variable: &Var) -> Term {
        self.rewrite(&mut |term, depth| match term.variable_filter() & variable.variable_filter() {
            0 => Some(term.clone()),
            _ => (*term == **variable).then(|| Term::new(Op::Bound(depth, term.ty()), [])),
        })
    }

    /// Takes a closed quantifier off: gives a fresh variable, and the body with that variable for
    /// the bound one.
    pub fn open(&self) -> Option<(Var, Term)> {
        let (Op::Forall(name, ty) | Op::Exists(name, ty)) = self.op() else { return None };
        let witness = Var::fresh(name, *ty, Role::Witness);
        let body = self.args()[0].rewrite(&mut |term, depth| match term.op() {
            _ if term.loose() <= depth => Some(term.clone()),
            Op::Bound(..) => Some(witness.term()),
            _ => None,
        });
        Some((witness, body))
    }

    /// The same term, moved under `count` more quantifiers.
    fn under_quantifiers(&self, count: u32) -> Term {
        if count == 0 || self.loose() == 0 {
            return self.clone();
        }
        self.rewrite(&mut |term, depth| match term.op() {
            _ if term.loose() <= depth => Some(term.clone()),
            Op::Bound(index, ty) => Some(Term::new(Op::Bound(index + count, *ty), [])),
            _ => None,
        })
    }

    /// Replaces the outermost subterms for which `rule` gives a term. `rule` also gets the number
    /// of quantifiers above the subterm.
    pub fn rewrite(&self, rule: &mut dyn FnMut(&Term, u32) -> Option<Term>) -> Term {
        self.rewrite_at(0, rule, &mut Map::default())
    }

    fn rewrite_at(
        &self,
        depth: u32,
        rule: &mut dyn FnMut(&Term, u32) -> Option<Term>,
        done: &mut Map<(u32, u32), Term>,
    ) -> Term {
        if let Some(known) = done.get(&(self.id(), depth)) {
            return known.clone();
        }
        let result = rule(self, depth).unwrap_or_else(|| {
            let inner = depth + u32::from(self.op().is_quantifier());
            self.with_args(
                self.args().iter().map(|arg| arg.rewrite_at(inner, rule, done)).collect(),
            )
        });
        if !self.args().is_empty() {
            done.insert((self.id(), depth), result.clone());
        }
        result
    }

    pub fn with_args(&self, args: Vec<Term>) -> Term {
        if args == self.args() { self.clone() } else { Term::new(self.op().clone(), args) }
    }
}
