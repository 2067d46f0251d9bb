//! Replacing the program by the body of an environment file.

use std::sync::Arc;

use plc_ir::codec::{Input, Malformed};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::{Kind, Position, Wrapping, specs};

use super::clauses::{SavedClauses, read_atom};
use super::file::{self, Defect};
use crate::core::error::Exception;
use crate::core::terms::{ListItems, variant};
use crate::program::Database;

pub(super) enum Refusal {
    File(Defect),
    Prolog(Exception),
}

impl From<Malformed> for Refusal {
    fn from(malformed: Malformed) -> Refusal {
        Refusal::File(malformed.into())
    }
}

impl From<Exception> for Refusal {
    fn from(exception: Exception) -> Refusal {
        Refusal::Prolog(exception)
    }
}

type Result<T> = std::result::Result<T, Refusal>;
type Name = (Atom, Functor);

enum Record {
    Setting(Term),
    Module { name: Atom, file: Option<Atom>, parent: Option<Atom>, exports: Vec<Functor> },
    Import { alias: Name, original: Name },
    Predicate { declared: Term, meta_args: u64, clauses: SavedClauses },
    Relation { indexes: Atom, facts: SavedClauses },
}

pub(super) fn restore(m: &mut Database, bytes: Vec<u8>) -> Result<()> {
    let file = Arc::new(bytes);
    let mut input = Input(file::body(&file).map_err(Refusal::File)?);
    let count = input.count()?;
    m.program.atoms.reserve(count);
    let atoms =
        (0..count).map(|_| Ok(m.program.atoms.intern(input.text()?))).collect::<Result<Arc<[Atom]>>>()?;
    let mut records = Vec::new();
    while !input.0.is_empty() {
        let [description] = input.decode(&mut m.heap, |input| read_atom(&atoms, input))?;
        let (length, end) = (input.bytes()?.len(), file.len() - input.0.len());
        let clauses = |(module, functor)| SavedClauses {
            file: file.clone(),
            bytes: end - length..end,
            atoms: atoms.clone(),
            module,
            functor,
        };
        records.push(parse_record(m, description, clauses).ok_or(Malformed)?);
    }
    records.iter().try_for_each(|record| check(m, record))?;
    m.clear_environment()?;
    records.into_iter().try_for_each(|record| apply(m, record))
}

fn parse_record(m: &Database, description: Term, clauses: impl Fn(Name) -> SavedClauses) -> Option<Record> {
    let record = description.as_compound()?;
    let name = |term| specs::indicator(atom!("user"), term).ok();
    Some(match (m.program.atoms.name(record.name()), &record.args().collect::<Vec<_>>()[..]) {
        ("module", &[module, file, parent, exports]) => Record::Module {
            name: module.as_atom()?,
            file: file.as_atom().filter(|_| !file.is_nil()),
            parent: parent.as_atom().filter(|_| !parent.is_nil()),
            exports: ListItems::new(exports).map(|export| Some(name(export)?.1)).collect::<Option<_>>()?,
        },
        ("import", &[alias, original]) => Record::Import { alias: name(alias)?, original: name(original)? },
        ("predicate", &[indicator, declared, meta_args]) => {
            let bit = |position: Term| 1u64.checked_shl(u32::try_from(position.as_small()? - 1).ok()?);
            let meta_args =
                ListItems::new(meta_args).try_fold(0, |bits, position| Some(bits | bit(position)?))?;
            Record::Predicate { declared, meta_args, clauses: clauses(name(indicator)?) }
        }
        ("relation", &[indicator, indexes]) => {
            Record::Relation { indexes: indexes.as_atom()?, facts: clauses(name(indicator)?) }
        }
        _ => Record::Setting(description),
    })
}

/// Finds what would stop a record from being applied, while the program is still whole.
fn check(m: &mut Database, record: &Record) -> Result<()> {
    let (Record::Predicate { clauses, .. } | Record::Relation { facts: clauses, .. }) = record else {
        return Ok(());
    };
    if let Record::Relation { .. } = record {
        m.require_relations()?;
    }
    let id = m.define(clauses.module, clauses.functor)?;
    let predicate = m.program.store.predicate(id);
    if !predicate.is_sealed || predicate.is_library {
        return Ok(());
    }
    let mut compiled = m.clause_slots(id).into_iter();
    let mut is_same = matches!(record, Record::Predicate { .. });
    clauses.try_for_each::<Malformed>(|saved| {
        let own = compiled.next().map(|(slot, _)| m.clause_at(id, slot));
        is_same &= own
            .is_some_and(|own| variant(m.heap.cons(own.head, own.body), m.heap.cons(saved.head, saved.body)));
        Ok(())
    })?;
    if is_same && compiled.next().is_none() {
        return Ok(());
    }
    Err(m.predicate_error("modify", "compiled_procedure", id).into())
}

fn apply(m: &mut Database, record: Record) -> Result<()> {
    match record {
        Record::Setting(setting) => m.apply_setting(setting).ok_or(Malformed)?,
        Record::Module { name, file, parent, exports } => {
            m.hide_library_module(name);
            let module = m.program.store.module_mut(name);
            (module.file, module.exports) = (file, exports.into());
            m.program.store.set_parent(name, parent);
            m.program.module_syntax.forget_tables();
        }
        // Only a compiled predicate can hold the name now, and it keeps it.
        Record::Import { alias, original } => {
            _ = m.program.store.import(alias.0, original.0, original.1, alias.1)
        }
        Record::Predicate { declared, meta_args, clauses } => {
            let id = m.define(clauses.module, clauses.functor)?;
            if !m.program.store.predicate(id).is_sealed {
                declare(m, id, declared, meta_args);
                let atoms = clauses.atoms.clone();
                m.program.store.defer(id, Box::new(clauses), &atoms);
            }
        }
        Record::Relation { indexes, facts } => {
            let indexes = m.want_index_string(indexes.into())?;
            if indexes.len() != facts.functor.arity() {
                return Err(Malformed.into());
            }
            let id = m.create_relation(facts.module, facts.functor.name(), indexes)?;
            facts.try_for_each::<Refusal>(|saved| {
                Ok(m.add_to_relation(id, saved.head, saved.body, Position::Last).map(drop)?)
            })?;
        }
    }
    Ok(())
}

fn declare(m: &mut Database, id: PredId, declared: Term, meta_args: u64) {
    let is = |property: Atom| ListItems::new(declared).any(|item| item == property.into());
    m.program.store.set_kind(id, if is(atom!("dynamic")) { Kind::Dynamic } else { Kind::Static });
    let predicate = m.program.store.predicate_mut(id);
    predicate.is_multifile = is(atom!("multifile"));
    predicate.is_discontiguous = is(atom!("discontiguous"));
    predicate.is_transparent = is(atom!("module_transparent"));
    predicate.meta_args = meta_args;
    let wrappings = [(atom!("tabled"), Wrapping::Tabled), (atom!("incremental"), Wrapping::Incremental)];
    let wrapping = wrappings.into_iter().find(|&(name, _)| is(name));
    m.program.store.wrap(id, wrapping.map_or(Wrapping::None, |(_, wrapping)| wrapping));
}
