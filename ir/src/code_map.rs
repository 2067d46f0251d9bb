//! The side tables that lead from an address in native code back to the goals of the program.
//!
//! Running code never reads them. They serve the report of an error, and the profiler.

use crate::atom::Atom;
use crate::layout::{Code, Site};
use crate::program::PredId;
use crate::term::Functor;

/// Stands for an absent number in any of these tables.
pub const NONE: u32 = u32::MAX;

/// One of some goals, told from the others by its functor and its rank among those with that functor.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(C)]
pub struct Mention {
    name: u32,
    arity: u16,
    rank: u8,
    /// Zero if it is not known.
    count: u8,
}

impl Mention {
    /// No goal, but the clause as a whole.
    pub const HEAD: Mention = Mention { name: NONE, arity: 0, rank: 0, count: 0 };

    /// Some goal with this functor.
    pub fn of(functor: Functor) -> Mention {
        Mention { name: functor.name().index(), arity: functor.arity() as u16, rank: 0, count: 0 }
    }

    /// The goal that has `rank` namesakes before it, of `count` in all.
    pub fn ranked(self, rank: usize, count: usize) -> Mention {
        u8::try_from(count).map_or(self, |count| Mention { rank: rank as u8, count, ..self })
    }

    pub fn functor(self) -> Option<Functor> {
        (self.name != NONE).then(|| Functor::new(Atom::from_index(self.name), self.arity.into()))
    }

    /// What [`Mention::ranked`] was given, or zeros.
    pub fn rank(self) -> (usize, usize) {
        (self.rank.into(), self.count.into())
    }

    /// Which it is of the goals that have its functor, if they leave no doubt.
    pub fn among<T>(self, namesakes: &[T]) -> Option<&T> {
        match namesakes {
            [only] if self.count <= 1 => Some(only),
            _ => namesakes.get(usize::from(self.rank)).filter(|_| namesakes.len() == self.count.into()),
        }
    }

    fn bits(self) -> [u32; 2] {
        [self.name, u32::from(self.arity) | u32::from(self.rank) << 16 | u32::from(self.count) << 24]
    }
}

/// A position in a table of [`Place`]s.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Debug)]
#[repr(transparent)]
pub struct PlaceId(pub u32);

impl PlaceId {
    pub const NONE: PlaceId = PlaceId(NONE);

    pub fn index(self) -> Option<usize> {
        (self != PlaceId::NONE).then_some(self.0 as usize)
    }
}

/// A goal of the program.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
#[repr(C)]
pub struct Place {
    pub predicate: u32,
    /// Counted from zero, or [`NONE`] for a goal of a term that the goal `outer` calls.
    pub clause: u32,
    pub goal: Mention,
    /// The call that its clause or its term has been compiled into.
    pub outer: PlaceId,
}

/// From `offset` on, up to the next range, a function's code belongs to one place.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Range {
    pub offset: u32,
    pub mark: Mark,
}

/// A place, and whether the code there has a frame of its own on the Prolog stack.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Mark(pub u32);

impl Mark {
    pub fn new(place: PlaceId, has_frame: bool) -> Mark {
        Mark(place.0.wrapping_add(1) << 1 | u32::from(has_frame))
    }

    pub fn place(self) -> PlaceId {
        PlaceId((self.0 >> 1).wrapping_sub(1))
    }

    pub fn has_frame(self) -> bool {
        self.0 & 1 == 1
    }
}

