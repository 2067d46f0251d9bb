//! The functions of [`Helper`](plc_ir::layout::Helper), which says what each takes and gives.

use plc_ir::layout::Status;
use plc_ir::{Atom, Functor, Term, atom};

use super::stack_maps::add_roots;
use crate::core::arithmetic::arithmetic_order;
use crate::core::memory::Boundary;
use crate::machine::Machine;

#[repr(transparent)]
pub(crate) struct Address(*const u8);

// SAFETY: it is the address of a function.
unsafe impl Sync for Address {}

/// In the order of `Helper`.
pub(crate) static TABLE: [Address; 10] = [
    Address(untrail as *const u8),
    Address(unify as *const u8),
    Address(bind as *const u8),
    Address(order as *const u8),
    Address(evaluate as *const u8),
    Address(compare as *const u8),
    Address(float_function as *const u8),
    Address(duplicate as *const u8),
    Address(poll as *const u8),
    Address(threw as *const u8),
];

extern "C" fn untrail(m: &mut Machine, mark: *mut Term) -> Status {
    // SAFETY: generated code passes a choice point's mark.
    unsafe { m.undo_trail(mark) };
    Status::Succeeded
}

extern "C" fn unify(m: &mut Machine, left: Term, right: Term, boundary: Boundary) -> Status {
    m.run_builtin("=", 2, |m| Ok(m.unify_below(left, right, boundary)))
}

extern "C" fn bind(m: &mut Machine, variable: Term, value: Term, boundary: Boundary) -> Status {
    m.run_builtin("=", 2, |m| {
        m.bind_below(variable, value, boundary);
        Ok(true)
    })
}

extern "C" fn order(m: &mut Machine, left: Term, right: Term) -> i64 {
    m.order().compare(left, right) as i64
}

extern "C" fn evaluate(m: &mut Machine, template: Term) -> Status {
    m.run_builtin("is", 2, |m| {
        m.regs.args[0] = m.eval_template(template)?.to_term(&mut m.heap);
        Ok(true)
    })
}

extern "C" fn compare(m: &mut Machine, template: Term) -> Status {
    use std::cmp::Ordering::{Equal, Greater, Less};
    const COMPARISONS: [(Atom, &str, &[Option<std::cmp::Ordering>]); 6] = [
        (atom!("<"), "<", &[Some(Less)]),
        (atom!(">"), ">", &[Some(Greater)]),
        (atom!("=<"), "=<", &[Some(Less), Some(Equal)]),
        (atom!(">="), ">=", &[Some(Greater), Some(Equal)]),
        (atom!("=:="), "=:=", &[Some(Equal)]),
        (atom!("=\\="), "=\\=", &[Some(Less), Some(Greater), None]),
    ];
    let Some(goal) = template.as_compound() else { return Status::Failed };
    let Some((_, name, accepted)) = COMPARISONS.iter().find(|known| known.0 == goal.name()) else {
        return Status::Failed;
    };
    m.run_builtin(name, 2, |m| {
        let (left, right) = (m.eval_template(goal.arg(0))?, m.eval_template(goal.arg(1))?);
        Ok(accepted.contains(&arithmetic_order(m, left, right)?))
    })
}

extern "C" fn float_function(_: &mut Machine, functor: Functor, bits: u64, exponent: u64) -> u64 {
    if functor.arity() == 2 {
        return f64::from_bits(bits).powf(f64::from_bits(exponent)).to_bits();
    }
    type Function = fn(f64) -> f64;
    const FUNCTIONS: [(Atom, Function); 8] = [
        (atom!("sin"), f64::sin),
        (atom!("cos"), f64::cos),
        (atom!("exp"), f64::exp),
        (atom!("log"), f64::ln),
        (atom!("tan"), f64::tan),
        (atom!("atan"), f64::atan),
        (atom!("asin"), f64::asin),
        (atom!("acos"), f64::acos),
    ];
    let function = FUNCTIONS.iter().find(|known| known.0 == functor.name());
    function.map_or(f64::NAN, |(_, function)| function(f64::from_bits(bits))).to_bits()
}

extern "C" fn duplicate(m: &mut Machine, term: Term) -> Status {
    m.run_builtin("duplicate_term", 2, |m| {
        m.regs.args[0] = m.duplicate_term(term);
        Ok(true)
    })
}

extern "C" fn poll(m: &mut Machine, live_args: usize, frame: *const usize, maps: *const u64) -> Status {
    let (outer_roots, entry_frame) = (m.memory.native_roots.len(), m.regs.native_entry_frame);
    // SAFETY: generated code passes its own frame and its own program's table.
    unsafe { add_roots(frame, entry_frame, maps, &mut m.memory.native_roots) };
    let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| m.poll(live_args)));
    m.memory.native_roots.truncate(outer_roots);
    // Prolog code that ran meanwhile may have entered native code again.
    m.regs.native_entry_frame = entry_frame;
    match result {
        Ok(Ok(())) => Status::Succeeded,
        Ok(Err(exception)) => m.raise(exception, None),
        Err(payload) => m.raise_unwound(payload, None),
    }
}

extern "C" fn threw(m: &mut Machine, frame: usize) -> Status {
    // SAFETY: generated code passes its own frame.
    unsafe { m.note_native_frames(frame) };
    Status::Threw
}
