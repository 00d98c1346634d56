//! Prints formulas and traces, with as few parentheses as are needed.

use super::{Category, Printing};
use crate::language::library;
use crate::language::resolve::{Schematic, Space, Spelling};
use crate::trusted::logic::{Name, Op, Role, Term, Type, Var};
use num_bigint::BigInt;
use num_traits::Signed;

/// How tightly a form binds. Among traces, a choice is `Open`, `&` and `-` are a `Sum`, and a
/// concatenation is a `Product`.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Open,
    Iff,
    Implies,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Negation,
    Power,
    Atom,
}

/// A term with at most this many symbols is abbreviated only if that is no longer.
const SMALL: u32 = 12;

/// An infix operator's symbol and level, and the levels of its left and right operands.
fn infix(op: &Op) -> Option<(&'static str, Level, Level, Level)> {
    use Level::*;
    let comparison = |symbol| (symbol, Comparison, Sum, Sum);
    let sum = |symbol| (symbol, Sum, Sum, Product);
    let product = |symbol| (symbol, Product, Product, Negation);
    Some(match op {
        Op::Iff => (" <==> ", Iff, Implies, Implies),
        Op::Implies => (" ==> ", Implies, Or, Implies),
        Op::Eq => comparison(" = "),
        Op::Ne => comparison(" != "),
        Op::Lt => comparison(" < "),
        Op::Le => comparison(" <= "),
        Op::Gt => comparison(" > "),
        Op::Ge => comparison(" >= "),
        Op::Add => sum(" + "),
        Op::Sub | Op::Minus => sum(" - "),
        Op::Both => sum(" & "),
        Op::Mul => product(" * "),
        Op::Div => product(" / "),
        Op::Mod => product(" % "),
        _ => return None,
    })
}

/// Whether the conjuncts can be written as `a <= b < c`.
fn is_chain(links: &[Term]) -> bool {
    let all = |ops: [Op; 2]| links.iter().all(|link| ops.contains(link.op()));
    (all([Op::Lt, Op::Le]) || all([Op::Gt, Op::Ge]))
        && links.windows(2).all(|pair| pair[0].args()[1] == pair[1].args()[0])
}

fn is_power(term: &Term) -> bool {
    term.function().is_some_and(|name| *name == library::NUMBERS.function("pow"))
}

fn level(term: &Term) -> Level {
    match term.op() {
        Op::Int(value, None) if value.is_negative() => Level::Negation,
        _ if term.args().is_empty() => Level::Atom,
        Op::Forall(..) | Op::Exists(..) | Op::Ite | Op::Choice | Op::Guard => Level::Open,
        Op::Or => Level::Or,
        Op::And => Level::And,
        Op::Not => Level::Not,
        Op::Neg => Level::Negation,
        Op::Cat => Level::Product,
        _ if is_power(term) => Level::Power,
        op => infix(op).map_or(Level::Atom, |(_, own, ..)| own),
    }
}

