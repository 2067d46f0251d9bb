//! Relations on disk. `library/system/relations.pl` adds the backtracking and the transactions.

use std::path::{Path, PathBuf};

use plc_ir::{Term, atom};
use plc_store::ClauseRef;

use crate::core::error::Result;
use crate::core::options::Verdict;
use crate::execution::builtin::builtins;
use crate::io::csv::Mark;
use crate::machine::Machine;
use crate::program::relations::{ColumnType, MAX_COLUMNS, ROW_SLOT, RowFile, RowId};
use crate::program::terms::reference_term;

/// The crate `plc-relations` adds the storage.
pub(super) fn set_up(_: &mut Machine) {}

builtins! {
    /// (:Name) Keeps the facts of the predicates called Name, or of Name/Arity, on disk, with every argument indexed.
    ext Det "createdb" [Changes(Predicates, 0), Redefines, Touches(Outside::Changes)] fn createdb(m, name) {
        let (module, name) = m.strip_module(atom!("user"), name)?;
        m.require_relations()?;
        if let Some(name) = name.as_atom() {
            return m.claim_relation_name(module, name).map(|()| true);
        }
        let (module, functor) = m.want_indicator(module, name)?;
        if !(1..=MAX_COLUMNS).contains(&functor.arity()) {
            return Err(m.domain_error("relation_arity", Term::small(functor.arity() as i64)));
        }
        if m.program.store.lookup(module, functor).is_none_or(|id| m.program.store.predicate(id).relation.is_none()) {
            m.create_relation(module, functor.name(), vec![true; functor.arity()])?;
        }
        Ok(true)
    }

    /// (:Name, +Indexes) Makes Name a relation on disk, with a y or n in Indexes for each argument.
    ext Det "createdb" [Changes(Predicates, 0), Redefines, Touches(Outside::Changes)] fn createdb_indexed(m, name, indexes) {
        let (module, name) = m.strip_module(atom!("user"), name)?;
        let (name, indexed) = (m.want_atom(name)?, m.want_index_string(indexes)?);
        m.create_relation(module, name, indexed).map(|_| true)
    }

    /// (:Name, +File, +Indexes) Adds the rows of a .db, .csv or .tsv file to the relation Name, all or none.
    ext Det "loaddb" [Changes(Predicates, 0), Redefines, Touches(Outside::Changes), ReadsTerms] fn loaddb(m, name, file, indexes) {
        load(m, name, file, indexes, None, Term::NIL)
    }

    /// (:Name, +File, +Indexes, +Types) As loaddb/3, and checks each argument: x any, N number, L list, A atom.
    ext Det "loaddb" [Changes(Predicates, 0), Redefines, Touches(Outside::Changes), ReadsTerms] fn loaddb_typed(m, name, file, indexes, types) {
        load(m, name, file, indexes, Some(types), Term::NIL)
    }

    /// (:Name, +File, +Indexes, +Types, +Options) As loaddb/4. A spreadsheet takes header(Bool), decimal(point|comma) and guard_formulas(Bool).
    ext Det "loaddb" [Changes(Predicates, 0), Redefines, Touches(Outside::Changes), ReadsTerms] fn loaddb_with_options(m, name, file, indexes, types, options) {
        load(m, name, file, indexes, Some(types), options)
    }

    /// (+File) Keeps relations in File from now on, creating it if need be, and defines those that it holds.
    ext Det "opendb" [Changes(Clauses, 1), Touches(Outside::Changes), ReadsTerms] fn opendb(m, file) {
        let path = m.want_path(file)?;
        m.with_storage(|storage, _| storage.open(Some(Path::new(&path))))?;
        m.sync_relations().map(|()| true).or_else(|clash| m.close_relations().and(Err(clash)))
    }

    /// Closes the database file, or discards the temporary one. Its relations become undefined, or empty if declared dynamic.
    ext Det "closedb" [Touches(Outside::Process)] fn closedb(m) {
        m.close_relations().map(|()| true)
    }

    /// Reads the whole database, and raises an error if any page is damaged.
    ext Det "checkdb" [Touches(Outside::Process)] fn checkdb(m) {
        m.with_storage(|storage, _| storage.verify()).map(|()| true)
    }

    /// Starts a transaction.
    lib Det "$db_begin" [Touches(Outside::Process)] fn begin(m) {
        m.with_storage(|storage, _| storage.begin()).map(|()| true)
    }

    /// (+Commit) Ends the transaction if one is open, keeping its changes if Commit is true.
    lib Det "$db_end" fn end(m, commit) {
        if !m.relations.as_ref().is_some_and(|storage| storage.is_in_transaction()) {
            return Ok(true);
        }
        let ended = m.with_storage(|storage, _| storage.end(commit == atom!("true").into()));
        m.sync_relations().and(ended).map(|()| true)
    }

    /// (+Relation, +Goal, -Rows, -Search) Rows are the first candidates, as Row-Fact. Search is [] if they are all.
    lib Det "$relation_search" [Continues] fn search(m, relation, goal, found, search) {
        let (relation, goal, mut rows) = (m.want_natural(relation)? as u32, m.want_fact(goal)?, Vec::new());
        let open = m.with_storage(|storage, terms| storage.search(relation, goal, terms, &mut rows))?;
        Ok(unify_rows(m, found, rows) && m.unify(search, open.map_or(Term::NIL, |open| Term::small(open.into()))))
    }

    /// (+Search, -Rows, -More) Rows are the next candidates. More is false if they are the last.
    lib Det "$relation_resume" [Continues] fn resume(m, search, found, more) {
        let (search, mut rows) = (m.want_natural(search)? as u32, Vec::new());
        let has_more = m.with_storage(|storage, terms| storage.resume(search, terms, &mut rows))?;
        Ok(unify_rows(m, found, rows) && m.unify_atom(more, if has_more { "true" } else { "false" }))
    }

    /// (+Search) Ends a search.
    lib Det "$relation_close" [Continues] fn close(m, search) {
        let search = m.want_natural(search)? as u32;
        m.relations.iter_mut().for_each(|storage| storage.close(search));
        Ok(true)
    }

    /// (+Relation, +Row, :Head, -Reference) Reference names a row of the predicate of Head.
    lib Det "$row_reference" [Continues] fn row_reference(m, relation, row, head, reference) {
        let (module, head) = m.strip_module(atom!("user"), head)?;
        let functor = m.want_callable(head)?.functor();
        let (slot, born) = (ROW_SLOT | m.want_natural(relation)? as u32, m.want_natural(row)? as u64);
        let pred = m.resolve(module, functor);
        let named = reference_term(&mut m.heap, ClauseRef { pred, slot, born });
        Ok(m.unify(reference, named))
    }
}

