//! Prolog flags: the ones that Rust code reads are fields, and the rest are kept by name.

use std::borrow::Cow;
use std::path::PathBuf;

use plc_frontend::syntax::{Quotes, SyntaxFlags};
use plc_ir::Functor;
use plc_ir::effects::Outside;

use crate::core::arithmetic::Direction;
use crate::core::described::described;
use crate::core::inert_flags;

/// What calling an unknown predicate does.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Unknown {
    Error,
    Fail,
    Warning,
}

impl Unknown {
    pub(crate) fn name(self) -> &'static str {
        UNKNOWN_NAMES[self as usize]
    }

    pub(crate) fn from_name(name: &str) -> Unknown {
        [Unknown::Fail, Unknown::Warning]
            .into_iter()
            .find(|known| known.name() == name)
            .unwrap_or(Unknown::Error)
    }
}

/// A value holds no atom or term, so that it needs no root and can be saved as it is.
#[derive(Clone, PartialEq, Debug)]
pub(crate) enum FlagValue {
    Atom(Cow<'static, str>),
    Integer(i64),
    Float(f64),
    Atoms(Vec<String>),
    /// Any other term, in canonical syntax.
    Term(String),
}

impl FlagValue {
    pub(crate) fn bytes(&self) -> usize {
        match self {
            FlagValue::Atom(text) => text.len(),
            FlagValue::Term(text) => text.len(),
            FlagValue::Atoms(texts) => texts.iter().map(|text| size_of::<String>() + text.len()).sum(),
            FlagValue::Integer(_) | FlagValue::Float(_) => 0,
        }
    }
}

/// The values that a program may give a flag.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Domain {
    ReadOnly,
    OneOf(&'static [&'static str]),
    Atom,
    Integer,
    Float,
    Term,
}

impl Domain {
    pub(crate) const BOOLEAN: Domain = Domain::OneOf(&["true", "false"]);

    pub(crate) fn admits(self, value: &FlagValue) -> bool {
        match (self, value) {
            (Domain::OneOf(names), FlagValue::Atom(name)) => names.contains(&&**name),
            (Domain::Atom, FlagValue::Atom(_))
            | (Domain::Integer, FlagValue::Integer(_))
            | (Domain::Float, FlagValue::Float(_))
            | (Domain::Term, _) => true,
            _ => false,
        }
    }
}

const fn named(name: &'static str) -> FlagValue {
    FlagValue::Atom(Cow::Borrowed(name))
}

const ROUNDING: &str = "float_rounding";
const PRINT_OPTIONS: &str = "print_write_options";
const ANSWER_OPTIONS: &str = "answer_write_options";
pub(crate) const TEMPORARY_FOLDER: &str = "tmp_dir";

/// The flags that native code does not look at, each with the value that it takes for granted.
pub(crate) const ASSUMED: [(&str, &str); 3] =
    [(ROUNDING, "to_nearest"), ("float_underflow", "ignore"), ("occurs_check", "false")];

/// What a unification does that would make a cyclic term.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum OccursCheck {
    Off,
    Fails,
    Raises,
}

/// Which results of arithmetic on floats are values, and not errors.
#[derive(Clone, Copy, Default)]
pub(crate) struct FloatFlags {
    pub allows_overflow: bool,
    pub allows_zero_divisor: bool,
    pub allows_undefined: bool,
    pub refuses_underflow: bool,
}

const QUOTES: Domain = Domain::OneOf(&["codes", "chars", "atom", "string"]);
const SWITCH: Domain = Domain::OneOf(&["on", "off", "true", "false"]);
const UNKNOWN_NAMES: &[&str] = &["error", "fail", "warning"];

