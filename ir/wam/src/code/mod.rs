//! The extended WAM: one procedure as a graph of blocks over virtual registers.
//!
//! It is finer grained than Warren's machine. Read and write mode are separate paths, failure goes
//! to a known block wherever no choice point is needed, and frames are added by a later pass. The
//! graph has no cycles: a loop is a last call.

mod arithmetic;
mod text;
mod visit;

use plc_ir::code_map::{Place, PlaceId};
use plc_ir::program::PredId;
use plc_ir::{Functor, Tag, Term};

pub use arithmetic::{Arith, Operator, Relation};
pub use text::write_module;
pub(crate) use visit::Values;

use crate::types::{Kinds, Type};

/// The most outputs that a procedure returns in registers.
pub const MAX_OUTPUTS: usize = 4;

/// A virtual register. Each path sets it once, but for restoring it from a frame.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Value(pub u32);

impl Value {
    const UNBOXED: u32 = 1 << 31;

    /// The register for the bits of this float.
    pub(crate) fn unboxed(self) -> Value {
        Value(self.0 | Value::UNBOXED)
    }

    pub fn is_unboxed(self) -> bool {
        self.0 & Value::UNBOXED != 0
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct Label(pub u32);

/// A position in [`Module::versions`].
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
pub struct VersionId(pub usize);

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Operand {
    Value(Value),
    /// A ground term. One that is not a single word becomes static data.
    Const(Term),
}

/// One word of a new piece of heap. Offsets count words from the start of the piece.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    Operand(Operand),
    Functor(Functor),
    /// A `Ref` with the cell's own offset is a new variable.
    Pointer(Tag, usize),
}

/// The heap top and trail top before the first binding that a failure may have to undo.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Mark {
    pub heap: Value,
    pub trail: Value,
}

/// What the collector must see where it may run.
#[derive(Clone, Default, Debug)]
pub struct Live {
    pub registers: Vec<Value>,
    /// The live slots, if there is a frame.
    pub slots: Option<Vec<u32>>,
}

#[derive(Clone, Debug)]
pub enum Op {
    Move {
        to: Value,
        from: Operand,
    },
    Deref {
        to: Value,
        from: Value,
        is_bound: bool,
    },
    /// Reads word `index` of what a pointer with the given tag points to.
    Load {
        to: Value,
        from: Value,
        tag: Tag,
        index: usize,
    },
    Build {
        cells: Vec<Cell>,
        results: Vec<(Value, Tag, usize)>,
    },
    /// A copy of a constant on the heap, where it may be changed.
    Duplicate {
        to: Value,
        term: Term,
    },
    /// Binds an unbound variable, and trails it if it is older than `boundary` or, with none,
    /// than the newest choice point.
    Bind {
        var: Value,
        value: Operand,
        boundary: Option<Value>,
    },
    /// Binds a variable that is newer than every choice point, or is on the trail already.
    Fill {
        var: Value,
        value: Operand,
    },
    Evaluate {
        to: Value,
        expression: Arith,
        place: PlaceId,
    },
    BoxFloat {
        to: Value,
        from: Value,
    },
    UnboxFloat {
        to: Value,
        from: Operand,
    },
    NameOf {
        to: Value,
        term: Value,
    },
    ArityOf {
        to: Value,
        term: Value,
    },
    /// `<`, `=` or `>`, by the standard order.
    OrderOf {
        to: Value,
        left: Operand,
        right: Operand,
    },

    SetMark(Mark),
    Undo(Mark),
    /// A choice point that saves nothing and is never resumed: it only makes calls trail.
    PushBarrier {
        mark: Option<Mark>,
    },
    /// Removes the newest choice point, a barrier, after undoing to it or not.
    PopBarrier {
        undoes: bool,
    },
    GetLevel {
        to: Value,
    },
    /// `cleanup` is there if the cut may remove choice points of callees, and so start handlers.
    Cut {
        level: Value,
        cleanup: Option<Live>,
    },
    /// Disables one choice point.
    SoftCut {
        choice: Value,
    },
    /// Collects, or serves an interrupt, if it is time to.
    Poll(Live),

