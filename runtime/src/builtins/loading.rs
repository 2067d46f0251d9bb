//! Loading source files and modules.

use plc_frontend::dcg;
use plc_ir::{Atom, Term, atom};

use super::builtins;
use crate::error::Result;
use crate::load::{Reload, Timing};
use crate::machine::Machine;
use crate::streams::Unit;

builtins! {
    /// (:Files) Loads a file or a list of files, replacing what each defined before. `user` is the terminal.
    ext Reentrant "consult" fn consult(m, files) {
        load_each(m, files, atom!("all").into(), Reload::Always, false)
    }

    /// (:Files) The same as consult/1.
    ext Reentrant "reconsult" fn reconsult(m, files) {
        consult(m, files)
    }

    /// (:File, :Files) A list as a goal consults its files.
    ext Reentrant "." fn consult_list(m, file, files) {
        let files = m.heap.list(&[file, files]);
        consult(m, files)
    }

    /// (:Files) Loads those of the files that have not been loaded.
    ext Reentrant "ensure_loaded" fn ensure_loaded(m, files) {
        use_module(m, files)
    }

    /// (:Files) Loads module files once, and imports all that they export.
    ext Reentrant "use_module" fn use_module(m, files) {
        use_part_of_module(m, files, atom!("all").into())
    }

    /// (:File, +Imports) As use_module/1, for a list of indicators and operators, or except(List).
    ext Reentrant "use_module" fn use_part_of_module(m, file, imports) {
        load_each(m, file, imports, Reload::Never, false)
    }

    /// (:Files) As use_module/1, and exports the imports in turn.
    ext Reentrant "reexport" fn reexport(m, files) {
        reexport_part(m, files, atom!("all").into())
    }

    /// (:File, +Imports) As use_module/2, and exports the imports in turn.
    ext Reentrant "reexport" fn reexport_part(m, file, imports) {
        load_each(m, file, imports, Reload::Never, true)
    }

    /// (:Files, +Options) Loads files, with if(true), if(changed) or if(not_loaded), imports(List), reexport(true) or stream(Stream).
    ext Reentrant "load_files" fn load_files(m, files, options) {
        let (mut reload, mut imports, mut reexports, mut stream) = (Reload::Always, atom!("all").into(), false, None);
        for option in m.want_list(options)? {
            let option = m.want_compound(option)?;
            let value = option.arg(0);
            match (m.atoms.name(option.name()), value.as_atom().map(|value| m.atoms.name(value))) {
                ("if", Some("true")) => reload = Reload::Always,
                ("if", Some("changed")) => reload = Reload::IfChanged,
                ("if", Some("not_loaded" | "exists")) => reload = Reload::Never,
                ("if", _) => return Err(m.domain_error("load_condition", value)),
                ("imports", _) => imports = value,
                ("reexport", truth) => reexports = truth == Some("true"),
                ("stream", _) => stream = Some(m.want_input(Some(value), Unit::Character)?),
                _ => {}
            }
        }
        let Some(stream) = stream else { return load_each(m, files, imports, reload, reexports) };
        let (module, name) = m.strip_module(atom!("user"), files)?;
        let name = m.text_of(name)?;
        let loaded = m.load_stream(module, &name, stream)?;
        m.import_all(module, loaded).map(|()| true)
    }

    /// (+Spec) A file or library of this name can be loaded.
    ext Reentrant "exists_source" fn exists_source(m, spec) {
        m.source_exists(spec)
    }

    /// (+File) Removes the clauses that File gave.
    ext Reentrant "unload_file" fn unload_file(m, file) {
        m.unload_spec(file).map(|()| true)
    }

    /// (:Goal) Runs Goal when the file being loaded has ended, or at once if there is none.
    ext Reentrant "initialization" fn initialization(m, goal) {
        m.schedule(Timing::AfterFile, atom!("user"), goal).map(|()| true)
    }

    /// (:Goal, +When) Runs Goal `now`, `after_load`, or as the `main` goal of a compiled program.
    ext Reentrant "initialization" fn initialization_at(m, goal, when) {
        let timing = m.want_timing(when)?;
        m.schedule(timing, atom!("user"), goal).map(|()| true)
    }

    /// (+Clauses) Adds a list of clauses and directives to the file being loaded.
    ext Reentrant "compile_aux_clauses" fn compile_aux_clauses(m, clauses) {
        m.want_list(clauses)?;
        m.load_auxiliary(clauses).map(|()| true)
    }

    /// (+Change) Turns the warning `singleton` or `discontiguous` on (+Name) or off (-Name) for the rest of the file.
    ext Det "style_check" fn style_check(m, change) {
        let changes = if change.as_cons().is_some() { m.want_list(change)? } else { vec![change] };
        for change in changes {
            let change = m.want_compound(change)?;
            let (name, is_on) = (m.want_atom(change.arg(0))?, change.name() == atom!("+"));
            match (m.atoms.name(name), m.loader.style_checks()) {
                _ if change.name() == atom!("?") => {}
                ("singleton", Some(checks)) => checks.singleton = is_on,
                ("discontiguous", Some(checks)) => checks.discontiguous = is_on,
                _ => {}
            }
        }
        Ok(true)
    }

    /// (-Module, -Source, -File, -Line, -Read) Describes the term being loaded. Read is Term-VariableNames, or [].
    ext Det "$load_context" fn load_context(m, module, source, file, line, read) {
        let Some(context) = m.loader.context() else { return Ok(false) };
        let term = context.term.map_or(Term::NIL, |handle| m.rooted(handle));
        let found = [context.module.into(), context.source.into(), context.file.into(), Term::small(context.line as i64), term];
        Ok([module, source, file, line, read].into_iter().zip(found).all(|(wanted, found)| m.unify(wanted, found)))
    }

    /// (+Module) Sends the rest of the file being loaded to Module.
    ext Det "$set_source_module" fn set_source_module(m, module) {
        let module = m.want_atom(module)?;
        m.store.module_mut(module);
        m.loader.set_module(module);
        Ok(true)
    }

    /// (+Module, +Goal) The hook that Goal calls in Module has clauses, and is not one that it inherits.
    ext Det "$has_hook" fn has_hook(m, module, goal) {
        let (module, goal) = (m.want_atom(module)?, m.want_callable(goal)?);
        let id = m.resolve(module, goal.functor());
        let hook = m.store.predicate(id);
        let is_lent = hook.module != module && m.store.scopes(module).any(|scope| scope == hook.module);
        Ok(hook.clause_count() > 0 && !is_lent)
    }

    /// (+Rule, -Clause) Clause is the translation of the grammar rule Rule.
    ext Det "dcg_translate_rule" fn dcg_translate_rule(m, rule, clause) {
        let Some([head, body]) = rule.args_of(atom!("-->")) else { return Ok(false) };
        let translated = m.grammar_clause(head, body)?;
        Ok(m.unify(clause, translated))
    }

    /// (+Body, ?Start, ?End, -Goal) Goal is the translation of a grammar body between two lists.
    ext Det "$dcg_body" fn dcg_body(m, body, start, end, goal) {
        if crate::store::specs::strip_module(atom!("user"), body).map_or(body.is_var(), |(_, body)| body.is_var()) {
            return Err(m.instantiation_error());
        }
        let translated = dcg::translate_body(body, start, end, &mut m.heap).map_err(|error| m.grammar_error(error))?;
        Ok(m.unify(goal, translated))
    }

    /// (:Indicators) Adds these predicates to the exports of the module.
    ext Det "export" fn export(m, indicators) {
        let members = m.spec_members(atom!("user"), indicators)?;
        members.into_iter().try_for_each(|(module, item)| m.export_item(module, item)).map(|()| true)
    }
}

/// Loads each file in `files`, a name or nested lists of names, and imports from it.
fn load_each(m: &mut Machine, files: Term, imports: Term, reload: Reload, reexports: bool) -> Result<bool> {
    let specs = m.spec_members(atom!("user"), files)?;
    let imports = m.root(imports);
    let specs: Vec<(Atom, _)> = specs.into_iter().map(|(module, spec)| (module, m.root(spec))).collect();
    let result = specs.into_iter().try_for_each(|(module, spec)| {
        let loaded = m.load_spec(module, m.rooted(spec), reload)?;
        m.import_from(module, loaded, m.rooted(imports), reexports)
    });
    m.unroot(imports);
    result.map(|()| true)
}
