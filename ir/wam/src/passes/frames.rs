//! Keeps values in a frame across calls.
//!
//! A frame is made at the first call on a path and given up before the last. A value is saved once,
//! and restored when it is next read. No slot is used twice on a path, since backtracking may come
//! back to any call. In direct style the frame is on the native stack, and the same holds.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::liveness::{ValueSet, after_exit, before_exit, live_in, step_back};
use crate::code::{Code, Exit, Label, Live, Op, Operand, Resumption, Start, Value};

#[derive(Clone, Default)]
struct State {
    /// Numbers the `Allocate` that made the frame. Those whose paths meet share one layout.
    frame: Option<usize>,
    in_register: ValueSet,
    saved: ValueSet,
}

struct Allocator {
    live_in: Vec<ValueSet>,
    /// By block: whether a call that needs a frame can still come.
    calls_later: Vec<bool>,
    layouts: UnionFind<usize>,
    /// Until the layouts are known, a slot number is an index into this.
    uses: Vec<(usize, Option<Value>)>,
    numbers: FxHashMap<(usize, Option<Value>), u32>,
    /// The values that cuts read, and those that soft cuts read.
    levels: ValueSet,
    choices: ValueSet,
}

/// The values that `read` finds in instructions, and those that are moved into them.
fn sources(code: &Code, read: fn(&Op) -> Option<Value>) -> ValueSet {
    let mut values = ValueSet::new();
    for op in code.blocks.iter().flat_map(|block| &block.ops).rev() {
        match *op {
            Op::Move { to, from: Operand::Value(from) } if values.contains(&to) => _ = values.insert(from),
            _ => values.extend(read(op)),
        }
    }
    values
}

/// Returns, by block, the live values that are in registers when it begins.
pub(crate) fn allocate(code: &mut Code) -> Vec<Vec<Value>> {
    let live_in = live_in(code);
    let mut calls_later = vec![false; code.blocks.len()];
    for (index, block) in code.blocks.iter().enumerate().rev() {
        let successors = block.exit.successors();
        calls_later[index] =
            matches!(block.exit, Exit::Call(_)) || successors.iter().any(|next| calls_later[next.0 as usize]);
    }
    let mut allocator = Allocator {
        live_in,
        calls_later,
        layouts: UnionFind::new_empty(),
        uses: Vec::new(),
        numbers: FxHashMap::default(),
        levels: sources(code, |op| if let Op::Cut { level, .. } = op { Some(*level) } else { None }),
        choices: sources(code, |op| if let Op::SoftCut { choice } = op { Some(*choice) } else { None }),
    };
    let mut edges: Vec<Vec<(Label, State)>> = vec![Vec::new(); code.blocks.len()];
    let mut registers = Vec::new();
    for label in code.labels() {
        let mut state = match label {
            Code::ENTRY => {
                State { in_register: code.term_params().into_iter().collect(), ..State::default() }
            }
            _ => allocator.merge(code, label, std::mem::take(&mut edges[label.0 as usize])),
        };
        let live = &allocator.live_in[label.0 as usize];
        state.in_register.retain(|value| live.contains(value));
        state.saved.retain(|value| live.contains(value));
        registers.push(state.in_register.iter().copied().collect());
        for (next, state) in allocator.block(code, label, state) {
            edges[next.0 as usize].push((label, state));
        }
    }
    allocator.number_slots(code);
    registers
}

impl Allocator {
    fn pending_slot(&mut self, state: &State, value: Option<Value>) -> u32 {
        let key = (state.frame.expect("there is a frame"), value);
        *self.numbers.entry(key).or_insert_with(|| {
            self.uses.push(key);
            self.uses.len() as u32 - 1
        })
    }

    fn ensure_frame(&mut self, state: &mut State, ops: &mut Vec<Op>) {
        if state.frame.is_none() {
            state.frame = Some(self.layouts.new_set());
            ops.push(Op::Allocate { slots: self.pending_slot(state, None) });
        }
    }

