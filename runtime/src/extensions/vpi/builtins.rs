//! The primitives under `library/vpi.pl`.

use plc_frontend::vpi::write_term;
use plc_frontend::write::WriteOptions;
use plc_ir::{Term, atom};

use crate::core::Layer;
use crate::core::error::Result;
use crate::core::terms::{ListItems, is_acyclic};
use crate::execution::builtin::builtins;
use crate::extensions::vpi::{Evaluation, Malformed, Translator};
use crate::io::streams::Unit;
use crate::machine::Machine;

builtins! {
    /// (+Form, -Goal) Goal is the Prolog goal that a variable goal or variable predicate now stands for.
    lib Det "$vpi_goal" fn goal(m, form, goal) {
        let first = form.as_cons().map_or(form, |(first, _)| first);
        let translated = translate(m, "call", form, |translator| {
            let unbound = [first, crate::core::terms::skip_list(form).1].into_iter().find(|part| part.is_var());
            match unbound {
                Some(culprit) => Err(Malformed { expected: "callable", explanation: "", culprit }),
                None => translator.goal(form),
            }
        })?;
        Ok(m.unify(goal, translated))
    }

    /// (+Rule, -Head, -Body) Head and Body are the clause for Rule.
    lib Det "$vpi_clause" fn clause(m, rule, head, body) {
        let translated = translate(m, "assert", rule, |translator| translator.rule(rule))?;
        Ok(m.unify(head, translated.0) && m.unify(body, translated.1))
    }

    /// (+Rule, -Head, -Tail) Head is the Prolog head of Rule, and Tail the rest of it as it was written.
    lib Det "$vpi_pattern" fn pattern(m, rule, head, tail) {
        let translated = translate(m, "retract", rule, |translator| {
            let (head, tail) = translator.split_rule(rule);
            Ok((translator.head(head)?, tail))
        })?;
        Ok(m.unify(head, translated.0) && m.unify(tail, translated.1))
    }

    /// (+Function, -Outcome) Outcome is value(Value), waiting(Variable), inert, or error(Formal).
    lib Det "$vpi_evaluate" [MakesNames] fn evaluate(m, function, outcome) {
        let result = match m.vpi_evaluate(function) {
            Ok(Evaluation::Value(value)) => m.compound("value", &[value]),
            Ok(Evaluation::Waiting(variable)) => m.compound("waiting", &[variable]),
            Ok(Evaluation::Inert) => m.atom("inert"),
            Err(crate::core::error::Exception::Error(formal)) => m.heap.compound(atom!("error"), &[formal]),
            Err(other) => return Err(other),
        };
        Ok(m.unify(outcome, result))
    }

    /// (@Term, +Quoted, +Names) Writes Term in the parenthesised syntax, with the Name=Variable pairs of Names.
    lib Det "$vpi_write" fn write(m, term, quoted, names) {
        let id = m.want_output(None, Unit::Character)?;
        want_acyclic(m, "print", term)?;
        let pairs = ListItems::new(names).filter_map(|pair| pair.args_of(atom!("=")));
        let options = m.write_options(WriteOptions {
            quoted: m.boolean_of(quoted) == Some(true),
            variable_names: pairs.filter_map(|[name, variable]| Some((variable.deref(), name.as_atom()?))).collect(),
            ..WriteOptions::default()
        });
        m.with_buffer(|m, text| {
            write_term(text, term, &m.program.atoms, &options);
            m.put_text(id, text).map(|()| true)
        })
    }
}

fn want_acyclic(m: &mut Machine, caller: &str, term: Term) -> Result<()> {
    m.on_behalf_of(caller, 1, |m| {
        if is_acyclic(term) {
            m.check_unfolded_size(term)
        } else {
            Err(m.representation_error("acyclic_term"))
        }
    })
}

fn translate<T>(
    m: &mut Machine,
    caller: &str,
    form: Term,
    translation: impl FnOnce(&mut Translator) -> std::result::Result<T, Malformed>,
) -> Result<T> {
    want_acyclic(m, caller, form)?;
    m.on_behalf_of(caller, 1, |m| {
        translation(&mut Translator::new(m)).map_err(|fault| m.expected(fault.expected, fault.culprit))
    })
}
