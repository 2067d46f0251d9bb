//! Where paths meet: keeps what they agree on, and moves the rest into common registers.

use std::mem::discriminant;

use super::Generator;
use super::levels::Status;
use super::path::{Held, Path, Slot, Slots};
use crate::code::{Exit, Mark, Op, Operand, Value};
use crate::flat::{Expr, Var};
use crate::types::Type;

impl Generator<'_, '_> {
    /// Joins paths that parted where `base` held. Variables that are `dead` are not needed afterwards.
    pub(super) fn join(
        &mut self,
        base: &Slots,
        mut arrivals: Vec<Path>,
        is_dead: &dyn Fn(Var) -> bool,
    ) -> Option<Path> {
        if arrivals.len() <= 1 {
            return arrivals.pop();
        }
        let mut joined = self.new_path();
        self.join_levels(&mut arrivals, &mut joined)?;
        joined.has_bound = arrivals.iter().any(|path| path.has_bound);
        joined.has_aged = arrivals.iter().any(|path| path.has_aged);
        joined.may_be_resumed = arrivals.iter().any(|path| path.may_be_resumed);
        joined.has_called = arrivals.iter().any(|path| path.has_called);

        let vars = self.settle(base, &mut arrivals, is_dead);
        let is_base_forgotten = self.proc.may_suspend && joined.has_called;
        for &var in &vars {
            let slot = self.join_slot(var, base.get(&var).filter(|_| !is_base_forgotten), &mut arrivals);
            joined.slots.insert(var, slot);
        }
        for path in &arrivals {
            self.end(path, Exit::Jump(joined.block));
        }
        Some(joined)
    }

    /// Builds each variable that the paths disagree on, which may in turn build others. Returns
    /// those to keep.
    fn settle(&mut self, base: &Slots, arrivals: &mut [Path], is_dead: &dyn Fn(Var) -> bool) -> Vec<Var> {
        loop {
            let mut vars: Vec<Var> = arrivals.iter().flat_map(|path| path.slots.keys().copied()).collect();
            vars.sort();
            vars.dedup();
            let is_everywhere = |var: &Var| arrivals.iter().all(|path| path.slots.contains_key(var));
            vars.retain(|var| {
                if self.is_temporary(*var) {
                    is_everywhere(var)
                } else {
                    !is_dead(*var) || base.contains_key(var)
                }
            });
            // What a kept variable is lazily bound to is needed too, dead or not.
            let mut index = 0;
            while let Some(&var) = vars.get(index) {
                if let Some(Slot::Lazy(bound)) = common_slot(arrivals, var) {
                    bound.for_each_var(&mut |inner| {
                        if !vars.contains(&inner)
                            && arrivals.iter().any(|path| path.slots.contains_key(&inner))
                        {
                            vars.push(inner);
                        }
                    });
                }
                index += 1;
            }
            let mut is_settled = true;
            for &var in &vars {
                if common_slot(arrivals, var).is_none() {
                    for path in arrivals.iter_mut().filter(|path| !is_in_register(path, var)) {
                        self.operand(path, &Expr::Var(var));
                        is_settled = false;
                    }
                }
            }
            if is_settled {
                return vars;
            }
        }
    }

