//! From the parse tree to the logic: names are looked up, types checked, and abbreviations
//! expanded. Trusted, since it decides what each statement means.
//!
//! A declaration is resolved when it is first used, so the order in the file does not matter. An
//! error is recorded as a value and marks its declaration as broken; `wording` puts it into words.

mod claim;
mod command;
mod compound;
mod counterexample;
mod declare;
mod expression;
mod files;
mod function;
mod grading;
mod hole;
mod import;
mod module;
mod names;
mod operators;
mod own_rule;
mod procedure;
mod recovery;
mod substitution;
mod trace;

pub use super::proof::{
    ATTRIBUTES, Attributes, LemmaProof, Method, OwnRule, Parameter, Placeholder, Premise, Proof,
    Schematic, Stated, WrittenId, WrittenStep,
};
pub use super::spellings::{Spelling, Spellings};
pub use super::syntax::tree::Space;
pub use crate::trusted::kernel::ClaimId;
pub use counterexample::{Binding, Counterexample};
pub use grading::{Reading, renaming};
pub use hole::Access;
pub use import::ResolvedFile;
pub use module::*;
pub use recovery::Part;
pub use substitution::unlifted;

use super::error::Error::{self, *};
use super::error::{Reported, Resolved, all};
use super::proof::ProofScope;
use super::syntax::tree::{self, DeclarationKind, Filling, Ident, Typed};
use crate::text::{Source, Span, Table, limits};
use crate::trusted::logic::{Map, Name, Op, Role, Set, Term, Trace, Type, Var, term_count};
use std::iter::zip;

/// What a name stands for, before it is resolved.
#[derive(Clone, Copy)]
enum Body<'a> {
    /// With the entry of its list that carries the type.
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

/// What can be named here, besides the file's declarations.
#[derive(Default)]
struct LocalScope {
    /// Parameters and bound variables, innermost last.
    locals: Vec<Var>,
    /// In `R` and `W` of `x : [ G ~> R | W ]`: the variables that may have a prime.
    primed: Option<Vec<Var>>,
    /// The variables that `old` may name. None in an abbreviation, where each use is checked.
    old: Option<Vec<Var>>,
    /// The parameters of the rule that is being resolved.
    parameters: Vec<Parameter>,
}

struct Resolver<'a> {
    reading: Reading<'a>,
    module: Module,
    bodies: Table<SymbolId, Body<'a>>,
    functions: Map<Name, function::FunctionState<'a>>,
    lifted: Map<Name, Resolved<Option<substitution::Lifted>>>,
    /// The file that is being resolved.
    file: ResolvedFile,
    /// The symbol whose declaration is being resolved.
    owner: Option<SymbolId>,
    scope: LocalScope,
    depth: u32,
    trace_lengths: Map<Term, u32>,
    /// Each `old(x)` in an abbreviation. Some procedure must be able to use it.
    abbreviated_olds: Vec<(Span, Var)>,
}

pub(super) fn resolve(source: &Source, reading: Reading) -> Module {
    let mut module = Module::default();
    let files = files::parse_all(source, reading, &mut module);
    let mut resolver = Resolver {
        reading,
        module,
        bodies: Table::new(),
        functions: Map::default(),
        lifted: Map::default(),
        file: ResolvedFile::default(),
        owner: None,
        scope: LocalScope::default(),
        depth: 0,
        trace_lengths: Map::default(),
        abbreviated_olds: Vec::new(),
    };
    files.iter().for_each(|file| resolver.resolve_file(file));
    for claim in &mut resolver.module.claims {
        if let ClaimKind::Implementation(procedure, proof) = &mut claim.kind {
            proof.demand_descents(procedure, &resolver.module.implementations);
        }
    }
    resolver.module.declare();
    resolver.module.conjuncts.sort_by_key(|(span, _)| span.start());
    resolver.module
}

