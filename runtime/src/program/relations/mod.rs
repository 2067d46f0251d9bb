//! Relations on disk, as predicates.
//!
//! Such a predicate is dynamic and has one hidden clause, which asks the storage for rows. The
//! built-ins that change or read clauses look at its `relation` and go to the storage instead.

mod rows;
mod storage;

use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom, functor};
use plc_store::{Kind, Position, Predicate};
pub(crate) use rows::{ROW_SLOT, row_of};
pub use storage::*;

use crate::core::Core;
use crate::core::Layer;
use crate::core::error::{Exception, Result};
pub use crate::io::streams::{Input, Reader};
use crate::program::Database;
use crate::program::Origin;

/// `'$relation_name'(Name, Module)`: `createdb/1` has claimed the name, at every arity.
const CLAIM: Functor = functor!("$relation_name", 2);

impl Database {
    pub(crate) fn require_relations(&mut self) -> Result<()> {
        self.with_storage(|_, _| Ok(()))
    }

    /// Runs an operation of the storage.
    pub(crate) fn with_storage<T>(
        &mut self,
        operation: impl FnOnce(&mut dyn RelationStorage, Terms) -> StorageResult<T>,
    ) -> Result<T> {
        let Core { heap, program, .. } = self.io.core();
        let terms = Terms { heap, atoms: &mut program.atoms };
        let outcome = match &mut self.relations {
            Some(storage) => operation(&mut **storage, terms),
            None => Err(StorageError::Database(
                "unavailable",
                "the program was built without relations, since it names none of createdb, loaddb and opendb"
                    .into(),
            )),
        };
        outcome.map_err(|error| self.storage_error(error, Term::NIL))
    }

    /// `file` is the one that was being loaded.
    #[cold]
    pub(crate) fn storage_error(&mut self, error: StorageError, file: Term) -> Exception {
        match error {
            StorageError::Database(cause, message) => {
                let error = self.error("database_error", &[cause], &[]);
                self.explained(error, &message)
            }
            StorageError::Unreadable(error) => self.file_error("open", "source_sink", file, &error),
            StorageError::BadRow { line, column, message } => {
                let [line, column, offset] = [line, column - 1, 0].map(|number| Term::small(number as i64));
                let message = self.atom(&message);
                let args = [
                    self.compound("syntax_error", &[message]),
                    self.compound("file", &[file, line, column, offset]),
                ];
                Exception::Ball(self.compound("error", &args))
            }
        }
    }

    /// Makes the predicates agree with the storage, after anything that may have changed its relations.
    pub(crate) fn sync_relations(&mut self) -> Result<()> {
        let listed = self.relations.iter().flat_map(|storage| storage.relations());
        let mut missing: Vec<(RelationId, Schema)> =
            listed.map(|(id, schema)| (id, schema.clone())).collect();
        for id in self.program.store.predicate_ids() {
            let Some(relation) = self.program.store.predicate(id).relation else { continue };
            match missing.iter().position(|(other, _)| *other == relation) {
                Some(position) => drop(missing.swap_remove(position)),
                None => self.detach_relation(id),
            }
        }
        let mut targets = Vec::new();
        for (relation, schema) in missing {
            let [module, name] = [&schema.module, &schema.name].map(|name| self.program.atoms.intern(name));
            targets.push((self.define_empty(module, Functor::new(name, schema.indexed.len()))?, relation));
        }
        targets.into_iter().for_each(|(id, relation)| self.attach_relation(id, relation));
        Ok(())
    }

    /// Leaves a database file as it is, and discards a temporary one.
    pub(crate) fn close_relations(&mut self) -> Result<()> {
        self.clear_notes(CLAIM);
        if self.relations.is_some() {
            self.with_storage(|storage, _| storage.open(None))?;
        }
        self.sync_relations()
    }

    /// Makes a predicate a relation, unless it is that relation already.
    pub(crate) fn create_relation(&mut self, module: Atom, name: Atom, indexed: Vec<bool>) -> Result<PredId> {
        let (id, schema) = self.relation_schema(module, name, indexed)?;
        let relation = self.with_storage(|storage, _| storage.create(schema))?;
        if self.program.store.predicate(id).relation.is_none() {
            self.attach_relation(id, relation);
        }
        Ok(id)
    }

    /// The predicate must be a relation, or have no clauses.
    pub(crate) fn relation_schema(
        &mut self,
        module: Atom,
        name: Atom,
        indexed: Vec<bool>,
    ) -> Result<(PredId, Schema)> {
        let id = self.define_empty(module, Functor::new(name, indexed.len()))?;
        let [module, name] = [module, name].map(|atom| self.program.atoms.name(atom).to_owned());
        Ok((id, Schema { module, name, indexed }))
    }