    fn restore(&mut self, values: impl IntoIterator<Item = Value>, state: &mut State, ops: &mut Vec<Op>) {
        for value in values {
            if state.in_register.insert(value) {
                debug_assert!(state.saved.contains(&value), "{value:?} is read but never set");
                ops.push(Op::Restore { value, slot: self.pending_slot(state, Some(value)) });
            }
        }
    }

    fn leave_frame(&mut self, live: &ValueSet, state: &mut State, ops: &mut Vec<Op>) {
        self.restore(live.iter().copied(), state, ops);
        if state.frame.take().is_some() {
            ops.push(Op::Deallocate);
        }
        state.saved.clear();
    }

    /// Describes where the live values are. One that is in the frame counts as being only there.
    fn describe(&mut self, live: &ValueSet, state: &mut State) -> Live {
        state.in_register.retain(|value| live.contains(value) && !state.saved.contains(value));
        let slots = state.frame.map(|_| {
            live.intersection(&state.saved).map(|value| self.pending_slot(state, Some(*value))).collect()
        });
        Live { registers: state.in_register.iter().copied().collect(), slots }
    }

    fn resumption(&mut self, live: &ValueSet, state: &State) -> Resumption {
        let [levels, choices] = [live & &self.levels, live & &self.choices]
            .map(|values| values.into_iter().map(|value| self.pending_slot(state, Some(value))).collect());
        Resumption { frame_slots: self.pending_slot(state, None), levels, choices }
    }

    fn merge(&mut self, code: &mut Code, label: Label, mut edges: Vec<(Label, State)>) -> State {
        if matches!(code[label].exit, Exit::Fail) && code[label].ops.is_empty() && code[label].start.is_none()
        {
            return State::default();
        }
        if edges.len() == 1 {
            return edges.remove(0).1;
        }
        let live = self.live_in[label.0 as usize].clone();
        let framed = edges.iter().filter(|(_, state)| state.frame.is_some()).count();
        let keeps_frame = framed == edges.len() || framed > 0 && self.calls_later[label.0 as usize];
        let saved: ValueSet = live
            .iter()
            .copied()
            .filter(|value| edges.iter().all(|(_, state)| state.saved.contains(value)))
            .collect();
        let is_wanted = |value: &Value| {
            !saved.contains(value) || edges.iter().all(|(_, state)| state.in_register.contains(value))
        };
        let mut merged = State {
            frame: None,
            in_register: live.iter().copied().filter(is_wanted).collect(),
            saved: saved.clone(),
        };
        for (from, mut state) in edges {
            let mut ops = Vec::new();
            if keeps_frame {
                self.ensure_frame(&mut state, &mut ops);
                self.restore(merged.in_register.iter().copied(), &mut state, &mut ops);
                if let Some(frame) = state.frame {
                    self.layouts.union(*merged.frame.get_or_insert(frame), frame);
                }
            } else {
                self.leave_frame(&live, &mut state, &mut ops);
            }
            if matches!(code[from].exit, Exit::Jump(_)) {
                code[from].ops.append(&mut ops);
            } else if !ops.is_empty() {
                let bridge = code.add_block(ops, Exit::Jump(label));
                code[from].exit.retarget(|next| if next == label { bridge } else { next });
            }
        }
        merged
    }

