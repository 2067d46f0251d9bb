//! Calls and control instructions.

use plc_ir::layout::Status;
use plc_ir::pvm::{Op, Procedure, Word};

use super::shortcuts::Verdict;
use super::{Thread, address_slot, copy_word, variable_slot};
use crate::core::memory::sites;
use crate::core::memory::{choice_at, frame_at};
use crate::execution::callees::{Place, Route};
use crate::execution::{Action, Step};
use crate::machine::Machine;

impl Thread {
    /// What the call whose first word has just been fetched names.
    #[inline(always)]
    fn fetch_goal(&mut self, word: Word) -> Procedure {
        Procedure { module: word.name(), functor: self.fetch_functor() }
    }

    /// The choice point that a slot holds.
    #[inline(always)]
    fn level(&self, slot: usize) -> *mut u64 {
        self.slot(slot).bits() as *mut u64
    }
}

/// A `match` in which each operation of the two lists has an arm of its own, and is a constant there. Nested
/// matches would each take a jump through a table.
macro_rules! one_match {
    (
        $op:expr,
        data: [$($data:ident)*] => |$own:ident| $copy:expr,
        shortcuts: [$($shortcut:ident)*] => |$other:ident| $run:expr,
        $($arms:tt)*
    ) => {
        match $op {
            $(Op::$data => { let $own = Op::$data; $copy })*
            $(Op::$shortcut => { let $other = Op::$shortcut; $run })*
            $($arms)*
        }
    };
}

impl Machine {
    /// Runs the body of the clause of `frame`, from the goal at `code`.
    #[inline(always)]
    pub(crate) fn run_body(&mut self, code: *const u64, frame: *mut u64) -> Step {
        let mut thread = Thread { code, frame, place: std::ptr::null_mut(), waiting: std::ptr::null_mut() };
        self.start_arguments(&mut thread);
        macro_rules! cut_to {
            ($level:expr) => {{
                self.regs.choice = $level;
                if self.regs.choice < self.regs.cleanup_choice {
                    self.link(frame, thread.code);
                    return Step::Poll;
                }
                self.start_arguments(&mut thread);
            }};
        }
        macro_rules! wake {
            () => {
                if self.has_woken_goals() {
                    self.link(frame, thread.code);
                    return Step::Proceed;
                }
            };
        }
        loop {
            let (op, word) = thread.fetch();
            if word.is_plain(Op::Var) {
                thread.put(thread.slot(word.long()));
                continue;
            }
            one_match! {
                op,
                data: [Const Immediate Wide Boxed FirstVar Void Functor LastFunctor List LastList Pop FirstVarArg VoidArg]
                    => |op| _ = self.copy_data::<true>(&mut thread, op, word) || self.copy_in_body(&mut thread, op, word),
                shortcuts: [
                    LoadInt LoadAtom Add Subtract Multiply Divide Modulo And ShiftLeft ShiftRight Argument Unify
                    Less LessOrEqual Greater GreaterOrEqual Equal NotEqual Identical NotIdentical Matches Differs HasTag
                ] => |op| match self.shortcut(&mut thread, op, word) {
                    Verdict::Continue => {}
                    Verdict::Bound => wake!(),
                    Verdict::Fail => return Step::Fail,
                },
                Op::InitVar => thread.set_slot(word.long(), self.heap.var()),
                Op::Call => {
                    let goal = thread.fetch_goal(word);
                    let status = match self.route(goal, Place::Inner) {
                        Route::Predicate(id) => {
                            self.link(frame, thread.code);
                            self.regs.callee = id.0.into();
                            return Step::Call;
                        }
                        Route::Unify => self.unify_arguments(),
                        Route::Builtin(entry) => entry(self),
                        Route::Other => {
                            self.link(frame, thread.code);
                            return self.call_procedure(goal);
                        }
                    };
                    if status != Status::Succeeded {
                        if status == Status::Threw {
                            self.link(frame, thread.code);
                        }
                        return status.into();
                    }
                    wake!();
                    self.start_arguments(&mut thread);
                }
                Op::Depart => {
                    let goal = thread.fetch_goal(word);
                    self.leave(frame);
                    return match self.route(goal, Place::Last) {
                        Route::Predicate(id) => {
                            self.regs.callee = id.0.into();
                            Step::Call
                        }
                        Route::Unify => self.unify_arguments().into(),
                        _ => self.depart(goal, frame, thread.code),
                    };
                }
                Op::Exit => {
                    self.leave(frame);
                    return Step::Proceed;
                }
                // SAFETY: `enter` stored the cut level.
                Op::Cut => cut_to!(unsafe { *address_slot(frame) }),
                Op::LocalCut => cut_to!(thread.level(word.short())),
                Op::Or | Op::If | Op::SoftIf | Op::Not => {
                    self.link(frame, thread.target(word.long()));
                    // SAFETY: a branch saves no slots.
                    let Ok(choice) = (unsafe { self.open_choice(&raw const sites::BRANCH, 0) }) else {
                        return self.overflow();
                    };
                    if op != Op::Or {
                        // SAFETY: the frame has the slot.
                        unsafe { variable_slot(frame, word.short()).cast::<*mut u64>().write(choice) };
                    }
                    self.start_arguments(&mut thread);
                }
                Op::Then => cut_to!(below(thread.level(word.short()))),
                Op::SoftThen => self.disarm(thread.level(word.short())),
                Op::EndNot => {
                    self.regs.choice = below(thread.level(word.short()));
                    if self.regs.choice >= self.regs.cleanup_choice {
                        return Step::Fail;
                    }
                    self.link(frame, FAILURE.as_ptr());
                    return Step::Poll;
                }
                Op::Else => thread.code = thread.target(word.long()),
                Op::Fail | Op::NoElse => return Step::Fail,
                Op::True | Op::Group | Op::Qualify | Op::End => {}
                // SAFETY: the first has been dealt with, and control never reaches the others in a body.
                Op::Var | Op::Enter | Op::Proceed | Op::Stop => unsafe { std::hint::unreachable_unchecked() },
            }
        }
    }

