//! Terms as SMT-LIB text.
//!
//! A symbol is numbered when it is declared. So no user's name can clash with another or with a
//! reserved word, and the text does not depend on which terms were built before.

use super::WhyUnknown;
use crate::text::limits;
use crate::trusted::logic::{Map, Name, Op, Role, Term, Type};
use num_traits::{Signed, Zero};

/// A larger term is named by a `let`, so that it is written once however often it occurs.
const SPELT_OUT: u32 = 24;

#[derive(Clone, PartialEq, Eq, Hash)]
enum SmtSymbol {
    Variable(Term),
    /// Uninterpreted. `/` and `%` name what division by zero gives.
    Function {
        name: Name,
        parameters: Vec<Type>,
        result: Type,
    },
}

/// The symbols that Z3 has been told of.
#[derive(Default)]
pub struct Encoder {
    names: Map<SmtSymbol, String>,
    declared: Vec<SmtSymbol>,
}

pub struct Encoded {
    /// Of the symbols that are new.
    pub declarations: String,
    pub expression: String,
}

impl Encoder {
    pub fn encode(&mut self, term: &Term) -> Result<Encoded, WhyUnknown> {
        if term.height() > limits::DERIVED_NESTING {
            return Err(WhyUnknown::TooLarge);
        }
        let mut writer = SmtWriter {
            encoder: self,
            declarations: String::new(),
            scopes: Vec::new(),
            depth: 0,
            lets: 0,
        };
        let expression = writer.in_new_scope(term)?;
        Ok(Encoded { declarations: writer.declarations, expression })
    }

    pub fn symbol_count(&self) -> usize {
        self.declared.len()
    }

    /// Forgets all but the first symbols, as Z3 does at a `pop`.
    pub fn truncate(&mut self, count: usize) {
        for symbol in self.declared.drain(count..) {
            self.names.remove(&symbol);
        }
    }
}

fn sort(ty: Type) -> &'static str {
    match ty {
        Type::Int => "Int",
        Type::Array => "(Array Int Int)",
        _ => "Bool",
    }
}

fn applied(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        function.into()
    } else {
        format!("({function} {})", arguments.join(" "))
    }
}

/// The `let`s at the start of the whole term, or of a quantifier's body.
#[derive(Default)]
struct LetScope {
    bindings: String,
    names: Map<Term, String>,
}

struct SmtWriter<'e> {
    encoder: &'e mut Encoder,
    declarations: String,
    scopes: Vec<LetScope>,
    /// How many variables are bound here.
    depth: u32,
    lets: usize,
}