    /// Rewrites one block, and returns the state on each way out of it.
    fn block(&mut self, code: &mut Code, label: Label, mut state: State) -> Vec<(Label, State)> {
        code[label].has_frame = state.frame.is_some();
        let mut exit = std::mem::replace(&mut code[label].exit, Exit::Fail);
        let mut old_ops = std::mem::take(&mut code[label].ops);
        let mut live = before_exit(&exit, &self.live_in);
        let mut live_after_polls = Vec::new();
        for op in old_ops.iter().rev() {
            if matches!(op, Op::Poll(_) | Op::Cut { cleanup: Some(_), .. }) {
                live_after_polls.push(live.clone());
            }
            step_back(op, &mut live);
        }
        let mut ops = Vec::new();
        for mut op in old_ops.drain(..) {
            self.restore(op.reads(), &mut state, &mut ops);
            if let Op::Poll(description) | Op::Cut { cleanup: Some(description), .. } = &mut op {
                *description = self.describe(&live_after_polls.pop().unwrap_or_default(), &mut state);
            }
            state.in_register.extend(op.writes());
            ops.push(op);
        }

        let survivors = after_exit(&exit, &self.live_in);
        let (reads, writes) = (exit.reads(), exit.writes());
        let mut ways_out = Vec::new();
        match &mut exit {
            Exit::Execute { .. } | Exit::Proceed(_) => {
                self.leave_frame(&reads.into_iter().collect(), &mut state, &mut ops)
            }
            Exit::Call(call) => {
                if call.is_direct && survivors.is_empty() && !self.calls_later[call.next.0 as usize] {
                    self.leave_frame(&reads.iter().copied().collect(), &mut state, &mut ops);
                } else if !call.is_direct || !survivors.is_empty() {
                    self.ensure_frame(&mut state, &mut ops);
                }
                for &value in &survivors {
                    if state.saved.insert(value) {
                        ops.push(Op::Save { value, slot: self.pending_slot(&state, Some(value)) });
                    }
                }
                self.restore(reads, &mut state, &mut ops);
                call.slots = self.describe(&survivors, &mut state).slots;
                if !call.is_direct {
                    let (outputs, slots) = (call.outputs.clone(), call.slots.clone().unwrap_or_default());
                    let resumption = call.may_suspend.then(|| self.resumption(&survivors, &state));
                    code[call.next].start = Some(Start::Continuation { outputs, slots, resumption });
                }
            }
            Exit::Try { resume, saved, .. } => {
                self.restore(reads, &mut state, &mut ops);
                let mut resumed = state.clone();
                *saved = self.describe(&self.live_in[resume.0 as usize].clone(), &mut resumed);
                code[*resume].start = Some(Start::Alternative(saved.clone()));
                ways_out.push((*resume, resumed));
            }
            _ => self.restore(reads, &mut state, &mut ops),
        }
        state.in_register.extend(writes);
        let mut successors = exit.successors();
        successors.sort();
        successors.dedup();
        successors.retain(|next| ways_out.iter().all(|(taken, _)| taken != next));
        ways_out.extend(successors.into_iter().map(|next| (next, state.clone())));
        (code[label].ops, code[label].exit) = (ops, exit);
        ways_out
    }

    fn number_slots(mut self, code: &mut Code) {
        let mut layouts: FxHashMap<usize, FxHashMap<Value, u32>> = FxHashMap::default();
        let uses: Vec<(usize, Option<Value>)> =
            self.uses.iter().map(|&(frame, value)| (self.layouts.find_mut(frame), value)).collect();
        for &(frame, value) in &uses {
            let layout = layouts.entry(frame).or_default();
            if let Some(value) = value {
                let next = layout.len() as u32;
                layout.entry(value).or_insert(next);
            }
        }
        let number = |slot: &mut u32| {
            let (frame, value) = uses[*slot as usize];
            *slot = value.map_or(layouts[&frame].len() as u32, |value| layouts[&frame][&value]);
        };
        let number_all = |slots: &mut Option<Vec<u32>>| slots.iter_mut().flatten().for_each(number);
        for block in &mut code.blocks {
            match &mut block.start {
                Some(Start::Continuation { slots, resumption, .. }) => {
                    slots.iter_mut().for_each(number);
                    if let Some(Resumption { frame_slots, levels, choices }) = resumption {
                        levels.iter_mut().chain(choices).chain([frame_slots]).for_each(number);
                    }
                }
                Some(Start::Alternative(live)) => number_all(&mut live.slots),
                _ => {}
            }
            for op in &mut block.ops {
                match op {
                    Op::Allocate { slots: slot } | Op::Save { slot, .. } | Op::Restore { slot, .. } => {
                        number(slot)
                    }
                    Op::Poll(live) | Op::Cut { cleanup: Some(live), .. } => number_all(&mut live.slots),
                    _ => {}
                }
            }
            match &mut block.exit {
                Exit::Call(call) => number_all(&mut call.slots),
                Exit::Try { saved, .. } => number_all(&mut saved.slots),
                _ => {}
            }
        }
    }
}
