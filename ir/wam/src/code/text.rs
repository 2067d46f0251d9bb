//! The text form, for `--emit wam`.

use std::fmt::{Display, Write};

use plc_ir::program::{PredId, Program};
use plc_ir::{Functor, Tag, Term, View};

use super::{
    Arith, CallTarget, Cell, Exit, Key, Label, Live, Mark, Mode, Module, Op, Operand, Start, Style, Test,
    Value, Version,
};

/// Constants are abbreviated below this depth.
const CONSTANT_DEPTH: usize = 4;

impl Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}{}", if self.is_unboxed() { 'f' } else { 'x' }, self.0 & !Value::UNBOXED)
    }
}

impl Display for Label {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "L{}", self.0)
    }
}

impl Display for Mark {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}, {}", self.heap, self.trail)
    }
}

impl Version {
    /// The name with one character for each mode, as `append/3(++-)`. It need not be unique.
    pub fn title(&self) -> String {
        let sign = |mode: &Mode| match mode {
            Mode::Unknown => '?',
            Mode::Bound => '+',
            Mode::Free => '_',
            Mode::Output => '-',
        };
        if self.modes.iter().all(|mode| *mode == Mode::Unknown) {
            return self.name.clone();
        }
        format!("{}({})", self.name, self.modes.iter().map(sign).collect::<String>())
    }
}

fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

fn optional<T: Display>(prefix: &str, item: Option<T>) -> String {
    item.map_or(String::new(), |item| format!("{prefix}{item}"))
}

fn slots(slots: Option<&Vec<u32>>) -> String {
    optional(" frame ", slots.map(|slots| format!("[{}]", list(slots.iter().map(|slot| format!("y{slot}"))))))
}

fn live(live: &Live) -> String {
    format!("[{}]{}", list(&live.registers), slots(live.slots.as_ref()))
}

fn tag_name(tag: Tag) -> String {
    format!("{tag:?}").to_lowercase()
}

pub fn write_module(module: &Module, program: &mut dyn Program) -> String {
    let mut printer = Printer { module, program };
    let mut out = String::new();
    for (index, version) in module.versions.iter().enumerate() {
        printer.version(index, version, &mut out).expect("a string accepts any text");
    }
    out
}

struct Printer<'a> {
    module: &'a Module,
    program: &'a mut dyn Program,
}

