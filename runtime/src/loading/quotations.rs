//! Quasi quotations in the terms that a running program reads.

use plc_ir::{Atom, Term, atom, functor};

use crate::core::error::{Exception, Result};
use crate::core::memory::Replacement;
use crate::machine::Machine;

impl Machine {
    /// Whether the program has declared a parser, besides that of `string`.
    pub(crate) fn parses_quotations(&self) -> bool {
        let store = &self.program.store;
        let declared = store.lookup(atom!("system"), functor!("$quotation_syntax", 2));
        declared.is_some_and(|id| store.predicate(id).clause_count() > 1)
    }

    /// Puts a variable in the place of each quotation in a term that has just been read. Returns the term, and
    /// `quasi_quotation(Syntax, Codes, Names, Variable)` for each, the inner ones first.
    pub(crate) fn take_quotations(&mut self, term: Term, names: Term) -> Result<(Term, Vec<Term>)> {
        let holder = self.heap.compound(atom!("-"), &[term]);
        let (mut pending, mut found) = (vec![(holder, 0)], Vec::new());
        // Taking the last argument first, and reversing, gives the order in which the texts end.
        while let Some((parent, index)) = pending.pop() {
            let Some(part) = parent.as_compound().map(|parent| parent.arg(index).deref()) else { continue };
            pending.extend(
                part.as_compound()
                    .into_iter()
                    .flat_map(|inner| (0..inner.arity()).map(|index| (part, index))),
            );
            if part.args_of::<2>(atom!("$quasi_quotation")).is_some() {
                let result = self.heap.var();
                self.replace_argument(
                    Term::small(index as i64 + 1),
                    parent,
                    result,
                    Replacement::UntilBacktracking,
                )?;
                found.push((part, result));
            }
        }
        let mut described = Vec::new();
        for (quotation, result) in found.into_iter().rev() {
            let Some([syntax, text]) = quotation.args_of(atom!("$quasi_quotation")) else { continue };
            let codes: Vec<Term> = self.text_of(text)?.chars().map(|code| Term::small(code as i64)).collect();
            let fields = [syntax, self.heap.list(&codes), names, result];
            described.push(self.compound("quasi_quotation", &fields));
        }
        Ok((holder.args_of(atom!("-")).map_or(term, |[term]| term), described))
    }

    pub(crate) fn unknown_quotation(&mut self, module: Atom, described: Term) -> Exception {
        let syntax = described.as_compound().map_or(described, |described| described.arg(0).deref());
        let name = syntax.as_callable().map_or(syntax, |syntax| syntax.name().into());
        let cause = self.compound("unknown_quasi_quotation_syntax", &[name, module.into()]);
        let fields = [self.compound("syntax_error", &[cause]), self.heap.var()];
        Exception::Ball(self.heap.compound(atom!("error"), &fields))
    }
}
