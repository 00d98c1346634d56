//! Formulas and traces, with as few parentheses as are needed.

use super::Writer;
use crate::language::library;
use crate::language::resolve::{Schematic, Space, Spelling};
use crate::trusted::logic::{Name, Op, Role, Term, Trace, Type, Var};
use num_traits::Signed;

/// How tightly a form binds. A choice of traces is `Open`, `&` and `-` are a `Sum`, and a concatenation is a `Product`.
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

/// An abbreviation for a term with more symbols than this is used without comparing lengths.
const SMALL: u32 = 12;

fn infix(op: &Op) -> Option<(&'static str, Level, Level, Level)> {
    use Level::*;
    let comparison = |symbol| (symbol, Comparison, Sum, Sum);
    Some(match op {
        Op::Iff => (" <==> ", Iff, Implies, Implies),
        Op::Implies => (" ==> ", Implies, Or, Implies),
        Op::Eq => comparison(" = "),
        Op::Ne => comparison(" != "),
        Op::Lt => comparison(" < "),
        Op::Le => comparison(" <= "),
        Op::Gt => comparison(" > "),
        Op::Ge => comparison(" >= "),
        Op::Add => (" + ", Sum, Sum, Product),
        Op::Sub | Op::Minus => (" - ", Sum, Sum, Product),
        Op::Both => (" & ", Sum, Sum, Product),
        Op::Mul => (" * ", Product, Product, Negation),
        Op::Div => (" / ", Product, Product, Negation),
        Op::Mod => (" % ", Product, Product, Negation),
        _ => return None,
    })
}

fn is_chain(links: &[Term]) -> bool {
    let all = |ops: [Op; 2]| links.iter().all(|link| ops.contains(link.op()));
    (all([Op::Lt, Op::Le]) || all([Op::Gt, Op::Ge]))
        && links.windows(2).all(|pair| pair[0].args()[1] == pair[1].args()[0])
}

fn is_power(term: &Term) -> bool {
    term.function().is_some_and(|name| *name == library::NUMBERS.function("pow"))
}

fn level(term: &Term) -> Level {
    match (term.op(), term.args()) {
        (Op::Int(value, None), _) if value.is_negative() => Level::Negation,
        (_, []) => Level::Atom,
        (Op::Forall(..) | Op::Exists(..) | Op::Ite | Op::Choice | Op::Guard, _) => Level::Open,
        (Op::Or, _) => Level::Or,
        (Op::And, _) => Level::And,
        (Op::Not, _) => Level::Not,
        (Op::Neg, _) => Level::Negation,
        _ if is_power(term) => Level::Power,
        (Op::Cat, _) => Level::Product,
        (op, _) => infix(op).map_or(Level::Atom, |(_, own, ..)| own),
    }
}

