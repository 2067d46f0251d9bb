//! Relations on disk, as predicates.
//!
//! Such a predicate is dynamic and has one hidden clause, which asks the storage for rows. The
//! built-ins that change or read clauses look at its `relation` and go to the storage instead.

mod causes;
mod rows;
mod storage;

pub(crate) use causes::describe_cause;
use plc_ir::effects::Effect;
use plc_ir::program::{PredId, Program};
use plc_ir::{Atom, Functor, Term, atom, functor};
pub(crate) use rows::ROW_SLOT;
pub use storage::*;

use crate::database::Origin;
use crate::engine::Engine;
use crate::error::{Exception, Result};
use crate::machine::Machine;
use crate::store::{Kind, Position, Predicate};
pub use crate::streams::{Input, Reader};

/// `'$relation_name'(Name, Module)`: `createdb/1` has claimed the name, at every arity.
const CLAIM: Functor = functor!("$relation_name", 2);

#[doc(hidden)]
impl Engine {
    /// Gives the engine somewhere to keep relations.
    pub fn set_relation_storage(&mut self, storage: Box<dyn RelationStorage>) {
        self.machine.relations = Some(storage);
    }

    /// Whether the loaded program mentions a predicate that makes or opens relations.
    pub fn uses_relations(&self) -> bool {
        let m = &self.machine;
        let names = m.names_of_builtins(Effect::UsesRelations);
        let mut is_mentioned = false;
        m.store.for_each_clause_atom(&mut |atom| is_mentioned |= names.contains(&atom));
        is_mentioned
    }
}

impl Machine {
    pub fn require_relations(&mut self) -> Result<()> {
        self.with_storage(|_, _| Ok(()))
    }

