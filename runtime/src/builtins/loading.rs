//! Modules, grammar rules, and what a program can ask about a load. `extensions/loader.rs` starts one.

use plc_frontend::dcg;
use plc_ir::{Term, atom};

use super::builtins;
use super::stream_properties::position_term;

builtins! {
    /// (+Into, +Indicator) Imports Module:Name/Arity into the module Into.
    lib Det "$import" [Steers] fn import(m, into, indicator) {
        let into = m.want_atom(into)?;
        for (module, indicator) in m.spec_members(into, indicator)? {
            let (from, functor) = m.want_indicator(module, indicator)?;
            m.import_predicate(into, from, functor, functor)?;
        }
        Ok(true)
    }

    /// (+Module) The program has loaded the library Module, or has put predicates there.
    lib Det "$uses_library" fn uses_library(m, module) {
        let module = m.want_atom(module)?;
        Ok(m.uses_library(module))
    }

    /// (-Folders) Folders are those of -I and addsearchdir/1.
    lib Det "$search_folders" [MakesNames] fn search_folders(m, folders) {
        let all = m.environment.search_directories.iter().flat_map(std::path::absolute);
        let all: Vec<String> = all.map(|folder| folder.to_string_lossy().into_owned()).collect();
        let list = m.atom_list(&all);
        Ok(m.unify(folders, list))
    }

    /// (+Message) Warns about the term that is being loaded.
    lib Det "$load_warning" fn load_warning(m, message) {
        let message = m.text_of(message)?;
        m.complain(plc_frontend::diagnostic::Diagnostic::warning("unsupported", message));
        Ok(true)
    }

    /// (+Name, -Old, +New) Old says whether a warning is on, and New what it is to be. Fails if Name is none of plc's.
    lib Det "$style_check" [Steers] fn style_check(m, name, old, new) {
        let mut checks = m.loader.style_checks;
        let Some(is_on) = m.name_of(name).and_then(|name| checks.named(name)) else { return Ok(false) };
        if !m.unify(old, if *is_on { atom!("true") } else { atom!("false") }.into()) {
            return Ok(false);
        }
        *is_on = m.boolean_of(new.deref()).unwrap_or(*is_on);
        m.loader.style_checks = checks;
        Ok(true)
    }

    /// (-Position) Position is where the term being loaded starts.
    lib Det "$load_position" fn load_position(m, position) {
        let Some((start, offset)) = m.term_position() else { return Ok(false) };
        let start = position_term(m, start, offset);
        Ok(m.unify(position, start))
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