impl<'a> Writer<'a> {
    pub(super) fn spelling_of(&self, term: &Term) -> Option<&'a Spelling> {
        self.printer.spellings?.of(term)
    }

    pub(super) fn term(&mut self, term: &Term, wanted: Level) {
        let Some(spelling) = self.spelling_of(term) else {
            return self.structure(term, wanted);
        };
        let start = self.out.len();
        self.spelling(spelling);
        if term.size() <= SMALL && !self.is_full() {
            let spelled = self.out.split_off(start);
            self.structure(term, wanted);
            if self.out.len() - start >= spelled.len() {
                self.out.replace_range(start.., &spelled);
            }
        }
    }

    fn spelling(&mut self, spelling: &Spelling) {
        match spelling {
            _ if self.is_full() => {}
            Spelling::Call(name, arguments) if arguments.is_empty() => self.push(name),
            Spelling::Call(name, arguments) => self.call(name, arguments),
            Spelling::Substituted(base, substitution) => {
                match self.spelling_of(base) {
                    Some(spelling) => self.spelling(spelling),
                    None => self.around("(", base, ")"),
                }
                self.push("[");
                self.terms(substitution.0.iter().map(|(variable, _)| &**variable));
                self.push(" := ");
                self.terms(substitution.0.iter().map(|(_, value)| value));
                self.push("]");
            }
        }
    }

    pub(super) fn terms<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        self.separated(terms, ", ", |writer, term| writer.term(term, Level::Open));
    }

    pub(super) fn call(&mut self, name: &str, arguments: &[Term]) {
        self.push(name);
        self.push("(");
        self.terms(arguments);
        self.push(")");
    }

    pub(super) fn around(&mut self, before: &str, term: &Term, after: &str) {
        self.push(before);
        self.term(term, Level::Open);
        self.push(after);
    }

    pub(super) fn structure(&mut self, term: &Term, wanted: Level) {
        if self.is_full() {
            return;
        }
        if self.is_any(term) {
            return self.push("any");
        }
        let complemented = self.complemented(term);
        if complemented.map_or(level(term), |_| Level::Negation) < wanted {
            self.push("(");
            self.structure(term, Level::Open);
            return self.push(")");
        }
        match (term.op(), term.args()) {
            (Op::Int(_, Some(name)) | Op::Event(name), _) => self.push(name),
            (Op::Int(value, None), _) => self.push(&value.to_string()),
            (Op::Var(_), _) => Var::of(term).iter().for_each(|variable| self.variable(variable)),
            (Op::Bound(index, _), _) => self
                .push(&self.bound.iter().rev().nth(*index as usize).cloned().unwrap_or_default()),
            (Op::Either, _) => self.push("*"),
            (Op::Apply(name, _), arguments)
                if let Some(schematic) = self.printer.module.schematics.get(name) =>
            {
                self.schematic(schematic, arguments)
            }
            (Op::Apply(..), [base, exponent]) if is_power(term) => {
                self.term(base, Level::Atom);
                self.push(" ^ ");
                self.term(exponent, Level::Power);
            }
            // What stands for a hole, `pred W = ?`.
            (Op::Apply(name, _), []) if let Some(hole) = name.strip_suffix('?') => self.push(hole),
            (Op::Apply(name, _), arguments) if let Some(hole) = name.strip_suffix('?') => {
                self.call(hole, arguments)
            }
            (Op::Apply(name, _), arguments) => {
                self.call(self.printer.module.written_name(name).unwrap_or(name), arguments)
            }
            (Op::And, []) => self.push("true"),
            (Op::Or, []) => self.push("false"),
            (Op::Cat, []) => self.push("()"),
            (Op::Choice, []) => self.push("never"),
            (Op::And, links)
                if is_chain(links)
                    && !links.iter().any(|link| self.spelling_of(link).is_some()) =>
            {
                self.term(&links[0].args()[0], Level::Sum);
                for link in links {
                    self.push(infix(link.op()).map_or("", |(symbol, ..)| symbol));
                    self.term(&link.args()[1], Level::Sum);
                }
            }
            (op @ (Op::And | Op::Or), operands) => {
                // Regrouping would change `def`.
                let regroup = !term.can_abort();
                let (symbol, own, tighter) = if *op == Op::And {
                    (" && ", Level::And, Level::Not)
                } else {
                    (" || ", Level::Or, Level::And)
                };
                self.separated(operands, symbol, |writer, operand| {
                    writer.term(operand, if regroup { own } else { tighter })
                });
            }
            (op @ (Op::Not | Op::Neg), [operand]) => {
                self.push(if *op == Op::Not { "!" } else { "-" });
                self.term(operand, Level::Atom);
            }
            (Op::Ite, [condition, then, otherwise]) => {
                self.around("if ", condition, " then ");
                self.term(then, Level::Iff);
                self.around(" else ", otherwise, "");
            }
            (Op::Select | Op::Store, [array, cell @ ..]) => {
                self.term(array, Level::Atom);
                self.push("[");
                self.separated(cell, " := ", |writer, part| writer.term(part, Level::Open));
                self.push("]");
            }
            (Op::Forall(..) | Op::Exists(..), _) => self.quantifier(term),
            (Op::Cat, factors) => self.concatenation(factors),
            _ if let Some(operand) = complemented => {
                self.push("!");
                self.term(operand, Level::Atom);
            }
            (Op::Choice, options) => self.choice(options),
            (Op::Prefix, operands) => self.call("prefix", operands),
            (Op::Shuffle, operands) => self.call("shuffle", operands),
            _ if let Some(machine) = term.machine() => self.machine(term, machine),
            (Op::Guard, [trace, guard]) => {
                self.term(trace, Level::Sum);
                self.push(" if ");
                self.term(guard, Level::Iff);
            }
            (op @ (Op::Star | Op::Plus | Op::Optional), [trace]) => {
                self.term(trace, Level::Atom);
                self.push(if *op == Op::Star {
                    "*"
                } else if *op == Op::Plus {
                    "+"
                } else {
                    "?"
                });
            }
            (op, operands) => {
                if let (Some((symbol, _, left, right)), [a, b]) = (infix(op), operands) {
                    self.term(a, left);
                    self.push(symbol);
                    self.term(
                        b,
                        if matches!((op, b.op()), (Op::Eq | Op::Ne, Op::Not)) {
                            Level::Not
                        } else {
                            right
                        },
                    );
                }
            }
        }
    }

    fn choice(&mut self, options: &[Term]) {
        let guarded = options.iter().all(|option| *option.op() == Op::Guard);
        self.separated(options.iter().enumerate(), " | ", |writer, (at, option)| {
            match option.args() {
                [trace, guard]
                    if guarded
                        && guard.size() > 2
                        && at > 0
                        && at + 1 == options.len()
                        && *guard
                            == Trace::otherwise(
                                &options[..at].iter().filter_map(Trace::of).collect::<Vec<_>>(),
                            ) =>
                {
                    writer.term(trace, Level::Sum);
                    writer.push(" otherwise");
                }
                _ if guarded => writer.structure(option, Level::Open),
                _ => writer.term(option, Level::Sum),
            }
        });
    }

    /// A rule's parameter, with what is substituted in it.
    fn schematic(&mut self, Schematic { name, state }: &Schematic, arguments: &[Term]) {
        let replaced: Vec<(&Var, &Term)> =
            state.iter().zip(arguments).filter(|(x, value)| ***x != **value).collect();
        self.push(name);
        if replaced.len() == state.len() && replaced.iter().all(|(x, value)| x.primed() == **value)
        {
            self.push("'");
        } else if !replaced.is_empty() {
            self.push("[");
            self.terms(replaced.iter().map(|(x, _)| &***x));
            self.push(" := ");
            self.terms(replaced.iter().map(|(_, value)| *value));
            self.push("]");
        }
    }

    pub(super) fn variable(&mut self, variable: &Var) {
        let renamed = |variable: &Var| self.printer.names.and_then(|names| names.get(variable));
        let name = renamed(variable).unwrap_or(variable.name());
        match variable.role() {
            Role::Primed => self.push(&format!("{name}'")),
            Role::Old => self.push(&format!("old({name})")),
            _ => self.out.push_str(name),
        }
    }

    fn quantifier(&mut self, term: &Term) {
        let (outer, universal) = (self.bound.len(), matches!(term.op(), Op::Forall(..)));
        let free: Vec<Name> =
            term.variables().iter().map(|x| self.printer.term(x).into()).collect();
        let (mut body, mut binders) = (term, Vec::new());
        while let (Op::Forall(name, ty), true) | (Op::Exists(name, ty), false) =
            (body.op(), universal)
        {
            let declared =
                |name: &str| self.printer.module.meaning(Space::Expression, name).is_some();
            let mut candidates = std::iter::once(name.clone())
                .chain((1..).map(|number| format!("{name}{number}").into()));
            let unused = candidates
                .find(|c| !declared(c) && !free.contains(c) && !self.bound.contains(c))
                .unwrap_or_default();
            self.bound.push(unused.clone());
            binders.push((unused, *ty));
            body = &body.args()[0];
        }
        let typed = binders.iter().any(|(_, ty)| *ty != Type::Int);
        self.push(if universal { "forall " } else { "exists " });
        self.separated(&binders, ", ", |writer, (name, ty)| {
            writer.push(&if typed { format!("{name}: {ty}") } else { name.to_string() })
        });
        self.around(". ", body, "");
        self.bound.truncate(outer);
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}
