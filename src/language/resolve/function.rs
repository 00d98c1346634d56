//! The bodies of functions, put in an order in which each calls only itself and those before it.

use super::{Definition, Meaning, Reported, Resolved, Resolver, Scope, Space};
use crate::language::syntax::tree::{Declaration, DeclarationKind, Fun};
use crate::text::{Code, Diagnostic};
use crate::trusted::logic::{Function, Map, Name, Type};

impl Resolver<'_> {
    pub(super) fn functions(&mut self, declarations: &[Declaration]) {
        let funs = declarations.iter().filter_map(|d| {
            if let DeclarationKind::Fun(fun) = &*d.kind { Some(fun) } else { None }
        });
        let mut pending: Vec<Option<Definition>> = Vec::new();
        for fun in funs {
            let symbol = self.module.symbol(Space::Expression, &fun.name.name);
            pending.push(self.on_behalf_of(symbol, |r| r.definition(fun).ok()));
        }
        let index: Map<Name, usize> = pending
            .iter()
            .enumerate()
            .filter_map(|(at, d)| Some((d.as_ref()?.function.name.clone(), at)))
            .collect();
        let mut on_path = vec![false; pending.len()];
        for at in 0..pending.len() {
            let _ = self.after_callees(at, &mut pending, &index, &mut on_path);
        }
    }

    fn definition(&mut self, fun: &Fun) -> Resolved<Definition> {
        let symbol = self.symbol(Space::Expression, &fun.name)?;
        let Meaning::Signature(parameters, result) = self.meaning(symbol, fun.name.span)? else {
            return Err(Reported);
        };
        self.in_scope(
            Scope { locals: parameters.clone(), old: Some(Vec::new()), ..Scope::default() },
            |r| {
                let measure =
                    r.each(&fun.measure, |r, part| r.stateless(part, Some(Type::Int), "a measure"));
                let body =
                    r.stateless(fun.body.as_ref().ok_or(Reported)?, Some(result), "a `fun`")?;
                let function = Function { name: r.function_name(&fun.name.name), parameters, body };
                Ok(Definition { symbol, function, measure: measure?, span: fun.name.span })
            },
        )
    }

    fn after_callees(
        &mut self,
        at: usize,
        pending: &mut [Option<Definition>],
        index: &Map<Name, usize>,
        on_path: &mut [bool],
    ) -> Resolved<()> {
        let Some(definition) = pending[at].take() else { return Ok(()) };
        let (name, span) = (definition.function.name.clone(), definition.span);
        let in_body =
            definition.function.body.functions().into_iter().filter(|callee| *callee != name);
        let callees: Vec<Name> =
            in_body.chain(definition.measure.iter().flat_map(|m| m.functions())).collect();
        on_path[at] = true;
        let outer = self.owner.replace(definition.symbol);
        let ordered = callees.iter().try_for_each(|callee| match index.get(callee) {
            Some(&other) if other == at => self.report(Diagnostic::new(
                Code::Termination,
                span,
                format!("the measure of `{name}` uses `{name}` itself"),
            )),
            Some(&other) if on_path[other] => {
                let error = Diagnostic::new(
                    Code::Termination,
                    span,
                    format!("`{name}` and `{callee}` call each other"),
                );
                self.report(error.help(
                    "a `fun` may call itself, but there is no mutual recursion; merge the two",
                ))
            }
            Some(&other) => self.nested(span, |r| r.after_callees(other, pending, index, on_path)),
            None => Ok(()),
        });
        self.owner = outer;
        on_path[at] = false;
        self.module.definitions.push(definition);
        ordered
    }
}