impl<'a> Printing<'a> {
    pub(super) fn spelling_of(&self, term: &Term) -> Option<&'a Spelling> {
        self.printer.spellings?.of(term)
    }

    /// By its abbreviation, or else in parentheses if it binds less tightly than `wanted`.
    pub(super) fn term(&mut self, term: &Term, wanted: Level) {
        let Some(spelling) = self.spelling_of(term) else { return self.structure(term, wanted) };
        let (bytes, count) = (self.out.text.len(), self.out.categories.len());
        self.spelling(spelling);
        if term.size() <= SMALL && !self.is_full() {
            let abbreviated = self.out.split_off(bytes, count);
            self.structure(term, wanted);
            if self.out.text.len() - bytes >= abbreviated.text.len() {
                self.out.text.replace_range(bytes.., &abbreviated.text);
                self.out.categories.splice(count.., abbreviated.categories);
            }
        }
    }

    fn spelling(&mut self, spelling: &Spelling) {
        match spelling {
            _ if self.is_full() => {}
            Spelling::Call(name, arguments) if arguments.is_empty() => self.name(name),
            Spelling::Call(name, arguments) => self.call(name, arguments),
            Spelling::Substituted(base, substitution) => {
                match self.spelling_of(base) {
                    Some(spelling) => self.spelling(spelling),
                    None => self.parenthesised(|out| out.term(base, Level::Open)),
                }
                self.substitution(substitution.0.iter().map(|(x, value)| (x, value)));
            }
        }
    }

    /// `[x, y := d, e]`
    fn substitution<'t>(&mut self, pairs: impl Iterator<Item = (&'t Var, &'t Term)> + Clone) {
        self.symbol("[");
        self.separated(pairs.clone(), ", ", |out, (x, _)| out.variable(x));
        self.symbol(" := ");
        self.terms(pairs.map(|(_, value)| value));
        self.symbol("]");
    }

    pub(super) fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.separated(terms, ", ", |out, term| out.term(term, Level::Open));
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Term]) {
        self.name(name);
        self.parenthesised(|out| out.terms(arguments));
    }

    /// A keyword, and the term after it.
    pub(super) fn clause(&mut self, keyword: &str, term: &Term) {
        self.keyword(keyword);
        self.term(term, Level::Open);
    }

    /// A symbol, and the term after it.
    pub(super) fn operand(&mut self, symbol: &str, term: &Term, wanted: Level) {
        self.symbol(symbol);
        self.term(term, wanted);
    }

    /// As `term`, but without an abbreviation for the whole.
    pub(super) fn structure(&mut self, term: &Term, wanted: Level) {
        if self.is_full() {
            return;
        } else if self.is_any(term) {
            return self.name("any");
        }
        let complemented = self.complemented(term);
        if complemented.map_or(level(term), |_| Level::Negation) < wanted {
            return self.parenthesised(|out| out.structure(term, Level::Open));
        }
        let module = self.printer.module;
        match (term.op(), term.args()) {
            (Op::Int(_, Some(name)), _) if name.starts_with('\'') => {
                self.push(Category::Character, name)
            }
            (Op::Int(_, Some(name)), _) => self.name(name),
            (Op::Int(value, None), _) => self.integer(value),
            (Op::Event(name), _) => self.push(Category::Event, name),
            (Op::Var(_), _) => Var::of(term).iter().for_each(|x| self.variable(x)),
            (Op::Bound(index, _), _) => {
                let name = self.bound.iter().nth_back(*index as usize).cloned();
                self.name(&name.unwrap_or_default());
            }
            (Op::Either, _) => self.push(Category::FreeChoice, "*"),
            (Op::Apply(name, _), arguments) if let Some(found) = module.schematics.get(name) => {
                self.schematic(found, arguments)
            }
            (Op::Apply(..), _) if let Some((call, pairs)) = module.as_substitution(term) => {
                self.term(&call, Level::Atom);
                self.substitution(pairs.0.iter().map(|(x, value)| (x, value)));
            }
            (_, [base, exponent]) if is_power(term) => {
                self.term(base, Level::Atom);
                self.push(Category::Exponent, " ^ ");
                self.term(exponent, Level::Power);
                self.push(Category::EndOfExponent, "");
            }
            // The hole `pred W = ?` is a function named `W?`.
            (Op::Apply(name, _), arguments) => match name.strip_suffix('?') {
                Some(hole) if arguments.is_empty() => self.name(hole),
                hole => self.call(hole.or(module.written_name(name)).unwrap_or(name), arguments),
            },
            (Op::And, []) => self.push(Category::Builtin, "true"),
            (Op::Or, []) => self.push(Category::Builtin, "false"),
            (Op::And, links)
                if is_chain(links) && links.iter().all(|link| self.spelling_of(link).is_none()) =>
            {
                self.term(&links[0].args()[0], Level::Sum);
                for link in links {
                    let symbol = infix(link.op()).map_or("", |(symbol, ..)| symbol);
                    self.operand(symbol, &link.args()[1], Level::Sum);
                }
            }
            (Op::And, _) => self.junction(term, " && ", Level::Not),
            (Op::Or, _) => self.junction(term, " || ", Level::And),
            (Op::Not, [operand]) => self.operand("!", operand, Level::Atom),
            (Op::Neg, [operand]) => self.operand("-", operand, Level::Atom),
            (Op::Ite, [condition, then, otherwise]) => {
                self.clause("if ", condition);
                self.keyword(" then ");
                self.term(then, Level::Iff);
                self.clause(" else ", otherwise);
            }
            (Op::Select | Op::Store, [array, cell @ ..]) => {
                self.term(array, Level::Atom);
                self.symbol("[");
                self.separated(cell, " := ", |out, part| out.term(part, Level::Open));
                self.symbol("]");
            }
            (Op::Forall(..) | Op::Exists(..), _) => self.quantifier(term),
            _ if let Some(operand) = complemented => self.operand("!", operand, Level::Atom),
            (op, [a, b]) if let Some((symbol, _, left, right)) = infix(op) => {
                let compares_with_not = matches!((op, b.op()), (Op::Eq | Op::Ne, Op::Not));
                self.term(a, left);
                self.operand(symbol, b, if compares_with_not { Level::Not } else { right });
            }
            _ => self.trace_structure(term),
        }
    }

    pub(super) fn integer(&mut self, value: &BigInt) {
        if value.is_negative() {
            self.symbol("-");
        }
        self.push(Category::Number, &value.magnitude().to_string());
    }

    /// A conjunction or a disjunction.
    fn junction(&mut self, term: &Term, symbol: &str, tighter: Level) {
        // Where the term can abort, regrouping it would change `def`.
        let wanted = if term.can_abort() { tighter } else { level(term) };
        self.separated(term.args(), symbol, |out, operand| out.term(operand, wanted));
    }

    /// A rule's parameter, with what is substituted in it.
    fn schematic(&mut self, Schematic { name, state }: &Schematic, arguments: &[Term]) {
        let pairs = state.iter().zip(arguments);
        let replaced = pairs.clone().filter(|(x, value)| ***x != **value);
        self.name(name);
        if pairs.clone().all(|(x, value)| x.primed() == *value && **x != *value) {
            self.symbol("'");
        } else if replaced.clone().next().is_some() {
            self.substitution(replaced);
        }
    }

    pub(super) fn variable(&mut self, variable: &Var) {
        let renamed = self.printer.names.and_then(|names| names.get(variable));
        let name = renamed.unwrap_or(variable.name());
        if variable.role() == Role::Old {
            self.push(Category::Builtin, "old");
            return self.parenthesised(|out| out.name(name));
        }
        self.name(name);
        if variable.role() == Role::Primed {
            self.symbol("'");
        }
    }

    /// Nested quantifiers of one kind share a keyword. A name that is in use gets a number.
    fn quantifier(&mut self, term: &Term) {
        let (outer, is_forall) = (self.bound.len(), matches!(term.op(), Op::Forall(..)));
        let free: Vec<Name> =
            term.variables().iter().map(|x| self.printer.term(x).into()).collect();
        let (mut body, mut binders) = (term, Vec::new());
        while let (Op::Forall(name, ty), true) | (Op::Exists(name, ty), false) =
            (body.op(), is_forall)
        {
            let (mut unused, mut number) = (name.clone(), 0);
            while self.printer.module.meaning(Space::Expression, &unused).is_some()
                || free.contains(&unused)
                || self.bound.contains(&unused)
            {
                number += 1;
                unused = format!("{name}{number}").into();
            }
            self.bound.push(unused.clone());
            binders.push((unused, *ty));
            body = &body.args()[0];
        }
        let needs_types = binders.iter().any(|(_, ty)| *ty != Type::Int);
        self.symbol(if is_forall { "forall " } else { "exists " });
        self.separated(binders, ", ", |out, (name, ty)| {
            out.name(&name);
            if needs_types {
                out.type_annotation(ty);
            }
        });
        self.operand(". ", body, Level::Open);
        self.bound.truncate(outer);
    }
}
