//! From the parse tree to the logic: names are looked up, types checked, and abbreviations expanded.
//!
//! A declaration is resolved when it is first used, so the order in the file does not matter.

mod attribute;
mod claim;
mod command;
mod compound;
mod declare;
mod expression;
mod files;
mod function;
mod grading;
mod import;
mod method;
mod module;
mod names;
mod operators;
mod own_rule;
mod procedure;
mod proof;
mod question;
mod recovery;
mod spellings;
mod trace;

pub use attribute::ATTRIBUTES;
pub use grading::{Reading, renaming};
pub use method::Method;
pub use module::*;
pub use own_rule::{OwnRule, Parameter, Placeholder, Schematic};
pub use question::{Access, Binding, Counterexample};
pub use recovery::Part;
pub use spellings::{Spelling, Spellings};

use crate::language::syntax::tree::{self, DeclarationKind, Filling, Ident, Typed};
use crate::text::{Code, Diagnostic, Source, Span, Table, limits};
use crate::trusted::logic::{Map, Name, Op, Role, Set, Term, Trace, Type, Var, term_count};

/// An error that has been reported already.
struct Reported;
type Resolved<T> = Result<T, Reported>;

/// What a name stands for, before that is resolved.
#[derive(Clone, Copy)]
enum Body<'a> {
    /// With the name in its list that the type is written after.
    Variable(Option<&'a Typed>, Role),
    Value(Option<&'a Ident>, &'a tree::Expr),
    Pred(&'a tree::Pred),
    Fun(&'a tree::Fun),
    Event,
    Trace(&'a tree::Trace),
    Program(&'a tree::Program),
    Proc(&'a tree::Proc),
    InProgress,
    Done,
}

#[derive(Default)]
struct Scope {
    /// Parameters and bound variables, innermost last.
    locals: Vec<Var>,
    /// Inside `R`: the variables that the statement lists.
    primed: Option<Vec<Var>>,
    /// The variables that `old` may name. None in an abbreviation, where that depends on its use.
    old: Option<Vec<Var>>,
    /// Those of the rule that is being resolved.
    parameters: Vec<Parameter>,
}

struct Resolver<'a> {
    source: &'a Source,
    reading: Reading<'a>,
    module: Module,
    bodies: Table<SymbolId, Body<'a>>,
    errors: Vec<Diagnostic>,
    file: import::Current,
    /// The symbol whose declaration is being resolved.
    owner: Option<SymbolId>,
    lost_names: Set<Name>,
    scope: Scope,
    depth: u32,
    trace_lengths: Map<Term, u32>,
    /// Each `old(x)` in an abbreviation. Some procedure must be able to use it.
    abbreviated_olds: Vec<(Span, Var)>,
}

/// The module is complete only if there are no errors. If there are, it can tell which of its parts are whole.
pub fn resolve(source: &Source) -> (Module, Vec<Diagnostic>) {
    resolve_as(source, Reading::Alone)
}

pub fn resolve_as(source: &Source, reading: Reading) -> (Module, Vec<Diagnostic>) {
    let files = files::parse_all(source, reading);
    let mut resolver = Resolver {
        source,
        reading,
        module: Module::default(),
        bodies: Table::new(),
        errors: Vec::new(),
        file: import::Current::default(),
        owner: None,
        lost_names: Set::default(),
        scope: Scope::default(),
        depth: 0,
        trace_lengths: Map::default(),
        abbreviated_olds: Vec::new(),
    };
    resolver.files(&files);
    resolver.module.demand_descents();
    resolver.module.declare();
    resolver.errors.sort_by_key(|error| error.span.start());
    resolver.errors.dedup_by(|later, first| {
        later.headline == first.headline && first.span.contains(later.span)
    });
    resolver.errors.truncate(limits::ERRORS);
    resolver.module.conjuncts.sort_by_key(|(span, _)| span.start());
    (resolver.module, resolver.errors)
}

/// For each name in `x, y: int, b: bool`, the one after which its type is written.
fn types_of<'a>(names: impl DoubleEndedIterator<Item = &'a Typed>) -> Vec<Option<&'a Typed>> {
    let (mut types, mut current) = (Vec::new(), None);
    for typed in names.rev() {
        if typed.ty.is_some() {
            current = Some(typed);
        }
        types.push(current);
    }
    types.reverse();
    types
}

impl<'a> Resolver<'a> {
    fn report<T>(&mut self, error: Diagnostic) -> Resolved<T> {
        self.note_fault(&error);
        let repeated_limit =
            error.code == Code::Limit && self.errors.iter().any(|known| known.code == Code::Limit);
        if self.errors.len() < limits::ERRORS && !repeated_limit {
            self.errors.push(error);
        }
        Err(Reported)
    }

    fn type_error<T>(
        &mut self,
        span: Span,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Resolved<T> {
        self.report(Diagnostic::new(Code::Type, span, message).help(help))
    }

    /// Resolves every item, even after one fails, so that all errors are reported.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut resolve: impl FnMut(&mut Self, I) -> Resolved<T>,
    ) -> Resolved<Vec<T>> {
        let results: Vec<_> = items.into_iter().map(|item| resolve(self, item)).collect();
        results.into_iter().collect()
    }

    fn nested<T>(
        &mut self,
        span: Span,
        resolve: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<T> {
        if self.depth > 3 * limits::NESTING {
            return self.report(Diagnostic::too_deep(span));
        }
        if term_count() > limits::TERMS {
            let message =
                format!("the file expands to more than {} different terms", limits::TERMS);
            return self.report(Diagnostic::new(Code::Limit, span, message));
        }
        self.depth += 1;
        let result = resolve(self);
        self.depth -= 1;
        result
    }

    fn within_limits(&mut self, span: Span, height: u32, size: u32) -> Resolved<()> {
        if height > limits::NESTING {
            self.report(Diagnostic::too_deep(span))
        } else if size > limits::EXPANSION {
            let message = format!(
                "with its abbreviations expanded, this has more than {} symbols",
                limits::EXPANSION
            );
            self.report(Diagnostic::new(Code::Limit, span, message))
        } else {
            Ok(())
        }
    }

    fn in_scope<T>(&mut self, scope: Scope, resolve: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = resolve(self);
        self.scope = outer;
        result
    }

    fn declare(&mut self, declaration: &'a tree::Declaration) {
        let mut add =
            |name: &Ident, keyword, body| self.add_symbol(name, keyword, declaration.span, body);
        match &*declaration.kind {
            DeclarationKind::Import => {}
            DeclarationKind::Events(names) => {
                names.iter().for_each(|name| add(name, "events", Body::Event))
            }
            DeclarationKind::Vars(names) => {
                for (typed, ty) in names.iter().zip(types_of(names.iter())) {
                    add(&typed.name, "var", Body::Variable(ty, Role::Program));
                }
            }
            DeclarationKind::Consts(names) => {
                for (tree::Const { typed, value }, ty) in
                    names.iter().zip(types_of(names.iter().map(|c| &c.typed)))
                {
                    let named_value =
                        value.as_ref().map(|value| Body::Value(typed.ty.as_ref(), value));
                    add(
                        &typed.name,
                        "const",
                        named_value.unwrap_or(Body::Variable(ty, Role::Constant)),
                    );
                }
            }
            DeclarationKind::Pred(pred) => add(&pred.name, "pred", Body::Pred(pred)),
            DeclarationKind::Fun(fun) => add(&fun.name, "fun", Body::Fun(fun)),
            DeclarationKind::Trace { name, body } => add(name, "trace", Body::Trace(body)),
            DeclarationKind::Program(program) => {
                add(&program.name, "program", Body::Program(program))
            }
            DeclarationKind::Rule(rule) => add(&rule.heading.name, "rule", Body::Done),
            DeclarationKind::Counterexample(found) => {
                add(&found.heading.name, "counterexample", Body::Done)
            }
            DeclarationKind::Proc(proc) => add(&proc.heading.name, "proc", Body::Proc(proc)),
            DeclarationKind::Axiom { name, .. } => add(name, "axiom", Body::Done),
            DeclarationKind::Lemma { heading, .. } => add(&heading.name, "lemma", Body::Done),
            DeclarationKind::Theorem { heading, .. } => add(&heading.name, "theorem", Body::Done),
        }
    }

    /// What the symbol means, where it is used at `span`.
    fn meaning(&mut self, symbol: SymbolId, span: Span) -> Resolved<Meaning> {
        match std::mem::replace(&mut self.bodies[symbol], Body::InProgress) {
            Body::Done => {}
            Body::InProgress => return self.cycle(symbol, span),
            body => {
                let name = Ident {
                    name: self.module.symbols[symbol].name.clone(),
                    span: self.module.symbols[symbol].span,
                };
                let meaning = self.on_behalf_of(Some(symbol), |r| {
                    r.in_scope(Scope::default(), |r| r.nested(name.span, |r| r.define(&name, body)))
                });
                self.module.symbols[symbol].meaning = meaning.ok();
            }
        }
        self.bodies[symbol] = Body::Done;
        self.module.symbols[symbol].meaning.clone().ok_or(Reported)
    }

    fn define(&mut self, Ident { name, span }: &Ident, body: Body<'a>) -> Resolved<Meaning> {
        let term = match body {
            Body::Variable(Some(Typed { ty: Some(ty), length, .. }), role) => {
                let variable = Var::new(name, self.named_type(ty)?, role);
                match length {
                    Some(length) => self.with_length(&variable, length)?.term(),
                    None => variable.term(),
                }
            }
            Body::Variable(..) => {
                let error = Diagnostic::new(Code::Syntax, *span, format!("`{name}` needs a type"));
                return self.report(
                    error.help(format!("write `{name}: int`, `{name}: bool` or `{name}: array`")),
                );
            }
            Body::Value(ty, value) => {
                let ty = ty.map(|ty| self.named_type(ty)).transpose()?;
                let term = self.stateless(value, ty, "a named value")?;
                match term.op() {
                    Op::Int(number, _) => {
                        Term::new(Op::Int(number.clone(), Some(name.clone())), [])
                    }
                    _ => term,
                }
            }
            Body::Pred(pred) => {
                self.scope.locals = self.parameters(&pred.parameters, Role::Parameter)?;
                match &pred.body {
                    Filling::Written(body) => self.formula(body)?,
                    Filling::Hole(span) => self.formula_hole(name, *span)?,
                }
            }
            Body::Event => Trace::event(name).term().clone(),
            Body::Trace(trace) => self.trace(trace)?.term().clone(),
            Body::Fun(fun) => {
                let parameters = self.parameters(&fun.parameters, Role::Parameter);
                let result = self.named_type(&fun.result);
                return Ok(Meaning::Signature(parameters?, result?));
            }
            Body::Program(program) => {
                let command = self.program(program)?;
                self.module.spellings.name_program(&command, name);
                return Ok(Meaning::Program(command));
            }
            Body::Proc(proc) => return Ok(Meaning::Procedure(self.procedure(proc)?)),
            Body::InProgress | Body::Done => return Err(Reported),
        };
        let parameters = std::mem::take(&mut self.scope.locals);
        if parameters.is_empty() {
            self.module.spellings.add(&term, Spelling::Call(name.clone(), Vec::new()));
        }
        Ok(Meaning::Term(parameters, term))
    }

    fn with_length(&mut self, variable: &Var, length: &tree::Expr) -> Resolved<Var> {
        if variable.ty() != Type::Array {
            return self.type_error(length.span, "only an array has a length", "write `array[N]`");
        }
        Ok(variable.with_length(self.stateless(length, Some(Type::Int), "an array's length")?))
    }

    fn parameters(&mut self, list: &[Typed], role: Role) -> Resolved<Vec<Var>> {
        let mut seen = Set::default();
        self.each(
            list.iter().zip(types_of(list.iter())),
            |r, (Typed { name: Ident { name, span }, .. }, ty)| {
                if !seen.insert(name) {
                    return r.type_error(
                        *span,
                        format!("`{name}` stands twice in this list"),
                        "give each its own name",
                    );
                }
                let ty = ty
                    .and_then(|typed| typed.ty.as_ref())
                    .map_or(Ok(Type::Int), |ty| r.named_type(ty))?;
                Ok(if role == Role::Witness {
                    Var::fresh(name, ty, role)
                } else {
                    Var::new(name, ty, role)
                })
            },
        )
    }
}
