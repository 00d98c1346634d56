//! The message for each `Error`.

use super::advice::{library_advice, state_advice, type_advice};
use super::{Wording, message, syntax};
use crate::language::error::{AccessViolation, EarlyCitations, Error};
use crate::language::library::{Library, declared_name};
use crate::language::resolve::{ATTRIBUTES, Origin, unlifted};
use crate::text::limits::{EXPANSION, IMPORTS, LITERAL_DIGITS, RULE_STEPS, TERMS};
use crate::text::{Code, Diagnostic, Edit, Fix, Span, count};
use crate::trusted::logic::{Role, Type};
use std::fmt;

/// How many citations of later steps a message marks.
const MARKED_CITATIONS: usize = 6;

impl Wording<'_> {
    pub(super) fn describe(&self, span: Span, error: &Error) -> Diagnostic {
        use Error::*;
        macro_rules! say {
            ($code:ident, $($text:literal),*) => { message!($code, span, $($text),*) };
        }
        let twice = |error: Diagnostic, first: &Span| {
            error.label(*first, "first here").label(span, "and again here")
        };
        match error {
            Syntax(unparsed) => syntax::first_error(&unparsed.tokens, self.source),

            TooDeep => Diagnostic::too_deep(span),
            TooLarge => say!(
                Limit,
                "with its abbreviations expanded, this has more than {EXPANSION} symbols"
            ),
            TooManyTerms => say!(Limit, "the file expands to more than {TERMS} different terms"),
            TooManyDigits => say!(Limit, "this number has more than {LITERAL_DIGITS} digits"),
            TooManyImports => say!(Limit, "a file may have at most {IMPORTS} imports"),
            TooManySteps => say!(
                Limit,
                "with the rules that it uses, this proof has more than {RULE_STEPS} steps"
            ),
            EmptinessUnknown(why) => say!(Limit, "it cannot be told whether this trace has a word")
                .row("reason", why.to_string())
                .help("write it with fewer or smaller operands"),

            NoSuchLibrary(name) => {
                say!(Name, "the library has no module named `{name}`").help(library_advice(name))
            }
            UnreadableImport { path, reason } => {
                let library = Library::named(path.trim_end_matches(".hoare"));
                let help = library.map(|it| format!("for the library, write `import {}`", it.name));
                Diagnostic { help, ..say!(Io, "cannot import \"{path}\": {reason}") }
            }
            CircularImport(path) => say!(
                Name,
                "the imports go in a circle: \"{path}\" leads back to the file that imports it",
                "move what the files share into another, which imports none of them"
            ),
            ImportsClash(name, declarations) => {
                let [one, other] = declarations.map(|span| self.file_name(span));
                say!(
                    Name,
                    "`{name}` is declared in {one} and in {other}",
                    "rename one of them, or import only one"
                )
            }

            Undeclared { name, space, locals } => self.undeclared(span, name, *space, locals),
            DeclaredTwice { name, first } => {
                twice(say!(Name, "`{name}` is declared twice", "rename one of them"), first)
            }
            ListedTwice(name) => {
                say!(Type, "`{name}` stands twice in this list", "give each its own name")
            }
            DefinedByItself { name, keyword } => {
                let instead = match *keyword {
                    "trace" => "repeat a trace with `*`",
                    "program" => "use `while`, or a `proc` with a contract",
                    _ => "a `fun` can",
                };
                say!(
                    Name,
                    "`{name}` is defined in terms of itself",
                    "an abbreviation cannot be recursive; {instead}"
                )
            }
            NoSuchType(name) => {
                say!(Name, "there is no type named `{name}`").help(type_advice(name))
            }
            NoType(name) => say!(
                Syntax,
                "`{name}` needs a type",
                "write `{name}: int`, `{name}: bool` or `{name}: array`"
            ),
            LengthOfNoArray => say!(Type, "only an array has a length", "write `array[N]`"),

            WrongType { expected, found } => {
                let (wanted, given) = (noun(*expected), noun(*found));
                let error = say!(Type, "expected {wanted}, but this is {given}");
                match (expected, found) {
                    (Type::Bool, Type::Int) => {
                        error.help("compare it with something, as in `x != 0`")
                    }
                    (Type::Int, Type::Array) => error.help("read one of its cells, as in `a[i]`"),
                    _ => error,
                }
            }
            DependsOnState { keyword, term } => {
                let subject = match *keyword {
                    "const" => "a named value",
                    "array" => "an array's length",
                    "decreases" => "a measure",
                    "fun" => "a `fun`",
                    "axiom" => "an axiom",
                    _ => "a lemma",
                };
                let mut variables = term.variables().into_iter();
                let variable = variables.find(|x| matches!(x.role(), Role::Program | Role::Old));
                let name = variable.map(|x| x.name().clone()).unwrap_or_default();
                say!(
                    Type,
                    "{subject} cannot mention the program variable `{name}`",
                    "use a parameter, a bound variable or a `const`"
                )
            }
            ArgumentCount { name, expected, found } => {
                let expected = count(*expected, "argument");
                say!(Type, "`{name}` takes {expected}, but is given {found}")
            }
            MisplacedChoice => say!(
                Type,
                "`*` cannot stand here",
                "`*` is a free choice: it stands in the test of an `if` or `while`, under `!`, \
                 `&&` and `||`, or in `x := *`"
            ),
            MisplacedPrime => say!(
                Type,
                "a prime cannot stand here",
                "`x'` is the value after a statement, and stands only in `R` and `W` of \
                 `x : [ G ~> R | W ]`; to speak of an earlier value, name it with a `const`"
            ),
            MisplacedOld => say!(
                Type,
                "`old` cannot stand here",
                "`old(x)` stands in the proof and the annotations of an `impl`, for an `x` that \
                 the procedure lists; elsewhere, name an earlier value with a `const`"
            ),
            PrimedFunction => say!(Type, "a `fun` cannot be primed", "prime its arguments"),
            PrimedButUnlisted(name) => say!(
                Type,
                "`{name}` is primed, but this statement does not list it",
                "only the program variables before the `:` can change"
            ),
            CallInExpression(name) => say!(
                Type,
                "the procedure `{name}` cannot be called inside an expression",
                "call it first, in a command of its own such as `x := {name}(...)`, and \
                 use `x` here"
            ),
            SeveralCells => {
                say!(Type, "this updates several cells at once", "write `a[i := v][j := w]`")
            }
            FormulaWithIndex(index) => {
                let (e, x) = self.source.slice(*index).rsplit_once('/').unwrap_or(("e", "x"));
                let (e, x) = (e.trim(), x.trim());
                say!(Type, "this is not how a substitution is written", "write `[{x} := {e}]`")
            }
            SubstitutesForNoVariable => say!(
                Type,
                "only a variable can be substituted for",
                "the variable comes first: `Q[x := e]`; for a cell, write `Q[a := a[i := e]]`"
            ),
            SubstitutesInRuleParameter(name) => say!(
                Type,
                "only a program variable can be substituted for in the parameter `{name}`",
                "the rule does not know which constants it mentions"
            ),
            SubstitutesInOwnDefinition(name) => say!(
                Type,
                "this substitutes for a constant in `{name}`, within the definition of `{name}`",
                "give `{name}` a parameter in place of the constant"
            ),
            ValueCount { targets, values } => {
                let are = if *targets == 1 { "is" } else { "are" };
                let (targets, values) = (count(*targets, "target"), count(*values, "value"));
                say!(
                    Type,
                    "there {are} {targets} but {values}",
                    "give each target one value, as in `x, y := 1, 2`"
                )
            }
            TargetTwice(name) => say!(
                Type,
                "`{name}` is a target twice",
                "all targets change at once, so each stands once"
            ),
            MeasureUsesItself(name) => {
                say!(Termination, "the measure of `{name}` uses `{name}` itself")
            }
            MutualRecursion(name, callee) => say!(
                Termination,
                "`{name}` and `{callee}` call each other",
                "a `fun` may call itself, but there is no mutual recursion; merge the two"
            ),

            EventsUnknown => say!(Name, "not all the events of `any` are known"),
            GuardedOperand { operator: "automaton" } => say!(
                Type,
                "this trace has a guard, and an automaton's edge takes only plain traces",
                "{GUARDS_OUTSIDE}"
            ),
            GuardedOperand { operator } => say!(
                Type,
                "this trace has a guard, and `{operator}` takes only plain traces",
                "{GUARDS_OUTSIDE}"
            ),
            ParameterAsOperand { operator, parameter } => say!(
                Type,
                "`{operator}` cannot take the rule's parameter `{parameter}`",
                "its result would depend on which words the parameter has"
            ),
            NotAnAutomaton(name) => say!(
                Type,
                "`{name}` is not an automaton",
                "`reach` takes the name of a trace such as `trace {name} = automaton {{ ... }}`"
            ),
            NoSuchState { name, automaton, state } => {
                say!(Name, "`{name}` has no state `{state}`").help(state_advice(state, automaton))
            }

            NotAnEvent(name) => say!(
                Type,
                "`{name}` is a trace, not an event",
                "to emit one of its words, write `- : [ true ~> true | {name} ]`"
            ),
            NotAssignable { name, is_parameter } => {
                let help = match is_parameter {
                    true => "a parameter is read-only; copy it to a `var`",
                    false => "only what is declared by `var` can change",
                };
                say!(Type, "`{name}` is not a program variable, so it cannot be assigned")
                    .help(help)
            }
            ListsCell => {
                say!(
                    Type,
                    "a specification statement lists whole variables",
                    "list the array itself"
                )
            }
            QuantifierInProgram => say!(
                Type,
                "a quantifier cannot stand in an assignment, a test or an argument",
                "a program cannot evaluate one; use `assume`, `assert` or a specification statement"
            ),
            ChoiceInGuard => say!(
                Type,
                "a guard cannot hold `*`",
                "write `true`: any branch whose guard holds may be taken"
            ),
            SplitsArray => say!(
                Type,
                "`split` takes integers and formulas, not an array",
                "name the cells that matter"
            ),
            CounterChanges(name) => say!(
                Type,
                "the body of this `for` loop can change its counter `{name}`",
                "use another variable in the body, or write a `while` loop"
            ),
            BoundChanges(name) => say!(
                Type,
                "this bound mentions `{name}`, which the `for` loop changes",
                "copy the bound to another variable first, or write a `while` loop"
            ),

            ProcedureWithoutParentheses(name) => {
                say!(Type, "`{name}` is a procedure", "call it with parentheses: `{name}()`")
            }
            ProgramWithParentheses(name) => {
                say!(Type, "`{name}` is a program, not a procedure", "leave out the parentheses")
            }
            ContractIsCall => say!(
                Type,
                "a contract cannot be a call",
                "write a specification statement: `x : [ G ~> R ]`"
            ),
            ResultUnlisted(name) => say!(
                Type,
                "the contract does not list `{name}`, which the procedure returns",
                "write `{name} : [ ... ~> {name}' = ... ]`"
            ),
            ResultUnprimed(name) => say!(
                Type,
                "the contract mentions the result `{name}` without a prime",
                "it has no value before the call; write `{name}'`"
            ),
            ReturnsNothing(name) => say!(
                Type,
                "the procedure `{name}` returns nothing",
                "call it as a command, `{name}(...)`, or give it a result with `returns`"
            ),
            CallChangesTarget { procedure, target } => say!(
                Type,
                "`{procedure}` changes `{target}` itself, so its result cannot go there",
                "put the result in another variable"
            ),

            ReadsAbbreviation(name) => say!(
                Type,
                "`{name}` is an abbreviation, which `reads` cannot list",
                "list the variables, constants and functions in it"
            ),
            ExceedsAccess(name, violation) => say!(
                Type,
                "the program `{name}` {violation}",
                "a program with `reads` or `changes` computes its results from what is listed \
                 there, by plain commands"
            ),
            ValueTwice(name) => say!(Name, "`{name}` is given a value twice"),
            TakesNoValue(name) => say!(
                Type,
                "`{name}` cannot be given a value",
                "a state gives values to variables, and to constants that have none"
            ),
            ArrayNeedsCells(name) => say!(
                Type,
                "`{name}` is an array",
                "list its cells from 0 on, as in `{name} = [3, 1, 2]`"
            ),
            CellsOfNoArray(name) => say!(Type, "`{name}` is not an array", "give it one value"),
            VariableInValue => {
                say!(
                    Type,
                    "a value in a state cannot mention a variable",
                    "write the number itself"
                )
            }

            BadAttribute(name) if ATTRIBUTES.contains(&&**name) => {
                say!(Syntax, "this `@{name}` is repeated or malformed", "{ALL_ATTRIBUTES}")
            }
            BadAttribute(name) => {
                say!(Name, "there is no attribute named `{name}`", "{ALL_ATTRIBUTES}")
            }
            MisplacedAttribute { name, belongs_before } => {
                let help = match &**name {
                    "total" => "a judgement is total if it is written in brackets: `[ P ] c [ Q ]`",
                    _ => "it asks for the best precondition or postcondition of a judgement",
                };
                say!(Type, "`@{name}` stands before a `{belongs_before}`").help(help)
            }

            RuleIsBuiltIn { name, built_in } => {
                say!(Name, "`{name}` names the built-in rule {built_in}", "give yours another name")
            }
            RuleInfersEntailment => say!(
                Type,
                "a rule infers a judgement",
                "state an entailment as a theorem or a lemma"
            ),
            NoSuchParameterKind(kind) => say!(
                Name,
                "a rule has no parameters of the kind `{kind}`",
                "the kinds are `program`, `pred`, `trace`, `var` and `int`"
            ),
            ParameterIsEvent(name) => {
                say!(Name, "`{name}` is an event already", "give the parameter another name")
            }
            UndeterminedParameter { rule, parameter } => say!(
                Type,
                "no use of `{rule}` could tell what `{parameter}` is",
                "let it stand alone in the conclusion or in a premise that is a judgement: \
                 as a whole formula, trace, command, test, target or right side"
            ),

            NoSuchRule(name) => {
                say!(Name, "there is no rule named `{name}`").help(self.rule_advice(span, name))
            }
            MisplacedVariant => say!(
                Syntax,
                "only Frame takes a trace in brackets, and While and Do a variant",
                "premises stand in parentheses, as in `Seq(1, 2)`"
            ),
            LabelTwice { label, first } => {
                twice(say!(Name, "two steps of this proof have the label `{label}`"), first)
            }
            CitesWrongKind { name, keyword: "counterexample" } => say!(
                Name,
                "`{name}` is a counterexample, which cannot be cited",
                "it shows that a judgement is not valid"
            ),
            CitesWrongKind { name, keyword: "rule" } => {
                say!(Name, "`{name}` is a rule", "write it after `by`, as in `by {name}(1)`")
            }
            CitesWrongKind { name, keyword: "theorem" } => say!(
                Name,
                "`{name}` is a theorem, but `using` takes axioms and lemmas",
                "cite it as a premise: `by Conseq({name})`"
            ),
            CitesWrongKind { name, .. } => say!(
                Name,
                "`{name}` is a formula, but a premise is a judgement",
                "write `using {name}` after the theorem's name"
            ),
            CitesLaterClaim { name, declaration } if declaration.contains(span) => say!(
                Name,
                "`{name}` cannot be used in its own proof",
                "a proof cites only what stands before it"
            ),
            CitesLaterClaim { name, .. } => say!(
                Name,
                "`{name}` is stated after this proof",
                "a proof cites only what stands before it; move it up"
            ),
            CitesLaterStep(early) => self.cites_later_step(span, early),
            NoLemmaProof => say!(
                Name,
                "a lemma is not proved like this",
                "leave out `by` to ask the solver, or write `by Induction(n)` or `by ?`"
            ),
            InductionUnbound(n) => say!(Name, "no leading `forall` binds `{n}`").help(induction(n)),
            InductionOnNoInteger(n) => say!(Type, "`{n}` is not an integer").help(induction(n)),
        }
    }

    fn cites_later_step(&self, span: Span, early: &EarlyCitations) -> Diagnostic {
        let mut error = match &early.labels {
            [user, cited] if user == cited => message!(Name, span, "step {user} cites itself"),
            [user, cited] => {
                message!(Name, span, "step {user} cites step {cited}, which stands after it")
            }
        };
        for &citation in early.spans.iter().take(MARKED_CITATIONS) {
            error = error.label(citation, "this is not proved yet");
        }
        let Some(moves) = &early.moves else {
            return error.help(
                "a step cites only steps before it, and in no order would these: they go round in \
                 a circle",
            );
        };
        let edits = moves.iter().map(|&(to, from)| Edit::replace(to, self.source.slice(from)));
        error.fix(Fix::new("put each step after those that it cites", Vec::from_iter(edits))).help(
            "a step cites only steps before it, so a proof starts with the axioms and ends with \
             the theorem",
        )
    }

    fn file_name(&self, span: Span) -> String {
        match (self.file_at(span).origin, self.source.imported_at(span)) {
            (Origin::Library(library), _) => format!("the library's `{}`", library.name),
            (_, Some((file, _))) => file.path.clone(),
            _ => "this file".into(),
        }
    }
}

