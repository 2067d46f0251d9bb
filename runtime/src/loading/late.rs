//! A load that waited for the start, and so comes after the clauses that stand below its directive.
//!
//! When the directive ends, those clauses get the last word, as if they had been loaded then.

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::program::PredId;
use plc_ir::{Atom, functor};
use plc_store::{ClauseRef, Position, Source};

use super::Context;
use super::footprint::EXPANSION_HOOKS;
use crate::core::error::Result;
use crate::machine::Machine;

/// Files load each other to a bounded depth, but the notes of that are open to change.
const MAX_DEPTH: usize = 200;

type Code = (Vec<u64>, Option<Source>);

#[derive(Default)]
pub(super) struct Overtaken {
    /// Of multifile predicates.
    followers: Vec<ClauseRef>,
    /// The predicates that have been replaced, with their code.
    replaced: Vec<(PredId, Vec<Code>)>,
}

impl Machine {
    /// A file is about to give a predicate its first clause.
    pub(super) fn note_overtaken(&mut self, id: PredId) {
        let Some((at, _)) = self.loader.displaced.filter(|_| !self.loader.is_compiling()) else { return };
        let here = self.place_in_load(at.file, at.line);
        self.warn_of_late_hook(id, at, &here);
        let below = self.clauses_below(id, &here);
        let predicate = self.program.store.predicate(id);
        if predicate.is_multifile {
            let followers = below.iter().map(|&slot| self.database.program.store.reference(id, slot));
            self.loader.overtaken.followers.extend(followers);
        } else if !below.is_empty() && !predicate.is_library && predicate.relation.is_none() {
            let blocks = below.iter().map(|&slot| self.program.store.block(id, slot));
            let clauses = blocks.map(|block| (block.words().to_vec(), block.source())).collect();
            self.loader.overtaken.replaced.push((id, clauses));
        }
    }

    /// The compiler could not know that the file has a hook, so only the run can say so.
    fn warn_of_late_hook(&mut self, id: PredId, at: Context, here: &[usize]) {
        let hook = self.program.store.predicate(id);
        if !EXPANSION_HOOKS.contains(&hook.functor.name())
            || !self.program.store.scopes(at.module).any(|scope| scope == hook.module)
        {
            return;
        }
        let own: Vec<PredId> = self.program.store.predicate_ids().filter(|&id| self.is_own(id)).collect();
        if own.into_iter().any(|id| !self.clauses_below(id, here).is_empty()) {
            let (name, file) = (self.predicate_name(id), self.program.atoms.name(at.file));
            let message = format!("the clauses below {file}:{} were compiled without this `{name}`", at.line);
            let help =
                "the directive there waited for the start of the program; load this file by a declaration";
            self.complain(Diagnostic::warning("order", message).with_help(help));
        }
    }

    /// The clauses of a predicate that were loaded after the place `here`, and not from there.
    fn clauses_below(&mut self, id: PredId, here: &[usize]) -> Vec<u32> {
        let mut below = Vec::new();
        let mut latest: Option<(Atom, Vec<usize>)> = None;
        for (slot, source) in self.clause_slots(id) {
            let Some(source) = source else { continue };
            let (_, place) = match &mut latest {
                Some(known) if known.0 == source.file => known,
                other => other.insert((source.file, self.place_in_load(source.file, 0))),
            };
            *place.last_mut().expect("a place ends in a line") = source.line as usize;
            if place[..] > *here && !place.starts_with(here) {
                below.push(slot);
            }
        }
        below
    }

    /// For the end of a directive that has waited.
    pub(super) fn restore_overtaken(&mut self) -> Result<()> {
        let Overtaken { followers, replaced } = std::mem::take(&mut self.loader.overtaken);
        self.move_to_end(followers);
        for (id, clauses) in replaced {
            self.unseal(id)?;
            self.program.store.remove_clauses(id);
            self.program.store.predicate_mut(id).file = clauses[0].1.map(|source| source.file);
            clauses
                .into_iter()
                .for_each(|(code, source)| _ = self.program.store.add(id, &code, source, Position::Last));
        }
        Ok(())
    }

    /// The turn of a main file, then the lines that lead from there. Places compare as they were loaded.
    fn place_in_load(&mut self, mut file: Atom, line: usize) -> Vec<usize> {
        let mut place = vec![line];
        while let Some((outer, line)) = self.loaded_from(file).filter(|_| place.len() < MAX_DEPTH) {
            file = outer;
            place.push(line);
        }
        let files = self.notes(functor!("$source_file", 2));
        let is_ours =
            |note: &plc_ir::Term| note.as_compound().is_some_and(|note| note.arg(0).as_atom() == Some(file));
        place.push(files.iter().position(is_ours).unwrap_or(0));
        place.reverse();
        place
    }
}
