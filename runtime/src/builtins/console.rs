//! The primitives of the top level and the debugger, which are in `library/toplevel`.

use std::fs::File;
use std::path::PathBuf;

use plc_ir::small_sort::SmallSort;
use plc_frontend::read::Reader;
use plc_ir::effects::Outside;
use plc_ir::{Term, atom};

use super::builtins;
use crate::io::terminal::Input;
use crate::core::Core;
use crate::core::Layer;

builtins! {
    /// (+File) Copies the session from here on to File, or File.ech if it has no ending. `off` stops.
    ext Det "echo" fn echo(m, file) {
        if m.name_of(file) == Some("off") {
            return m.set_transcript(None).map(|()| true);
        }
        m.touch(Outside::Changes, file)?;
        let mut path = PathBuf::from(m.want_path(file)?);
        if path.extension().is_none() {
            path.set_extension("ech");
        }
        let created = File::create(path).and_then(crate::io::descriptors::above_standard);
        let created = created.map_err(|error| m.file_error("open", "source_sink", file, &error))?;
        m.set_transcript(Some(created)).map(|()| true)
    }

    /// (-Rows, -Columns) The size of the terminal. It is an error if there is none.
    ext Det "tty_size" [Touches(Outside::Environment)] fn tty_size(m, rows, columns) {
        let Some((height, width)) = crate::io::descriptors::terminal_size() else {
            let terminal = m.atom("user_output");
            return Err(m.existence_error("terminal", terminal));
        };
        Ok(m.unify(rows, Term::small(height.into())) && m.unify(columns, Term::small(width.into())))
    }

    /// (+Directory) Looks in Directory too for source files and saved environments.
    ext Det "addsearchdir" [Declares, Steers, Touches(Outside::FileNames)] fn addsearchdir(m, directory) {
        let path = m.want_path(directory)?;
        m.environment.search_directories.push(path.into());
        Ok(true)
    }

    /// (+Prompt, +Module, -Query, -Names) Reads a query in the syntax of Module, and the names of its variables, or end_of_file.
    lib Det "$read_query" [Touches(Outside::Input), ReadsGoals] fn read_query(m, prompt, module, query, names) {
        let prompt = m.text_of(prompt)?;
        let text = m.read_query_text(&prompt)?;
        m.clear_interrupt();
        let module = m.want_atom(module)?;
        let syntax = m.syntax_of(module);
        let Some(read) = m.parse_text(&text, Some(&syntax))? else { return Ok(m.unify(query, atom!("end_of_file").into())) };
        let pairs = read.variables.iter().map(|named| m.heap.compound(atom!("="), &[named.name.into(), named.term]));
        let pairs: Vec<Term> = pairs.collect();
        Ok(m.unify(query, read.term) && m.unify_list(names, &pairs))
    }

    /// (+Prompt, -Reply) Reads a line for the debugger as a string, or end_of_file. Ctrl-C gives "abort".
    lib Det "$read_reply" [Touches(Outside::Input), MakesNames] fn read_reply(m, prompt, reply) {
        let prompt = m.text_of(prompt)?;
        let line = match m.read_reply(&prompt)? {
            Input::Given(line) => m.heap.string(&line),
            Input::Cancelled => m.heap.string("abort"),
            Input::Ended => atom!("end_of_file").into(),
        };
        Ok(m.unify(reply, line))
    }

    /// (+Prompt, +Keys, -Key) Reads a key, which is expected to be a character of Keys, or gives end_of_file.
    lib Det "$read_key" [Touches(Outside::Input)] fn read_key(m, prompt, keys, key) {
        let (prompt, keys) = (m.text_of(prompt)?, m.text_of(keys)?);
        let pressed = match m.read_key(&prompt, &keys)? {
            Input::Given(pressed) => m.program.atoms.character(pressed),
            _ => atom!("end_of_file"),
        };
        Ok(m.unify(key, pressed.into()))
    }

    /// (+Indicator, -Text) Text suggests what was meant by an undefined predicate.
    lib Det "$suggestion" fn suggestion(m, indicator, text) {
        let (module, functor) = m.want_indicator(atom!("user"), indicator)?;
        let known = m.known_predicates();
        Ok(m.suggest(module, functor, &known).is_some_and(|help| m.unify_atom(text, &help)))
    }

    /// (+Text, +Name, +Arity, -Lines) The body of the first clause of Text mentions Name/Arity on these lines, from 0.
    lib Det "$mention_lines" fn mention_lines(m, text, name, arity, lines) {
        let (text, wanted) = (m.text_of(text)?, (m.want_atom(name)?, m.want_int(arity)?));
        let Core { heap, program, flags, .. } = m.core();
        let mut mentions = Reader::new(&text, 0).occurrences(heap, &mut program.atoms, &program.ops, &flags.syntax);
        mentions.retain(|(functor, _)| (functor.name(), functor.arity() as i64) == wanted);
        mentions.small_sort_by_key(|(_, span)| span.start);
        let line_at = |offset| Term::small(text[..offset].matches('\n').count() as i64);
        let found: Vec<Term> = mentions.iter().map(|(_, span)| line_at(span.start)).collect();
        Ok(m.unify_list(lines, &found))
    }

    /// (+Boolean) Starts or stops handing calls to '$debug'/1.
    lib Det "$set_debugging" [Touches(Outside::Process)] fn set_debugging(m, is_on) {
        m.set_debugging(is_on == atom!("true").into());
        Ok(true)
    }
}