    #[inline(always)]
    fn start_arguments(&mut self, thread: &mut Thread) {
        thread.place = self.regs.args.as_mut_ptr();
        thread.waiting = thread.frame.max(self.regs.choice).cast();
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, frame: *mut u64) {
        // SAFETY: `enter` stored the fields.
        unsafe {
            copy_word(&raw const (*frame_at(frame)).previous, &raw mut self.regs.frame);
            copy_word(&raw const (*frame_at(frame)).continuation, &raw mut self.regs.continuation);
        }
    }

    /// A last call, whose frame has been left. If the predicate is not the program's, an error in there is to name
    /// the goal that ends at `code`. One such link follows no other, so a loop through the library still takes no space.
    #[inline(never)]
    fn depart(&mut self, goal: Procedure, frame: *mut u64, code: *const u64) -> Step {
        let callee = self.callee(goal);
        if !callee.leaves_program {
            return self.call(callee);
        }
        if let Action::Det(entry) = callee.action {
            let status = entry(self);
            if status == Status::Threw {
                self.link(frame, code);
            }
            return status.into();
        }
        if !sites::is_after_last_call(self.regs.frame, self.regs.continuation) {
            self.link_with_room(frame, sites::AFTER_LAST_CALL.as_ptr(), 1);
        }
        // SAFETY: such a link has the slot.
        unsafe { variable_slot(self.regs.frame, 0).cast::<*const u64>().write(code) };
        self.call(callee)
    }

    /// Takes the alternative out of one choice point, and leaves the newer ones.
    fn disarm(&mut self, choice: *mut u64) {
        if choice == self.regs.choice {
            // SAFETY: it is the choice point of this clause's own branch.
            unsafe { self.pop_choice() };
        } else {
            // SAFETY: a condition cannot cut its own choice point, so that still exists.
            unsafe { (*choice_at(choice)).alternative = &raw const sites::DISARMED };
        }
    }
}

/// Code for a continuation that only fails.
static FAILURE: [u64; 2] = [Op::Fail as u64, Op::Stop as u64];

#[inline(always)]
fn below(choice: *mut u64) -> *mut u64 {
    // SAFETY: a condition cannot cut its own choice point, so that still exists.
    unsafe { (*choice_at(choice)).previous }
}