impl SmtWriter<'_> {
    fn in_new_scope(&mut self, term: &Term) -> Result<String, WhyUnknown> {
        self.scopes.push(LetScope::default());
        let body = self.spelt_out(term)?;
        let scope = self.scopes.pop().unwrap_or_default();
        Ok(scope.bindings + &body + &")".repeat(scope.names.len()))
    }

    fn term(&mut self, term: &Term) -> Result<String, WhyUnknown> {
        if term.size() <= SPELT_OUT {
            return self.spelt_out(term);
        }
        let scope = if term.loose() == 0 { 0 } else { self.scopes.len() - 1 };
        if let Some(name) = self.scopes[scope].names.get(term) {
            return Ok(name.clone());
        }
        let value = self.spelt_out(term)?;
        self.lets += 1;
        if self.lets > limits::TERMS {
            return Err(WhyUnknown::TooLarge);
        }
        let name = format!("${}", self.lets);
        self.scopes[scope].bindings += &format!("(let (({name} {value})) ");
        self.scopes[scope].names.insert(term.clone(), name.clone());
        Ok(name)
    }

    fn spelt_out(&mut self, term: &Term) -> Result<String, WhyUnknown> {
        if matches!(term.op(), Op::Forall(..) | Op::Exists(..)) {
            return self.quantifier(term);
        }
        let args = term
            .args()
            .iter()
            .map(|arg| self.term(arg))
            .collect::<Result<Vec<String>, WhyUnknown>>()?;
        let operator = match term.op() {
            Op::Int(value, _) if value.is_negative() => return Ok(format!("(- {})", -value)),
            Op::Int(value, _) => return Ok(value.to_string()),
            Op::Bound(index, _) => return Ok(format!("?{}", self.depth - 1 - index)),
            Op::Var(variable) => {
                let prefix = match variable.role {
                    Role::Primed => "new_",
                    Role::Old => "old_",
                    _ => "",
                };
                return Ok(self.symbol(
                    SmtSymbol::Variable(term.clone()),
                    &[prefix, &variable.name].concat(),
                ));
            }
            Op::Apply(name, result) => {
                let parameters = term.args().iter().map(Term::ty).collect();
                &self.symbol(
                    SmtSymbol::Function { name: name.clone(), parameters, result: *result },
                    name,
                )
            }
            Op::Div => return Ok(self.division("div", &term.args()[1], &args)),
            Op::Mod => return Ok(self.division("mod", &term.args()[1], &args)),
            Op::And | Op::Or if args.is_empty() => return Ok(term.is_true().to_string()),
            Op::Neg | Op::Sub => "-",
            Op::Add => "+",
            Op::Mul => "*",
            Op::Eq | Op::Iff => "=",
            Op::Ne => return Ok(format!("(not {})", applied("=", &args))),
            Op::Lt => "<",
            Op::Le => "<=",
            Op::Gt => ">",
            Op::Ge => ">=",
            Op::Not => "not",
            Op::And => "and",
            Op::Or => "or",
            Op::Implies => "=>",
            Op::Ite => "ite",
            Op::Select => "select",
            Op::Store => "store",
            other => unreachable!("{other:?} is no part of a formula"),
        };
        Ok(applied(operator, &args))
    }

    fn division(&mut self, operator: &str, divisor: &Term, args: &[String]) -> String {
        if matches!(divisor.op(), Op::Int(value, _) if !value.is_zero()) {
            return applied(operator, args);
        }
        let name = if operator == "div" { "/" } else { "%" };
        let function = SmtSymbol::Function {
            name: name.into(),
            parameters: vec![Type::Int],
            result: Type::Int,
        };
        let by_zero = self.symbol(function, &format!("{operator}_by_zero"));
        format!(
            "(let ((n {}) (d {})) (ite (= d 0) ({by_zero} n) ({operator} n d)))",
            args[0], args[1]
        )
    }

    /// Merges adjacent quantifiers of one kind, so that Z3 can find a pattern for all variables.
    fn quantifier(&mut self, term: &Term) -> Result<String, WhyUnknown> {
        let is_universal = matches!(term.op(), Op::Forall(..));
        let (outer_depth, mut body, mut variables) = (self.depth, term, String::new());
        while let (Op::Forall(_, ty), true) | (Op::Exists(_, ty), false) = (body.op(), is_universal)
        {
            variables += &format!("(?{} {})", self.depth, sort(*ty));
            self.depth += 1;
            body = &body.args()[0];
        }
        let body = self.in_new_scope(body)?;
        self.depth = outer_depth;
        let quantifier = if is_universal { "forall" } else { "exists" };
        Ok(format!("({quantifier} ({variables}) {body})"))
    }

    /// Declares the symbol if it is new. The `hint` only helps whoever reads the query.
    fn symbol(&mut self, symbol: SmtSymbol, hint: &str) -> String {
        if let Some(name) = self.encoder.names.get(&symbol) {
            return name.clone();
        }
        let letters = hint.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let letters = letters.trim_start_matches(|c: char| c.is_ascii_digit());
        let name = format!("{letters}~{}", self.encoder.declared.len());
        self.declarations += &match &symbol {
            SmtSymbol::Variable(variable) => {
                format!("(declare-const {name} {})\n", sort(variable.ty()))
            }
            SmtSymbol::Function { parameters, result, .. } => {
                let parameters: Vec<&str> = parameters.iter().copied().map(sort).collect();
                format!("(declare-fun {name} ({}) {})\n", parameters.join(" "), sort(*result))
            }
        };
        self.encoder.names.insert(symbol.clone(), name.clone());
        self.encoder.declared.push(symbol);
        name
    }
}
