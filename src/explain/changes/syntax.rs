//! The nodes of a file's parse tree that a change can touch, to be found by their spans.

use crate::language::syntax::tree::{
    self, By, ByKind, CommandKind, Declaration, DeclarationKind, ExprKind, Filling, Justification,
    Proposition, TraceKind,
};
use crate::text::Span;
use crate::trusted::logic::{Map, Op};

/// An expression or a trace, as it is written.
#[derive(Clone, Copy)]
pub enum SyntaxNode<'t> {
    Expr(&'t tree::Expr),
    Trace(&'t tree::Trace),
}

/// How a node's term comes from the terms of its children.
pub enum NodeKind<'t> {
    Group(SyntaxNode<'t>),
    /// With the span of the name, without any arguments.
    Name(Span),
    /// With the number of its variables.
    Quantifier(usize, SyntaxNode<'t>),
    /// The children are the term's operands.
    Operator(Vec<SyntaxNode<'t>>),
    Other,
}

impl<'t> SyntaxNode<'t> {
    pub fn span(self) -> Span {
        match self {
            SyntaxNode::Expr(expr) => expr.span,
            SyntaxNode::Trace(trace) => trace.span,
        }
    }

    pub fn kind(self) -> NodeKind<'t> {
        match self {
            SyntaxNode::Expr(expr) => {
                let children: Vec<SyntaxNode> =
                    expr.children.iter().map(SyntaxNode::Expr).collect();
                match &expr.kind {
                    ExprKind::Group => NodeKind::Group(children[0]),
                    ExprKind::Name { name, .. } => NodeKind::Name(name.span),
                    ExprKind::Quantifier { binders, .. } => {
                        NodeKind::Quantifier(binders.len(), children[0])
                    }
                    // An `elif` is no expression by itself.
                    ExprKind::Op(op) if *op != Op::Ite => NodeKind::Operator(children),
                    ExprKind::Comparisons(ops) if ops.len() == 1 => NodeKind::Operator(children),
                    _ => NodeKind::Other,
                }
            }
            SyntaxNode::Trace(trace) => {
                let children: Vec<SyntaxNode> =
                    trace.children.iter().map(SyntaxNode::Trace).collect();
                match &trace.kind {
                    TraceKind::Group => NodeKind::Group(children[0]),
                    TraceKind::Name(_) => NodeKind::Name(trace.span),
                    TraceKind::If(guard) => {
                        NodeKind::Operator(vec![children[0], SyntaxNode::Expr(guard)])
                    }
                    TraceKind::Op(_) => NodeKind::Operator(children),
                    _ => NodeKind::Other,
                }
            }
        }
    }
}

#[derive(Default)]
pub struct Syntax<'t> {
    pub assertions: Vec<&'t tree::Assertion>,
    /// Each stands before the commands inside it.
    commands: Vec<&'t tree::Command>,
    /// Each step's label, by the span of what the step states.
    pub labels: Map<Span, Span>,
    /// The body of each `pred` and `trace`, by the span of its name.
    pub bodies: Map<Span, SyntaxNode<'t>>,
    /// The first name after `using`, by the span of the theorem's name.
    pub using: Map<Span, Span>,
    /// Proofs and annotations. Changing them does not change what a file claims.
    pub proof_text: Vec<Span>,
}

impl<'t> Syntax<'t> {
    pub fn of(declarations: &'t [Declaration]) -> Syntax<'t> {
        let mut syntax = Syntax::default();
        for declaration in declarations {
            match &*declaration.kind {
                DeclarationKind::Pred(tree::Pred {
                    name, body: Filling::Written(body), ..
                }) => {
                    syntax.bodies.insert(name.span, SyntaxNode::Expr(body));
                }
                DeclarationKind::Trace { name, body } => {
                    syntax.bodies.insert(name.span, SyntaxNode::Trace(body));
                }
                DeclarationKind::Program(tree::Program {
                    body: Filling::Written(body), ..
                }) => syntax.add_command(body),
                DeclarationKind::Proc(tree::Proc { implementation: Some(written), .. }) => {
                    syntax.add_command(&written.body);
                    syntax.add_proof(&written.proof);
                }
                DeclarationKind::Theorem { heading, states, proof } => {
                    let first_used = heading.using.first();
                    syntax.using.extend(first_used.map(|used| (heading.name.span, used.span)));
                    syntax.add_proposition(states);
                    syntax.add_proof(proof);
                }
                DeclarationKind::Rule(rule) => {
                    syntax.add_proposition(&rule.conclusion);
                    syntax.add_proof(&rule.proof);
                }
                _ => {}
            }
        }
        syntax
    }

    /// The whole of a command whose head is at this span.
    pub fn command_around(&self, head: Span) -> Option<&'t tree::Command> {
        self.commands.iter().copied().rfind(|command| command.span.contains(head))
    }

    fn add_proof(&mut self, proof: &'t tree::Proof) {
        self.proof_text.push(proof.span);
        match &proof.justification {
            Justification::By(by) => self.add_nested_steps(by),
            Justification::Proof(steps) => {
                for step in steps {
                    self.labels.insert(step.states.span(), step.label.span);
                    self.add_proposition(&step.states);
                    self.add_nested_steps(&step.by);
                }
            }
        }
    }

    fn add_nested_steps(&mut self, by: &'t By) {
        if let ByKind::Nested(states) = &by.kind {
            self.add_proposition(states);
        }
        by.children.iter().for_each(|premise| self.add_nested_steps(premise));
    }

    fn add_proposition(&mut self, states: &'t Proposition) {
        match states {
            Proposition::Judgement(judgement) => {
                self.assertions.extend([&judgement.pre, &judgement.post]);
                self.add_command(&judgement.command);
            }
            Proposition::Entailment(sides) => self.assertions.extend([&sides.pre, &sides.post]),
        }
    }

    fn add_command(&mut self, command: &'t tree::Command) {
        let clauses =
            |of_loop: &'t tree::Annotations| of_loop.invariants.iter().chain(&of_loop.history);
        let annotations: Vec<&tree::Assertion> = match &command.kind {
            CommandKind::Annotation(assertion) => vec![assertion],
            CommandKind::While(head) | CommandKind::Repeat(head) => {
                clauses(&head.annotations).collect()
            }
            CommandKind::For(head) => clauses(&head.annotations).collect(),
            CommandKind::Do { annotations, .. } => clauses(annotations).collect(),
            _ => Vec::new(),
        };
        self.proof_text.extend(annotations.iter().map(|annotation| annotation.span));
        self.assertions.extend(annotations);
        self.commands.push(command);
        command.children.iter().for_each(|part| self.add_command(part));
    }
}
