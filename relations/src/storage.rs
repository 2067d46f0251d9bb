//! The operations that the runtime asks for, with their transactions and recovery from failure.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::path::{Path, PathBuf};

use plc_ir::heap::HeapFull;
use plc_ir::{AtomTable, Compound, Heap, Term};
use plc_runtime::relations::{
    RelationId, RelationStorage, RowFile, RowId, Schema, SearchId, StorageResult, Terms,
};
use redb::ReadableTable;

use crate::bulk::Batch;
use crate::catalogue::Relation;
use crate::error::{Error, Result};
use crate::file::File;
use crate::format::{Encoder, OPEN, all_keys, catalogue_key, decode_row, index_key, row_key};
use crate::search::Search;

#[derive(Clone, Copy, PartialEq, Eq, Default)]
enum Transaction {
    #[default]
    None,
    Open,
    /// The file failed, so the changes so far are lost and no more are accepted.
    Spoilt,
}

#[derive(Default)]
pub(crate) struct Storage {
    /// Opened on first use, and again after a failure.
    file: Option<File>,
    /// `None` for a temporary database.
    path: Option<PathBuf>,
    transaction: Transaction,
    relations: BTreeMap<RelationId, Relation>,
    searches: BTreeMap<SearchId, Search>,
    last_relation: RelationId,
    last_search: SearchId,
    encoder: Encoder,
}

fn gone() -> Error {
    Error::database("closed", "the relation has been closed, removed or lost")
}

impl Storage {
    /// Runs an operation. After a failure of the file, the next one starts from its last commit.
    fn guarded<T>(&mut self, operation: impl FnOnce(&mut Storage) -> Result<T>) -> StorageResult<T> {
        if self.transaction == Transaction::Spoilt {
            return Err(Error::database("transaction", "an earlier error has undone this transaction").0);
        }
        // A page that this process wrote is read back unchecked, and redb may panic if it is damaged.
        let outcome = catch_unwind(AssertUnwindSafe(|| operation(self))).unwrap_or_else(|payload| {
            if payload.is::<HeapFull>() {
                resume_unwind(payload);
            }
            Err(Error::damaged("a page is malformed"))
        });
        outcome.map_err(|error| {
            if error.spoils_transaction() {
                let file = self.file.take();
                _ = catch_unwind(AssertUnwindSafe(|| drop(file)));
                if self.transaction == Transaction::Open {
                    self.transaction = Transaction::Spoilt;
                }
            }
            error.0
        })
    }

    /// Runs a change, and commits it to a named file unless a transaction is open.
    fn changing<T>(&mut self, change: impl FnOnce(&mut Storage) -> Result<T>) -> StorageResult<T> {
        self.guarded(|storage| {
            if storage.file()?.is_read_only {
                return Err(Error::database("read_only", "this program may not write to its file"));
            }
            let result = change(storage)?;
            if storage.path.is_some() && storage.transaction == Transaction::None {
                storage.commit()?;
            }
            Ok(result)
        })
    }

    fn file(&mut self) -> Result<&mut File> {
        if self.file.is_none() {
            self.file = Some(self.path.as_deref().map_or_else(File::temporary, File::open)?);
            self.read_catalogue()?;
        }
        self.file.as_mut().ok_or_else(gone)
    }

    /// A relation that is still there keeps its id, and does not give out a row number twice.
    fn read_catalogue(&mut self) -> Result<()> {
        let stored = self.file()?.with_table(Relation::read_all)?;
        let earlier = std::mem::take(&mut self.relations);
        for mut relation in stored {
            match earlier
                .iter()
                .find(|(_, old)| old.number == relation.number && old.schema == relation.schema)
            {
                Some((&id, old)) => {
                    relation.first_row = relation.first_row.min(old.first_row);
                    relation.end_row = relation.end_row.max(old.end_row);
                    self.relations.insert(id, relation);
                }
                None => _ = self.register(relation),
            }
        }
        Ok(())
    }

    fn register(&mut self, relation: Relation) -> RelationId {
        self.last_relation += 1;
        self.relations.insert(self.last_relation, relation);
        self.last_relation
    }

    fn commit(&mut self) -> Result<()> {
        let file = self.file.as_mut().ok_or_else(gone)?;
        file.with_table(|table| self.relations.values_mut().try_for_each(|relation| relation.write(table)))?;
        file.commit()
    }

    fn refuse_in_transaction(&self, action: &str) -> Result<()> {
        match self.transaction {
            Transaction::None => Ok(()),
            _ => Err(Error::database("transaction", format_args!("cannot {action} inside a transaction"))),
        }
    }

