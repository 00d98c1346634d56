//! Ghost variables, in which Auto saves the values that the program overwrites. What is known of an
//! old value is then said of its ghost, where a strongest postcondition would need an `exists`.

use super::point::Point;
use super::{Auto, internal_site};
use crate::prove::StepId;
use crate::text::Span;
use crate::trusted::kernel::{Rule, equation};
use crate::trusted::logic::{Assertion, Command, Kind, Role, Statement, Substitution, Term, Var};
use std::slice;

/// A larger expression for a variable's value gets a ghost of its own, so that it is not copied.
const SMALL_VALUE: u32 = 5;

/// A ghost for each of some variables.
pub struct Ghosts {
    pub variables: Vec<Var>,
    pub ghosts: Vec<Var>,
}

fn terms(variables: &[Var]) -> Vec<Term> {
    variables.iter().map(Var::term).collect()
}

pub fn assignment(targets: Vec<Var>, values: Vec<Term>, span: Span) -> Command {
    Command::new(Kind::Statement(Statement::assign(targets, values)), span)
}

fn conjuncts_about(formula: &Term, variables: &[Var]) -> Vec<Term> {
    formula.conjuncts().into_iter().filter(|conjunct| conjunct.mentions(variables)).collect()
}

impl Ghosts {
    pub fn of(variables: Vec<Var>) -> Ghosts {
        let ghosts =
            variables.iter().map(|x| Var::fresh(x.name(), x.ty(), Role::Program)).collect();
        Ghosts { variables, ghosts }
    }

    /// The substitution that replaces each variable by its ghost.
    pub fn names(&self) -> Substitution {
        Substitution::of(&self.variables, &terms(&self.ghosts))
    }

    /// The substitution that replaces each ghost by its variable.
    pub fn values(&self) -> Substitution {
        Substitution::of(&self.ghosts, &terms(&self.variables))
    }

    pub fn mentioned_in(self, assertion: &Assertion) -> Ghosts {
        let pairs = self.variables.into_iter().zip(self.ghosts);
        let (variables, ghosts) =
            pairs.filter(|(_, ghost)| assertion.mentions(slice::from_ref(ghost))).unzip();
        Ghosts { variables, ghosts }
    }

    /// The command that gives each ghost its variable's value.
    pub fn saving(&self, span: Span) -> Command {
        assignment(self.ghosts.clone(), terms(&self.variables), span)
    }

    /// The formula that says that each variable equals its ghost.
    pub fn equations(&self) -> Term {
        Term::all(self.variables.iter().zip(&self.ghosts).map(|(x, ghost)| x.equals(ghost)))
    }
}

impl Auto<'_, '_, '_> {
    /// Saves in ghosts the statement's targets whose old values matter and have no small equation.
    /// Forward needs an equation for each.
    pub fn save_overwritten(&mut self, statement: &Statement, span: Span, point: &mut Point) {
        if statement.targets.is_empty() || point.known.formula.is_false() {
            return;
        }
        let (conjuncts, mut unnamed) = (point.known.formula.conjuncts(), Vec::new());
        for x in &statement.targets {
            let this = slice::from_ref(x);
            let matters = point.known.mentions(this)
                || statement.terms().iter().any(|term| term.mentions(this));
            let value = equation(&conjuncts, x, &statement.targets).map(|(_, value)| value);
            if matters && value.is_none_or(|value| value.size() > SMALL_VALUE) {
                unnamed.push(x.clone());
            }
        }
        if !unnamed.is_empty() {
            self.advance(&Ghosts::of(unnamed).saving(span), point);
        }
    }

    /// Rewrites what is known so that the `changed` variables stand only in equations, with the
    /// help of ghosts. Returns the other conjuncts, which stay true while those variables change.
    pub fn isolate(&mut self, changed: &[Var], span: Span, point: &mut Point) -> Term {
        let mut others = conjuncts_about(&point.known.formula, changed);
        let (conjuncts, mut values) = (others.clone(), Substitution::default());
        for x in changed {
            if let Some((equation, value)) = equation(&conjuncts, x, changed) {
                others.retain(|other| *other != equation);
                values.0.push((x.clone(), value));
            }
        }
        let others = point.known.with_formula(&Term::all(others));
        let is_constrained = |x: &&Var| others.mentions(slice::from_ref(x));
        let constrained = Ghosts::of(changed.iter().filter(is_constrained).cloned().collect());
        if !constrained.variables.is_empty() {
            let renamed =
                point.known.substitute(&constrained.names()).and(&constrained.equations());
            let step = self.save(&constrained, &point.known, &renamed, span);
            point.history.overwrite(&[], &constrained.names());
            self.append_step(point, step);
        }
        point.history.overwrite(&[], &values);
        point.known.formula.without(&conjuncts_about(&point.known.formula, changed))
    }

    /// Proves that saving the variables in their ghosts leads from `pre` to `post`.
    pub fn save(
        &mut self,
        ghosts: &Ghosts,
        pre: &Assertion,
        post: &Assertion,
        span: Span,
    ) -> StepId {
        let weakest = post.substitute(&ghosts.values());
        let (saving, site) = (ghosts.saving(span), internal_site(span));
        let step = self.step(Rule::Assign, Vec::new(), &weakest, &saving, post, site.clone());
        self.builder.conseq(step, Some(pre), None, &site)
    }
}