// Each predefined flag, with its first value unless a field holds it.
described! {
    const PREDEFINED: [(&str, Domain, Option<FlagValue>)], PREDEFINED_HELP;

    /// Is false: integers have any size.
    ("bounded", Domain::ReadOnly, Some(named("false"))),
    /// The greatest integer of 64 bits. Larger ones work too.
    ("max_integer", Domain::ReadOnly, Some(FlagValue::Integer(i64::MAX))),
    /// The least integer of 64 bits.
    ("min_integer", Domain::ReadOnly, Some(FlagValue::Integer(i64::MIN))),
    /// Is toward_zero: how // rounds.
    ("integer_rounding_function", Domain::ReadOnly, Some(named("toward_zero"))),
    /// Whether reading applies char_conversion/2.
    ("char_conversion", SWITCH, None),
    /// Whether the debugger is on. Setting it does not start the debugger; debug/0 does.
    ("debug", SWITCH, None),
    /// The most arguments of a term: unbounded, or a number with the flag iso.
    ("max_arity", Domain::ReadOnly, None),
    /// What a call of an undefined predicate does.
    ("unknown", Domain::OneOf(UNKNOWN_NAMES), None),
    /// What "text" is read as.
    ("double_quotes", QUOTES, None),
    /// What text in back quotes is read as.
    ("back_quotes", QUOTES, None),
    /// Whether a backslash in quotes starts an escape.
    ("character_escapes", Domain::BOOLEAN, None),
    /// Whether arithmetic and built-ins keep strictly to the standard. --iso sets it, and the syntax too.
    ("iso", Domain::BOOLEAN, None),
    /// Whether dividing integers gives a rational in place of a float.
    ("prefer_rationals", Domain::BOOLEAN, None),
    /// How arithmetic rounds floats. A program that changes it is interpreted.
    (ROUNDING, Domain::OneOf(Direction::NAMES), Some(named("to_nearest"))),
    /// Whether a Rust host has denied the program files, the shell and the environment.
    ("sandboxed", Domain::ReadOnly, None),
    /// The memory limit, in bytes.
    ("stack_limit", Domain::Integer, None),
    /// The program's arguments, as a list of atoms.
    ("argv", Domain::Term, None),
    /// The program's name, then its arguments.
    ("os_argv", Domain::ReadOnly, None),
    /// The full name of the running file, or in a sandbox ''.
    ("executable", Domain::ReadOnly, None),
    /// The number of this process.
    ("pid", Domain::ReadOnly, None),
    /// The number of processors that the process may use.
    ("cpu_count", Domain::ReadOnly, None),
    /// The most arguments of a predicate.
    ("max_procedure_arity", Domain::ReadOnly, Some(FlagValue::Integer(plc_ir::layout::MAX_ARGS as i64))),
    /// The greatest integer that takes no room on the heap.
    ("max_tagged_integer", Domain::ReadOnly, Some(FlagValue::Integer(plc_ir::term::MAX_SMALL_INT))),
    /// The least integer that takes no room on the heap.
    ("min_tagged_integer", Domain::ReadOnly, Some(FlagValue::Integer(plc_ir::term::MIN_SMALL_INT))),
    /// The greatest character code.
    ("max_char_code", Domain::ReadOnly, Some(FlagValue::Integer(char::MAX as i64))),
    /// The width of an address.
    ("address_bits", Domain::ReadOnly, Some(FlagValue::Integer(usize::BITS as i64))),
    /// The greatest finite float.
    ("float_max", Domain::ReadOnly, Some(FlagValue::Float(f64::MAX))),
    /// The least positive normal float.
    ("float_min", Domain::ReadOnly, Some(FlagValue::Float(f64::MIN_POSITIVE))),
    /// Is swi, or plc under --iso. Asked whether it is plc, it always is.
    ("dialect", Domain::ReadOnly, None),
    /// The dialect that sources are written for.
    ("emulated_dialect", Domain::OneOf(&["swi"]), Some(named("swi"))),
    /// The version of that dialect, as 10000 * Major + 100 * Minor + Patch.
    ("version", Domain::ReadOnly, None),
    /// The same, as Dialect(Major, Minor, Patch, []).
    ("version_data", Domain::ReadOnly, None),
    /// plc's own version, as a number like that of the flag version.
    ("plc_version", Domain::ReadOnly, None),
    /// The kind of processor, such as x86_64.
    ("arch", Domain::ReadOnly, Some(named(std::env::consts::ARCH))),
    /// Is true.
    ("unix", Domain::ReadOnly, Some(named("true"))),
    /// Is false: a program cannot start threads.
    ("threads", Domain::ReadOnly, Some(named("false"))),
    /// The encoding of a text file that is opened without one.
    ("encoding", Domain::OneOf(&["utf8", "text", "iso_latin_1", "ascii", "octet"]), Some(named("utf8"))),
    /// Whether $NAME and a leading ~ are expanded in the names of files.
    ("file_name_variables", Domain::BOOLEAN, Some(named("false"))),
    /// With silent, print_message/2 drops informational messages.
    ("verbose", Domain::OneOf(&["normal", "silent"]), Some(named("normal"))),
    /// Whether ansi_format/3 may use colour on a terminal.
    ("color_term", Domain::BOOLEAN, Some(named("true"))),
    /// Whether a unification that would make a cyclic term fails or is an error. A program that turns it on is interpreted.
    ("occurs_check", Domain::OneOf(&["false", "true", "error"]), Some(named("false"))),
    /// What a float that is too large gives.
    ("float_overflow", Domain::OneOf(&["error", "infinity"]), Some(named("error"))),
    /// What a division by zero with / gives.
    ("float_zero_div", Domain::OneOf(&["error", "infinity"]), Some(named("error"))),
    /// What an operation on floats with no defined value gives.
    ("float_undefined", Domain::OneOf(&["error", "nan"]), Some(named("error"))),
    /// What a subnormal float gives. A program that changes it is interpreted.
    ("float_underflow", Domain::OneOf(&["error", "ignore"]), Some(named("ignore"))),
    /// What follows when a goal goes against det/1, $/0 or $/1.
    ("determinism_error", Domain::OneOf(&["error", "warning", "silent"]), Some(named("error"))),
    /// The options of write_term/2 that print/1 and ~p use.
    (PRINT_OPTIONS, Domain::Term, None),
    /// The options of write_term/2 for the answers of the top level.
    (ANSWER_OPTIONS, Domain::Term, None),
    /// The folder in which tmp_file/2 makes its own. At first it is that of TMPDIR, or /tmp.
    (TEMPORARY_FOLDER, Domain::Atom, None),
    // Only the values that describe what plc does are accepted.
    /// Has no effect.
    ("character_escapes_unicode", Domain::OneOf(&["true"]), Some(named("true"))),
    /// A rational is read and written as 1r3, or with `natural` as 1/3.
    ("rational_syntax", Domain::OneOf(&["compatibility", "natural"]), Some(named("compatibility"))),
    /// A name that starts with a capital is a variable.
    ("var_prefix", Domain::OneOf(&["false"]), Some(named("false"))),
    /// Whether Name(a) is read as 'Name'(a).
    ("allow_variable_name_as_functor", Domain::BOOLEAN, Some(named("false"))),
    /// A dot ends a name.
    ("allow_dot_in_atom", Domain::OneOf(&["false"]), Some(named("false"))),
    /// Setting a flag that does not exist creates it.
    ("user_flags", Domain::OneOf(&["silent"]), Some(named("silent"))),
    /// Has no effect: -O sets how hard plc optimises, and assertion/1 and debug/3 always stay.
    ("optimise", Domain::BOOLEAN, Some(named("false"))),
    /// Has no effect: the collector always runs.
    ("gc", Domain::BOOLEAN, Some(named("true"))),
    /// Has no effect: a last call needs no frame.
    ("last_call_optimisation", Domain::BOOLEAN, Some(named("true"))),
    /// Has no effect: any predicate can be traced.
    ("generate_debug_info", Domain::BOOLEAN, Some(named("true"))),
    /// Has no effect: library predicates never need an import.
    ("autoload", Domain::OneOf(&["true", "false", "explicit", "user", "user_or_explicit"]), Some(named("true"))),
}

