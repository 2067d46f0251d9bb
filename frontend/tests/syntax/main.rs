//! The reader and the writer, through their public interface.

mod extended;
mod properties;
mod sources;
mod standard;

use plc_frontend::ops::{OpTable, OpType};
use plc_frontend::read::{ReadResult, parse_term};
use plc_frontend::syntax::SyntaxFlags;
use plc_frontend::write::{WriteOptions, write_term};
use plc_ir::{AtomTable, Heap, Term};

struct Syntax {
    heap: Heap,
    atoms: AtomTable,
    ops: OpTable,
    flags: SyntaxFlags,
}

impl Syntax {
    fn new(iso: bool) -> Syntax {
        let (ops, flags) = (OpTable::new(iso), SyntaxFlags::new(iso));
        Syntax { heap: Heap::with_capacity(1 << 23), atoms: AtomTable::default(), ops, flags }
    }

    fn with_op(mut self, priority: u16, kind: OpType, name: &str) -> Syntax {
        self.ops.set(self.atoms.intern(name), priority, kind);
        self
    }

    fn parse(&mut self, text: &str) -> ReadResult {
        parse_term(text, &mut self.heap, &mut self.atoms, &self.ops, &self.flags)
    }

    fn write(&self, term: Term, options: WriteOptions) -> String {
        let mut text = String::new();
        write_term(&mut text, term, &self.atoms, &self.ops, &WriteOptions { iso: self.flags.iso, ..options });
        text
    }

    /// The term in `text`, written with its own variable names, or the kind of its syntax error.
    fn rewrite(&mut self, text: &str, options: WriteOptions) -> String {
        match self.parse(text) {
            Ok(Some(read)) => {
                let variable_names =
                    read.variables.iter().map(|variable| (variable.term, variable.name)).collect();
                self.write(read.term, WriteOptions { variable_names, ..options })
            }
            Ok(None) => "nothing".to_owned(),
            Err(error) => format!("{:?}", error.kind),
        }
    }

    /// Checks a table whose lines are `text  ==>  expected`.
    fn check(&mut self, options: WriteOptions, table: &str) {
        let mut wrong = Vec::new();
        for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let (text, expected) = line.split_once("  ==>  ").unwrap_or((line, line));
            let found = self.rewrite(&text.replace('⏎', "\n").replace('⇥', "\t"), options.clone());
            if found != expected {
                wrong.push(format!("{text}  gave  {found}  instead of  {expected}"));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }
}
