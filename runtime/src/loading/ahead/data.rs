//! Files that a directive loads, and that are the program's data and not its source.
//!
//! A program may save its state with `listing/1`, and consult that at the next start. Such a file
//! has to come from the run.

use std::path::Path;

use plc_frontend::diagnostic::Diagnostic;
use plc_ir::Atom;
use plc_ir::effects::State;
use plc_store::Kind;

use super::plan::{Key, Obstacle, Verdict};
use super::{Part, PartSet};
use crate::loading::{Place, Unit};
use crate::machine::Machine;

pub(super) struct DataLoad {
    pub key: Key,
    pub place: Option<Place>,
    pub file: Atom,
}

impl Machine {
    /// A file has been read to its end.
    pub(in crate::loading) fn after_unit(&mut self, unit: &Unit) {
        let is_data = |&id| {
            let predicate = self.program.store.predicate(id);
            !predicate.is_multifile && (predicate.kind == Kind::Dynamic || predicate.rule_count() == 0)
        };
        let holds_data = unit.is_file && !unit.has_directives && unit.definitions.keys().all(is_data);
        if self.loader.is_compiling() && self.is_within_directive() {
            self.ahead().computed_files.insert(unit.file);
        }
        if holds_data && self.loader.is_compiling() && self.is_in_directive() {
            self.frame().data_files.push(unit.file);
        }
    }

    /// `changes` are those of the whole program.
    pub(in crate::loading) fn leave_data_to_the_run(&mut self, changes: &PartSet) {
        for DataLoad { key, place, file } in std::mem::take(&mut self.ahead().data_loads) {
            let name = self.program.atoms.name(file).to_owned();
            if !changes.covers(Part::any(State::File)) && !self.names_file(changes, Path::new(&name)) {
                continue;
            }
            if matches!(self.ahead().plan.verdict(&key), None | Some(Verdict::Runs)) {
                self.ahead()
                    .plan
                    .decide(key, Verdict::Waits { obstacle: Obstacle::LoadsData, is_final: false });
            } else if let Some(place) = place {
                let message = format!(
                    "this directive, which the rest of the load needs, reads `{name}` while the program is compiled"
                );
                let help = "the program keeps what is found now, even if it writes that file";
                self.complain(Diagnostic::warning("outside", message).with_help(help).at(place.locate()));
            }
        }
    }
}