/// What the flags by which a program picks its dialect say.
pub(crate) struct Identity {
    dialect: &'static str,
    version: &'static str,
}

pub(crate) const PLC: Identity = Identity { dialect: "plc", version: env!("CARGO_PKG_VERSION") };
/// The release whose behaviour the default dialect follows.
const SWI_PROLOG: Identity = Identity { dialect: "swi", version: "9.0.4" };

impl Identity {
    pub(crate) fn flag(&self, name: &str) -> Option<FlagValue> {
        let parts = self.version.split('.').filter_map(|part| part.parse::<i64>().ok());
        match name {
            "dialect" => Some(named(self.dialect)),
            "version" => Some(FlagValue::Integer(parts.fold(0, |number, part| number * 100 + part))),
            "version_data" => {
                Some(FlagValue::Term(format!("{}({},[])", self.dialect, self.version.replace('.', ","))))
            }
            _ => None,
        }
    }
}

pub(crate) struct Flags {
    pub iso: bool,
    pub unknown: Unknown,
    pub syntax: SyntaxFlags,
    pub prefer_rationals: bool,
    pub rounding: Option<Direction>,
    pub floats: FloatFlags,
    pub occurs_check: OccursCheck,
    /// Whether the program has given `print/1` options of its own.
    pub has_print_options: bool,
    pub debug: bool,
    /// Denies the program files, the shell and the environment. Only the embedder sets it.
    pub sandboxed: bool,
    /// The program's name, then its arguments.
    pub argv: Vec<String>,
    /// The name by which the process was started, for where there is no `/proc` to ask.
    pub started_as: Option<PathBuf>,
    /// Every flag that was set or created, with its latest value.
    assigned: Vec<(String, Domain, FlagValue)>,
    /// How often that has happened.
    pub changes: u64,
}