fn unify_rows(m: &mut Machine, target: Term, rows: Vec<(RowId, Term)>) -> bool {
    let list = rows.into_iter().rev().fold(Term::NIL, |list, (row, fact)| {
        let pair = m.heap.compound(atom!("-"), &[Term::small(row as i64), fact]);
        m.heap.cons(pair, list)
    });
    m.unify(target, list)
}

fn load(
    m: &mut Machine,
    name: Term,
    file: Term,
    indexes: Term,
    types: Option<Term>,
    options: Term,
) -> Result<bool> {
    let (mut has_header, mut decimal, mut has_guards) = (None, None, true);
    for option in m.want_list(options)? {
        let setting = option.as_compound().filter(|setting| setting.arity() == 1);
        let verdict = match setting.map(|setting| (m.program.atoms.name(setting.name()), setting.arg(0))) {
            Some(("header", value)) => Verdict::store(&mut has_header, m.boolean_of(value).map(Some)),
            Some(("decimal", value)) => {
                Verdict::store(&mut decimal, m.choice_of(value, Mark::NAMES).map(Some))
            }
            Some(("guard_formulas", value)) => Verdict::store(&mut has_guards, m.boolean_of(value)),
            _ => Verdict::Unknown,
        };
        if !matches!(verdict, Verdict::Taken) {
            return Err(m.domain_error("loaddb_option", option));
        }
    }
    let (module, name) = m.strip_module(atom!("user"), name)?;
    let (name, mut path, indexed) =
        (m.want_atom(name)?, PathBuf::from(m.want_path(file)?), m.want_index_string(indexes)?);
    let types = types
        .map_or(Ok(vec![ColumnType::Any; indexed.len()]), |types| want_types(m, types, indexed.len()))?;
    if path.extension().is_none() || (!path.is_file() && path.with_added_extension("db").is_file()) {
        path.add_extension("db");
    }
    let (_, schema) = m.relation_schema(module, name, indexed)?;
    let loaded = m.with_storage(|storage, _| {
        Ok(storage.load(schema, RowFile { path: &path, types: &types, has_header, decimal, has_guards }))
    })?;
    if let Err(error) = loaded {
        let file = m.atom(&path.to_string_lossy());
        return Err(m.storage_error(error, file));
    }
    m.sync_relations().map(|()| true)
}

fn want_types(m: &mut Machine, types: Term, arity: usize) -> Result<Vec<ColumnType>> {
    let column_type = |letter: char| match letter.to_ascii_uppercase() {
        'X' => Some(ColumnType::Any),
        'N' => Some(ColumnType::Number),
        'L' => Some(ColumnType::List),
        'A' => Some(ColumnType::Atom),
        _ => None,
    };
    let parsed: Option<Vec<_>> = m.text_of(types)?.chars().map(column_type).collect();
    parsed.filter(|parsed| parsed.len() == arity).ok_or_else(|| {
        let error = m.domain_error("type_string", types);
        m.explained(error, &format!("write one of x, N, L and A for each of the {arity} arguments"))
    })
}
