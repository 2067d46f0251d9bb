//! Fast paths for arithmetic and simple tests; see [`Shortcut`].
//!
//! Only goals that the standard defines qualify, since a program cannot replace those.

use plc_ir::pvm::{Op, Operand, Shortcut};
use plc_ir::{Compound, Tag, Term, View, functor};

use super::body::AND;
use super::compile::Compiler;

/// These bound the recursion here, and keep every distance within its field.
const MAX_EXPRESSION_DEPTH: usize = 5;
const MAX_GUARD_TESTS: usize = 4;

macro_rules! by_functor {
    ($goal:expr, $($name:literal / $arity:literal => $value:expr,)*) => {
        match $goal.functor() {
            $(functor if functor == functor!($name, $arity) => Some($value),)*
            _ => None,
        }
    };
}

impl Compiler {
    /// Emits shortcuts for a goal if it has any, and gives the position of the last.
    pub(super) fn goal_shortcuts(&mut self, goal: Compound) -> Option<usize> {
        self.attempt(|compiler| match goal.functor() {
            functor if functor == functor!("is", 2) => compiler.assignment(goal.arg(0), goal.arg(1)),
            functor if functor == functor!("=", 2) => compiler.on_constants(Op::Unify, goal),
            functor if functor == functor!("arg", 3) => compiler.argument_of(goal),
            _ => compiler.test(goal),
        })
    }

    /// The same for a condition of tests alone, which then needs no choice point.
    /// The `if` must be the next instruction.
    pub(super) fn guard_shortcuts(&mut self, condition: Term) -> Option<usize> {
        let mut tests = smallvec::SmallVec::<[usize; MAX_GUARD_TESTS]>::new();
        let last = self.attempt(|compiler| {
            let mut rest = condition.as_compound()?;
            while rest.functor() == AND && tests.len() + 1 < MAX_GUARD_TESTS {
                compiler.test(rest.arg(0).as_compound()?)?;
                tests.push(compiler.code.len() - 1);
                rest = rest.arg(1).as_compound()?;
            }
            compiler.test(rest)
        })?;
        for test in tests.into_iter().chain([last]) {
            self.code[test] = Shortcut(self.code[test]).with_target(last + 1 - test).0;
        }
        Some(last)
    }

    /// Points the last shortcut of a run at the next instruction.
    pub(super) fn end_shortcuts(&mut self, last: Option<usize>) {
        if let Some(last) = last {
            self.code[last] = Shortcut(self.code[last]).with_next(self.code.len() - last).0;
        }
    }

    fn attempt(&mut self, emit: impl FnOnce(&mut Compiler) -> Option<()>) -> Option<usize> {
        let start = self.code.len();
        if self.presets_arguments || !self.has_shortcuts || emit(self).is_none() {
            self.code.truncate(start);
            return None;
        }
        Some(self.code.len() - 1)
    }

    fn assignment(&mut self, result: Term, expression: Term) -> Option<()> {
        // A lone variable could hold anything, and only an operation checks its operands.
        let expression = expression.as_compound()?;
        self.with_result(result, |compiler, target| compiler.operation(expression, target, 0, 0))
    }

    fn argument_of(&mut self, goal: Compound) -> Option<()> {
        let term = self.set_slot(goal.arg(1))?;
        let position =
            small_operand(goal.arg(0)).or_else(|| self.set_slot(goal.arg(0)).map(Operand::Slot))?;
        self.with_result(goal.arg(2), |compiler, target| {
            compiler.step(Op::Argument, target, term, position);
            Some(())
        })
    }

    /// `compute` gets the slot to leave a value in, which is then unified with the variable `result`.
    fn with_result(
        &mut self,
        result: Term,
        compute: impl FnOnce(&mut Compiler, u32) -> Option<()>,
    ) -> Option<()> {
        let View::Var(result) = result.view() else { return None };
        let slot = Some(self.variables.reserve(result)).filter(|&slot| slot <= Shortcut::MAX_FIELD)?;
        let is_set = self.variables.set_slot(result).is_some();
        let target = if is_set { self.temporary(0)? } else { slot };
        compute(self, target)?;
        if is_set {
            self.step(Op::Unify, 0, slot, Operand::Slot(target));
        }
        Some(())
    }