    Allocate {
        slots: u32,
    },
    Deallocate,
    Save {
        value: Value,
        slot: u32,
    },
    Restore {
        value: Value,
        slot: u32,
    },
}

#[derive(Clone, Debug)]
pub enum Test {
    /// Whether a dereferenced term, one of `possible`, is one of `kinds`.
    Kind {
        value: Value,
        kinds: Kinds,
        possible: Kinds,
    },
    SameWord(Operand, Operand),
    /// With `expects_variable`, `left` may be a variable and `right` is none.
    Unify {
        left: Operand,
        right: Operand,
        boundary: Option<Value>,
        expects_variable: bool,
    },
    /// `==`, on dereferenced terms.
    Identical(Operand, Operand),
    Compare {
        relation: Relation,
        left: Arith,
        right: Arith,
    },
    Builtin {
        number: u32,
        predicate: PredId,
        args: Vec<Operand>,
        is_rare: bool,
    },
    /// Fails if the small integer `index` is out of range for the compound `term`.
    Argument {
        to: Value,
        index: Operand,
        term: Value,
    },
    /// Fails unless the structure `term` is a small dict that has the word `key` for a key.
    Entry {
        to: Value,
        key: Operand,
        term: Value,
    },
    /// Fails unless the dereferenced name and arity are those of a small structure.
    Skeleton {
        to: Value,
        name: Operand,
        arity: Operand,
    },
    /// Whether there are woken goals to run.
    HasWoken,
    /// Whether no variable has had an attribute so far.
    IsPlain,
    /// Whether the predicate is not marked as outdated.
    IsCurrent(PredId),
}

/// The principal functor of a term that is not boxed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Key {
    Immediate(Term),
    Compound(Functor),
}

