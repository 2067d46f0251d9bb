//! How the state of each layer holds that of the layer below.

use plc_ir::{Functor, Term};

use super::Core;
use super::error::{Exception, Result};
use crate::core::options::{self, Verdict};

/// A buffer larger than this is not kept for the next use.
const KEPT_BUFFER_BYTES: usize = 1 << 20;

/// The core, or a state built on it. These methods hand the caller's own layer on to a closure.
pub(crate) trait Layer: Sized {
    /// Lets several fields of the core be borrowed at once.
    fn core(&mut self) -> &mut Core;

    /// Lends `work` an empty buffer.
    #[inline]
    fn with_buffer<T>(&mut self, work: impl FnOnce(&mut Self, &mut String) -> T) -> T {
        let mut buffer = std::mem::take(&mut self.core().text_buffer);
        let result = work(self, &mut buffer);
        if buffer.capacity() <= KEPT_BUFFER_BYTES {
            buffer.clear();
            self.core().text_buffer = buffer;
        }
        result
    }

    /// Runs a primitive whose errors should name the predicate that the program called.
    #[inline]
    fn on_behalf_of<T>(
        &mut self,
        name: &str,
        arity: usize,
        primitive: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        match primitive(self) {
            Err(Exception::Error(formal)) => {
                let core = self.core();
                let culprit = Functor::new(core.program.atoms.intern(name), arity.min(Functor::MAX_ARITY));
                Err(Exception::Ball(core.error_ball(formal, Some(culprit))))
            }
            outcome => outcome,
        }
    }

    /// Calls `take` with the name and the argument of each option. A bad one is a `domain` error.
    fn for_each_option(
        &mut self,
        list: Term,
        domain: &str,
        take: impl FnMut(&mut Self, &str, Term) -> Result<Verdict>,
    ) -> Result<()> {
        options::for_each_option(self, list, domain, take)
    }

    /// Gives back the cells that `work` allocates.
    ///
    /// # Safety
    /// Nothing may refer to them afterwards: no result, no binding and no trail entry.
    #[inline]
    unsafe fn with_scratch_heap<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let top = self.core().heap.top();
        let result = work(self);
        // SAFETY: the caller vouches that the cells are dead.
        unsafe { self.core().heap.set_top(top) };
        result
    }
}

impl Layer for Core {
    #[inline(always)]
    fn core(&mut self) -> &mut Core {
        self
    }
}

/// Gives a layer the fields and methods of the one that it holds in its first field.
macro_rules! layer {
    ($upper:ident over $field:ident: $lower:ident) => {
        const _: () =
            assert!(std::mem::offset_of!($upper, $field) == 0, "native code expects the core first");

        impl std::ops::Deref for $upper {
            type Target = $lower;

            #[inline(always)]
            fn deref(&self) -> &$lower {
                &self.$field
            }
        }

        impl std::ops::DerefMut for $upper {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut $lower {
                &mut self.$field
            }
        }

        impl $crate::core::Layer for $upper {
            #[inline(always)]
            fn core(&mut self) -> &mut $crate::core::Core {
                self
            }
        }
    };
}

pub(crate) use layer;