    fn test(&mut self, goal: Compound) -> Option<()> {
        let comparison = by_functor!(goal,
            "<"/2 => Op::Less, "=<"/2 => Op::LessOrEqual, ">"/2 => Op::Greater, ">="/2 => Op::GreaterOrEqual,
            "=:="/2 => Op::Equal, "=\\="/2 => Op::NotEqual,
        );
        if let Some(op) = comparison {
            return self.on_expressions(op, goal, 0, 0, 0);
        }
        let identity = by_functor!(goal,
            "=="/2 => Op::Identical, "\\=="/2 => Op::NotIdentical, "="/2 => Op::Matches, "\\="/2 => Op::Differs,
        );
        if let Some(op) = identity {
            return self.on_constants(op, goal);
        }
        let tags = type_test(goal)?;
        let slot = self.set_slot(goal.arg(0))?;
        self.step(Op::HasTag, 0, slot, Operand::Int(tags));
        Some(())
    }

    fn operation(&mut self, term: Compound, target: u32, free: usize, depth: usize) -> Option<()> {
        let op = by_functor!(term,
            "+"/2 => Op::Add, "-"/2 => Op::Subtract, "*"/2 => Op::Multiply, "//"/2 => Op::Divide,
            "mod"/2 => Op::Modulo, "/\\"/2 => Op::And, "<<"/2 => Op::ShiftLeft, ">>"/2 => Op::ShiftRight,
        )?;
        self.on_expressions(op, term, target, free, depth + 1)
    }

    /// Temporaries from number `free` on may be overwritten.
    fn on_expressions(
        &mut self,
        op: Op,
        term: Compound,
        target: u32,
        free: usize,
        depth: usize,
    ) -> Option<()> {
        let left = self.expression(term.arg(0), free, depth)?;
        let right = match small_operand(term.arg(1)) {
            Some(operand) => operand,
            None => Operand::Slot(self.expression(term.arg(1), free + 1, depth)?),
        };
        self.step(op, target, left, right);
        Some(())
    }

    fn expression(&mut self, term: Term, free: usize, depth: usize) -> Option<u32> {
        match term.view() {
            View::Compound(operation) if depth < MAX_EXPRESSION_DEPTH => {
                let target = self.temporary(free)?;
                self.operation(operation, target, free, depth)?;
                Some(target)
            }
            View::Atom(_) => None,
            _ => self.constant(term, free),
        }
    }

    /// For a goal whose two arguments are each a variable, an atom or an integer.
    fn on_constants(&mut self, op: Op, goal: Compound) -> Option<()> {
        let left = self.constant(goal.arg(0), 0)?;
        let right = match small_operand(goal.arg(1)) {
            Some(operand) => operand,
            None => Operand::Slot(self.constant(goal.arg(1), 1)?),
        };
        self.step(op, 0, left, right);
        Some(())
    }

    fn constant(&mut self, term: Term, free: usize) -> Option<u32> {
        let (op, value) = match term.view() {
            View::Int(value) => (Op::LoadInt, i32::try_from(value).ok()? as u32),
            View::Atom(atom) => (Op::LoadAtom, atom.index()),
            _ => return self.set_slot(term),
        };
        let target = self.temporary(free)?;
        self.code.push(Shortcut::load(op, target, value).0);
        Some(target)
    }

    fn set_slot(&mut self, term: Term) -> Option<u32> {
        let View::Var(variable) = term.view() else { return None };
        self.variables.set_slot(variable).filter(|&slot| slot <= Shortcut::MAX_FIELD)
    }

    fn temporary(&mut self, number: usize) -> Option<u32> {
        while self.temporaries.len() <= number {
            self.temporaries.push(self.variables.new_slot());
        }
        Some(self.temporaries[number]).filter(|&slot| slot <= Shortcut::MAX_FIELD)
    }

    fn step(&mut self, op: Op, target: u32, left: u32, right: Operand) {
        self.code.push(Shortcut::new(op, target, left, right).0);
    }
}

fn small_operand(term: Term) -> Option<Operand> {
    term.as_small()
        .filter(|value| value.abs() <= Shortcut::MAX_INT.into())
        .map(|value| Operand::Int(value as i32))
}

/// The operand of [`Op::HasTag`].
fn type_test(goal: Compound) -> Option<i32> {
    let bits = |tags: &[Tag]| tags.iter().map(|&tag| 1 << tag as i32).sum::<i32>();
    let unsure_if_boxed = bits(&[Tag::Boxed]) << 8;
    by_functor!(goal,
        "var"/1 => bits(&[Tag::Ref]),
        "nonvar"/1 => 0xff - bits(&[Tag::Ref]),
        "atom"/1 => bits(&[Tag::Atom]),
        "float"/1 => bits(&[Tag::Float]),
        "atomic"/1 => bits(&[Tag::Int, Tag::Atom, Tag::Float, Tag::Boxed]),
        "compound"/1 => bits(&[Tag::List, Tag::Struct]),
        "integer"/1 => bits(&[Tag::Int]) | unsure_if_boxed,
        "number"/1 => bits(&[Tag::Int, Tag::Float]) | unsure_if_boxed,
    )
}