impl Key {
    pub fn kinds(self) -> Kinds {
        match self {
            Key::Immediate(term) => Kinds::of(term),
            Key::Compound(functor) => Kinds::of_functor(functor),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Switch {
    pub value: Value,
    pub ty: Type,
    /// Set to the dereferenced value on every way out.
    pub dereferenced: Value,
    pub cases: Vec<(Key, Label)>,
    pub unbound: Option<Label>,
    /// None if the type leaves no other case.
    pub otherwise: Option<Label>,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum CallTarget {
    Version(VersionId),
    Runtime(PredId),
}

#[derive(Clone, Debug)]
pub struct Call {
    pub callee: CallTarget,
    /// Whether the callee returns natively, and so reports failure to this call.
    pub is_direct: bool,
    /// Whether the frame may be copied into a continuation meanwhile.
    pub may_suspend: bool,
    pub args: Vec<Operand>,
    pub outputs: Vec<Value>,
    pub next: Label,
    /// Where a direct callee's failure goes, if not to [`Exit::Fail`].
    pub failure: Option<Label>,
    /// The live slots, if there is a frame.
    pub slots: Option<Vec<u32>>,
}

/// How a block ends.
#[derive(Clone, Debug)]
pub enum Exit {
    Jump(Label),
    Branch {
        test: Test,
        yes: Label,
        no: Label,
    },
    Switch(Switch),
    /// Makes a choice point. `resume` starts with it undone and removed.
    Try {
        next: Label,
        resume: Label,
        mark: Option<Mark>,
        saved: Live,
    },
    Call(Call),
    /// A last call in the caller's own style, which returns the caller's outputs.
    Execute {
        callee: CallTarget,
        args: Vec<Operand>,
    },
    Proceed(Vec<Operand>),
    /// Backtracks, or in direct style returns failure.
    Fail,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub ops: Vec<Op>,
    pub exit: Exit,
    /// Set if the block begins a native function.
    pub start: Option<Start>,
    /// The goal that its exit belongs to.
    pub place: PlaceId,
    /// Whether the procedure has a frame when the block begins.
    pub has_frame: bool,
}

/// How a native function other than the entry is reached, and what it receives.
#[derive(Clone, Debug)]
pub enum Start {
    /// By a return, with the callee's outputs.
    Continuation { outputs: Vec<Value>, slots: Vec<u32>, resumption: Option<Resumption> },
    /// By backtracking.
    Alternative(Live),
    /// By jumps from several functions.
    Shared(Vec<Value>),
}

/// What it takes to make a frame anew from the terms in it.
#[derive(Clone, Debug)]
pub struct Resumption {
    pub frame_slots: u32,
    /// The live slots that hold no term: what a cut goes back to, and what a soft cut disables.
    pub levels: Vec<u32>,
    pub choices: Vec<u32>,
}

/// How an argument is passed.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Mode {
    /// Any term.
    Unknown,
    /// A term that is not a variable.
    Bound,
    /// An unbound variable that no other argument can reach.
    Free,
    /// Nothing is passed: the callee returns the value.
    Output,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Style {
    /// Native call and return, for code that leaves no choice point.
    Direct,
    /// Frames and continuations on the Prolog stack.
    Continuation,
}

/// A procedure compiled for one way of calling it.
#[derive(Clone, Debug)]
pub struct Version {
    pub name: String,
    pub origin: PredId,
    /// The predicate to name when a limit is reached.
    pub blamed: PredId,
    pub notes: Vec<String>,
    pub modes: Vec<Mode>,
    pub call_types: Vec<Type>,
    /// None if it never succeeds.
    pub success_types: Option<Vec<Type>>,
    pub style: Style,
    /// Whether it may meet attributed variables.
    pub wakes_goals: bool,
    pub code: Code,
}

impl Version {
    pub fn output_count(&self) -> usize {
        self.modes.iter().filter(|mode| **mode == Mode::Output).count()
    }
}

#[derive(Clone, Default, Debug)]
pub struct Code {
    /// One for each argument that is not an output.
    pub params: Vec<Value>,
    /// The entry comes first. After the passes, every jump goes forwards.
    pub blocks: Vec<Block>,
    pub value_count: u32,
    pub polls_on_entry: bool,
    /// The parameters that are variables which need no trailing when the procedure is entered.
    pub untrailed_params: Vec<Value>,
}

impl std::ops::Index<Label> for Code {
    type Output = Block;
    fn index(&self, label: Label) -> &Block {
        &self.blocks[label.0 as usize]
    }
}

impl std::ops::IndexMut<Label> for Code {
    fn index_mut(&mut self, label: Label) -> &mut Block {
        &mut self.blocks[label.0 as usize]
    }
}

impl Code {
    pub const ENTRY: Label = Label(0);

    pub fn labels(&self) -> impl DoubleEndedIterator<Item = Label> + use<> {
        (0..self.blocks.len() as u32).map(Label)
    }

    /// The parameters that are not unboxed floats.
    pub fn term_params(&self) -> Vec<Value> {
        self.params.iter().copied().filter(|param| !param.is_unboxed()).collect()
    }

    pub(crate) fn add_block(&mut self, ops: Vec<Op>, exit: Exit) -> Label {
        self.blocks.push(Block { ops, exit, start: None, place: PlaceId::NONE, has_frame: false });
        Label(self.blocks.len() as u32 - 1)
    }

    pub(crate) fn new_value(&mut self) -> Value {
        self.value_count += 1;
        Value(self.value_count - 1)
    }
}

pub struct Module {
    pub versions: Vec<Version>,
    /// The general entries: continuation style, with every mode unknown.
    pub entries: Vec<(PredId, VersionId)>,
    /// Whether numbers of unknown type are worth an inline path for floats.
    pub expects_floats: bool,
    pub waking: plc_ir::layout::Waking,
    pub allows_assignment: bool,
    pub may_suspend: bool,
    /// Whether running code notices a change to the program.
    pub checks_calls: bool,
    /// The one mark that all checks look at, in a unit. Otherwise each predicate has its own.
    pub mark: Option<u32>,
    pub dependencies: Vec<plc_ir::layout::Dependency>,
    /// By [`PlaceId`].
    pub places: Vec<Place>,
}

impl Block {
    /// Whether it only prepares and makes the call of a rare built-in.
    pub fn is_rare(&self) -> bool {
        matches!(self.exit, Exit::Branch { test: Test::Builtin { is_rare: true, .. }, .. })
    }
}
