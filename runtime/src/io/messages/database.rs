//! The causes of `database_error/1`, in words.

/// `cause` has spaces for its underscores.
pub(crate) fn describe_cause(cause: &str) -> String {
    let sentence = match cause {
        "locked" => "the database is locked",
        "damaged" => "the database is damaged",
        "format" => "the database is in a format that this plc cannot read",
        "read only" => "the database is read-only",
        "io" => "could not read or write the database",
        "temporary file" => "could not sort the rows in a temporary file",
        "indexes" => "the index string does not match",
        "transaction" => "not possible in this transaction",
        "closed" => "the relation is no longer there",
        "full" => "the database is full",
        "unavailable" => "relations on disk are not available",
        _ => return format!("database error: {cause}"),
    };
    sentence.into()
}
