//! From terms to a PVM block: the clause as a whole, and its data.

use plc_ir::layout::MAX_ARGS;
use plc_ir::pvm::{HEADER_WORDS, Op, Sizes, Word};
use plc_ir::term::Boxed;
use plc_ir::{Atom, Compound, Functor, Term, View, atom, functor};

use super::body::Task;
use super::variables::Variables;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CompileError {
    UnboundHead,
    /// The head, or the whole body, that is not callable.
    NotCallable(Term),
    /// A head or a goal has more than [`MAX_ARGS`] arguments.
    TooManyArguments,
    Cyclic,
    /// The code would pass [`Compiler::word_limit`], or a limit of the format.
    TooLarge,
}

pub(super) type Result<T> = std::result::Result<T, CompileError>;

/// Compiles one clause, whose goals are looked up in `module`. The body of a fact is `true`.
pub fn compile(module: Atom, head: Term, body: Term) -> Result<Vec<u64>> {
    let mut compiler = Compiler::default();
    compiler.clause(module, head, body)?;
    Ok(compiler.code)
}

enum Data {
    Term { term: Term, depth: usize, is_last: bool },
    Pop,
}

/// Notices an endless descent by comparing each term with one ancestor, at a power-of-two depth.
#[derive(Default)]
pub(super) struct Ancestors(Vec<Term>);

impl Ancestors {
    /// `depth` counts from one, and terms must be visited parents first.
    #[inline]
    pub(crate) fn visit(&mut self, term: Term, depth: usize) -> Result<()> {
        let level = depth.ilog2() as usize;
        if depth.is_power_of_two() {
            self.0.truncate(level);
            self.0.push(term);
        } else if self.0[level] == term {
            return Err(CompileError::Cyclic);
        }
        Ok(())
    }
}

/// Keeps its buffers from one clause to the next.
pub struct Compiler {
    /// The size at which to give up: a small term with shared parts can have a vast clause.
    pub word_limit: usize,
    /// Whether `\+` is the predicate of the standard, which takes its argument as a goal only when it runs.
    pub negation_is_predicate: bool,
    /// Without them every goal is a call, which a watcher sees.
    pub has_shortcuts: bool,
    pub(super) code: Vec<u64>,
    pub(super) variables: Variables,
    pub(super) tasks: Vec<Task>,
    pub(super) goal_ancestors: Ancestors,
    /// The slots that shortcuts compute in.
    pub(super) temporaries: Vec<u32>,
    /// For [`Compiler::goal`], the terms that start in slots.
    pub(super) preset: Vec<(u32, Term)>,
    pub(super) presets_arguments: bool,
    pub(super) has_qualified_call: bool,
    data: Vec<Data>,
    data_ancestors: Ancestors,
    depth: u32,
}

impl Default for Compiler {
    fn default() -> Compiler {
        Compiler {
            word_limit: 1 << 27,
            negation_is_predicate: false,
            has_shortcuts: true,
            code: Vec::new(),
            variables: Variables::default(),
            tasks: Vec::new(),
            goal_ancestors: Ancestors::default(),
            temporaries: Vec::new(),
            preset: Vec::new(),
            presets_arguments: false,
            has_qualified_call: false,
            data: Vec::new(),
            data_ancestors: Ancestors::default(),
            depth: 0,
        }
    }
}

impl Compiler {
    /// As [`compile`], into a buffer that the next use overwrites.
    pub fn clause(&mut self, module: Atom, head: Term, body: Term) -> Result<&[u64]> {
        let Some(head) = head.as_callable() else {
            return Err(if head.is_var() {
                CompileError::UnboundHead
            } else {
                CompileError::NotCallable(head)
            });
        };
        self.start(head.functor(), false);
        self.arguments(head, false)?;
        let is_fact = body.as_atom() == Some(atom!("true"));
        if is_fact {
            self.emit(Op::Proceed, 0, 0);
        } else {
            self.emit(Op::Enter, 0, 0);
            self.body(module, body)?;
            self.redo_with_early_variables(module, head, body)?;
        }
        self.finish(is_fact)?;
        Ok(&self.code)
    }

    /// Compiles the control constructs of a goal, as the body of a clause with no arguments.
    /// The arguments of its calls are not copied: see [`Compiler::presets`].
    pub fn goal(&mut self, module: Atom, goal: Term) -> Result<()> {
        self.start(functor!("call", 0), true);
        self.emit(Op::Enter, 0, 0);
        self.body(module, goal)?;
        self.finish(false)
    }