#[repr(C)]
pub struct Function {
    pub start: Code,
    pub length: u32,
    /// [`NONE`] for a stub.
    pub version: u32,
    /// Its ranges end where those of the next function begin.
    pub first_range: u32,
    /// For a continuation, the call that returns to it.
    pub call: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Call {
    pub place: PlaceId,
    /// Both are versions, and the callee is [`NONE`] if the runtime has it.
    pub caller: u32,
    pub callee: u32,
    /// Not zero if it leaves no frame.
    pub is_last: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Version {
    pub predicate: u32,
    /// Not zero if the runtime may call it.
    pub is_entry: u32,
}

/// A record as the numbers that generated data has it in.
pub trait Record: Copy {
    fn fields(self) -> impl IntoIterator<Item = u32>;
}

impl Record for Place {
    fn fields(self) -> impl IntoIterator<Item = u32> {
        let [name, rest] = self.goal.bits();
        [self.predicate, self.clause, name, rest, self.outer.0]
    }
}

impl Record for Range {
    fn fields(self) -> impl IntoIterator<Item = u32> {
        [self.offset, self.mark.0]
    }
}

impl Record for Call {
    fn fields(self) -> impl IntoIterator<Item = u32> {
        [self.place.0, self.caller, self.callee, self.is_last]
    }
}

impl Record for Version {
    fn fields(self) -> impl IntoIterator<Item = u32> {
        [self.predicate, self.is_entry]
    }
}

#[repr(C)]
struct Table<T> {
    first: *const T,
    count: usize,
}

impl<T> Table<T> {
    fn items(&self) -> &[T] {
        // SAFETY: only generated data has a table, and the items lie in that same data.
        unsafe { std::slice::from_raw_parts(self.first, self.count) }
    }

    fn at_address(&self, address: usize) -> Option<&T> {
        let distance = address.checked_sub(self.first as usize)?;
        self.items().get(distance / size_of::<T>()).filter(|_| distance.is_multiple_of(size_of::<T>()))
    }
}

/// The tables of one object or one piece of JIT code.
#[repr(C)]
pub struct CodeMap {
    /// The words among which its continuations are.
    sites: Table<u64>,
    calls: Table<Call>,
    versions: Table<Version>,
    places: Table<Place>,
    /// In order of address.
    functions: Table<Function>,
    ranges: Table<Range>,
}

impl CodeMap {
    pub fn calls(&self) -> &[Call] {
        self.calls.items()
    }

    pub fn predicate_of(&self, version: u32) -> PredId {
        PredId(self.versions.items()[version as usize].predicate)
    }

    /// The versions that the runtime may call.
    pub fn entries(&self) -> impl Iterator<Item = u32> {
        (0..)
            .zip(self.versions.items())
            .filter(|(_, version)| version.is_entry != 0)
            .map(|(number, _)| number)
    }

    pub fn place(&self, id: PlaceId) -> Option<Place> {
        self.places.items().get(id.index()?).copied()
    }

    /// The version that has an instruction, or [`NONE`] for a stub, and the mark there.
    pub fn instruction_at(&self, address: usize) -> Option<(u32, Mark)> {
        let (functions, ranges) = (self.functions.items(), self.ranges.items());
        let index = self.function_at(address)?;
        let end = functions.get(index + 1).map_or(ranges.len(), |next| next.first_range as usize);
        let (own, offset) =
            (&ranges[functions[index].first_range as usize..end], address - functions[index].start as usize);
        let range = own[..own.partition_point(|range| range.offset as usize <= offset)].last();
        Some((functions[index].version, range.map_or(Mark::new(PlaceId::NONE, false), |range| range.mark)))
    }

    /// The call whose record has this address, or which returns to the site there. Any number is allowed.
    pub fn call_at(&self, address: usize) -> Option<Call> {
        const _: () = assert!(std::mem::offset_of!(Site, code) == 0);
        let returning = || {
            let function = self.function_at(*self.sites.at_address(address)? as usize)?;
            self.calls().get(self.functions.items()[function].call as usize)
        };
        self.calls.at_address(address).or_else(returning).copied()
    }

    fn function_at(&self, address: usize) -> Option<usize> {
        let functions = self.functions.items();
        let index =
            functions.partition_point(|function| function.start as usize <= address).checked_sub(1)?;
        (address - (functions[index].start as usize) < functions[index].length as usize).then_some(index)
    }
}