/// For each name in `x, y: int, b: bool`, the entry that carries its type.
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
    fn report<T>(&mut self, span: Span, error: Error) -> Resolved<T> {
        self.module.report(self.owner, span, error);
        Err(Reported)
    }

    /// Reports an error that is about a name, at that name.
    fn report_name<T>(&mut self, name: &Ident, error: fn(Name) -> Error) -> Resolved<T> {
        self.report(name.span, error(name.name.clone()))
    }

    /// Resolves every item, even after one fails, so that all errors are reported.
    fn each<I, T>(
        &mut self,
        items: impl IntoIterator<Item = I>,
        mut resolve: impl FnMut(&mut Self, I) -> Resolved<T>,
    ) -> Resolved<Vec<T>> {
        all(items.into_iter().map(|item| resolve(self, item)))
    }

    /// Goes one level deeper, unless the stack or the memory is at its limit.
    fn nested<T>(
        &mut self,
        span: Span,
        resolve: impl FnOnce(&mut Self) -> Resolved<T>,
    ) -> Resolved<T> {
        if self.depth > 3 * limits::NESTING {
            return self.report(span, TooDeep);
        }
        if term_count() > limits::TERMS {
            return self.report(span, TooManyTerms);
        }
        self.depth += 1;
        let result = resolve(self);
        self.depth -= 1;
        result
    }

    fn within_limits(&mut self, span: Span, height: u32, size: u32) -> Resolved<()> {
        if height > limits::NESTING {
            self.report(span, TooDeep)
        } else if size > limits::EXPANSION {
            self.report(span, TooLarge)
        } else {
            Ok(())
        }
    }

    /// Resolves a declaration in an empty scope. The names that it uses and its errors are counted
    /// as those of `owner`.
    fn in_declaration<T>(
        &mut self,
        owner: Option<SymbolId>,
        resolve: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = (std::mem::replace(&mut self.owner, owner), std::mem::take(&mut self.scope));
        let result = resolve(self);
        (self.owner, self.scope) = outer;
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
            DeclarationKind::Consts(constants) => {
                let types = types_of(constants.iter().map(|constant| &constant.typed));
                for (tree::Const { typed, value }, ty) in constants.iter().zip(types) {
                    let body = match value {
                        Some(value) => Body::Value(typed.ty.as_ref(), value),
                        None => Body::Variable(ty, Role::Constant),
                    };
                    add(&typed.name, "const", body);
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

    /// What the symbol means. `span` is the use that asks.
    fn meaning(&mut self, id: SymbolId, span: Span) -> Resolved<Meaning> {
        let symbol = &self.module.symbols[id];
        let (name, keyword) =
            (Ident { name: symbol.name.clone(), span: symbol.span }, symbol.keyword);
        match std::mem::replace(&mut self.bodies[id], Body::InProgress) {
            Body::Done => {}
            Body::InProgress => {
                return self.report(span, DefinedByItself { name: name.name, keyword });
            }
            body => {
                let meaning = self
                    .in_declaration(Some(id), |r| r.nested(name.span, |r| r.define(&name, body)));
                self.module.symbols[id].meaning = meaning.ok();
            }
        }
        self.bodies[id] = Body::Done;
        self.module.symbols[id].meaning.clone().ok_or(Reported)
    }

    fn define(&mut self, ident: &Ident, body: Body<'a>) -> Resolved<Meaning> {
        let name = &ident.name;
        let term = match body {
            Body::Variable(Some(Typed { ty: Some(ty), length, .. }), role) => {
                let variable = Var::new(name, self.named_type(ty)?, role);
                match length {
                    Some(length) if variable.ty() != Type::Array => {
                        return self.report(length.span, LengthOfNoArray);
                    }
                    Some(length) => variable
                        .with_length(self.stateless(length, Some(Type::Int), "array")?)
                        .term(),
                    None => variable.term(),
                }
            }
            Body::Variable(..) => return self.report_name(ident, NoType),
            Body::Value(ty, value) => {
                let ty = ty.map(|ty| self.named_type(ty)).transpose()?;
                let term = self.stateless(value, ty, "const")?;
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
            Body::Fun(fun) => return self.signature(fun),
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

    fn parameters(&mut self, list: &[Typed], role: Role) -> Resolved<Vec<Var>> {
        let mut seen = Set::default();
        self.each(list.iter().zip(types_of(list.iter())), |r, (Typed { name, .. }, typed)| {
            if !seen.insert(&name.name) {
                return r.report_name(name, ListedTwice);
            }
            let written_type = typed.and_then(|typed| typed.ty.as_ref());
            let ty = written_type.map_or(Ok(Type::Int), |ty| r.named_type(ty))?;
            let variable = if role == Role::Witness { Var::fresh } else { Var::new };
            Ok(variable(&name.name, ty, role))
        })
    }
}
