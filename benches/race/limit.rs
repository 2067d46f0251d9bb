//! The programs of `benches/programs/limit` in plain Rust: the same algorithms, on machine integers,
//! with lists as cons cells in an arena that is cut back once they are dead.

use std::hint::black_box;

use crate::Result;

pub(crate) fn answer(name: &str) -> Result<i64> {
    let mut arena = Arena(vec![Cons { head: 0, tail: NIL }]);
    Ok(match name {
        "nrev" => {
            let list = arena.list(1..=black_box(30));
            (0..200_000).map(|_| arena.first_of(|arena| arena.nrev(black_box(list)))).sum()
        }
        "tak" => (0..500).map(|_| tak(black_box(18), black_box(12), black_box(6))).sum(),
        "qsort" => (1..=2000).map(|seed| arena.first_of(|arena| arena.sorted_numbers(seed))).sum(),
        "queens" => {
            let rows = arena.list(1..=black_box(12));
            arena.place(rows, NIL)
        }
        _ => return Err(format!("there is no Rust version of {name}").into()),
    })
}

fn tak(x: i64, y: i64, z: i64) -> i64 {
    if x <= y { z } else { tak(tak(x - 1, y, z), tak(y - 1, z, x), tak(z - 1, x, y)) }
}

/// The index of a cell.
type List = usize;

/// Cell zero stands for the empty list, and is never written after it is made.
const NIL: List = 0;

#[derive(Clone, Copy)]
struct Cons {
    head: i64,
    tail: List,
}

struct Arena(Vec<Cons>);

impl Arena {
    fn cons(&mut self, head: i64, tail: List) -> List {
        self.0.push(Cons { head, tail });
        self.0.len() - 1
    }

    fn list(&mut self, items: impl Iterator<Item = i64>) -> List {
        let first = self.0.len();
        self.0.extend(items.zip(first + 1..).map(|(head, tail)| Cons { head, tail }));
        self.close(first, NIL)
    }

    /// Ends with `tail` the run of cells from `first` on, each of which points to the next.
    fn close(&mut self, first: List, tail: List) -> List {
        match self.0[first..].last_mut() {
            Some(last) => {
                last.tail = tail;
                first
            }
            None => tail,
        }
    }

    /// The first element of the list that `build` makes, whose cells are then given back.
    fn first_of(&mut self, build: impl FnOnce(&mut Self) -> List) -> i64 {
        let mark = self.0.len();
        let list = build(self);
        let first = self.0[list].head;
        self.0.truncate(mark);
        first
    }

    /// A copy of `list` as far as the cell `end`, followed by `back`.
    fn splice(&mut self, mut list: List, end: List, back: List) -> List {
        let first = self.0.len();
        while list != end {
            let Cons { head, tail } = self.0[list];
            self.cons(head, self.0.len() + 1);
            list = tail;
        }
        self.close(first, back)
    }

    fn nrev(&mut self, list: List) -> List {
        if list == NIL {
            return NIL;
        }
        let Cons { head, tail } = self.0[list];
        let front = self.nrev(tail);
        let back = self.cons(head, NIL);
        self.splice(front, NIL, back)
    }

    fn sorted_numbers(&mut self, mut seed: i64) -> List {
        let list = self.list((0..1000).map(|_| {
            seed = (seed * 75 + 74) % 65537;
            seed
        }));
        self.qsort(list, NIL)
    }

    fn qsort(&mut self, list: List, rest: List) -> List {
        if list == NIL {
            return rest;
        }
        let Cons { head: pivot, tail } = self.0[list];
        let [small, large] = self.split(tail, pivot);
        let large = self.qsort(large, rest);
        let rest = self.cons(pivot, large);
        self.qsort(small, rest)
    }

    fn split(&mut self, mut list: List, pivot: i64) -> [List; 2] {
        let starts = [self.cons(0, NIL), self.cons(0, NIL)];
        let [mut small, mut large] = starts;
        while list != NIL {
            let Cons { head, tail } = self.0[list];
            let cell = self.cons(head, NIL);
            let last = if head <= pivot { &mut small } else { &mut large };
            self.0[*last].tail = cell;
            *last = cell;
            list = tail;
        }
        starts.map(|start| self.0[start].tail)
    }

    fn place(&mut self, rows: List, placed: List) -> i64 {
        let mut solutions = i64::from(rows == NIL);
        let mut choice = rows;
        while choice != NIL {
            let Cons { head: queen, tail } = self.0[choice];
            let mark = self.0.len();
            let free = self.splice(rows, choice, tail);
            if self.is_safe(placed, queen) {
                let placed = self.cons(queen, placed);
                solutions += self.place(free, placed);
            }
            self.0.truncate(mark);
            choice = tail;
        }
        solutions
    }

    fn is_safe(&self, mut placed: List, queen: i64) -> bool {
        let mut distance = 1;
        while placed != NIL {
            let Cons { head: other, tail } = self.0[placed];
            if queen == other + distance || queen == other - distance {
                return false;
            }
            distance += 1;
            placed = tail;
        }
        true
    }
}
