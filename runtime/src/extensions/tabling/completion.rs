//! Completing a component: deciding the answers that rest on delayed literals, and tidying its tables.

use super::answers::{Answers, Truth};
use super::delays::{Condition, Literal, condition_words};
use super::schedule::Incomplete;
use super::wellfounded::Program;
use super::{Status, TableId, Tables};

/// What a literal comes to within the component.
enum Value {
    Known(Truth),
    /// An atom of the residual program, and whether it is positive.
    Open(usize, bool),
}

/// The atoms of the residual program. A table with conditions has one for each of its answers, after
/// one for having any answer.
struct Atoms {
    leader: usize,
    /// By position from the leader on.
    firsts: Vec<Option<usize>>,
}

fn has_conditions(answers: &Answers) -> bool {
    answers.doubts.as_ref().is_some_and(|doubts| !doubts.conditions.is_empty())
}

impl Tables {
    /// Gives each answer of the tables from `leader` on its well-founded value. The error is a table with
    /// modes that has given up other answers for one that is false.
    #[inline]
    pub(super) fn decide_answers(&mut self, leader: usize) -> Result<(), TableId> {
        let component = &self.evaluation.stack[leader..];
        let is_settled = component.iter().all(|member| !has_conditions(&self.tables[member.id].answers));
        if is_settled { Ok(()) } else { self.solve_residual_program(leader) }
    }

    #[cold]
    fn solve_residual_program(&mut self, leader: usize) -> Result<(), TableId> {
        let (mut members, mut firsts, mut count) = (Vec::new(), Vec::new(), 0);
        for member in &self.evaluation.stack[leader..] {
            let answers = &self.tables[member.id].answers;
            firsts.push(has_conditions(answers).then_some(count));
            if has_conditions(answers) {
                members.push((member.id, count));
                count += 1 + answers.rows.len();
            }
        }
        let (atoms, mut program) = (Atoms { leader, firsts }, Program::new(count));
        members.iter().for_each(|&(id, first)| self.add_rules(&mut program, &atoms, id, first));
        let truths = program.solve();
        for &(id, first) in &members {
            let table = &mut self.tables[id];
            for number in 0..table.answers.rows.len() {
                table.answers.mark_mut(number).truth = truths[first + 1 + number];
            }
            table.truth = truths[first];
        }
        members.iter().for_each(|&(id, _)| self.simplify_conditions(&atoms, id));
        let is_misled = |member: &&Incomplete| {
            member.best.as_ref().is_some_and(|best| best.is_misled(&self.tables[member.id].answers))
        };
        self.evaluation.stack[leader..].iter().find(is_misled).map_or(Ok(()), |member| Err(member.id))
    }

    fn add_rules(&self, program: &mut Program, atoms: &Atoms, id: TableId, first: usize) {
        let (answers, mut body) = (&self.tables[id].answers, Vec::new());
        for number in 0..answers.rows.len() {
            let atom = first + 1 + number;
            program.add_rule(first, &[Some((atom, true))]);
            if answers.mark(number).truth == Truth::True {
                program.add_rule(atom, &[]);
                continue;
            }
            for condition in answers.conditions(number) {
                body.clear();
                let may_hold = condition.iter().all(|&literal| {
                    match self.value(atoms, literal) {
                        Value::Known(Truth::False) => return false,
                        Value::Known(Truth::True) => {}
                        Value::Known(Truth::Undefined) => body.push(None),
                        Value::Open(atom, is_positive) => body.push(Some((atom, is_positive))),
                    }
                    true
                });
                if may_hold {
                    program.add_rule(atom, &body);
                }
            }
        }
    }

    fn value(&self, atoms: &Atoms, literal: Literal) -> Value {
        let (Literal::Answer(handle, _) | Literal::Absence(handle)) = literal;
        let Some(table) = self.table_of(handle) else { return Value::Known(Truth::Undefined) };
        let (truth, offset) = match literal {
            Literal::Answer(_, number) if number as usize >= table.answers.rows.len() => (Truth::False, 0),
            Literal::Answer(_, number) => (table.answers.mark(number as usize).truth, 1 + number as usize),
            Literal::Absence(_) => ([Truth::True, Truth::Undefined, Truth::False][table.truth as usize], 0),
        };
        let first = match table.status {
            Status::Incomplete(position) if truth == Truth::Undefined => {
                (position as usize).checked_sub(atoms.leader).and_then(|index| atoms.firsts[index])
            }
            _ => None,
        };
        first.map_or(Value::Known(truth), |first| Value::Open(first + offset, offset > 0))
    }

    /// Keeps what explains the answers that are still undefined.
    fn simplify_conditions(&mut self, atoms: &Atoms, id: TableId) {
        let Some(doubts) = &mut self.tables[id].answers.doubts else { return };
        let mut conditions = std::mem::take(&mut doubts.conditions);
        self.words -= doubts.condition_words;
        let is = |literal, truth| matches!(self.value(atoms, literal), Value::Known(known) if known == truth);
        conditions.retain(|&number, ways| {
            ways.retain(|way| !way.iter().any(|&literal| is(literal, Truth::False)));
            let open =
                |way: &Condition| way.iter().copied().filter(|&literal| !is(literal, Truth::True)).collect();
            *ways = ways.iter().map(open).collect();
            ways.dedup();
            self.tables[id].answers.mark(number).truth == Truth::Undefined
        });
        let doubts = self.tables[id].answers.doubts.get_or_insert_default();
        doubts.condition_words = conditions.values().flatten().map(condition_words).sum();
        doubts.conditions = conditions;
        self.words += doubts.condition_words;
    }

    /// Makes a table complete, once its answers are decided. No condition names a true answer any more.
    #[inline]
    pub(super) fn complete(&mut self, member: Incomplete) {
        let table = &mut self.tables[member.id];
        table.status = Status::Complete;
        if table.answers.doubts.is_some() && !has_conditions(&table.answers) {
            let all = std::mem::take(&mut table.answers);
            let order =
                member.best.as_ref().map_or_else(|| all.standing().collect(), |best| best.numbers().to_vec());
            let standing = order.into_iter().filter(|&number| all.truth(number) == Truth::True);
            standing.for_each(|number| table.answers.rows.push(all.rows.get(number)));
            self.words = self.words + table.answers.words() - all.words();
        }
        if let Some(tracking) = member.tracking {
            self.compare_with_earlier(member.id, *tracking);
        }
    }
}