impl Printer<'_> {
    fn version(&mut self, index: usize, version: &Version, out: &mut String) -> std::fmt::Result {
        let code = &version.code;
        let style = if version.style == Style::Direct { "direct" } else { "continuation" };
        writeln!(out, "{} #{index}: {style} style", version.title())?;
        version.notes.iter().try_for_each(|note| writeln!(out, "  % {note}"))?;
        if version.wakes_goals {
            writeln!(out, "  % wakes goals")?;
        }
        if !version.modes.is_empty() {
            writeln!(out, "  % called with {}", list(&version.call_types))?;
        }
        match &version.success_types {
            Some(types) if types.is_empty() => {}
            Some(types) => writeln!(out, "  % succeeds with {}", list(types))?,
            None => writeln!(out, "  % never succeeds")?,
        }

        for (label, block) in code.labels().zip(&code.blocks) {
            let start = match &block.start {
                None if label.0 == 0 => format!(
                    " entry [{}]{}",
                    list(&code.params),
                    if code.polls_on_entry { " poll" } else { "" }
                ),
                None => String::new(),
                Some(Start::Continuation { outputs, .. }) => format!(" continuation [{}]", list(outputs)),
                Some(Start::Alternative(saved)) => format!(" alternative [{}]", list(&saved.registers)),
                Some(Start::Shared(params)) => format!(" shared [{}]", list(params)),
            };
            writeln!(out, "  {label}:{start}")?;
            block.ops.iter().try_for_each(|op| writeln!(out, "    {}", self.op(op)))?;
            writeln!(out, "    {}", self.exit(&block.exit))?;
        }
        writeln!(out)
    }

    fn name(&mut self, functor: Functor) -> String {
        self.program.atoms().name(functor.name()).escape_debug().to_string()
    }

    fn functor(&mut self, functor: Functor) -> String {
        format!("{}/{}", self.name(functor), functor.arity())
    }

    fn predicate(&mut self, id: PredId) -> String {
        let functor = self.program.predicate(id).functor;
        self.functor(functor)
    }

    fn constant(&mut self, term: Term, depth: usize) -> String {
        match term.view() {
            View::Int(value) => value.to_string(),
            View::Big(value) => value.to_integer().to_string(),
            View::Rational(value) => value.to_rational().to_string(),
            View::Float(value) => format!("{value:?}"),
            View::Atom(atom) => format!("'{}'", self.name(Functor::new(atom, 0))),
            View::Str(text) => format!("{:?}", text.as_str()),
            View::Compound(compound) if depth > 0 => {
                let args = list(compound.args().map(|arg| self.constant(arg, depth - 1)));
                format!("'{}'({args})", self.name(compound.functor()))
            }
            View::Compound(_) | View::Var(_) => "...".into(),
        }
    }

    fn operand(&mut self, operand: &Operand) -> String {
        match operand {
            Operand::Value(value) => value.to_string(),
            Operand::Const(term) => self.constant(*term, CONSTANT_DEPTH),
        }
    }

    fn operands<'o>(&mut self, operands: impl IntoIterator<Item = &'o Operand>) -> String {
        list(operands.into_iter().map(|operand| self.operand(operand)))
    }

    fn arith(&mut self, arith: &Arith) -> String {
        match arith {
            Arith::Leaf(operand, _) => self.operand(operand),
            Arith::Apply { functor, args, .. } => {
                format!("{}({})", self.name(*functor), list(args.iter().map(|arg| self.arith(arg))))
            }
        }
    }

    fn op(&mut self, op: &Op) -> String {
        match op {
            Op::Move { to, from } => format!("{to} = {}", self.operand(from)),
            Op::Deref { to, from, .. } => format!("{to} = deref {from}"),
            Op::Load { to, from, tag, index } => format!("{to} = get_{} {from}, {index}", tag_name(*tag)),
            Op::Build { cells, results } => {
                let pointer = |tag: Tag, offset: usize| format!("{} @{offset}", tag_name(tag));
                let cells = list(cells.iter().map(|cell| match cell {
                    Cell::Operand(operand) => self.operand(operand),
                    Cell::Functor(functor) => self.functor(*functor),
                    Cell::Pointer(tag, offset) => pointer(*tag, *offset),
                }));
                format!(
                    "put [{cells}] as {}",
                    list(
                        results.iter().map(|(to, tag, offset)| format!("{to} = {}", pointer(*tag, *offset)))
                    )
                )
            }
            Op::Duplicate { to, term } => {
                format!("{to} = duplicate {}", self.constant(*term, CONSTANT_DEPTH))
            }
            Op::Bind { var, value, boundary } => {
                format!("bind {var}, {}{}", self.operand(value), optional(" below ", *boundary))
            }
            Op::Fill { var, value } => format!("fill {var}, {}", self.operand(value)),
            Op::Evaluate { to, expression, .. } => format!("{to} is {}", self.arith(expression)),
            Op::BoxFloat { to, from } => format!("{to} = box {from}"),
            Op::UnboxFloat { to, from } => format!("{to} = unbox {}", self.operand(from)),
            Op::NameOf { to, term } => format!("{to} = name {term}"),
            Op::ArityOf { to, term } => format!("{to} = arity {term}"),
            Op::OrderOf { to, left, right } => format!("{to} = order {}", self.operands([left, right])),
            Op::SetMark(mark) => format!("{mark} = mark"),
            Op::Undo(mark) => format!("undo {mark}"),
            Op::PushBarrier { mark } => format!("push_barrier{}", optional(" at ", *mark)),
            Op::PopBarrier { undoes } => if *undoes { "undo_barrier" } else { "pop_barrier" }.into(),
            Op::GetLevel { to } => format!("{to} = get_level"),
            Op::Cut { level, .. } => format!("cut {level}"),
            Op::SoftCut { choice } => format!("soft_cut {choice}"),
            Op::Poll(description) => format!("poll {}", live(description)),
            Op::Allocate { slots } => format!("allocate {slots}"),
            Op::Deallocate => "deallocate".into(),
            Op::Save { value, slot } => format!("y{slot} = {value}"),
            Op::Restore { value, slot } => format!("{value} = y{slot}"),
        }
    }

    fn test(&mut self, test: &Test) -> String {
        match test {
            Test::Kind { value, kinds, .. } => format!("{value} is {kinds}"),
            Test::SameWord(left, right) => format!("same_word {}", self.operands([left, right])),
            Test::Unify { left, right, boundary, .. } => {
                format!("unify {}{}", self.operands([left, right]), optional(" below ", *boundary))
            }
            Test::Identical(left, right) => format!("identical {}", self.operands([left, right])),
            Test::Compare { relation, left, right } => {
                format!("{} {} {}", self.arith(left), relation.arithmetic_name(), self.arith(right))
            }
            Test::Builtin { predicate, args, .. } => {
                format!("builtin {} [{}]", self.predicate(*predicate), self.operands(args))
            }
            Test::Entry { to, key, term } => format!("{to} = entry {}, {term}", self.operand(key)),
            Test::Argument { to, index, term } => format!("{to} = arg {}, {term}", self.operand(index)),
            Test::HasWoken => "woken".into(),
            Test::IsPlain => "no attributes".into(),
            Test::IsCurrent(predicate) => format!("current {}", self.predicate(*predicate)),
            Test::Skeleton { to, name, arity } => format!("{to} = skeleton {}", self.operands([name, arity])),
        }
    }

    fn callee(&mut self, callee: CallTarget, args: &[Operand]) -> String {
        let name = match callee {
            CallTarget::Version(id) => format!("{} #{}", self.module.versions[id.0].title(), id.0),
            CallTarget::Runtime(id) => format!("runtime {}", self.predicate(id)),
        };
        format!("{name} [{}]", self.operands(args))
    }

    fn exit(&mut self, exit: &Exit) -> String {
        match exit {
            Exit::Jump(label) => format!("jump {label}"),
            Exit::Branch { test, yes, no } => format!("if {} then {yes} else {no}", self.test(test)),
            Exit::Switch(switch) => {
                let cases = list(switch.cases.iter().map(|(key, label)| match key {
                    Key::Immediate(term) => format!("{}: {label}", self.constant(*term, 0)),
                    Key::Compound(functor) => format!("{}: {label}", self.functor(*functor)),
                }));
                let others = optional(", var: ", switch.unbound) + &optional(", else: ", switch.otherwise);
                let ways = cases + &others;
                format!(
                    "{} = switch {} {{{}}}",
                    switch.dereferenced,
                    switch.value,
                    ways.trim_start_matches(", ")
                )
            }
            Exit::Try { next, resume, mark, saved } => {
                format!("try {next} else {resume} saving {}{}", live(saved), optional(" at ", *mark))
            }
            Exit::Call(call) => {
                let outputs =
                    if call.outputs.is_empty() { String::new() } else { list(&call.outputs) + " = " };
                let (callee, frame) = (self.callee(call.callee, &call.args), slots(call.slots.as_ref()));
                format!(
                    "{outputs}call {callee}{frame} then {}{}",
                    call.next,
                    optional(" else ", call.failure)
                )
            }
            Exit::Execute { callee, args } => format!("execute {}", self.callee(*callee, args)),
            Exit::Proceed(outputs) => format!("proceed [{}]", self.operands(outputs)),
            Exit::Fail => "fail".into(),
        }
    }
}
