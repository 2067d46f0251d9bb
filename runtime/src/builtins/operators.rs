//! The operator table and the character conversions.

use plc_frontend::ops::{Fixity, MAX_PRIORITY, OpType};
use plc_ir::{Atom, Term, atom};

use super::builtins;
use crate::error::Result;
use crate::machine::Machine;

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
            let pair = [from, to].map(|character| m.atoms.character(character).into());
            terms.push(m.heap.compound(atom!("-"), &pair));
        }
        let list = m.heap.list(&terms);
        Ok(m.unify(pairs, list))
    }
}

impl Machine {
    /// The module that an operator or a flag is meant for, and its name. That is the module being
    /// loaded into, unless the name has another in front.
    pub fn syntax_module(&mut self, name: Term) -> Result<(Atom, Term)> {
        self.qualified_name(self.loader.source_module(), name)
    }

    fn qualified_name(&mut self, module: Atom, name: Term) -> Result<(Atom, Term)> {
        match name.args_of(atom!(":")) {
            Some([qualifier, name]) if qualifier.is_var() && !self.flags.iso => Ok((module, name)),
            Some(_) if !self.flags.iso => self.strip_module(module, name),
            _ => Ok((module, name)),
        }
    }

    /// Carries out `op/3` in `module`.
    pub fn declare_operators(&mut self, module: Atom, arguments: [Term; 3]) -> Result<()> {
        let [priority, kind, names] = arguments.map(Term::deref);
        let (module, names) = self.qualified_name(module, names)?;
        let is_list = if names.is_nil() { !self.flags.iso } else { names.as_atom().is_none() };
        let names = if is_list { self.want_list(names)? } else { vec![names] };
        self.want_int(priority)?;
        self.want_atom(kind)?;
        let mut checked = Vec::new();
        for name in names {
            let (module, name) = self.qualified_name(module, name)?;
            checked.push((module, self.want_atom(name)?));
        }
        let (priority, kind) = (want_priority(self, priority)?, want_type(self, kind)?);
        checked.iter().try_for_each(|&(module, name)| check_change(self, module, name, priority, kind))?;
        checked.into_iter().for_each(|(module, name)| self.set_operator(module, name, priority, kind));
        Ok(())
    }
}

fn want_priority(m: &mut Machine, priority: Term) -> Result<u16> {
    if !m.flags.iso {
        m.want_int(priority)?;
    }
    let value = priority.as_small().and_then(|value| u16::try_from(value).ok());
    value.filter(|&value| value <= MAX_PRIORITY).ok_or_else(|| m.domain_error("operator_priority", priority))
}

fn want_type(m: &mut Machine, kind: Term) -> Result<OpType> {
    if !m.flags.iso {
        m.want_atom(kind)?;
    }
    m.name_of(kind).and_then(OpType::from_name).ok_or_else(|| m.domain_error("operator_specifier", kind))
}

fn check_change(m: &mut Machine, module: Atom, name: Atom, priority: u16, kind: OpType) -> Result<()> {
    let ops = m.operators_of(module);
    let rival = match kind.fixity() {
        Fixity::Infix => ops.get(name, Fixity::Postfix),
        Fixity::Postfix => ops.get(name, Fixity::Infix),
        Fixity::Prefix => None,
    };
    let is_forbidden = match m.atoms.name(name) {
        "," => return Err(m.permission_error("modify", "operator", name.into())),
        "|" => kind.fixity() != Fixity::Infix || (1..=1000).contains(&priority),
        "[]" | "{}" => m.flags.iso,
        _ => priority > 0 && rival.is_some(),
    };
    if is_forbidden { Err(m.permission_error("create", "operator", name.into())) } else { Ok(()) }
}
