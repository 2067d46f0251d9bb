//! Translation of grammar rules into clauses.

use plc_ir::{Atom, Compound, Heap, Term, View, atom};

#[derive(Clone, Copy, Debug)]
pub enum DcgError {
    /// A variable stands for a head, or for the tail of a list of terminals.
    Unbound,
    NotCallable(Term),
    NotList(Term),
}

/// The clause for `head --> body`. The head may carry a module and a pushback list.
pub fn translate_rule(head: Term, body: Term, heap: &mut Heap) -> Result<Term, DcgError> {
    let (start, end) = (heap.var(), heap.var());
    if let Some([head, pushback]) = head.args_of(atom!(",")) {
        let middle = heap.var();
        let head = non_terminal(head, start, end, heap)?;
        let body = translate_body(body, start, middle, heap)?;
        let pushback = if pushback.is_var() || pushback.as_callable().is_some() {
            translate_body(pushback, end, middle, heap)?
        } else {
            match_terminals(pushback, end, middle, heap)?
        };
        let body = heap.compound(atom!(","), &[body, pushback]);
        return Ok(heap.compound(atom!(":-"), &[head, body]));
    }
    // Leading terminals go into the head, where indexing sees them.
    if is_terminals(body) {
        let input = terminals(body, end, heap)?;
        return non_terminal(head, input, end, heap);
    }
    let (input, body) = match body.args_of(atom!(",")) {
        Some([first, rest]) if is_terminals(first) => (terminals(first, start, heap)?, rest),
        _ => (start, body),
    };
    let head = non_terminal(head, input, end, heap)?;
    let body = translate_body(body, start, end, heap)?;
    Ok(heap.compound(atom!(":-"), &[head, body]))
}

enum Task {
    /// A body, with the lists before and after it.
    Translate(Term, Term, Term),
    Ready(Term),
    /// Joins this many finished goals under a name.
    Join(Atom, usize),
}

/// The goal that is true when `body` describes the difference between `start` and `end`.
pub fn translate_body(body: Term, start: Term, end: Term, heap: &mut Heap) -> Result<Term, DcgError> {
    let mut tasks = vec![Task::Translate(body, start, end)];
    let mut goals = Vec::new();
    while let Some(task) = tasks.pop() {
        match task {
            Task::Translate(body, start, end) => split(body, start, end, heap, &mut tasks)?,
            Task::Ready(goal) => goals.push(goal),
            Task::Join(name, count) => {
                let first = goals.len() - count;
                let goal = heap.compound(name, &goals[first..]);
                goals.truncate(first);
                goals.push(goal);
            }
        }
    }
    Ok(goals[0])
}

/// Pushes the tasks for one construct, the last first.
fn split(body: Term, start: Term, end: Term, heap: &mut Heap, tasks: &mut Vec<Task>) -> Result<(), DcgError> {
    use Task::{Join, Ready, Translate};
    const COMMA: Atom = atom!(",");
    const IF: Atom = atom!("->");
    const SOFT_IF: Atom = atom!("*->");
    const OR: Atom = atom!(";");
    const BAR: Atom = atom!("|");
    const NOT: Atom = atom!("\\+");
    const BRACES: Atom = atom!("{}");
    const CUT: Atom = atom!("!");
    const COLON: Atom = atom!(":");

    if body.is_var() {
        tasks.push(Ready(heap.compound(atom!("phrase"), &[body, start, end])));
        return Ok(());
    }
    if is_terminals(body) {
        tasks.push(Ready(match_terminals(body, start, end, heap)?));
        return Ok(());
    }
    let goal = body.as_callable().ok_or(DcgError::NotCallable(body))?;
    // Every construct takes heap space, so that a cyclic body ends when the heap is full.
    let (middle, same) = (heap.var(), |heap: &mut Heap| Ready(heap.compound(atom!("="), &[start, end])));
    match (goal.name(), goal.arity()) {
        (name @ (COMMA | IF | SOFT_IF), 2) => {
            tasks.extend([
                Join(name, 2),
                Translate(goal.arg(1), middle, end),
                Translate(goal.arg(0), start, middle),
            ]);
        }
        (OR | BAR, 2) => {
            tasks.extend([
                Join(OR, 2),
                Translate(goal.arg(1), start, end),
                Translate(goal.arg(0), start, end),
            ]);
        }
        (NOT, 1) => {
            tasks.extend([Join(COMMA, 2), same(heap), Join(NOT, 1), Translate(goal.arg(0), start, middle)])
        }
        (BRACES, 1) => tasks.extend([Join(COMMA, 2), same(heap), Ready(goal.arg(0))]),
        (BRACES, 0) => tasks.push(same(heap)),
        (CUT, 0) => tasks.extend([Join(COMMA, 2), same(heap), Ready(body)]),
        (COLON, 2) => tasks.extend([Join(COLON, 2), Translate(goal.arg(1), start, end), Ready(goal.arg(0))]),
        _ => tasks.push(Ready(extend(goal, start, end, heap))),
    }
    Ok(())
}

fn non_terminal(head: Term, start: Term, end: Term, heap: &mut Heap) -> Result<Term, DcgError> {
    let (module, name) = head.args_of(atom!(":")).map_or((None, head), |[module, name]| (Some(module), name));
    let goal = match name.as_callable() {
        Some(goal) if !is_terminals(name) => extend(goal, start, end, heap),
        None if name.is_var() => return Err(DcgError::Unbound),
        _ => return Err(DcgError::NotCallable(name)),
    };
    Ok(module.map_or(goal, |module| heap.compound(atom!(":"), &[module, goal])))
}

fn extend(goal: Compound, start: Term, end: Term, heap: &mut Heap) -> Term {
    let args: Vec<Term> = goal.args().chain([start, end]).collect();
    heap.compound(goal.name(), &args)
}

fn is_terminals(body: Term) -> bool {
    body.is_nil() || body.as_cons().is_some() || matches!(body.view(), View::Str(_))
}

fn match_terminals(list: Term, start: Term, end: Term, heap: &mut Heap) -> Result<Term, DcgError> {
    let input = terminals(list, end, heap)?;
    Ok(heap.compound(atom!("="), &[start, input]))
}

/// The terminals of a list or a string, followed by `end`.
fn terminals(list: Term, end: Term, heap: &mut Heap) -> Result<Term, DcgError> {
    if let View::Str(text) = list.view() {
        return Ok(heap.list_with_tail(text.as_str().chars().map(|code| Term::small(code as i64)), end));
    }
    let mut rest = list;
    let items = std::iter::from_fn(|| {
        let (item, tail) = rest.as_cons()?;
        rest = tail;
        Some(item)
    });
    let input = heap.list_with_tail(items, end);
    match rest.view() {
        _ if rest.is_nil() => Ok(input),
        View::Var(_) => Err(DcgError::Unbound),
        _ => Err(DcgError::NotList(list)),
    }
}
