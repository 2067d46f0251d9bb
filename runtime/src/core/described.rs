//! Tables whose rows each have a line of reference.

/// Declares a table, and a second one of the comments on its rows. They are apart so that only a
/// program which can ask for help carries the text.
macro_rules! described {
    (const $table:ident: [$type:ty], $help:ident; $($(#[doc = $line:literal])+ ($($field:tt)*),)*) => {
        const $table: &[$type] = &[$(($($field)*)),*];
        const $help: &[&str] = &[$(concat!($($line),+).trim_ascii()),*];
    };
}

pub(super) use described;
