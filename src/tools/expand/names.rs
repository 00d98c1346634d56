//! Names for what Auto makes up, and for what a derivation would otherwise repeat at length.

use crate::language::print::Printer;
use crate::language::resolve::{Claim, Method, Module, Space, Spelling, Spellings};
use crate::prove::{Derivation, Origin, StepId};
use crate::semantics::Procedures;
use crate::text::Source;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{
    Command, Form, Has, Kind, Map, Name, Op, Role, Set, Statement, Term, Type, Var,
};

/// A repeated term gets a name from this many symbols on, and a repeated command from this many characters.
const LONG_TERM: u32 = 16;
const LONG_COMMAND: usize = 36;

pub struct Names<'m> {
    module: &'m Module,
    spellings: Spellings,
    variables: Map<Var, Name>,
    taken: Set<Name>,
    counters: Map<String, usize>,
}

/// The declarations that one derivation needs.
#[derive(Default)]
pub struct Glossary {
    pub ghosts: Vec<Var>,
    pub constants: Vec<Var>,
    pub entries: Vec<Entry>,
}

pub struct Entry {
    pub keyword: &'static str,
    pub head: String,
    pub body: String,
    pub remark: Option<String>,
}

impl<'m> Names<'m> {
    pub fn new(module: &'m Module) -> Names<'m> {
        let procedures = module.symbols.iter().filter_map(|symbol| module.procedure(&symbol.name));
        let parameters = procedures
            .flat_map(|procedure| &procedure.parameters)
            .map(|parameter| parameter.name().clone());
        let taken =
            module.symbols.iter().map(|symbol| symbol.name.clone()).chain(parameters).collect();
        Names {
            module,
            spellings: module.spellings.clone(),
            variables: Map::default(),
            taken,
            counters: Map::default(),
        }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.module).spelled(Some(&self.spellings)).renaming(&self.variables)
    }

