//! Writing a store and its atoms as an image. Atoms and predicates keep their numbers.

use std::borrow::Cow;

use plc_ir::program::PredId;
use plc_ir::{Atom, AtomTable, Functor};
use rustc_hash::FxHashSet;

use super::block::Block;
use super::chain::{Chain, Link};
use super::image::{
    DISCARDED, Header, IndexRecord, MAGIC, ModuleRecord, NO_ATOM, NameRecord, Plain, PredicateRecord, Span,
    Stamp, as_bytes,
};
use super::index::Index;
use super::packing::pack;
use super::table::{Slot, Table};
use super::{Kind, Predicate, Store};

struct Writer(Vec<u8>);

impl Writer {
    fn put<T: Plain>(&mut self, items: &[T]) -> Span {
        let narrow = |number: usize| u32::try_from(number).expect("an image is under 32 GiB");
        let span = Span { first_word: narrow(self.0.len() / size_of::<u64>()), count: narrow(items.len()) };
        self.0.extend_from_slice(as_bytes(items));
        self.0.resize(self.0.len().next_multiple_of(size_of::<u64>()), 0);
        span
    }

    /// Writes the live clauses, numbered in order. Returns the slots and the ready indexes.
    fn put_table(&mut self, table: &Table) -> (Span, Span) {
        let old_slots: Vec<u32> = table.live_slots().collect();
        let order: Vec<u32> = (0..table.live).collect();
        let (mut slots, mut chain) = (Vec::with_capacity(order.len()), Chain::EMPTY);
        for (&old, &new) in old_slots.iter().zip(&order) {
            let block = table.block(old);
            let offset = self.0.len() as u64;
            self.put(&Block::header(block.words().len(), block.source()));
            self.put(block.words());
            let rank = i64::from(new) + 1;
            slots.push(Slot { offset, rank, link: Link::ALONE, ..table.slots[old as usize] });
            chain.push_back(&mut slots, new);
        }
        let mut indexes = Vec::new();
        for columns in table.ready_columns() {
            let hash = |new: u32| columns.hash_clause(table.block(old_slots[new as usize]).clause());
            let index = Index::new(columns, &slots, &order, hash);
            indexes.push(IndexRecord {
                columns,
                entries: self.put(&index.entries),
                chains: self.put(&index.chains),
            });
        }
        (self.put(&slots), self.put(&indexes))
    }

    fn put_predicate(&mut self, predicate: &Predicate) -> PredicateRecord {
        let is_packed = predicate.is_library && predicate.kind == Kind::Static;
        let ((slots, indexes), packed) = match (predicate.packed, &predicate.table.slots) {
            _ if !is_packed => (self.put_table(&predicate.table), self.put::<u8>(&[])),
            ((packed @ [_, ..], spans), Cow::Borrowed([_, ..])) => (spans.into(), self.put(packed)),
            _ => {
                let mut own = Writer(Vec::new());
                (own.put_table(&predicate.table), self.put(&pack(&own.0)))
            }
        };
        PredicateRecord {
            functor: predicate.functor,
            meta_args: predicate.meta_args,
            keyed: predicate.table.keyed,
            module: predicate.module.index(),
            file: predicate.file.map_or(NO_ATOM, Atom::index),
            kind: match predicate.kind {
                Kind::Undefined => PredicateRecord::UNDEFINED,
                Kind::Static => PredicateRecord::STATIC,
                Kind::Dynamic => PredicateRecord::DYNAMIC,
                Kind::Builtin(number) => number,
            },
            rules: predicate.table.rules,
            flags: predicate.flag_bits(),
            slots,
            indexes,
            packed,
        }
    }
}

impl Store {
    pub fn freeze(&self, atoms: &AtomTable, stamp: Stamp) -> Vec<u8> {
        let mut writer = Writer(vec![0; size_of::<Header>()]);
        let atoms = atoms.freeze();
        let mut header = Header { magic: MAGIC, stamp, ..Header::default() };

        let mut modules = Vec::new();
        for name in self.module_names() {
            let module = &self.modules[&name];
            let (file, exports) = (module.file.map_or(NO_ATOM, Atom::index), writer.put(&module.exports));
            modules.push(ModuleRecord {
                name: name.index(),
                file,
                parent: module.parent.map_or(NO_ATOM, Atom::index),
                is_library: module.is_library.into(),
                exports,
            });
        }
        header.modules = writer.put(&modules);
        let names = self.names(|_, _| true);
        header.names = writer.put(&name_records(&names));
        header.atom_bounds = writer.put(&atoms.bounds);
        header.atom_slots = writer.put(&atoms.slots);
        header.atom_text = writer.put(atoms.text.as_bytes());
        let named: FxHashSet<PredId> = names.iter().map(|&(_, _, id)| id).collect();
        let mut records = Vec::new();
        let mut put = |id| {
            let predicate = self.predicate(id);
            if predicate.is_library && !predicate.is_defined() && !named.contains(&id) {
                return DISCARDED;
            }
            records.push(writer.put_predicate(predicate));
            records.len() as u32 - 1
        };
        let positions: Vec<u32> = self.predicate_ids().map(&mut put).collect();
        header.record_positions = writer.put(&positions);
        header.predicates = writer.put(&records);

        let Writer(mut bytes) = writer;
        header.bytes = bytes.len() as u64;
        bytes[..size_of::<Header>()].copy_from_slice(as_bytes(&[header]));
        bytes
    }
}

fn name_records(names: &[(Atom, Functor, PredId)]) -> Vec<NameRecord> {
    let mut records = vec![NameRecord::default(); (names.len() * 3 / 2 + 1).next_power_of_two()];
    let mask = records.len() - 1;
    for &(module, functor, id) in names {
        let mut at = NameRecord::home(module, functor) & mask;
        while records[at].functor != 0 {
            at = (at + 1) & mask;
        }
        records[at] = NameRecord { functor: functor.bits(), module: module.index(), pred: id.0 };
    }
    records
}
