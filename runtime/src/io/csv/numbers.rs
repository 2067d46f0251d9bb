//! Decimal marks, and the marks that may as well group thousands.

use std::borrow::Cow;

use super::Fault;

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub const NAMES: &[(&str, Mark)] = &[("point", Mark::Point), ("comma", Mark::Comma)];

    fn other(self) -> Mark {
        if self == Mark::Point { Mark::Comma } else { Mark::Point }
    }

    fn character(self) -> char {
        if self == Mark::Point { '.' } else { ',' }
    }
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether the text is a number in digits, with perhaps a sign, a point and an exponent.
pub(super) fn is_decimal(text: &str) -> bool {
    let digits = unsigned(text);
    is_digits(digits)
        || digits.starts_with(|first: char| first.is_ascii_digit() || first == '.')
            && text.parse::<f64>().is_ok()
}

/// Whether `mark` parts the digits as it would thousands.
fn is_grouped(text: &str, mark: Mark) -> bool {
    unsigned(text).split_once(mark.character()).is_some_and(|(first, later)| {
        (is_digits(first) && first.len() <= 3 && !first.starts_with('0'))
            && later.split(mark.character()).all(|group| group.len() == 3 && is_digits(group))
    })
}

/// The text with a decimal point and no grouping, if it is a number. Thousands are taken only if
/// the program has `stated` the decimal mark. Otherwise `allows_comma` lets either mark be decimal.
#[inline]
pub fn numeral(text: &str, stated: Option<Mark>, allows_comma: bool) -> Option<Cow<'_, str>> {
    if !unsigned(text).starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        return None;
    }
    let plain: Cow<str> = match stated {
        Some(mark) => {
            let (whole, fraction) = text.split_at(text.find(mark.character()).unwrap_or(text.len()));
            let grouping = mark.other().character();
            if whole.contains(grouping) && !is_grouped(whole, mark.other()) {
                return None;
            }
            (whole.replace(grouping, "") + &fraction.replacen(mark.character(), ".", 1)).into()
        }
        None if allows_comma && text.contains(',') => text.replace(',', ".").into(),
        None => text.into(),
    };
    is_decimal(&plain).then_some(plain)
}

/// Respells a float so that a reader with the same settings has no doubt about it.
pub(crate) fn spelled_float(text: &str, stated: Option<Mark>, separator: char) -> String {
    match stated {
        Some(Mark::Comma) => text.replace('.', ","),
        None if separator == ';' && is_grouped(text, Mark::Point) => format!("{text}0"),
        _ => text.into(),
    }
}

/// What the numbers of a file with semicolons show about its decimal mark. Spreadsheets save such
/// files where that is the comma, so `1.200` may be twelve hundred.
#[derive(Default)]
pub struct Marks {
    /// For each mark, whether some number can only have it as its decimal mark.
    is_shown: [bool; 2],
    first_doubt: [Option<Fault>; 2],
}

impl Marks {
    /// Takes note of a field, which is in doubt only if it `is_converted` to a number.
    pub fn note(&mut self, text: &str, is_converted: bool, line: u64, field: usize) {
        if is_digits(unsigned(text)) || !unsigned(text).starts_with(|first: char| first.is_ascii_digit()) {
            return;
        }
        for mark in [Mark::Point, Mark::Comma].into_iter().filter(|mark| text.contains(mark.character())) {
            if !is_grouped(text, mark) {
                self.is_shown[mark as usize] =
                    self.is_shown[mark as usize] || numeral(text, Some(mark), false).is_some();
            } else if is_converted {
                self.first_doubt[mark as usize].get_or_insert_with(|| {
                    let name = Mark::NAMES[mark as usize].0;
                    Fault {
                        line,
                        field,
                        message: format!("the {name} in `{text}` may mark thousands or decimals"),
                        hint: Some("give the option decimal(point) or decimal(comma)".into()),
                    }
                });
            }
        }
    }

    /// Ends a file: a number in doubt is a fault, unless the others have settled it.
    pub fn check(self) -> Result<(), Fault> {
        let ([shows_point, shows_comma], [point, comma]) = (self.is_shown, self.first_doubt);
        let point = point.filter(|_| !shows_point || shows_comma);
        point.or(comma.filter(|_| shows_point)).map_or(Ok(()), Err)
    }
}