    /// The block that was compiled last.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.code
    }

    /// Whether that block has a call in another module than `user`.
    #[inline]
    pub fn has_qualified_call(&self) -> bool {
        self.has_qualified_call
    }

    /// The slots that must be filled before the block of [`Compiler::goal`] runs, with their terms.
    #[inline]
    pub fn presets(&self) -> &[(u32, Term)] {
        &self.preset
    }

    /// Only a first pass can tell which variables outlive the branch that first meets them.
    fn redo_with_early_variables(&mut self, module: Atom, head: Compound, body: Term) -> Result<()> {
        let early: Vec<Term> = self.variables.early().collect();
        if early.is_empty() {
            return Ok(());
        }
        self.start(head.functor(), false);
        self.arguments(head, false)?;
        self.emit(Op::Enter, 0, 0);
        for variable in early {
            let (slot, _) = self.variables.occur(variable, self.code.len());
            self.emit(Op::InitVar, 0, slot);
        }
        self.body(module, body)
    }

    fn start(&mut self, functor: Functor, presets_arguments: bool) {
        self.has_qualified_call = false;
        self.code.clear();
        self.code.extend::<[u64; HEADER_WORDS]>([functor.bits(), 0]);
        self.variables.clear();
        self.temporaries.clear();
        self.preset.clear();
        self.data.clear();
        self.presets_arguments = presets_arguments;
        self.depth = 0;
    }

    fn finish(&mut self, is_fact: bool) -> Result<()> {
        let slots = self.variables.slot_count;
        if slots as usize > Word::MAX_SHORT {
            return Err(CompileError::TooLarge);
        }
        for position in self.variables.singletons() {
            let is_argument = Word(self.code[position]).op() == Op::FirstVarArg;
            self.code[position] = Word::new(if is_argument { Op::VoidArg } else { Op::Void }, 0, 0).0;
        }
        self.code[1] = Sizes { slots, depth: self.depth, is_fact }.bits();
        Ok(())
    }

    #[inline]
    pub(super) fn emit(&mut self, op: Op, short: u32, long: u32) {
        self.code.push(Word::new(op, short, long).0);
    }

    #[inline]
    pub(super) fn check_size(&self) -> Result<()> {
        if self.code.len() > self.word_limit { Err(CompileError::TooLarge) } else { Ok(()) }
    }

    pub(super) fn arguments(&mut self, goal: Compound, in_body: bool) -> Result<()> {
        if goal.arity() > MAX_ARGS {
            return Err(CompileError::TooManyArguments);
        }
        for (index, argument) in goal.args().enumerate() {
            self.argument(argument, in_body, index + 1 == goal.arity())?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn argument(&mut self, term: Term, in_body: bool, is_last: bool) -> Result<()> {
        if self.presets_arguments {
            let slot = self.variables.new_slot();
            self.preset.push((slot, term));
            self.emit(Op::Var, 0, slot);
        } else if self.leaf(term, if in_body { Op::FirstVarArg } else { Op::FirstVar }).is_some() {
            self.structure(term, is_last)?;
        }
        Ok(())
    }

    /// Emits a variable or a constant, or gives back a compound term.
    #[inline]
    fn leaf(&mut self, term: Term, first_var: Op) -> Option<Compound> {
        match term.view() {
            View::Compound(compound) => return Some(compound),
            View::Var(variable) => {
                let (slot, is_first) = self.variables.occur(variable, self.code.len());
                self.emit(if is_first { first_var } else { Op::Var }, 0, slot);
            }
            View::Atom(atom) => self.emit(Op::Const, 0, atom.index()),
            View::Int(value) => match Word::immediate(value) {
                Some(word) => self.code.push(word.0),
                None => self.code.extend([Word::new(Op::Wide, 0, 0).0, value as u64]),
            },
            _ => {
                let boxed = Boxed::of(term).expect("every other term is boxed");
                self.emit(Op::Boxed, 0, boxed.words().len() as u32);
                self.code.extend(boxed.words());
            }
        }
        None
    }

    fn structure(&mut self, term: Term, is_last: bool) -> Result<()> {
        let mut open = 0;
        self.data.push(Data::Term { term, depth: 1, is_last });
        while let Some(item) = self.data.pop() {
            let Data::Term { term, depth, is_last } = item else {
                open -= 1;
                self.emit(Op::Pop, 0, 0);
                continue;
            };
            self.check_size()?;
            let Some(compound) = self.leaf(term, Op::FirstVar) else { continue };
            self.data_ancestors.visit(term.deref(), depth)?;
            self.open_structure(compound.functor(), is_last)?;
            if !is_last {
                open += 1;
                self.depth = self.depth.max(open);
                self.data.push(Data::Pop);
            }
            let arguments = compound.args().rev().enumerate();
            self.data.extend(arguments.map(|(index, term)| Data::Term {
                term,
                depth: depth + 1,
                is_last: index == 0,
            }));
        }
        Ok(())
    }

    fn open_structure(&mut self, functor: Functor, is_last: bool) -> Result<()> {
        if functor == Functor::LIST {
            self.emit(if is_last { Op::LastList } else { Op::List }, 0, 0);
        } else if functor.arity() <= Word::MAX_SHORT {
            let op = if is_last { Op::LastFunctor } else { Op::Functor };
            self.emit(op, functor.arity() as u32, functor.name().index());
        } else {
            return Err(CompileError::TooLarge);
        }
        Ok(())
    }
}