    fn fresh(&mut self, stem: &str) -> Name {
        loop {
            let counter = self.counters.entry(stem.into()).or_default();
            *counter += 1;
            let name = Name::from(format!("{stem}{counter}"));
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Renames the parameters that hide a declaration, which a derivation may have to mention. Tells if any does.
    pub fn unshadow(&mut self, parameters: &[Var]) -> bool {
        let hiding: Vec<&Var> = parameters
            .iter()
            .filter(|p| self.module.meaning(Space::Expression, p.name()).is_some())
            .collect();
        hiding.iter().for_each(|parameter| self.rename(parameter));
        !hiding.is_empty()
    }

    fn rename(&mut self, variable: &Var) {
        if !self.variables.contains_key(variable) {
            let name = self.fresh(&format!("{}_", variable.name()));
            self.variables.insert(variable.clone(), name);
        }
    }

    /// Names those of the variables that the file does not declare, and gives the ones that had no name yet.
    fn made_up(&mut self, variables: impl Iterator<Item = Var>) -> Vec<Var> {
        let is_parameter = |x: &Var| {
            self.module.claims.iter().filter_map(Claim::own_rule).any(|rule| rule.state.contains(x))
        };
        let mut unnamed: Vec<Var> =
            variables.filter(|x| !x.is_declared() && !is_parameter(x)).collect();
        unnamed.retain(|x| {
            let is_new = !self.variables.contains_key(x);
            self.rename(x);
            is_new
        });
        unnamed
    }

    /// `order` lists the steps as they will be shown.
    pub fn introduce(
        &mut self,
        derivation: &Derivation,
        order: &[StepId],
        source: &Source,
    ) -> Glossary {
        let mut glossary = Glossary::default();
        let steps = || order.iter().map(|&step| &derivation.steps[step]);
        for step in steps() {
            match (step.method(), step.judgement().command.statement()) {
                (_, Some(Statement { form: Form::Unknown(_), .. })) => {}
                (Some(Method::Rule(Rule::While) | Method::Do), _) => {
                    let known = derivation
                        .premises_of(step)
                        .into_iter()
                        .flat_map(|premise| premise.pre.formula.variables());
                    glossary
                        .constants
                        .extend(self.made_up(known.filter(|x| x.role() == Role::Constant)));
                }
                (_, Some(statement)) => {
                    glossary.ghosts.extend(self.made_up(statement.targets.iter().cloned()))
                }
                _ => {}
            }
        }
        for (span, trace) in &derivation.inferred {
            let remark = format!("inferred for the cases on line {}", source.line_of(span.start()));
            // A `reach` needs a name for its automaton.
            for automaton in
                trace.term().subterms(|_| true, |term| matches!(term.op(), Op::Automaton(_)))
            {
                if self.spellings.of(&automaton).is_none() {
                    self.name_term(
                        &automaton,
                        Some(format!("of the automaton {remark}")),
                        &mut glossary,
                    );
                }
            }
            self.name_term(trace.term(), Some(remark), &mut glossary);
        }
        let generated = || {
            steps()
                .filter(|step| matches!(step.site.origin, Origin::Auto(_)))
                .map(|step| step.judgement())
        };
        let roots: Vec<&Term> = generated()
            .flat_map(|j| {
                [&j.pre.formula, j.pre.trace.term(), &j.post.formula, j.post.trace.term()]
            })
            .collect();
        let (mut uses, mut pending, mut sizes) =
            (Map::<&Term, u32>::default(), roots.clone(), Map::default());
        while let Some(term) = pending.pop() {
            if *uses.entry(term).and_modify(|count| *count += 1).or_insert(1) == 1 {
                pending.extend(term.args());
            }
        }
        for root in roots {
            self.shorten(root, &uses, &mut sizes, &mut glossary);
        }
        let (mut seen, root) = (Set::default(), derivation.steps[derivation.root].judgement());
        for step in steps().filter(|step| !matches!(step.site.origin, Origin::Written)) {
            let command = &step.judgement().command;
            // A command that is part of another, or has two steps, is written more than once.
            if !seen.insert(command.identity())
                || !command.is(&root.command) && !matches!(command.kind(), Kind::Statement(_))
            {
                self.name_command(command, &mut glossary);
            }
        }
        glossary
    }

    /// Names the long, repeated parts of a term, and gives the number of symbols that it then has.
    fn shorten(
        &mut self,
        term: &Term,
        uses: &Map<&Term, u32>,
        sizes: &mut Map<Term, u32>,
        glossary: &mut Glossary,
    ) -> u32 {
        if let Some(&known) = sizes.get(term) {
            return known;
        } else if let Some(Spelling::Call(_, arguments)) = self.spellings.of(term) {
            return 1 + arguments.len() as u32;
        }
        let size = term.args().iter().fold(1, |size: u32, arg| {
            size.saturating_add(self.shorten(arg, uses, sizes, glossary))
        });
        let is_worth_it = size >= if term.has(Has::Guard) { LONG_TERM / 2 } else { LONG_TERM }
            && uses.get(term) > Some(&1)
            && self.spellings.of(term).is_none();
        let size = if is_worth_it && self.name_term(term, None, glossary) { 1 } else { size };
        sizes.insert(term.clone(), size);
        size
    }

    fn name_term(&mut self, term: &Term, remark: Option<String>, glossary: &mut Glossary) -> bool {
        let (keyword, stem) = match term.ty() {
            _ if term.loose() > 0 => return false,
            Type::Bool => ("pred", "P"),
            Type::Trace if matches!(term.op(), Op::Automaton(_)) => ("trace", "Cases"),
            Type::Trace if !term.has(Has::Parameter) => {
                ("trace", if remark.is_some() { "Inferred" } else { "U" })
            }
            _ => return false,
        };
        let variables = if term.has(Has::Parameter) { term.variables() } else { Vec::new() };
        let parameters: Vec<Var> =
            variables.into_iter().filter(|x| x.role() == Role::Parameter).collect();
        let (name, body) = (self.fresh(stem), self.printer().unfolded(term));
        let head = if parameters.is_empty() {
            name.to_string()
        } else {
            format!("{name}({})", self.printer().typed(&parameters))
        };
        let is_automaton = matches!(term.op(), Op::Automaton(_));
        let body = if is_automaton {
            body.replace("{ ", "{\n  ").replace("; ", ";\n  ").replace(" }", "\n}")
        } else {
            body
        };
        glossary.entries.push(Entry { keyword, head, body, remark });
        self.spellings
            .replace(term, Spelling::Call(name, parameters.iter().map(Var::term).collect()));
        true
    }

    fn name_command(&mut self, command: &Command, glossary: &mut Glossary) {
        if self.spellings.program(command).is_some()
            || command.terms().iter().any(|term| term.has(Has::Parameter))
        {
            return;
        }
        let is_call_with_parameter = |part: &&Command| {
            part.statement().is_some_and(|s| s.arguments().iter().any(|a| a.has(Has::Parameter)))
        };
        let body = self.printer().command(command);
        if body.len() >= LONG_COMMAND && !command.subcommands().iter().any(is_call_with_parameter) {
            let name = self.fresh("c");
            self.spellings.name_program(command, &name);
            glossary.entries.push(Entry {
                keyword: "program",
                head: name.to_string(),
                body,
                remark: None,
            });
        }
    }
}