    /// Runs an operation of the storage.
    pub fn with_storage<T>(
        &mut self,
        operation: impl FnOnce(&mut dyn RelationStorage, Terms) -> StorageResult<T>,
    ) -> Result<T> {
        let terms = Terms { heap: &mut self.heap, atoms: &mut self.atoms };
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
    pub fn storage_error(&mut self, error: StorageError, file: Term) -> Exception {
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
    pub fn sync_relations(&mut self) -> Result<()> {
        let listed = self.relations.iter().flat_map(|storage| storage.relations());
        let mut missing: Vec<(RelationId, Schema)> =
            listed.map(|(id, schema)| (id, schema.clone())).collect();
        for id in self.store.predicate_ids() {
            let Some(relation) = self.store.predicate(id).relation else { continue };
            match missing.iter().position(|(other, _)| *other == relation) {
                Some(position) => drop(missing.swap_remove(position)),
                None => self.detach_relation(id),
            }
        }
        let mut targets = Vec::new();
        for (relation, schema) in missing {
            let [module, name] = [&schema.module, &schema.name].map(|name| self.atoms.intern(name));
            targets.push((self.define_empty(module, Functor::new(name, schema.indexed.len()))?, relation));
        }
        targets.into_iter().for_each(|(id, relation)| self.attach_relation(id, relation));
        Ok(())
    }

    /// Leaves a database file as it is, and discards a temporary one.
    pub fn close_relations(&mut self) -> Result<()> {
        self.clear_notes(CLAIM);
        if self.relations.is_some() {
            self.with_storage(|storage, _| storage.open(None))?;
        }
        self.sync_relations()
    }

    /// Makes a predicate a relation, unless it is that relation already.
    pub fn create_relation(&mut self, module: Atom, name: Atom, indexed: Vec<bool>) -> Result<PredId> {
        let (id, schema) = self.relation_schema(module, name, indexed)?;
        let relation = self.with_storage(|storage, _| storage.create(schema))?;
        if self.store.predicate(id).relation.is_none() {
            self.attach_relation(id, relation);
        }
        Ok(id)
    }

    /// The predicate must be a relation, or have no clauses.
    pub fn relation_schema(
        &mut self,
        module: Atom,
        name: Atom,
        indexed: Vec<bool>,
    ) -> Result<(PredId, Schema)> {
        let id = self.define_empty(module, Functor::new(name, indexed.len()))?;
        let [module, name] = [module, name].map(|atom| self.atoms.name(atom).to_owned());
        Ok((id, Schema { module, name, indexed }))
    }

    /// `createdb/1` on a bare name: whatever arity the program goes on to use is a relation. A
    /// compiler only records the claim, and the facts that it compiles move when the program runs.
    pub fn claim_relation_name(&mut self, module: Atom, name: Atom) -> Result<()> {
        let was_claimed = self.is_relation_name(module, name);
        let mut named = self.store.names(|holder, functor| holder == module && functor.name() == name);
        named.retain(|&(_, functor, id)| {
            (1..=MAX_COLUMNS).contains(&functor.arity()) && self.store.predicate(id).relation.is_none()
        });
        if !was_claimed {
            named.iter().try_for_each(|&(_, functor, _)| self.define_empty(module, functor).map(drop))?;
            let claim = self.heap.compound(CLAIM.name(), &[name.into(), module.into()]);
            self.add_note(claim)?;
        }
        for (_, functor, id) in named {
            let facts = Program::clauses(self, id);
            self.store.remove_clauses(id);
            self.adopt_relation(module, functor)?;
            for fact in facts {
                let clause = self.heap.compound(atom!(":-"), &[fact.head, fact.body]);
                self.add_clause(module, clause, Position::Last, Origin::Assert)?;
            }
        }
        Ok(())
    }

    /// Whether the name is claimed, and this arity of it is still undefined.
    pub fn is_unadopted_relation(&mut self, module: Atom, functor: Functor) -> bool {
        (1..=MAX_COLUMNS).contains(&functor.arity())
            && self.store.lookup(module, functor).is_none_or(|id| !self.store.predicate(id).is_defined())
            && self.is_relation_name(module, functor.name())
    }

    fn is_relation_name(&mut self, module: Atom, name: Atom) -> bool {
        self.notes(CLAIM)
            .iter()
            .any(|claim| claim.args_of(CLAIM.name()) == Some([name.into(), module.into()]))
    }

    /// Defines a predicate whose name is claimed, with an index on every argument.
    pub fn adopt_relation(&mut self, module: Atom, functor: Functor) -> Result<PredId> {
        if self.relations.is_some() {
            return self.create_relation(module, functor.name(), vec![true; functor.arity()]);
        }
        let id = self.define(module, functor)?;
        self.store.set_kind(id, Kind::Dynamic);
        Ok(id)
    }

    /// One `y` or `n` for each argument.
    pub fn want_index_string(&mut self, indexes: Term) -> Result<Vec<bool>> {
        let text = self.text_of(indexes)?.to_ascii_lowercase();
        let is_valid =
            (1..=MAX_COLUMNS).contains(&text.len()) && text.chars().all(|letter| "yn".contains(letter));
        if !is_valid {
            let error = self.domain_error("index_string", indexes);
            return Err(self.explained(error, "write y or n for each argument"));
        }
        Ok(text.chars().map(|letter| letter == 'y').collect())
    }

    pub fn index_string(&mut self, id: PredId) -> Result<String> {
        let relation = self.store.predicate(id).relation;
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
        let predicate = self.store.predicate(id);
        if predicate.relation.is_none() && (predicate.clause_count() > 0 || predicate.is_sealed) {
            let error = self.predicate_error("create", "relation", id);
            return Err(self.explained(error, "the predicate has clauses in memory"));
        }
        Ok(id)
    }

    fn attach_relation(&mut self, id: PredId, relation: RelationId) {
        let head = self.heap.skeleton(self.store.predicate(id).functor);
        let args = [Term::small(relation.into()), head, self.heap.var()];
        let body = self.compound("$relation_row", &args);
        let code = self.compiler.clause(atom!("system"), head, body).expect("the clause is well formed");
        let stays_dynamic = self.store.predicate(id).kind == Kind::Dynamic;
        self.store.add(id, code, None, Position::Last);
        self.store.set_kind(id, Kind::Dynamic);
        let predicate = self.store.predicate_mut(id);
        (predicate.relation, predicate.stays_dynamic) = (Some(relation), stays_dynamic);
    }

    fn detach_relation(&mut self, id: PredId) {
        let Predicate { stays_dynamic, file, .. } = *self.store.predicate(id);
        self.store.undefine(id);
        if stays_dynamic {
            self.store.set_kind(id, Kind::Dynamic);
            self.store.predicate_mut(id).file = file;
        }
    }
}
