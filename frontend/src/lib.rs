//! From text to clauses: reading, writing, grammar rules, lowering and diagnostics.
