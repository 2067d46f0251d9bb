//! A program as the body of an environment file. `docs/environments.md` specifies the records.

use plc_ir::codec::{encode, put_bytes, put_number};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};
use plc_store::{Kind, Source, Wrapping};
use rustc_hash::FxHashMap;

use crate::core::Layer;
use crate::core::error::Result;
use crate::program::Database;

#[derive(Default)]
struct Writer {
    numbers: FxHashMap<Atom, u64>,
    atoms: Vec<Atom>,
    records: Vec<u8>,
    /// The clauses of the record that is being made.
    clauses: Vec<u8>,
}

impl Writer {
    fn number(&mut self, atom: Atom) -> u64 {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() as u64 - 1
        })
    }

    fn clause(&mut self, head: Term, body: Term, source: Option<Source>) {
        let mut out = std::mem::take(&mut self.clauses);
        put_number(&mut out, source.map_or(0, |source| source.line.into()));
        if let Some(source) = source {
            put_number(&mut out, self.number(source.file));
        }
        encode(&mut out, &[head, body], |out, atom| put_number(out, self.number(atom)));
        self.clauses = out;
    }

    /// Ends a record, with the clauses that have been written since the last.
    fn record(&mut self, description: Term) {
        let mut out = std::mem::take(&mut self.records);
        encode(&mut out, &[description], |out, atom| put_number(out, self.number(atom)));
        put_bytes(&mut out, &self.clauses);
        self.clauses.clear();
        self.records = out;
    }
}

pub(super) fn save(m: &mut Database) -> Result<Vec<u8>> {
    let mut writer = Writer::default();
    m.settings().into_iter().for_each(|setting| writer.record(setting));
    save_modules(m, &mut writer);
    for id in m.program.store.predicate_ids() {
        let predicate = m.program.store.predicate(id);
        if predicate.relation.is_some() {
            save_relation(m, &mut writer, id)?;
        } else if predicate.is_defined() {
            save_predicate(m, &mut writer, id);
        }
    }
    let mut body = Vec::new();
    put_number(&mut body, writer.atoms.len() as u64);
    writer.atoms.iter().for_each(|&atom| put_bytes(&mut body, m.program.atoms.name(atom).as_bytes()));
    body.extend(writer.records);
    Ok(body)
}

fn save_modules(m: &mut Database, writer: &mut Writer) {
    let mut own = m.program.store.module_names();
    own.retain(|&name| m.program.store.module(name).is_some_and(|module| !module.is_library));
    for &name in &own {
        let module = m.program.store.module_mut(name).clone();
        let exports: Vec<Term> = module.exports.iter().map(|&functor| m.indicator(functor)).collect();
        let [file, parent] = [module.file, module.parent].map(|atom| atom.map_or(Term::NIL, Term::from));
        let args = [name.into(), file, parent, m.heap.list(&exports)];
        writer.record(m.compound("module", &args));
    }
    for (module, alias, id) in m.program.store.names(|module, _| own.binary_search(&module).is_ok()) {
        if m.program.store.predicate(id).module != module {
            let args = [qualified(m, module, alias), indicator_of(m, id)];
            writer.record(m.compound("import", &args));
        }
    }
}

fn save_predicate(m: &mut Database, writer: &mut Writer, id: PredId) {
    let predicate = m.program.store.predicate(id);
    let slots: Vec<(u32, Option<Source>)> = match predicate.is_library {
        true => m.added_clauses(id).map(|(slot, block)| (slot, block.source())).collect(),
        false => m.clause_slots(id),
    };
    if predicate.is_library && slots.is_empty() {
        return;
    }
    let declared = [
        (predicate.kind == Kind::Dynamic, atom!("dynamic")),
        (predicate.is_multifile, atom!("multifile")),
        (predicate.is_discontiguous, atom!("discontiguous")),
        (predicate.is_transparent, atom!("module_transparent")),
        (predicate.wrapping == Wrapping::Tabled, atom!("tabled")),
        (predicate.wrapping == Wrapping::Incremental, atom!("incremental")),
    ];
    let marks = predicate.meta_args;
    let meta_args = (0..64).filter(|position| marks >> position & 1 == 1);
    let meta_args = m.heap.list_with_tail(meta_args.map(|position| Term::small(position + 1)), Term::NIL);
    for (slot, source) in slots {
        let write = |m: &mut Database| {
            let clause = m.clause_at(id, slot);
            writer.clause(clause.head, clause.body, source);
        };
        // SAFETY: only bytes are kept of the decompiled clause.
        unsafe { m.with_scratch_heap(write) };
    }
    let declared = declared.into_iter().filter_map(|(holds, name)| holds.then_some(name.into()));
    let args = [indicator_of(m, id), m.heap.list_with_tail(declared, Term::NIL), meta_args];
    writer.record(m.compound("predicate", &args));
}

fn save_relation(m: &mut Database, writer: &mut Writer, id: PredId) -> Result<()> {
    m.for_each_fact(id, |fact| writer.clause(fact, atom!("true").into(), None))?;
    let indexes = m.index_string(id)?;
    let args = [indicator_of(m, id), m.atom(&indexes)];
    writer.record(m.compound("relation", &args));
    Ok(())
}

fn indicator_of(m: &mut Database, id: PredId) -> Term {
    let predicate = m.program.store.predicate(id);
    qualified(m, predicate.module, predicate.functor)
}

fn qualified(m: &mut Database, module: Atom, functor: Functor) -> Term {
    let indicator = m.indicator(functor);
    m.heap.compound(atom!(":"), &[module.into(), indicator])
}