    fn join_slot(&mut self, var: Var, base: Option<&Slot>, arrivals: &mut [Path]) -> Slot {
        if let Some(slot @ Slot::Lazy(_)) = common_slot(arrivals, var) {
            return slot.clone();
        }
        let expr = Expr::Var(var);
        let ty = arrivals.iter().fold(Type::NONE, |ty, path| ty.join(path.type_of(&expr)));
        if let Some(Slot::Held(held)) = base
            && self.proc.mutates
            && !held.ty.dereferenced
        {
            // It may lead to an argument that is replaced, and then shows the new term.
            return Slot::Held(Held { value: held.value, ty: Type::ANY, shape: None });
        }
        if let Some(Slot::Held(held)) = base
            && (!arrivals[0].mutates || held.ty.dereferenced)
        {
            let shape = held.shape.clone().filter(|shape| !arrivals[0].mutates || shape.functor().is_none());
            let is_unchanged = arrivals
                .iter()
                .all(|path| path.held(var).value == held.value && path.held(var).ty.dereferenced);
            return Slot::Held(Held {
                value: held.value,
                ty: ty.with_dereferenced(held.ty.dereferenced || is_unchanged),
                shape,
            });
        }
        let sources: Vec<Operand> = arrivals.iter_mut().map(|path| self.operand(path, &expr)).collect();
        Slot::Held(Held { value: self.join_operands(arrivals, &sources), ty, shape: None })
    }

    fn join_operands(&mut self, arrivals: &[Path], sources: &[Operand]) -> Value {
        match sources[0] {
            Operand::Value(value) if sources.iter().all(|source| *source == sources[0]) => value,
            _ => {
                let to = self.new_value();
                arrivals.iter().zip(sources).for_each(|(path, &from)| self.emit(path, Op::Move { to, from }));
                to
            }
        }
    }

    fn join_levels(&mut self, arrivals: &mut [Path], joined: &mut Path) -> Option<()> {
        let count = arrivals[0].levels.len();
        let agree = |arrivals: &[Path], depth: usize| {
            arrivals.iter().all(|path| match (path.levels[depth].status, arrivals[0].levels[depth].status) {
                (Status::Virtual(a, _), Status::Virtual(b, _)) | (Status::Barrier(a), Status::Barrier(b)) => {
                    a == b
                }
                (a, b) => discriminant(&a) == discriminant(&b),
            })
        };
        if (0..count).any(|depth| !agree(arrivals, depth)) {
            arrivals.iter_mut().for_each(|path| self.make_real(path, count));
            if (0..count).any(|depth| !agree(arrivals, depth)) {
                return self.require_continuation_style().and(None);
            }
        }
        if arrivals.iter().any(Path::has_marks) {
            arrivals.iter_mut().for_each(|path| _ = self.prepare_to_bind(path));
        }
        joined.levels = arrivals[0].levels.clone();
        for depth in 0..count {
            let mut common = |part: fn(Status) -> Option<Value>| {
                let sources = arrivals.iter().map(|path| part(path.levels[depth].status).map(Operand::Value));
                Some(self.join_operands(arrivals, &sources.collect::<Option<Vec<_>>>()?))
            };
            match &mut joined.levels[depth].status {
                Status::Virtual(_, Some(mark)) => {
                    let heap = common(|status| mark_of(status).map(|mark| mark.heap))?;
                    *mark = Mark { heap, trail: common(|status| mark_of(status).map(|mark| mark.trail))? };
                }
                Status::Real { level, own } => {
                    *level =
                        common(
                            |status| if let Status::Real { level, .. } = status { Some(level) } else { None },
                        )?;
                    *own = common(|status| if let Status::Real { own, .. } = status { own } else { None });
                }
                _ => {}
            }
        }
        Some(())
    }
}

fn mark_of(status: Status) -> Option<Mark> {
    if let Status::Virtual(_, mark) = status { mark } else { None }
}

fn common_slot(arrivals: &[Path], var: Var) -> Option<&Slot> {
    let first = arrivals[0].slots.get(&var)?;
    arrivals.iter().all(|path| path.slots.get(&var) == Some(first)).then_some(first)
}

/// Whether the variable can be had as a word without building anything.
fn is_in_register(path: &Path, var: Var) -> bool {
    match path.resolve(&Expr::Var(var)) {
        super::path::Resolved::Fresh(_) => false,
        super::path::Resolved::Held(_) => true,
        super::path::Resolved::Term(term, _) => {
            matches!(term, Expr::Const(_)) && (!path.keeps_identity || term.functor().is_none())
        }
    }
}
