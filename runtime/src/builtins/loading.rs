//! Loading source files and modules.

use plc_frontend::dcg;
use plc_ir::{Term, atom};

use super::builtins;
use super::stream_properties::position_term;
use super::streams::unify_stream;
use crate::core::error::Result;
use crate::loading::{Request, Timing};
use crate::machine::Machine;

builtins! {
    /// (:Files) Loads a file or a list of files, replacing what each defined before. `user` is the terminal.
    ext Reentrant "consult" [Declares, Loads] fn consult(m, files) {
        load_with(m, files, &[("expand", "true")], None)
    }

    /// (:Files) The same as consult/1.
    ext Reentrant "reconsult" [Declares, Loads] fn reconsult(m, files) {
        consult(m, files)
    }

    /// (:File, :Files) A list as a goal consults its files.
    ext Reentrant "." [Declares, Loads] fn consult_list(m, file, files) {
        let is_alone = m.strip_module(atom!("user"), files)?.1.is_nil();
        let files = if is_alone { file } else { m.heap.list(&[file, files]) };
        consult(m, files)
    }

    /// (:Files) Loads those of the files that have not been loaded.
    ext Reentrant "ensure_loaded" [Declares, Loads] fn ensure_loaded(m, files) {
        load_with(m, files, &[ONCE], None)
    }

    /// (:Files) Loads module files once, and imports all that they export.
    ext Reentrant "use_module" [Declares, Loads] fn use_module(m, files) {
        load_with(m, files, &[ONCE, MODULE], None)
    }

    /// (:File, +Imports) As use_module/1, for a list of indicators and operators, or except(List).
    ext Reentrant "use_module" [Declares, Loads] fn use_part_of_module(m, file, imports) {
        load_with(m, file, &[ONCE, MODULE], Some(imports))
    }

    /// (:Files) As use_module/1, and exports the imports in turn.
    ext Reentrant "reexport" [Declares, Loads] fn reexport(m, files) {
        load_with(m, files, &[ONCE, MODULE, ("reexport", "true")], None)
    }

    /// (:File, +Imports) As use_module/2, and exports the imports in turn.
    ext Reentrant "reexport" [Declares, Loads] fn reexport_part(m, file, imports) {
        load_with(m, file, &[ONCE, MODULE, ("reexport", "true")], Some(imports))
    }

    /// (:Files, +Options) Loads files, with if/1, imports/1, reexport/1, module/1, stream/1, encoding/1 and more.
    ext Reentrant "load_files" [Declares, Loads] fn load_files(m, files, options) {
        let (request, imports) = m.want_request(options)?;
        m.load_files(files, options, request, imports).map(|()| true)
    }

    /// (+Into, +Indicator) Imports Module:Name/Arity into the module Into.
    lib Det "$import" [Steers] fn import(m, into, indicator) {
        let into = m.want_atom(into)?;
        for (module, indicator) in m.spec_members(into, indicator)? {
            let (from, functor) = m.want_indicator(module, indicator)?;
            m.import_predicate(into, from, functor, functor)?;
        }
        Ok(true)
    }

    /// (:File, +Imports) File is a borrowed library, which will be loaded when one of Imports is wanted.
    lib Reentrant "$offer_library" [Loads] fn offer_library(m, file, imports) {
        let (module, spec) = m.strip_module(atom!("user"), file)?;
        m.offer_library(module, spec, imports)
    }

    /// (+Spec) A file or library of this name can be loaded.
    ext Reentrant "exists_source" fn exists_source(m, spec) {
        m.source_exists(spec)
    }

    /// (+Module) The program has loaded the library Module, or has put predicates there.
    lib Det "$uses_library" fn uses_library(m, module) {
        let module = m.want_atom(module)?;
        Ok(m.uses_library(module))
    }

    /// (+File) Removes the clauses that File gave.
    ext Reentrant "unload_file" [Loads] fn unload_file(m, file) {
        m.unload_spec(file).map(|()| true)
    }

    /// (:Goal) Runs Goal when the file being loaded has ended, or at once if there is none.
    ext Reentrant "initialization" fn initialization(m, goal) {
        m.schedule(Timing::AfterFile, atom!("user"), goal).map(|()| true)
    }

    /// (:Goal, +When) Runs Goal `now`, `after_load`, when the whole `program` has loaded, or as its `main` goal.
    ext Reentrant "initialization" fn initialization_at(m, goal, when) {
        m.schedule_for(when, atom!("user"), goal).map(|()| true)
    }

    /// (+Clauses) Adds a list of clauses and directives to the file being loaded.
    ext Reentrant "compile_aux_clauses" [Declares, Steers] fn compile_aux_clauses(m, clauses) {
        m.want_list(clauses)?;
        m.load_auxiliary(clauses).map(|()| true)
    }

    /// (+Module, +Clause) Adds Clause to the file being loaded, with no expansion.
    lib Det "$load_as_written" [Steers] fn load_as_written(m, module, clause) {
        let module = m.want_atom(module)?;
        m.load_generated(module, clause).map(|()| true)
    }

    /// (+Message) Warns about the term that is being loaded.
    lib Det "$load_warning" fn load_warning(m, message) {
        let message = m.text_of(message)?;
        m.complain(plc_frontend::diagnostic::Diagnostic::warning("unsupported", message));
        Ok(true)
    }

    /// (+Name, -Old, +New) Old says whether the warning `singleton` or `discontiguous` is on, and New what it is to be.
    lib Det "$style_check" [Steers] fn style_check(m, name, old, new) {
        let is_singleton = m.name_of(name) == Some("singleton");
        let checks = m.loader.style_checks;
        let was_on = if is_singleton { checks.singleton } else { checks.discontiguous };
        if !m.unify(old, if was_on { atom!("true") } else { atom!("false") }.into()) {
            return Ok(false);
        }
        let is_on = m.boolean_of(new.deref()).unwrap_or(was_on);
        let checks = &mut m.loader.style_checks;
        *if is_singleton { &mut checks.singleton } else { &mut checks.discontiguous } = is_on;
        Ok(true)
    }

    /// (-Position) Position is where the term being loaded starts.
    lib Det "$load_position" fn load_position(m, position) {
        let Some((start, offset)) = m.term_position() else { return Ok(false) };
        let start = position_term(m, start, offset);
        Ok(m.unify(position, start))
    }

    /// (-Stream) Stream reads on from the term being loaded.
    lib Det "$load_stream" [Loads] fn load_stream(m, stream) {
        Ok(m.source_stream()?.is_some_and(|id| unify_stream(m, stream, id)))
    }

    /// () The file being loaded has been loaded before.
    lib Det "$reloading" fn reloading(m) {
        Ok(m.is_reloading())
    }

    /// (-Module, -Source, -File, -Line, -Read) Describes the term being loaded. Read is Term-VariableNames, or [].
    lib Det "$load_context" fn load_context(m, module, source, file, line, read) {
        let Some(context) = m.loader.context() else { return Ok(false) };
        let term = context.term.map_or(Term::NIL, |handle| m.rooted(handle));
        let found = [context.module.into(), context.source.into(), context.file.into(), Term::small(context.line as i64), term];
        Ok([module, source, file, line, read].into_iter().zip(found).all(|(wanted, found)| m.unify(wanted, found)))
    }

    /// (+Module) Sends the rest of the file being loaded to Module.
    lib Det "$set_source_module" [Declares, Steers] fn set_source_module(m, module) {
        let module = m.want_atom(module)?;
        m.program.store.module_mut(module);
        m.loader.set_module(module);
        Ok(true)
    }

    /// (+Module, +Goal) The hook that Goal calls in Module has clauses, and is not one that it inherits.
    lib Det "$has_hook" fn has_hook(m, module, goal) {
        let (module, goal) = (m.want_atom(module)?, m.want_callable(goal)?);
        Ok(m.own_hook(module, goal.functor()).is_some())
    }

    /// (+Module, +Hook, +Goal) Proves Goal, which starts with a call of Hook, once in Module.
    lib Reentrant "$run_hook" fn run_hook(m, module, hook, goal) {
        let module = m.want_atom(module)?;
        m.run_hook(module, hook, goal)
    }

    /// (+Rule, -Clause) Clause is the translation of the grammar rule Rule.
    ext Det "dcg_translate_rule" [MakesStructure(1)] fn dcg_translate_rule(m, rule, clause) {
        let Some([head, body]) = rule.args_of(atom!("-->")) else { return Ok(false) };
        let translated = m.grammar_clause(head, body)?;
        Ok(m.unify(clause, translated))
    }

    /// (@Term) Term has functional notation.
    lib Det "$has_dots" fn has_dots(_m, term) {
        Ok(crate::loading::has_dots(term))
    }

    /// (+Body, ?Start, ?End, -Goal) Goal is the translation of a grammar body between two lists.
    lib Det "$dcg_body" fn dcg_body(m, body, start, end, goal) {
        if plc_store::specs::strip_module(atom!("user"), body).map_or(body.is_var(), |(_, body)| body.is_var()) {
            return Err(m.instantiation_error());
        }
        let translated = dcg::translate_body(body, start, end, &mut m.heap).map_err(|error| m.grammar_error(error))?;
        Ok(m.unify(goal, translated))
    }

    /// (:Indicators) Adds these predicates to the exports of the module.
    ext Det "export" [Declares, Steers] fn export(m, indicators) {
        let members = m.spec_members(atom!("user"), indicators)?;
        members.into_iter().try_for_each(|(module, item)| m.export_item(module, item)).map(|()| true)
    }
}

const ONCE: (&str, &str) = ("if", "not_loaded");
const MODULE: (&str, &str) = ("must_be_module", "true");

/// Loads with the options that `prolog_load_file/2` expects to see. A plain file is taken all the same.
fn load_with(m: &mut Machine, files: Term, options: &[(&str, &str)], imports: Option<Term>) -> Result<bool> {
    let mut options: Vec<(&str, Term)> = options.iter().map(|&(name, value)| (name, m.atom(value))).collect();
    options.extend(imports.map(|imports| ("imports", imports)));
    let options: Vec<Term> = options.into_iter().map(|(name, value)| m.compound(name, &[value])).collect();
    let options = m.heap.list(&options);
    let (request, imports) = m.want_request(options)?;
    m.load_files(files, options, Request { must_be_module: false, ..request }, imports).map(|()| true)
}
