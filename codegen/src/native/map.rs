//! Writes the [`CodeMap`](plc_ir::code_map::CodeMap), which leads from addresses back to goals.

use std::collections::BTreeSet;

use plc_ir::code_map::{self as tables, CodeMap, Mark, NONE, Place, PlaceId, Range, Record};
use plc_ir::layout::WORD;
use plc_wam::code::{CallTarget, Exit, Label, Module, Op, VersionId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::MachineCode;
use super::data::{Data, Word};
use super::plan::{Planned, Source};

/// The tables that are known before any code is.
pub(crate) struct Map {
    /// The offset of the `CodeMap`.
    pub offset: usize,
    /// Its first fields.
    head: Vec<Word>,
    /// The places that are in use, sorted. Their positions here are their numbers in the tables.
    places: Vec<PlaceId>,
    first_call: usize,
    /// By the block that a call ends, and by the block that it returns to.
    calls: FxHashMap<Source, usize>,
    returns: FxHashMap<Source, usize>,
}

impl Map {
    /// `data` must have the sites of all continuations.
    pub(crate) fn new(module: &Module, data: &mut Data) -> Map {
        let sites = [Word::Data(0), Word::Bits(data.words.len() as u64)];
        let offset = data.append([Word::Bits(0); size_of::<CodeMap>() / WORD]);
        let (head, calls, returns) = Default::default();
        let first_call = data.words.len() * WORD;
        let mut map = Map { offset, head, places: used_places(module), first_call, calls, returns };

        let calls = map.number_calls(module);
        let entries: FxHashSet<usize> = module.entries.iter().map(|(_, id)| id.0).collect();
        let versions = module.versions.iter().enumerate().map(|(index, version)| tables::Version {
            predicate: version.origin.0,
            is_entry: entries.contains(&index).into(),
        });
        let places = map.places.iter().map(|id| module.places[id.0 as usize]);
        let places = places.map(|place| Place { outer: map.renumber(place.outer), ..place });
        let (versions, places): (Vec<_>, Vec<_>) = (versions.collect(), places.collect());
        map.head = [sites, table(data, &calls), table(data, &versions), table(data, &places)].concat();
        map
    }

    fn number_calls(&mut self, module: &Module) -> Vec<tables::Call> {
        let mut calls = Vec::new();
        for (index, version) in module.versions.iter().enumerate() {
            for (label, block) in version.code.labels().zip(&version.code.blocks) {
                let (callee, next) = match &block.exit {
                    Exit::Call(call) => (call.callee, Some(call.next)),
                    // A loop says nothing on how a version was entered.
                    Exit::Execute { callee, .. } if *callee == CallTarget::Version(VersionId(index)) => {
                        continue;
                    }
                    Exit::Execute { callee, .. } => (*callee, None),
                    _ => continue,
                };
                self.calls.insert(Source::Block(VersionId(index), label), calls.len());
                self.returns.extend(next.map(|next| (Source::Block(VersionId(index), next), calls.len())));
                calls.push(tables::Call {
                    place: self.renumber(block.place),
                    caller: index as u32,
                    callee: if let CallTarget::Version(id) = callee { id.0 as u32 } else { NONE },
                    is_last: next.is_none().into(),
                });
            }
        }
        calls
    }

    fn renumber(&self, place: PlaceId) -> PlaceId {
        self.places.binary_search(&place).map_or(PlaceId::NONE, |index| PlaceId(index as u32))
    }

    pub(crate) fn mark(&self, place: PlaceId, has_frame: bool) -> Mark {
        Mark::new(self.renumber(place), has_frame)
    }

    /// The address of the record of the call that ends a block.
    pub(crate) fn call(&self, version: VersionId, label: Label) -> Word {
        Word::Data(self.first_call + self.calls[&Source::Block(version, label)] * size_of::<tables::Call>())
    }

    /// Adds the tables that describe the code.
    pub(crate) fn finish(&self, planned: &[Planned], code: &[MachineCode], data: &mut Data) {
        let (mut functions, mut ranges) = (Vec::new(), Vec::<Range>::new());
        for (index, (planned, code)) in planned.iter().zip(code).enumerate() {
            let version = if let Source::Block(id, _) = planned.source { id.0 as u32 } else { NONE };
            let call = self.returns.get(&planned.source).map_or(NONE, |&call| call as u32);
            functions.push(Word::Function(index));
            functions.extend(pack(&[code.bytes.len() as u32, version, ranges.len() as u32, call]));
            ranges.extend(&code.ranges);
        }
        let functions = [Word::Data(data.append(functions)), Word::Bits(code.len() as u64)];
        let fields = [&self.head[..], &functions, &table(data, &ranges)].concat();
        data.words[self.offset / WORD..][..size_of::<CodeMap>() / WORD].copy_from_slice(&fields);
    }
}

fn used_places(module: &Module) -> Vec<PlaceId> {
    let mut used = BTreeSet::new();
    for block in module.versions.iter().flat_map(|version| &version.code.blocks) {
        let of_op = |op: &Op| if let Op::Evaluate { place, .. } = op { Some(*place) } else { None };
        for mut place in block.ops.iter().filter_map(of_op).chain([block.place]) {
            while let Some(index) = place.index().filter(|_| used.insert(place)) {
                place = module.places[index].outer;
            }
        }
    }
    used.into_iter().collect()
}

fn pack(fields: &[u32]) -> impl Iterator<Item = Word> {
    fields
        .chunks(2)
        .map(|two| Word::Bits(two.iter().rev().fold(0, |word, field| word << 32 | u64::from(*field))))
}

/// Appends the records, and gives the two words that describe them.
fn table(data: &mut Data, records: &[impl Record]) -> [Word; 2] {
    let fields: Vec<u32> = records.iter().flat_map(|record| record.fields()).collect();
    [Word::Data(data.append(pack(&fields))), Word::Bits(records.len() as u64)]
}
