//! What a built-in does besides binding its arguments. Each declares this beside its code.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Effect {
    /// Looks at the part of some state that the argument at this position names.
    Reads(State, usize),
    /// Changes the part of some state that the argument at this position names.
    Changes(State, usize),
    /// Changes how the source below it is read or stored.
    Steers,
    /// As a directive, it takes effect while compiling.
    Declares,
    /// Loads source code, or takes text from the source that is being loaded.
    Loads,
    /// Makes terms from text, which may be clauses or goals that are nowhere in the program.
    ReadsTerms,
    /// May give an atom that is nowhere in the program.
    MakesNames,
    /// The same, if the sink at this position is `atom(_)`.
    FillsSink(usize),
    /// May make a structure whose name is the argument at this position, or the head of the list there.
    MakesStructure(usize),
    /// May create the predicate of the clause in its first argument, and so hide one of the library.
    Defines,
    /// May change the static predicates whose indicators are its first argument.
    Redefines,
    /// May remove or bring back clauses that its arguments do not name.
    Erases,
    /// Changes the file in its first argument, unless its second is `read`.
    OpensFile,
    /// Replaces an argument of a term.
    Mutates,
    /// Tells a term from an equal one, as replacing an argument does.
    SeesIdentity,
    /// May give a variable an attribute, so that binding it wakes goals.
    Constrains,
    /// Adds the clause in its first argument.
    Asserts,
    /// Gets a goal from the user, which its caller runs.
    ReadsGoals,
    /// Looks at the newest choice point, so all of them must really exist.
    SeesChoices,
    /// Lets frames be copied into a continuation, and resumed from there.
    Suspends,
    /// Puts back a state of the machine that its clause has saved, so the frame of that clause cannot be copied.
    ClosesScope,
    /// Never returns: it raises an exception or halts.
    Leaves,
    /// Runs only after another built-in of its extension has, so reaching it does not link that extension.
    Continues,
    /// Passes the gate before it runs.
    Touches(Outside),
}

/// What a program keeps from one goal to the next, in parts that arguments name.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum State {
    /// Named by a clause or a head.
    Clauses,
    /// The same state, named by indicators.
    Predicates,
    Global,
    /// Of `flag/3`.
    Counter,
    Flag,
    Operator,
    /// Where output goes and input comes from. It has no parts.
    Streams,
    /// Of the environment.
    Variable,
    /// Named by its path.
    File,
}

/// What belongs to one run of a program, and not to its text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Outside {
    /// Which files exist, and where.
    FileNames,
    FileContents,
    Environment,
    /// Changing files, and running commands.
    Changes,
    Arguments,
    Input,
    Clock,
    Random,
    /// The state of the running engine that no snapshot carries, such as its streams and its debugger.
    Process,
}
