//! The back ends: native code through Cranelift, and Forth source.
