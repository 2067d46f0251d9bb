//! Terms as Rust values.

use serde::{Deserialize, Serialize};

/// The names by which the converters know these two types among all others.
pub(super) const VALUE_NAME: &str = "plc::Value";
pub(super) const OUT_NAME: &str = "plc::Out";

/// Any Prolog term, for when no more exact Rust type fits.
///
/// ```
/// use plc_runtime::{Out, Program, Value};
///
/// let mut engine = Program::empty().engine()?;
/// let sum = Value::Compound("+".into(), vec![Value::Int(1), Value::Float(0.5)]);
/// assert_eq!(engine.once("is", (Out, sum))?, Some(Value::Float(1.5)));
/// # Ok::<(), plc_runtime::Error>(())
/// ```
#[derive(Clone, PartialEq, Debug, Serialize, Deserialize)]
#[serde(rename = "plc::Value")]
#[non_exhaustive]
pub enum Value {
    /// A variable. Within one call or one answer, equal numbers are the same variable.
    Var(usize),
    /// An integer that fits 64 bits.
    Int(i64),
    /// Any other integer, in decimal digits.
    BigInt(String),
    /// A rational number that is not whole, as `"1/3"`.
    Rational(String),
    /// A float.
    Float(f64),
    /// An atom other than `[]`.
    Atom(String),
    /// A string.
    String(String),
    /// A list that ends in `[]`.
    List(Vec<Value>),
    /// Any other compound term: its name and its arguments.
    Compound(String, Vec<Value>),
}

/// Marks an argument, or a part of one, that a query is to find.
///
/// ```
/// use plc_runtime::{Out, Program};
///
/// let mut engine = Program::empty().engine()?;
/// let halves: Option<(Vec<i32>, i32)> = engine.once("append", (Out, [Out], [1, 2, 3]))?;
/// assert_eq!(halves, Some((vec![1, 2], 3)));
/// # Ok::<(), plc_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename = "plc::Out")]
pub struct Out;

/// The arguments of a goal: `()`, a tuple of up to twelve values, or a vector of them.
///
/// ```
/// use plc_runtime::{Program, Value};
///
/// let mut engine = Program::empty().engine()?;
/// assert!(engine.holds("true", ())?);
/// assert!(engine.holds("atom", ("one argument needs its comma",))?);
/// assert!(engine.holds("<", vec![Value::Int(1), Value::Float(1.5)])?);
/// # Ok::<(), plc_runtime::Error>(())
/// ```
pub trait Arguments: Serialize + sealed::Sealed {}

mod sealed {
    pub trait Sealed {}
}

impl<T: Serialize> sealed::Sealed for Vec<T> {}
impl<T: Serialize> Arguments for Vec<T> {}

macro_rules! tuples {
    ($($first:ident $($rest:ident)*)?) => {
        impl<$($first: Serialize, $($rest: Serialize),*)?> sealed::Sealed for ($($first, $($rest),*)?) {}
        impl<$($first: Serialize, $($rest: Serialize),*)?> Arguments for ($($first, $($rest),*)?) {}
        $(tuples!($($rest)*);)?
    };
}

tuples!(A B C D E F G H I J K L);

/// The functor name for a Rust type or variant: `HttpRequest` is `http_request`.
pub(super) fn prolog_name(name: &str) -> std::borrow::Cow<'_, str> {
    if !name.contains(char::is_uppercase) {
        return name.into();
    }
    let mut result = String::new();
    let mut follows_lower = false;
    for character in name.chars() {
        if character.is_uppercase() && follows_lower {
            result.push('_');
        }
        follows_lower = character.is_lowercase() || character.is_numeric();
        result.extend(character.to_lowercase());
    }
    result.into()
}
