//! Names for what Auto makes up, and for what a derivation would otherwise repeat at length.
//! `render` uses the same names as `expand`.

use crate::language::print::{Pieces, Printer};
use crate::language::resolve::{Claim, ClaimKind, Method, Module, Space, Spelling, Spellings};
use crate::prove::{Derivation, Step, StepSource};
use crate::text::Source;
use crate::trusted::kernel::Rule;
use crate::trusted::logic::{Command, Has, Kind, Map, Name, Op, Role, Set, Term, Type, Var};
use std::mem::take;

/// A repeated term gets a name if it has this many symbols, or half as many and a guard.
const LONG_TERM: u32 = 16;
/// A repeated command gets a name if it has this many bytes.
const LONG_COMMAND: usize = 36;

pub struct Names<'m> {
    pub(super) module: &'m Module,
    spellings: Spellings,
    variables: Map<Var, Name>,
    taken: Set<Name>,
    /// The last number that each stem was given.
    counters: Map<String, usize>,
    /// For the derivation that is being introduced.
    glossary: Glossary,
}

/// The declarations that one derivation needs.
#[derive(Default)]
pub struct Glossary {
    ghosts: Vec<Var>,
    constants: Vec<Var>,
    pub entries: Vec<NewName>,
}

/// `keyword head = body`
pub struct NewName {
    keyword: &'static str,
    pub head: Pieces,
    pub body: Pieces,
    comment: Option<String>,
    is_automaton: bool,
}

fn is_automaton(term: &Term) -> bool {
    matches!(term.op(), Op::Automaton(_))
}

impl Glossary {
    pub(super) fn declarations(&self, printer: Printer) -> String {
        let mut text = String::new();
        for (keyword, variables, comment) in [
            ("var", &self.ghosts, "// Ghost variables: earlier values, and the branches taken.\n"),
            ("const", &self.constants, "// The values of variants before an iteration.\n"),
        ] {
            text.extend(variables.first().map(|_| comment));
            text.extend(
                variables.chunks(8).map(|row| format!("{keyword} {}\n", printer.typed(row))),
            );
        }
        for NewName { keyword, head, body, comment, is_automaton } in &self.entries {
            let mut body = body.to_string();
            if *is_automaton {
                body = body.replace("{ ", "{\n  ").replace("; ", ";\n  ").replace(" }", "\n}");
            }
            text.extend(comment.iter().map(|comment| format!("// The trace {comment}.\n")));
            text += &format!("{keyword} {head} = {body}\n");
        }
        if text.is_empty() { text } else { text + "\n" }
    }
}

