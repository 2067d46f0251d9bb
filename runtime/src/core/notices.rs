//! What the lower layers tell a compiler that is running the program's code.
//!
//! They cannot stop that code themselves. The compiler reads the notices before the next call.

use plc_ir::effects::Outside;
use plc_ir::{Atom, Functor};

use super::Core;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notice {
    Touched(Outside),
    /// A built-in looked for this hook of the program's, in this module.
    SoughtHook(Atom, Functor),
    /// A built-in went by the column of a standard stream.
    ReadColumn,
}

impl Core {
    #[inline]
    pub(crate) fn notify(&mut self, notice: Notice) {
        if let Some(notices) = self.notices.as_mut().filter(|notices| !notices.contains(&notice)) {
            notices.push(notice);
        }
    }
}
