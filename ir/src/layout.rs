//! The machine as generated code and the runtime both see it.
//!
//! Frames and choice points share one stack that grows upwards. Both are addressed by their
//! *end*, with their fields below that address, so the first free word is the larger of
//! [`Registers::frame`] and [`Registers::choice`]. Unbound variables live only on the heap.
//!
//! Native code is entered through [`NativeProgram::enter`] and runs by tail calls until it needs
//! the runtime to take over; it then returns the heap top with an [`Exit`] in the low bits.

use std::mem::offset_of;
use std::sync::atomic::AtomicUsize;

use crate::code_map::CodeMap;
use crate::heap::Heap;
use crate::term::Term;

pub const WORD: usize = size_of::<Term>();

/// Differs between any two versions of these files, on which compiled code and the runtime must agree.
pub const FINGERPRINT: u64 = {
    let text = concat!(include_str!("layout.rs"), include_str!("code_map.rs")).as_bytes();
    let (mut index, mut hash) = (0, 0u64);
    while index < text.len() {
        hash = (hash ^ text[index] as u64).wrapping_mul(0x100_0000_01b3);
        index += 1;
    }
    hash
};

/// The largest arity of a predicate.
pub const MAX_ARGS: usize = 1024;

/// Arguments beyond these travel in [`Registers::args`], at their own index.
pub const REGISTER_ARGS: usize = 5;

/// Native code allocates at most this many bytes, on the heap or on a stack, after one check.
pub const UNCHECKED_BYTES: usize = 1 << 18;

/// The word after the cell of an attributed variable; the attributes follow it. It reads as the
/// header of an empty box of no known kind.
pub const ATTRIBUTED_MARK: u64 = 0xFF;

/// The address of native code in continuation style.
pub type Code = *const u8;

#[repr(C)]
pub struct Registers {
    /// Code polls when the heap top reaches this address. Zero forces a poll.
    pub poll_limit: AtomicUsize,
    /// The end of the current frame.
    pub frame: *mut u64,
    /// Where to go on success. It also describes the live slots of `frame`.
    pub continuation: *const Site,
    /// The end of the newest choice point. There is always one.
    pub choice: *mut u64,
    /// The first free trail entry. An entry tagged `Ref` is a variable to reset, and native code
    /// does that itself; at any other entry it calls [`Helper::Untrail`].
    pub trail: *mut Term,
    /// A frame or choice point may not start above this address.
    pub stack_limit: *mut u64,
    /// Direct-style code may not recurse below this native stack address.
    pub native_stack_limit: usize,
    /// The native frame of the latest [`NativeProgram::enter`], where a walk over direct-style
    /// frames ends. It is zero once that has returned.
    pub native_entry_frame: usize,
    /// The newest choice point with a clean-up handler, or null. A cut to below it must poll.
    pub cleanup_choice: *mut u64,
    /// The [`PredId`](crate::program::PredId) that goes with [`Exit::Call`] and [`Exit::Overflow`].
    pub callee: u64,
    /// The latest goal that has left the program's code for the runtime's: an address just behind it in PVM
    /// code, or that of its [`Call`](crate::code_map::Call). It may be out of date, and is never followed.
    pub goal: usize,
    /// What `frame` was then.
    pub goal_frame: *mut u64,
    /// The result of a helper that was called in a way that returns nothing.
    pub status: u64,
    /// The functions of [`Helper`], by discriminant.
    pub helpers: *const *const u8,
    /// One [`BuiltinFn`] for each built-in, by its number.
    pub builtins: *const BuiltinFn,
    /// The goals that bindings have woken and that have yet to run, the newest first, or `[]`.
    pub woken: Term,
    /// For each predicate of an executable, and then for each unit: not zero once its code is out of date.
    pub outdated: *const u64,
    /// Not zero once some variable has been given an attribute.
    pub has_attributes: u64,
    pub args: [Term; MAX_ARGS],
}

/// How every machine starts. Generated code keeps its address in the pinned register.
#[repr(C)]
pub struct MachineHead {
    pub heap: Heap,
    pub regs: Registers,
}

pub const HEAP_TOP_OFFSET: usize = offset_of!(MachineHead, heap) + offset_of!(Heap, top);

/// The fields just below the end of a frame. Slot `i` is the `i`-th word below them.
#[repr(C)]
pub struct Frame {
    pub previous: *mut u64,
    pub continuation: *const Site,
}

/// The fields just below the end of a choice point. Saved term `i` is the `i`-th word below them.
///
/// A cut level is the end address of a choice point, which as a word looks like an integer.
#[repr(C)]
pub struct Choice {
    pub previous: *mut u64,
    /// Where to go on failure. That code restores the machine, and pops or updates this record.
    pub alternative: *const Site,
    /// Variables below this address are trailed. The collector may raise it.
    pub heap_top: *mut Term,
    pub trail: *mut Term,
    pub frame: *mut u64,
    pub continuation: *const Site,
}

