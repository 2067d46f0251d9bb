//! Finds the terms in the native frames of direct-style code.

use plc_ir::Term;
use plc_ir::layout::StackMap;

/// Adds the live slots of the frames from `frame` up to `last`, the outermost first.
///
/// # Safety
/// `frame` must be the frame pointer of generated code, with only generated code between it and
/// `last`, and `table` that code's table of stack maps.
pub(crate) unsafe fn add_roots(
    mut frame: *const usize,
    last: usize,
    table: *const u64,
    roots: &mut Vec<*mut Term>,
) {
    // SAFETY: the table is its length followed by the maps.
    let maps = unsafe { std::slice::from_raw_parts(table.add(1).cast::<StackMap>(), *table as usize) };
    let first = roots.len();
    // Deep recursion returns to the same place again and again.
    let (mut known_address, mut slots): (usize, &[u32]) = (0, &[]);
    while frame as usize != last {
        // SAFETY: a frame pointer points to the caller's frame pointer and then the return address.
        let (caller, return_address) = unsafe { (*frame, *frame.add(1)) };
        if return_address != known_address {
            let found = maps.binary_search_by_key(&return_address, |map| {
                map.function as usize + map.return_offset as usize
            });
            // SAFETY: a map points to as many offsets as it says.
            slots = found.map_or(&[], |index| unsafe {
                std::slice::from_raw_parts(maps[index].slots, maps[index].slot_count as usize)
            });
            known_address = return_address;
        }
        let caller_stack = frame.wrapping_add(2).cast_mut().cast::<Term>();
        roots.extend(slots.iter().map(|offset| caller_stack.wrapping_byte_add(*offset as usize)));
        frame = caller as *const usize;
    }
    roots[first..].reverse();
}
