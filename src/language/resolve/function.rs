//! Functions. Each is defined after the functions that it calls, so there is no mutual recursion.

use super::*;
use crate::trusted::logic::Function;

#[derive(Clone, Copy)]
pub(super) enum FunctionState<'a> {
    /// Only its signature is resolved.
    Declared(SymbolId, &'a tree::Fun),
    InProgress,
    /// With its position in `Module::definitions`, if it has a body.
    Defined(Option<usize>),
}

impl<'a> Resolver<'a> {
    pub(super) fn signature(&mut self, fun: &'a tree::Fun) -> Resolved<Meaning> {
        let parameters = self.parameters(&fun.parameters, Role::Parameter);
        let result = self.named_type(&fun.result);
        let state = FunctionState::Declared(self.owner.ok_or(Reported)?, fun);
        self.functions.insert(self.function_name(&fun.name.name), state);
        Ok(Meaning::Signature(parameters?, result?))
    }

    /// The name that terms use for the `fun` of this name.
    pub(super) fn function_name(&self, name: &Name) -> Name {
        let symbol = self.module.symbol(Space::Expression, name);
        match symbol.map(|symbol| self.module.symbols[symbol].origin) {
            Some(Origin::Library(library)) => library.function(name),
            _ => name.clone(),
        }
    }

    /// Adds the function to the module's definitions, unless that is done or under way.
    pub(super) fn define_function(&mut self, name: &Name) {
        let Some(&FunctionState::Declared(symbol, fun)) = self.functions.get(name) else { return };
        self.functions.insert(name.clone(), FunctionState::InProgress);
        let definition = self.in_declaration(Some(symbol), |r| {
            r.nested(fun.name.span, |r| r.definition(name, symbol, fun))
        });
        let position = definition.is_ok().then_some(self.module.definitions.len());
        self.module.definitions.extend(definition);
        self.functions.insert(name.clone(), FunctionState::Defined(position));
    }

    fn definition(
        &mut self,
        name: &Name,
        symbol: SymbolId,
        fun: &tree::Fun,
    ) -> Resolved<Definition> {
        let span = fun.name.span;
        let Meaning::Signature(parameters, result) = self.meaning(symbol, span)? else {
            return Err(Reported);
        };
        self.scope.locals.clone_from(&parameters);
        self.scope.old = Some(Vec::new());
        let measure = self.each(&fun.measure, |r, e| r.stateless(e, Some(Type::Int), "decreases"));
        let body = self.stateless(fun.body.as_ref().ok_or(Reported)?, Some(result), "fun")?;
        let measure = measure?;
        let in_body = body.functions().into_iter().filter(|callee| callee != name);
        for callee in in_body.chain(measure.iter().flat_map(Term::functions)) {
            if callee == *name {
                return self.report(span, MeasureUsesItself(callee));
            } else if let Some(FunctionState::InProgress) = self.functions.get(&callee) {
                return self.report(span, MutualRecursion(name.clone(), callee));
            }
            self.define_function(&callee);
        }
        let function = Function { name: name.clone(), parameters, body };
        Ok(Definition { symbol, function, measure, span })
    }

    /// For the substitution at `span`, which must see the function's body.
    pub(super) fn definition_of(
        &mut self,
        name: &Name,
        span: Span,
    ) -> Resolved<Option<Definition>> {
        self.define_function(name);
        match self.functions.get(name) {
            Some(FunctionState::Defined(position)) => {
                Ok(position.map(|at| self.module.definitions[at].clone()))
            }
            Some(_) => self.report(span, SubstitutesInOwnDefinition(name.clone())),
            None => Ok(self.submitted_function(name)),
        }
    }
}