/// A place where execution resumes: a continuation or an alternative.
///
/// A native site is followed by `live_slots` slot numbers, each a `u16`.
#[repr(C)]
pub struct Site {
    /// Native code jumps here whoever owns the site. The runtime's own sites point to a function
    /// that returns [`Exit::Proceed`] or [`Exit::Fail`] at once.
    pub code: Code,
    /// [`Site::NATIVE`], or a number that means something to the runtime.
    pub kind: u16,
    /// As an alternative: how many terms the choice point saves.
    pub saved_terms: u16,
    /// As a continuation: how many slots of the frame hold live terms.
    pub live_slots: u16,
    /// Whether it leads into native code that wakes no goals.
    pub is_sheltered: bool,
    /// Whether its frame may be copied into a continuation. The code then accepts any terms in the live
    /// slots. More numbers follow those: the size of the frame in slots, how many slots hold a level to
    /// cut to, how many hold a choice point of the clause's own, and then the slots of each kind.
    pub is_resumable: bool,
}

impl Site {
    pub const NATIVE: u16 = 0;

    /// One that leads nowhere, and keeps nothing alive.
    pub const EMPTY: Site = Site {
        code: std::ptr::null(),
        kind: Site::NATIVE,
        saved_terms: 0,
        live_slots: 0,
        is_sheltered: false,
        is_resumable: false,
    };
}

// SAFETY: a site is immutable, and its pointer is to code.
unsafe impl Sync for Site {}

/// Why native code returned to the runtime.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u8)]
pub enum Exit {
    /// Call [`Registers::callee`], with every argument in [`Registers::args`].
    Call = 0,
    /// Resume [`Registers::continuation`], which is the runtime's.
    Proceed = 1,
    /// Resume the newest choice point, which is the runtime's and is not yet restored.
    Fail = 2,
    /// A built-in or helper left an exception pending. The heap top is the one it left.
    Throw = 3,
    /// A stack reached its limit in [`Registers::callee`].
    Overflow = 4,
}

/// The result of a built-in or a helper.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[repr(u64)]
pub enum Status {
    Failed = 0,
    Succeeded = 1,
    /// An exception is pending in the machine.
    Threw = 2,
}

/// A deterministic built-in: it takes [`Registers::args`], may allocate and bind, and neither
/// collects, runs Prolog nor touches [`Registers::frame`].
pub type BuiltinFn = unsafe extern "C" fn(*mut MachineHead) -> Status;

/// Runtime services for generated code, each `extern "C" fn(machine, u64, u64, u64) -> u64`.
/// The result is a [`Status`] unless it is said to be something else.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Helper {
    /// `(trail mark)`: undoes the trail down to the mark.
    Untrail,
    /// `(left, right, boundary)`: unifies, trailing the variables below the boundary.
    Unify,
    /// `(variable, value, boundary)`: binds a variable that may have attributes.
    Bind,
    /// `(left, right)`: gives -1, 0 or 1 by the standard order.
    Order,
    /// `(template)`: evaluates, and leaves the result in the first argument register. In a
    /// template, [`operand_placeholder`] stands for an argument register.
    Evaluate,
    /// `(template)`: whether the arithmetic comparison in the template holds.
    Compare,
    /// `(functor, bits, bits)`: gives the bits of a function of one float or two, or of a NaN if it is undefined.
    FloatFunction,
    /// `(term)`: leaves a copy of a constant in the first argument register.
    Duplicate,
    /// `(live arguments, native frame, stack maps)`: collects, and serves interrupts.
    Poll,
    /// `(native frame)`: notes the native frames that an exception is about to leave.
    Threw,
}

pub const fn operand_placeholder(index: usize) -> u64 {
    (index as u64) << crate::term::TAG_BITS | crate::term::Tag::Header as u64
}

/// Where a direct-style function keeps terms during one call.
///
/// A table of these, in address order, follows a word with their number.
#[repr(C)]
pub struct StackMap {
    pub function: Code,
    /// From `function` to the return address.
    pub return_offset: u32,
    pub slot_count: u32,
    /// Offsets from the function's stack pointer.
    pub slots: *const u32,
}

/// What a compiled program hands to the runtime.
#[repr(C)]
pub struct NativeProgram {
    /// Loads the heap top and the register arguments, and runs `Code` to its [`Exit`].
    pub enter: unsafe extern "C" fn(*mut MachineHead, Code) -> u64,
    pub entries: *const NativeEntry,
    pub entry_count: usize,
    pub waking: Waking,
    /// Whether the code looks at [`Registers::outdated`] when it comes back from the runtime, so
    /// that the program may change while it is under way.
    pub checks_calls: bool,
    /// Whether arguments of the terms that it sees may be replaced.
    pub allows_assignment: bool,
    /// Whether the frames that may lie between `reset/3` and `shift/1` can be copied.
    pub may_suspend: bool,
    /// Sorted.
    pub dependencies: *const Dependency,
    pub dependency_count: usize,
    pub map: *const CodeMap,
}

/// Which native code runs the goals that its bindings wake. The rest must not meet an attributed variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default, Debug)]
#[repr(u8)]
pub enum Waking {
    #[default]
    Nowhere,
    /// The code that may be under way when the first attribute is made. It calls the rest only
    /// while [`Registers::has_attributes`] is zero.
    Guarded,
    Everywhere,
}

/// The code of the predicate `caller` assumes that a goal in `module` means the clauses of `callee`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
#[repr(C)]
pub struct Dependency {
    pub callee: u32,
    pub caller: u32,
    pub module: u64,
}

/// What an object file that is not a whole program exports.
#[repr(C)]
pub struct EmbeddedProgram {
    pub image: *const u8,
    pub image_len: usize,
    pub native: *const NativeProgram,
}

/// The general entry of a compiled predicate.
#[repr(C)]
pub struct NativeEntry {
    pub predicate: u64,
    pub code: Code,
}
