//! Type tests.

use super::builtins;

builtins! {
    /// (@Term) Term is an unbound variable.
    iso Det "var" fn var(_m, term) {
        Ok(term.is_var())
    }
}
