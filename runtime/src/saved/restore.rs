//! Replacing the program by the body of an environment file.

use plc_frontend::pvm::decompile;
use plc_ir::codec::{Input, Malformed};
use plc_ir::program::PredId;
use plc_ir::{Atom, Functor, Term, atom};

use super::file::Defect;
use crate::error::Exception;
use crate::machine::Machine;
use crate::store::{Kind, Position, Source, specs};
use crate::terms::{ListItems, variant};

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

enum Record<'a> {
    Setting(Term),
    Module { name: Atom, file: Option<Atom>, exports: Vec<Functor> },
    Import { alias: Name, original: Name },
    Predicate { name: Name, declared: Term, meta_args: u64, clauses: Input<'a> },
    Relation { name: Name, indexes: Atom, facts: Input<'a> },
}

/// The atoms of the file, by their numbers there.
struct Atoms(Vec<Atom>);

struct SavedClause {
    head: Term,
    body: Term,
    source: Option<Source>,
}

pub(super) fn restore(m: &mut Machine, body: &[u8]) -> Result<()> {
    let mut input = Input(body);
    let count = input.count()?;
    m.atoms.reserve(count);
    let atoms = (0..count).map(|_| Ok(m.atoms.intern(input.text()?))).collect::<Result<_>>().map(Atoms)?;
    let mut records = Vec::new();
    while !input.0.is_empty() {
        let [description] = atoms.terms(m, &mut input)?;
        records.push(parse_record(m, description, Input(input.bytes()?)).ok_or(Malformed)?);
    }
    records.iter().try_for_each(|record| check(m, &atoms, record))?;
    m.clear_environment()?;
    records.into_iter().try_for_each(|record| apply(m, &atoms, record))
}

impl Atoms {
    #[inline]
    fn read(&self, input: &mut Input) -> std::result::Result<Atom, Malformed> {
        self.0.get(input.number()? as usize).copied().ok_or(Malformed)
    }

    #[inline]
    fn terms<const N: usize>(&self, m: &mut Machine, input: &mut Input) -> Result<[Term; N]> {
        Ok(input.decode(&mut m.heap, |input| self.read(input))?)
    }

    /// The terms of a clause last only until `visit` returns.
    #[inline]
    fn for_each_clause(
        &self,
        m: &mut Machine,
        functor: Functor,
        mut input: Input,
        mut visit: impl FnMut(&mut Machine, SavedClause) -> Result<()>,
    ) -> Result<()> {
        while !input.0.is_empty() {
            let top = m.heap.top();
            let line = u32::try_from(input.number()?).or(Err(Malformed))?;
            let source = if line == 0 { None } else { Some(Source { file: self.read(&mut input)?, line }) };
            let [head, body] = self.terms(m, &mut input)?;
            head.as_callable().filter(|head| head.functor() == functor).ok_or(Malformed)?;
            visit(m, SavedClause { head, body, source })?;
            // SAFETY: the clause was stored or compared, which leaves no reference to its terms.
            unsafe { m.heap.set_top(top) };
        }
        Ok(())
    }
}

fn parse_record<'a>(m: &Machine, description: Term, clauses: Input<'a>) -> Option<Record<'a>> {
    let record = description.as_compound()?;
    let name = |term| specs::indicator(atom!("user"), term).ok();
    Some(match (m.atoms.name(record.name()), &record.args().collect::<Vec<_>>()[..]) {
        ("module", &[module, file, exports]) => Record::Module {
            name: module.as_atom()?,
            file: file.as_atom().filter(|_| !file.is_nil()),
            exports: ListItems::new(exports).map(|export| Some(name(export)?.1)).collect::<Option<_>>()?,
        },
        ("import", &[alias, original]) => Record::Import { alias: name(alias)?, original: name(original)? },
        ("predicate", &[indicator, declared, meta_args]) => {
            let bit = |position: Term| 1u64.checked_shl(u32::try_from(position.as_small()? - 1).ok()?);
            let meta_args =
                ListItems::new(meta_args).try_fold(0, |bits, position| Some(bits | bit(position)?))?;
            Record::Predicate { name: name(indicator)?, declared, meta_args, clauses }
        }
        ("relation", &[indicator, indexes]) => {
            Record::Relation { name: name(indicator)?, indexes: indexes.as_atom()?, facts: clauses }
        }
        _ => Record::Setting(description),
    })
}

/// Finds what would stop a record from being applied, while the program is still whole.
fn check(m: &mut Machine, atoms: &Atoms, record: &Record) -> Result<()> {
    let (Record::Predicate { name, clauses, .. } | Record::Relation { name, facts: clauses, .. }) = *record
    else {
        return Ok(());
    };
    if let Record::Relation { .. } = record {
        m.require_relations()?;
    }
    let id = m.define(name.0, name.1)?;
    let predicate = m.store.predicate(id);
    if !predicate.is_sealed || predicate.is_library {
        return Ok(());
    }
    let mut compiled = predicate.clauses().map(|(_, block)| block).collect::<Vec<_>>().into_iter();
    let mut is_same = matches!(record, Record::Predicate { .. });
    atoms.for_each_clause(m, name.1, clauses, |m, saved| {
        let own = compiled.next().map(|block| decompile(block.clause(), &mut m.heap));
        is_same &= own
            .is_some_and(|own| variant(m.heap.cons(own.head, own.body), m.heap.cons(saved.head, saved.body)));
        Ok(())
    })?;
    if is_same && compiled.next().is_none() {
        return Ok(());
    }
    Err(m.predicate_error("modify", "compiled_procedure", id).into())
}

fn apply(m: &mut Machine, atoms: &Atoms, record: Record) -> Result<()> {
    match record {
        Record::Setting(setting) => m.apply_setting(setting).ok_or(Malformed)?,
        Record::Module { name, file, exports } => {
            m.hide_library_module(name);
            let module = m.store.module_mut(name);
            (module.file, module.exports) = (file, exports.into());
        }
        // Only a compiled predicate can hold the name now, and it keeps it.
        Record::Import { alias, original } => _ = m.store.import(alias.0, original.0, original.1, alias.1),
        Record::Predicate { name, declared, meta_args, clauses } => {
            let id = m.define(name.0, name.1)?;
            if !m.store.predicate(id).is_sealed {
                declare(m, id, declared, meta_args);
                atoms.for_each_clause(m, name.1, clauses, |m, saved| {
                    let code = m.compiler.clause(name.0, saved.head, saved.body).or(Err(Malformed))?;
                    m.store.add(id, code, saved.source, Position::Last);
                    Ok(())
                })?;
            }
        }
        Record::Relation { name, indexes, facts } => {
            let indexes = m.want_index_string(indexes.into())?;
            if indexes.len() != name.1.arity() {
                return Err(Malformed.into());
            }
            let id = m.create_relation(name.0, name.1.name(), indexes)?;
            atoms.for_each_clause(m, name.1, facts, |m, saved| {
                m.add_to_relation(id, saved.head, saved.body, Position::Last)?;
                Ok(())
            })?;
        }
    }
    Ok(())
}

fn declare(m: &mut Machine, id: PredId, declared: Term, meta_args: u64) {
    let is = |property: Atom| ListItems::new(declared).any(|item| item == property.into());
    m.store.set_kind(id, if is(atom!("dynamic")) { Kind::Dynamic } else { Kind::Static });
    let predicate = m.store.predicate_mut(id);
    predicate.is_multifile = is(atom!("multifile"));
    predicate.is_discontiguous = is(atom!("discontiguous"));
    predicate.meta_args = meta_args;
}