impl<'m> Names<'m> {
    pub fn new(module: &'m Module) -> Self {
        let declared = module.symbols.iter().map(|symbol| &symbol.name);
        let procedures = declared.clone().filter_map(|name| module.procedure(name));
        let parameters = procedures.flat_map(|procedure| &procedure.parameters).map(Var::name);
        let taken = declared.chain(parameters).cloned().collect();
        let (variables, counters, glossary) = Default::default();
        Names { module, spellings: module.spellings.clone(), variables, taken, counters, glossary }
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.module).spelled(Some(&self.spellings)).renaming(&self.variables)
    }

    fn fresh(&mut self, stem: &str) -> Name {
        let counter = self.counters.entry(stem.into()).or_default();
        loop {
            *counter += 1;
            let name = Name::from(format!("{stem}{counter}"));
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    /// Renames the parameters of an implementation that hide a declaration, which the derivation
    /// may have to mention. Returns whether there are any.
    pub fn unshadow(&mut self, claim: &Claim) -> bool {
        let ClaimKind::Implementation(procedure, _) = &claim.kind else { return false };
        let mut hiding = procedure.parameters.clone();
        hiding.retain(|x| self.module.meaning(Space::Expression, x.name()).is_some());
        self.rename(&hiding);
        !hiding.is_empty()
    }

    /// Returns those of the variables that had not been renamed yet.
    fn rename(&mut self, variables: &[Var]) -> Vec<Var> {
        let mut renamed = Vec::new();
        for x in variables {
            if !self.variables.contains_key(x) {
                let name = self.fresh(&format!("{}_", x.name()));
                self.variables.insert(x.clone(), name);
                renamed.push(x.clone());
            }
        }
        renamed
    }

    /// As `rename`, but only for the variables that the file does not declare.
    fn rename_undeclared(&mut self, mut variables: Vec<Var>) -> Vec<Var> {
        let rules = || self.module.claims.iter().filter_map(Claim::own_rule);
        variables.retain(|x| !x.is_declared() && !rules().any(|rule| rule.state.contains(x)));
        self.rename(&variables)
    }

    /// Gives names to all that the derivation needs them for.
    pub fn introduce(&mut self, derivation: &Derivation, source: &Source) -> Glossary {
        let steps =
            Vec::from_iter(derivation.in_order().into_iter().map(|id| &derivation.steps[id]));
        for step in &steps {
            self.name_variables(derivation, step);
        }
        for (span, trace) in &derivation.inferred {
            let comment =
                format!("inferred for the cases on line {}", source.line_of(span.start()));
            // A `reach` needs a name for its automaton.
            for automaton in trace.term().subterms(|_| true, is_automaton) {
                if self.spellings.of(&automaton).is_none() {
                    self.name_term(&automaton, Some(format!("of the automaton {comment}")));
                }
            }
            self.name_term(trace.term(), Some(comment));
        }
        self.name_repeated_terms(&steps);
        let mut seen = Set::default();
        for step in steps.iter().filter(|step| !matches!(step.site.origin, StepSource::Written)) {
            let command = &step.judgement().command;
            let is_part = !command.is(&derivation.steps[derivation.root].judgement().command)
                && !matches!(command.kind(), Kind::Statement(_));
            // A command that has two steps, or is a part of another, is written more than once.
            if !seen.insert(command.identity()) || is_part {
                self.name_command(command);
            }
        }
        take(&mut self.glossary)
    }

    fn name_variables(&mut self, derivation: &Derivation, step: &Step) {
        match (step.method(), step.judgement().command.statement()) {
            (_, Some(statement)) if statement.unknown_name().is_some() => {}
            (Some(Method::Rule(Rule::While) | Method::Do), _) => {
                let premises = derivation.premises_of(step).into_iter();
                let known = premises.flat_map(|premise| premise.pre.formula.variables());
                let new =
                    self.rename_undeclared(known.filter(|x| x.role() == Role::Constant).collect());
                self.glossary.constants.extend(new);
            }
            (_, Some(statement)) => {
                let new = self.rename_undeclared(statement.targets.to_vec());
                self.glossary.ghosts.extend(new);
            }
            _ => {}
        }
    }

    fn name_repeated_terms(&mut self, steps: &[&Step]) {
        let mut roots = Vec::new();
        for step in steps.iter().filter(|step| matches!(step.site.origin, StepSource::Auto(_))) {
            for side in [&step.judgement().pre, &step.judgement().post] {
                roots.extend([&side.formula, side.trace.term()]);
            }
        }
        let (mut seen, mut repeated, mut pending) = (Set::default(), Set::default(), roots.clone());
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(term.args());
            } else {
                repeated.insert(term);
            }
        }
        let mut sizes = Map::default();
        for root in roots {
            self.shorten(root, &repeated, &mut sizes);
        }
    }

    /// Names the long, repeated parts of a term, and returns how many symbols the term then has.
    fn shorten(&mut self, term: &Term, repeated: &Set<&Term>, sizes: &mut Map<Term, u32>) -> u32 {
        if let Some(&known) = sizes.get(term) {
            return known;
        } else if let Some(Spelling::Call(_, arguments)) = self.spellings.of(term) {
            return 1 + arguments.len() as u32;
        }
        let parts = term.args().iter().map(|part| self.shorten(part, repeated, sizes));
        let size = parts.fold(1, u32::saturating_add);
        let is_long = size >= if term.has(Has::Guard) { LONG_TERM / 2 } else { LONG_TERM };
        let needs_name = is_long && repeated.contains(term) && self.spellings.of(term).is_none();
        let size = if needs_name && self.name_term(term, None) { 1 } else { size };
        sizes.insert(term.clone(), size);
        size
    }

    /// Returns whether a declaration can name the term.
    fn name_term(&mut self, term: &Term, comment: Option<String>) -> bool {
        let is_automaton = is_automaton(term);
        let (keyword, stem) = match term.ty() {
            _ if term.loose() > 0 => return false,
            Type::Bool => ("pred", "P"),
            Type::Trace if is_automaton => ("trace", "Cases"),
            Type::Trace if !term.has(Has::Parameter) => {
                ("trace", if comment.is_some() { "Inferred" } else { "U" })
            }
            _ => return false,
        };
        let mut parameters = if term.has(Has::Parameter) { term.variables() } else { Vec::new() };
        parameters.retain(|x| x.role() == Role::Parameter);
        let name = self.fresh(stem);
        let head = self.printer().pieces(|out| out.head(&name, &parameters));
        let body = self.printer().pieces(|out| out.unfolded_term(term));
        self.glossary.entries.push(NewName { keyword, head, body, comment, is_automaton });
        let arguments = parameters.iter().map(Var::term).collect();
        self.spellings.replace(term, Spelling::Call(name, arguments));
        true
    }

    fn name_command(&mut self, command: &Command) {
        let has_parameter = |terms: &[Term]| terms.iter().any(|term| term.has(Has::Parameter));
        if self.spellings.program(command).is_some() || has_parameter(&command.terms()) {
            return;
        }
        let passes_parameter =
            |part: &&Command| part.statement().is_some_and(|call| has_parameter(call.arguments()));
        let body = self.printer().pieces(|out| out.whole_command(command));
        if body.text().len() >= LONG_COMMAND && !command.subcommands().iter().any(passes_parameter)
        {
            let name = self.fresh("c");
            self.spellings.name_program(command, &name);
            let head = self.printer().pieces(|out| out.head(&name, &[]));
            let (comment, is_automaton) = (None, false);
            self.glossary.entries.push(NewName {
                keyword: "program",
                head,
                body,
                comment,
                is_automaton,
            });
        }
    }
}
