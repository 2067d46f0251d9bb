//! The operator table and the character conversions.

use plc_frontend::ops::Fixity;
use plc_ir::{Atom, Term, atom};

use super::builtins;
use crate::core::error::Result;
use crate::machine::Machine;
use crate::core::Layer;
use crate::program::operators::{want_priority, want_type};

builtins! {
    /// (+Priority, +Type, +Names) Makes each of Names an operator, or with priority 0 removes it.
    iso Det "op" [Declares, Steers, Changes(Operator, 2)] fn op(m, priority, kind, names) {
        let module = m.loader.source_module();
        m.declare_operators(module, [priority, kind, names]).map(|()| true)
    }

    /// (?Priority, ?Type, ?Name, -Operators) Operators are the op/3 terms that may match.
    lib Det "$operators" [Reads(Operator, 2), MakesNames] fn operators(m, priority, kind, name, operators) {
        let (module, name) = m.syntax_module(name)?;
        let ops = m.operators_of(module);
        let wanted = m.on_behalf_of("current_op", 3, |m| {
            if !priority.is_var() {
                want_priority(m, priority)?;
            }
            if !kind.is_var() {
                want_type(m, kind)?;
            }
            if name.is_var() { Ok(None) } else { m.want_atom(name).map(Some) }
        })?;
        let found = match wanted {
            Some(name) => [Fixity::Prefix, Fixity::Infix, Fixity::Postfix]
                .into_iter()
                .filter_map(|fixity| Some((name, ops.get(name, fixity)?)))
                .collect(),
            None => ops.all(),
        };
        let mut terms = Vec::new();
        for (name, op) in found {
            let fields = [Term::small(op.priority.into()), m.atom(op.kind.name()), name.into()];
            if [(priority, fields[0]), (kind, fields[1])].iter().all(|pair| pair.0.is_var() || pair.0 == pair.1) {
                terms.push(m.compound("op", &fields));
            }
        }
        let list = m.heap.list(&terms);
        Ok(m.unify(operators, list))
    }

    /// (+From, +To) The reader takes From as To, outside quotes, while the flag char_conversion is on.
    iso Det "char_conversion" [Declares, Steers] fn char_conversion(m, from, to) {
        if from.is_var() || to.is_var() {
            return Err(m.instantiation_error());
        }
        let (Some(from), Some(to)) = (m.character_of(from), m.character_of(to)) else {
            return Err(m.representation_error("character"));
        };
        m.flags.syntax.set_conversion(from, to);
        Ok(true)
    }

    /// (?From, ?To, -Pairs) Pairs are the From-To conversions that may match.
    lib Det "$char_conversions" fn char_conversions(m, from, to, pairs) {
        if let Some(bad) = [from, to].into_iter().find(|&term| !term.is_var() && m.character_of(term).is_none()) {
            return m.on_behalf_of("current_char_conversion", 2, |m| Err(m.type_error("character", bad)));
        }
        let syntax = &m.flags.syntax;
        let conversions = match m.character_of(from) {
            Some(from) => vec![(from, syntax.converted(from))],
            None => syntax.conversions.clone(),
        };
        let mut terms = Vec::new();
        for (from, to) in conversions {
            let pair = [from, to].map(|character| m.program.atoms.character(character).into());
            terms.push(m.heap.compound(atom!("-"), &pair));
        }
        let list = m.heap.list(&terms);
        Ok(m.unify(pairs, list))
    }
}

impl Machine {
    /// The module that an operator or a flag is meant for, and its name. That is the module being
    /// loaded into, unless the name has another in front.
    pub(crate) fn syntax_module(&mut self, name: Term) -> Result<(Atom, Term)> {
        self.database.qualified_name(self.loader.source_module(), name)
    }

}