impl Flags {
    pub(crate) fn new(iso: bool) -> Flags {
        Flags {
            iso,
            unknown: Unknown::Error,
            syntax: SyntaxFlags::new(iso),
            prefer_rationals: false,
            rounding: None,
            floats: FloatFlags::default(),
            occurs_check: OccursCheck::Off,
            has_print_options: false,
            debug: false,
            sandboxed: false,
            argv: Vec::new(),
            started_as: None,
            assigned: Vec::new(),
            changes: 0,
        }
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        let created = self.assigned.iter().map(|entry| &*entry.0).filter(|name| predefined(name).is_none());
        PREDEFINED.iter().map(|entry| entry.0).chain(created)
    }

    pub(crate) fn domain(&self, name: &str) -> Option<Domain> {
        predefined(name).map(|entry| entry.1).or_else(|| self.assignment(name).map(|entry| entry.1))
    }

    pub(crate) fn get(&self, name: &str) -> Option<FlagValue> {
        let boolean = |value: bool| named(if value { "true" } else { "false" });
        let switch =
            |value: bool| if self.iso { named(if value { "on" } else { "off" }) } else { boolean(value) };
        Some(match name {
            "iso" => boolean(self.iso),
            "unknown" => named(self.unknown.name()),
            "double_quotes" => named(self.syntax.double_quotes.name()),
            "back_quotes" => named(self.syntax.back_quotes.name()),
            "character_escapes" => boolean(self.syntax.character_escapes),
            "char_conversion" => switch(self.syntax.char_conversion),
            "debug" => switch(self.debug),
            "prefer_rationals" => boolean(self.prefer_rationals),
            "sandboxed" => boolean(self.sandboxed),
            "argv" if self.assignment(name).is_none() => {
                FlagValue::Atoms(self.argv.iter().skip(1).cloned().collect())
            }
            PRINT_OPTIONS if !self.has_print_options => {
                FlagValue::Term("[portray(true),numbervars(true),quoted(true)]".to_owned())
            }
            ANSWER_OPTIONS if self.assignment(name).is_none() => FlagValue::Term(
                "[quoted(true),portray(true),max_depth(10),spacing(next_argument)]".to_owned(),
            ),
            "os_argv" => FlagValue::Atoms(self.argv.clone()),
            "executable" => {
                let running = std::env::current_exe().ok().filter(|path| path.exists());
                let path = running.or_else(|| self.started_as.clone()).filter(|_| !self.sandboxed);
                FlagValue::Atom(path.unwrap_or_default().to_string_lossy().into_owned().into())
            }
            "pid" => FlagValue::Integer(std::process::id().into()),
            "cpu_count" => {
                FlagValue::Integer(std::thread::available_parallelism().map_or(1, |n| n.get() as i64))
            }
            "dialect" | "version" | "version_data" if self.syntax.iso => return PLC.flag(name),
            "dialect" | "version" | "version_data" => return SWI_PROLOG.flag(name),
            "max_arity" if self.iso => FlagValue::Integer(Functor::MAX_ARITY as i64),
            "max_arity" => named("unbounded"),
            "plc_version" => return PLC.flag("version"),
            _ => {
                return self
                    .assignment(name)
                    .map(|entry| entry.2.clone())
                    .or_else(|| predefined(name)?.2.clone())
                    .or_else(|| {
                        inert_flags::first_value(name)
                            .filter(|_| !self.iso)
                            .map(|text| FlagValue::Term(text.to_owned()))
                    });
            }
        })
    }

    /// About what the flags that have been set take.
    pub(crate) fn bytes(&self) -> usize {
        self.assigned
            .iter()
            .map(|(name, _, value)| size_of::<(String, Domain, FlagValue)>() + name.len() + value.bytes())
            .sum()
    }

    /// Whether one of [`ASSUMED`] has another value.
    pub(crate) fn need_interpreter(&self) -> bool {
        self.rounding.is_some() || self.floats.refuses_underflow || self.occurs_check != OccursCheck::Off
    }