const GUARDS_OUTSIDE: &str = "put the guards outside, with the whole trace in each option, as in \
    `U & W if F | V & W otherwise`";
const ALL_ATTRIBUTES: &str = "the attributes are `@lenient`, `@rules(Assign, Seq, Conseq)`, \
    `@points(5)`, `@total`, `@weakest`, `@strongest`, `@either` and `@no_fixes`, each at most once";

fn noun(ty: Type) -> &'static str {
    match ty {
        Type::Int => "an integer",
        Type::Bool => "a formula",
        Type::Array => "an array",
        Type::Trace => "a trace",
    }
}

fn induction(n: &str) -> String {
    format!("`Induction({n})` proves a lemma of the form `forall {n}. F`, for an integer `{n}`")
}

/// Completes the sentence "the program ...".
impl fmt::Display for AccessViolation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            AccessViolation::Changes(name) => {
                write!(out, "changes `{name}`, which `changes` does not list")
            }
            AccessViolation::Mentions(name) => {
                let name = declared_name(unlifted(name)).trim_end_matches('?');
                write!(out, "mentions `{name}`, which `reads` does not list")
            }
            AccessViolation::Specification => write!(out, "has a specification statement"),
            AccessViolation::Assume => write!(out, "has an `assume`"),
            AccessViolation::Call => write!(out, "calls a procedure"),
        }
    }
}
