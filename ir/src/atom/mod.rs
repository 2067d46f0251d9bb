//! Atoms: indexes into a table of names that each engine owns.

mod frozen;
mod known;
mod table;

pub use frozen::{AtomSections, FrozenAtoms};
pub use table::{AtomMarks, AtomTable};

/// The atom with a name known to Rust code: one ASCII character, or an entry of `known.rs`.
#[macro_export]
macro_rules! atom {
    ($name:literal) => {
        const { $crate::Atom::known($name) }
    };
}

/// The functor with a known name. Bind it to a `const` to use it as a pattern.
#[macro_export]
macro_rules! functor {
    ($name:literal, $arity:literal) => {
        const { $crate::Functor::new($crate::Atom::known($name), $arity) }
    };
}

/// The first atoms are the ASCII characters, by code; the known names follow.
const CHARACTER_ATOMS: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
#[repr(transparent)]
pub struct Atom(u32);

impl Atom {
    /// How many atoms have the same index in every table.
    pub const KNOWN_COUNT: usize = CHARACTER_ATOMS + known::NAMES.len();

    #[inline(always)]
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    #[inline(always)]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// Backs [`atom!`](crate::atom!), which runs it while compiling.
    pub const fn known(name: &str) -> Atom {
        if let [code] = name.as_bytes() {
            return Atom(*code as u32);
        }
        let mut index = 0;
        while index < known::NAMES.len() {
            if same_bytes(known::NAMES[index].as_bytes(), name.as_bytes()) {
                return Atom((CHARACTER_ATOMS + index) as u32);
            }
            index += 1;
        }
        panic!("add this name to ir/src/atom/known.rs")
    }
}

const fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    if left.len() != right.len() {
        return false;
    }
    let mut index = 0;
    while index < left.len() && left[index] == right[index] {
        index += 1;
    }
    index == left.len()
}
