//! Declaring operators, with the checks of `op/3`.

use plc_frontend::ops::{Fixity, MAX_PRIORITY, OpType};
use plc_ir::{Atom, Term, atom};

use super::Database;
use crate::core::Core;
use crate::core::error::Result;

impl Database {
    pub(crate) fn qualified_name(&mut self, module: Atom, name: Term) -> Result<(Atom, Term)> {
        match name.args_of(atom!(":")) {
            Some([qualifier, name]) if qualifier.is_var() && !self.flags.iso => Ok((module, name)),
            Some(_) if !self.flags.iso => self.strip_module(module, name),
            _ => Ok((module, name)),
        }
    }

    /// What `op/3` asks for in `module`: a module, a name, a priority and a type for each operator.
    pub(crate) fn want_operators(
        &mut self,
        module: Atom,
        arguments: [Term; 3],
    ) -> Result<Vec<(Atom, Atom, u16, OpType)>> {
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
        Ok(checked.into_iter().map(|(module, name)| (module, name, priority, kind)).collect())
    }
}

pub(crate) fn want_priority(m: &mut Core, priority: Term) -> Result<u16> {
    if !m.flags.iso {
        m.want_int(priority)?;
    }
    let value = priority.as_small().and_then(|value| u16::try_from(value).ok());
    value.filter(|&value| value <= MAX_PRIORITY).ok_or_else(|| m.domain_error("operator_priority", priority))
}

pub(crate) fn want_type(m: &mut Core, kind: Term) -> Result<OpType> {
    if !m.flags.iso {
        m.want_atom(kind)?;
    }
    m.name_of(kind).and_then(OpType::from_name).ok_or_else(|| m.domain_error("operator_specifier", kind))
}

fn check_change(m: &mut Core, module: Atom, name: Atom, priority: u16, kind: OpType) -> Result<()> {
    let ops = m.operators_of(module);
    let rival = match kind.fixity() {
        Fixity::Infix => ops.get(name, Fixity::Postfix),
        Fixity::Postfix => ops.get(name, Fixity::Infix),
        Fixity::Prefix => None,
    };
    let is_forbidden = match m.program.atoms.name(name) {
        "," => return Err(m.permission_error("modify", "operator", name.into())),
        "|" => kind.fixity() != Fixity::Infix || (1..=1000).contains(&priority),
        "[]" | "{}" => m.flags.iso,
        _ => m.flags.iso && priority > 0 && rival.is_some(),
    };
    if is_forbidden { Err(m.permission_error("create", "operator", name.into())) } else { Ok(()) }
}