    /// The relation for this predicate, if there is one.
    fn find(&self, schema: &Schema) -> Result<Option<RelationId>> {
        match self.relations.iter().find(|(_, relation)| relation.is_named_by(schema)) {
            Some((_, relation)) if relation.schema != *schema => {
                let indexes: String =
                    relation.schema.indexed.iter().map(|&is| if is { 'y' } else { 'n' }).collect();
                Err(Error::database(
                    "indexes",
                    format_args!("the relation exists, with the index string {indexes}"),
                ))
            }
            found => Ok(found.map(|(&id, _)| id)),
        }
    }

    fn new_relation(&self, schema: Schema) -> Result<Relation> {
        let mut used: Vec<u16> = self.relations.values().map(|relation| relation.number).collect();
        used.sort_unstable();
        let number = (1..=u16::MAX).find(|number| used.binary_search(number).is_err());
        Ok(Relation::new(
            number.ok_or_else(|| Error::database("full", "a database holds 65535 relations"))?,
            schema,
        ))
    }

    fn parts(&mut self, id: RelationId) -> Result<(&mut File, &mut Relation, &mut Encoder)> {
        self.file()?;
        let (file, relation) = self.file.as_mut().zip(self.relations.get_mut(&id)).ok_or_else(gone)?;
        Ok((file, relation, &mut self.encoder))
    }

    fn erase_row(&mut self, id: RelationId, row: RowId) -> Result<bool> {
        let (file, relation, encoder) = self.parts(id)?;
        let number = relation.number;
        let removed =
            file.with_table(|table| Ok(table.remove(row_key(number, row))?.map(|old| old.value().to_vec())))?;
        let Some(value) = removed else { return Ok(false) };
        // A byte of a row never stands for more than three cells.
        let (heap, atoms) = (&mut Heap::with_capacity(3 * value.len()), &mut AtomTable::default());
        let fact = decode_row(&value, plc_ir::atom!("r"), relation.arity(), &mut Terms { heap, atoms })?;
        let args: Vec<Term> = fact.as_compound().into_iter().flat_map(Compound::args).collect();
        let hashes: Vec<_> =
            relation.indexed_columns().map(|column| (column, encoder.hash(args[column], atoms))).collect();
        for &(column, hash) in &hashes {
            file.with_table(|table| Ok(table.remove(index_key(number, column, hash, row)).map(drop)?))?;
        }
        (relation.count, relation.is_changed) = (relation.count - 1, true);
        let searches = self.searches.values_mut().filter(|search| search.relation == id);
        searches.for_each(|search| search.preserve(row, &value, &hashes));
        Ok(true)
    }

    fn add_row(
        &mut self,
        id: RelationId,
        fact: Compound,
        is_first: bool,
        atoms: &AtomTable,
    ) -> Result<RowId> {
        let (file, relation, encoder) = self.parts(id)?;
        let row = if is_first { relation.first_row - 1 } else { relation.end_row };
        relation.first_row = relation.first_row.min(row);
        relation.end_row = relation.end_row.max(row + 1);
        (relation.count, relation.is_changed) = (relation.count + 1, true);
        let args: Vec<Term> = fact.args().collect();
        file.with_table(|table| {
            table.insert(row_key(relation.number, row), encoder.row(&args, atoms))?;
            for column in (0..args.len()).filter(|&column| relation.schema.indexed[column]) {
                let hash = encoder.hash(args[column], atoms);
                relation.has_open[column] |= hash == OPEN;
                table.insert(index_key(relation.number, column, hash, row), &[][..])?;
            }
            Ok(row)
        })
    }
}

impl RelationStorage for Storage {
    fn open(&mut self, path: Option<&Path>) -> StorageResult<()> {
        self.refuse_in_transaction("change the database").map_err(|error| error.0)?;
        if self.path.is_some() && path.and_then(|path| path.canonicalize().ok()) == self.path {
            return Ok(());
        }
        let (last_relation, last_search) = (self.last_relation, self.last_search);
        let mut next =
            Storage { path: path.map(Path::to_owned), last_relation, last_search, ..Storage::default() };
        if path.is_some() {
            next.path = next.guarded(|next| Ok(next.file()?.path.clone()))?;
        }
        *self = next;
        Ok(())
    }

    fn verify(&mut self) -> StorageResult<()> {
        self.guarded(|storage| {
            storage.refuse_in_transaction("check the database")?;
            storage.file()?;
            storage.commit()?;
            storage.file()?.verify()
        })
    }

    fn is_in_transaction(&self) -> bool {
        self.transaction != Transaction::None
    }