    /// `createdb/1` on a bare name: whatever arity the program goes on to use is a relation. A
    /// compiler only records the claim, and the facts that it compiles move when the program runs.
    pub(crate) fn claim_relation_name(&mut self, module: Atom, name: Atom) -> Result<()> {
        let was_claimed = self.is_relation_name(module, name);
        let mut named =
            self.program.store.names(|holder, functor| holder == module && functor.name() == name);
        named.retain(|&(_, functor, id)| {
            (1..=MAX_COLUMNS).contains(&functor.arity())
                && self.program.store.predicate(id).relation.is_none()
        });
        if !was_claimed {
            named.iter().try_for_each(|&(_, functor, _)| self.define_empty(module, functor).map(drop))?;
            let claim = self.heap.compound(CLAIM.name(), &[name.into(), module.into()]);
            self.add_note(claim)?;
        }
        for (_, functor, id) in named {
            let facts = self.clause_terms(id);
            self.program.store.remove_clauses(id);
            self.adopt_relation(module, functor)?;
            for fact in facts {
                let clause = self.heap.compound(atom!(":-"), &[fact.head, fact.body]);
                self.add_clause(module, clause, Position::Last, Origin::Assert)?;
            }
        }
        Ok(())
    }

    /// Whether the name is claimed, and this arity of it is still undefined.
    pub(crate) fn is_unadopted_relation(&mut self, module: Atom, functor: Functor) -> bool {
        (1..=MAX_COLUMNS).contains(&functor.arity())
            && self
                .program
                .store
                .lookup(module, functor)
                .is_none_or(|id| !self.program.store.predicate(id).is_defined())
            && self.is_relation_name(module, functor.name())
    }

    fn is_relation_name(&mut self, module: Atom, name: Atom) -> bool {
        self.notes(CLAIM)
            .iter()
            .any(|claim| claim.args_of(CLAIM.name()) == Some([name.into(), module.into()]))
    }

    /// Defines a predicate whose name is claimed, with an index on every argument.
    pub(crate) fn adopt_relation(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        if self.relations.is_some() {
            return self.create_relation(module, functor.name(), vec![true; functor.arity()]);
        }
        let id = self.define(module, functor)?;
        self.program.store.set_kind(id, Kind::Dynamic);
        Ok(id)
    }

    /// One `y` or `n` for each argument.
    pub(crate) fn want_index_string(&mut self, indexes: Term) -> Result<Vec<bool>> {
        let text = self.text_of(indexes)?.to_ascii_lowercase();
        let is_valid =
            (1..=MAX_COLUMNS).contains(&text.len()) && text.chars().all(|letter| "yn".contains(letter));
        if !is_valid {
            let error = self.domain_error("index_string", indexes);
            return Err(self.explained(error, "write y or n for each argument"));
        }
        Ok(text.chars().map(|letter| letter == 'y').collect())
    }

    pub(crate) fn index_string(&mut self, id: PredId) -> Result<String> {
        let relation = self.program.store.predicate(id).relation;
        self.with_storage(|storage, _| {
            let schemas = storage.relations().into_iter().filter(|&(other, _)| Some(other) == relation);
            Ok(schemas
                .flat_map(|(_, schema)| &schema.indexed)
                .map(|&is| if is { 'y' } else { 'n' })
                .collect())
        })
    }

    fn define_empty(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        let id = self.define(module, functor)?;
        let predicate = self.program.store.predicate(id);
        if predicate.relation.is_none() && (predicate.clause_count() > 0 || predicate.is_sealed) {
            let error = self.predicate_error("create", "relation", id);
            return Err(self.explained(error, "the predicate has clauses in memory"));
        }
        Ok(id)
    }

    fn attach_relation(&mut self, id: PredId, relation: RelationId) {
        let Predicate { functor, kind, .. } = *self.program.store.predicate(id);
        let head = self.heap.skeleton(functor);
        let args = [Term::small(relation.into()), head, self.heap.var()];
        let body = self.compound("$relation_row", &args);
        let code = self.compiler.clause(atom!("system"), head, body).expect("the clause is well formed");
        self.io.program.store.add(id, code, None, Position::Last);
        self.program.store.set_kind(id, Kind::Dynamic);
        let predicate = self.program.store.predicate_mut(id);
        (predicate.relation, predicate.stays_dynamic) = (Some(relation), kind == Kind::Dynamic);
    }

    fn detach_relation(&mut self, id: PredId) {
        let Predicate { stays_dynamic, file, .. } = *self.program.store.predicate(id);
        self.program.store.undefine(id);
        if stays_dynamic {
            self.program.store.set_kind(id, Kind::Dynamic);
            self.program.store.predicate_mut(id).file = file;
        }
    }
}