    /// Whether this setting goes against [`ASSUMED`]. A value that is not known may.
    pub(crate) fn rules_out_native_code(name: &str, value: Option<&str>) -> bool {
        ASSUMED.iter().any(|&(flag, assumed)| flag == name && value != Some(assumed))
    }

    pub(crate) fn is_on(&self, name: &str) -> bool {
        self.get(name) == Some(named("true"))
    }

    /// Whether it is one of plc's own flags, and not one that a program makes.
    pub(crate) fn is_predefined(name: &str) -> bool {
        predefined(name).is_some()
    }

    /// Each of those, with what it may be set to and what it means.
    pub(crate) fn described() -> impl Iterator<Item = (&'static str, Domain, &'static str)> {
        PREDEFINED.iter().zip(PREDEFINED_HELP).map(|(flag, &help)| (flag.0, flag.1, help))
    }

    /// Whether built-ins may look at it without being asked to.
    pub(crate) fn is_pervasive(name: &str) -> bool {
        const ASIDE: &[&str] = &[
            ANSWER_OPTIONS,
            TEMPORARY_FOLDER,
            "argv",
            "autoload",
            "color_term",
            "debug",
            "gc",
            "generate_debug_info",
            "last_call_optimisation",
            "optimise",
            "stack_limit",
            "verbose",
        ];
        Flags::is_predefined(name) && !ASIDE.contains(&name)
    }

    /// Whether its value belongs to one run of a program.
    pub(crate) fn depends_on_run(name: &str) -> Option<Outside> {
        match name {
            "argv" | "os_argv" => Some(Outside::Arguments),
            TEMPORARY_FOLDER => Some(Outside::Environment),
            "executable" | "pid" | "cpu_count" | "sandboxed" | "stack_limit" => Some(Outside::Process),
            _ => None,
        }
    }

    /// Sets or creates a flag. The caller has checked `value` against the flag's domain.
    pub(crate) fn set(&mut self, name: &str, domain: Domain, value: FlagValue) {
        self.changes += 1;
        self.has_print_options |= name == PRINT_OPTIONS;
        if let FlagValue::Atom(value) = &value {
            let is_on = matches!(&**value, "true" | "on");
            match (name, Quotes::from_name(value)) {
                ("iso", _) => self.iso = is_on,
                (ROUNDING, _) => self.rounding = Direction::from_name(value),
                ("float_overflow", _) => self.floats.allows_overflow = value != "error",
                ("float_zero_div", _) => self.floats.allows_zero_divisor = value != "error",
                ("float_undefined", _) => self.floats.allows_undefined = value != "error",
                ("float_underflow", _) => self.floats.refuses_underflow = value == "error",
                ("occurs_check", _) if value == "error" => self.occurs_check = OccursCheck::Raises,
                ("occurs_check", _) if is_on => self.occurs_check = OccursCheck::Fails,
                ("occurs_check", _) => self.occurs_check = OccursCheck::Off,
                ("debug", _) => self.debug = is_on,
                ("prefer_rationals", _) => self.prefer_rationals = is_on,
                ("character_escapes", _) => self.syntax.character_escapes = is_on,
                ("allow_variable_name_as_functor", _) => self.syntax.capital_functors = is_on,
                ("rational_syntax", _) => self.syntax.natural_rationals = &**value == "natural",
                ("char_conversion", _) => self.syntax.char_conversion = is_on,
                ("double_quotes", Some(quotes)) => self.syntax.double_quotes = quotes,
                ("back_quotes", Some(quotes)) => self.syntax.back_quotes = quotes,
                ("unknown", _) => self.unknown = Unknown::from_name(value),
                _ => {}
            }
        }
        match self.assigned.iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => (entry.1, entry.2) = (domain, value),
            None => self.assigned.push((name.to_owned(), domain, value)),
        }
    }

    /// The present value of every flag that was set or created, for [`restore`](Self::restore).
    pub(crate) fn settings(&self) -> Vec<(String, FlagValue)> {
        self.assigned.iter().filter_map(|(name, ..)| Some((name.clone(), self.get(name)?))).collect()
    }

    pub(crate) fn restore(&mut self, name: &str, value: FlagValue) {
        self.set(name, self.domain(name).unwrap_or(Domain::Term), value);
    }

    fn assignment(&self, name: &str) -> Option<&(String, Domain, FlagValue)> {
        self.assigned.iter().find(|entry| entry.0 == name)
    }
}

fn predefined(name: &str) -> Option<&'static (&'static str, Domain, Option<FlagValue>)> {
    PREDEFINED.iter().find(|entry| entry.0 == name)
}