    fn begin(&mut self) -> StorageResult<()> {
        self.guarded(|storage| {
            storage.refuse_in_transaction("start a transaction")?;
            // Only a temporary database has changes that are not committed.
            if storage.file()?.path.is_none() {
                storage.commit()?;
            }
            storage.transaction = Transaction::Open;
            Ok(())
        })
    }

    fn end(&mut self, commit: bool) -> StorageResult<()> {
        let is_spoilt = std::mem::take(&mut self.transaction) == Transaction::Spoilt;
        self.guarded(|storage| {
            if commit && !is_spoilt {
                return storage.commit();
            }
            storage.file()?.roll_back()?;
            storage.read_catalogue()?;
            if commit {
                Err(Error::database("transaction", "an earlier error has undone this transaction"))
            } else {
                Ok(())
            }
        })
    }

    fn relations(&self) -> Vec<(RelationId, &Schema)> {
        self.relations.iter().map(|(&id, relation)| (id, &relation.schema)).collect()
    }

    fn row_count(&self, relation: RelationId) -> u64 {
        self.relations.get(&relation).map_or(0, |relation| relation.count)
    }

    fn create(&mut self, schema: Schema) -> StorageResult<RelationId> {
        // Naming a relation that is there changes nothing, so a read-only database allows it.
        match self.guarded(|storage| storage.file().map(drop).and_then(|()| storage.find(&schema)))? {
            Some(id) => Ok(id),
            None => self.changing(|storage| Ok(storage.register(storage.new_relation(schema)?))),
        }
    }

    fn remove(&mut self, id: RelationId) -> StorageResult<()> {
        self.changing(|storage| {
            let number = storage.relations.remove(&id).ok_or_else(gone)?.number;
            storage.file()?.with_table(|table| {
                table.remove(catalogue_key(number))?;
                Ok(table.retain_in(all_keys(number), |_, _| false)?)
            })
        })
    }

    fn load(&mut self, schema: Schema, rows: RowFile) -> StorageResult<()> {
        self.changing(|storage| {
            let (id, batch) = match storage.find(&schema)? {
                Some(id) => (id, Batch::read(&storage.relations[&id], &rows)?),
                None => {
                    let relation = storage.new_relation(schema)?;
                    let batch = Batch::read(&relation, &rows)?;
                    (storage.register(relation), batch)
                }
            };
            let (file, relation, _) = storage.parts(id)?;
            file.with_table(|table| batch.append(relation, table))
        })
    }

    fn add(
        &mut self,
        id: RelationId,
        fact: Compound,
        is_first: bool,
        atoms: &AtomTable,
    ) -> StorageResult<RowId> {
        self.changing(|storage| storage.add_row(id, fact, is_first, atoms))
    }

    fn erase(&mut self, id: RelationId, row: RowId) -> StorageResult<bool> {
        self.changing(|storage| storage.erase_row(id, row))
    }

    fn row(&mut self, id: RelationId, row: RowId, mut terms: Terms) -> StorageResult<Option<Term>> {
        self.guarded(|storage| {
            let (file, relation, _) = storage.parts(id)?;
            let name = terms.atoms.intern(&relation.schema.name);
            file.with_table(|table| {
                let value = table.get(row_key(relation.number, row))?;
                value.map(|value| decode_row(value.value(), name, relation.arity(), &mut terms)).transpose()
            })
        })
    }

    fn search(
        &mut self,
        id: RelationId,
        goal: Compound,
        mut terms: Terms,
        rows: &mut Vec<(RowId, Term)>,
    ) -> StorageResult<Option<SearchId>> {
        self.guarded(|storage| {
            let (file, relation, encoder) = storage.parts(id)?;
            let unfinished = file.with_table(|table| {
                let mut search = Search::new(id, relation, goal, table, encoder, terms.atoms)?;
                Ok(search.fetch(relation, table, &mut terms, rows)?.then_some(search))
            })?;
            Ok(unfinished.map(|search| {
                storage.last_search = storage.last_search.wrapping_add(1);
                storage.searches.insert(storage.last_search, search);
                storage.last_search
            }))
        })
    }

    fn resume(
        &mut self,
        id: SearchId,
        mut terms: Terms,
        rows: &mut Vec<(RowId, Term)>,
    ) -> StorageResult<bool> {
        self.guarded(|storage| {
            let mut search = storage.searches.remove(&id).ok_or_else(gone)?;
            let (file, relation, _) = storage.parts(search.relation)?;
            let has_more = file.with_table(|table| search.fetch(relation, table, &mut terms, rows))?;
            storage.searches.insert(id, search);
            Ok(has_more)
        })
    }

    fn close(&mut self, search: SearchId) {
        self.searches.remove(&search);
    }
}
