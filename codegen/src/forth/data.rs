//! The words that match, build and evaluate terms.

use plc_ir::pvm::Instr;
use plc_ir::term::BoxHeader;
use plc_ir::{AtomTable, Functor, Heap, View};

use super::embedded::Builtins;
use super::steps::{Data, Goal, GoalKind, compound, slots};
use super::words::{Words, indicator, operand};

/// A structure in a head is written twice, to read it and to build it. One that is nested deeper
/// than this is built and then unified, which keeps the code linear in the clause.
const MAX_MATCH_DEPTH: usize = 3;
/// A longer expression is built as a term, so that it cannot fill Forth's data stack.
const MAX_EXPRESSION: usize = 100;

pub(crate) struct Terms<'a> {
    pub words: &'a mut Words,
    pub atoms: &'a AtomTable,
    pub builtins: &'a Builtins,
    pub places: &'a [String],
    /// Whether the clause may build more than the heap keeps spare.
    pub is_large: bool,
}

impl Terms<'_> {
    /// The end of the word for a variable or a constant, and its operand.
    fn leaf(&self, instr: Instr) -> String {
        match instr {
            Instr::Const(atom) => format!("const {}", operand(self.atoms.name(atom))),
            Instr::Nil => "nil".to_owned(),
            Instr::Immediate(value) => format!("int {value}"),
            Instr::Var(slot) => format!("var {}", self.places[slot]),
            Instr::FirstVar(slot) => format!("first.var {}", self.places[slot]),
            Instr::Void => "void".to_owned(),
            Instr::Boxed(words) => {
                let header = BoxHeader::from_bits(words[0]).expect("a box starts with its header");
                match Heap::with_capacity(words.len()).boxed(header, &words[1..]).view() {
                    View::Str(text) => format!("string {}", operand(text.as_str())),
                    _ => unreachable!("a clause with a boxed number is refused"),
                }
            }
            _ => unreachable!("{instr:?} is not a leaf"),
        }
    }

    fn structure(&self, functor: Functor) -> String {
        if functor == Functor::LIST {
            "list".to_owned()
        } else {
            format!("functor {}", indicator(functor, self.atoms))
        }
    }

    /// Leaves the term on the data stack.
    pub(crate) fn build(&mut self, term: Data) {
        if self.is_large && (term.len() > 1 || matches!(term[0], Instr::FirstVar(_) | Instr::Void)) {
            self.words.push(format!("{} need", 2 * term.len()));
        }
        for (index, &instr) in term.iter().enumerate() {
            let last = if index == 0 { "" } else { "last." };
            let word = match instr {
                Instr::Functor(functor) => self.structure(functor),
                Instr::List => self.structure(Functor::LIST),
                Instr::LastFunctor(functor) => format!("{last}{}", self.structure(functor)),
                Instr::LastList => format!("{last}{}", self.structure(Functor::LIST)),
                Instr::Pop => "pop".to_owned(),
                _ => self.leaf(instr),
            };
            self.words.push(format!("b.{word}"));
        }
        if matches!(term[0], Instr::LastFunctor(_) | Instr::LastList) {
            self.words.push("b.pop");
        }
    }

    /// Unifies with the term on the data stack, or at a depth above zero with the next argument.
    pub(crate) fn unify(&mut self, term: Data, depth: usize) {
        match compound(term) {
            None => self.words.push(format!("h.{}", self.leaf(term[0]))),
            Some(_) if depth == MAX_MATCH_DEPTH => {
                self.words.push("h.any");
                self.build(term);
                self.words.push("h.unify");
            }
            Some((functor, args)) => {
                self.words.push(format!("h.{}", self.structure(functor)));
                args.into_iter().for_each(|argument| self.unify(argument, depth + 1));
                self.words.push("h.copy");
                self.build(term);
                self.words.push("h.pop");
            }
        }
    }

    fn is_expression(&self, term: Data) -> bool {
        let is_known = |instr: &Instr| match instr {
            Instr::Functor(functor) | Instr::LastFunctor(functor) => {
                self.builtins.functions.contains(functor)
            }
            Instr::Var(_) | Instr::Immediate(_) | Instr::Pop => true,
            _ => false,
        };
        term.len() <= MAX_EXPRESSION && term.iter().all(is_known)
    }

    fn evaluate(&mut self, term: Data) {
        let Some((functor, args)) = compound(term) else {
            return self.words.push(format!("a.{}", self.leaf(term[0])));
        };
        args.into_iter().for_each(|argument| self.evaluate(argument));
        self.words.push(format!("a.op {}", indicator(functor, self.atoms)));
    }

    /// Runs a primitive and leaves its flag.
    pub(crate) fn test(&mut self, goal: &Goal) {
        let comparison = match self.atoms.name(goal.functor.name()) {
            "<" => Some("<"),
            ">" => Some(">"),
            "=<" => Some("> 0="),
            ">=" => Some("< 0="),
            "=:=" => Some("="),
            "=\\=" => Some("<>"),
            _ => None,
        };
        match comparison.filter(|_| goal.args.iter().all(|term| self.is_expression(term))) {
            Some(words) => {
                goal.args.iter().for_each(|term| self.evaluate(term));
                self.words.push(words);
            }
            None => {
                goal.args.iter().for_each(|term| self.build(term));
                self.words.push(format!("det {}", indicator(goal.functor, self.atoms)));
            }
        }
    }

    /// Runs a primitive, and fails if it does.
    pub(crate) fn primitive(&mut self, goal: &Goal) {
        // The right side may go first unless it uses a variable that the left side starts.
        let is_independent = |left: Data, right: Data| match left {
            [Instr::FirstVar(slot)] => slots(right).all(|other| other != *slot),
            _ => left.len() == 1,
        };
        match (self.atoms.name(goal.functor.name()), &goal.args[..]) {
            ("=", &[left @ [Instr::FirstVar(_)], right]) if is_independent(left, right) => {
                self.build(right);
                self.unify(left, 0);
            }
            ("=", &[left, right]) => {
                self.build(left);
                self.unify(right, 0);
            }
            ("is", &[left, right]) if is_independent(left, right) && self.is_expression(right) => {
                self.evaluate(right);
                self.words.push(">int");
                self.unify(left, 0);
            }
            _ => {
                self.test(goal);
                self.words.push("or-fail");
            }
        }
    }

    /// Whether a goal can take room on the heap before it calls anything.
    pub(crate) fn allocates(&self, goal: &Goal) -> bool {
        let name = self.atoms.name(goal.functor.name());
        if goal.callee != GoalKind::Predicate
            && matches!(name, "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=")
        {
            return !goal.args.iter().skip(usize::from(name == "is")).all(|term| self.is_expression(term))
                || name == "is" && goal.args[0].len() > 1;
        }
        let is_new = |term: &Data| term.len() > 1 || matches!(term[0], Instr::FirstVar(_) | Instr::Void);
        goal.callee == GoalKind::Primitive || goal.args.iter().any(is_new)
    }
}
