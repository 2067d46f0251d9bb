//! How the current locale writes numbers, for `~:d` and `~:f`.

/// The default writes a full stop and no groups.
#[derive(Default)]
pub(crate) struct Locale {
    pub decimal_point: Option<String>,
    pub separator: String,
    /// The sizes of the groups of digits, from the right. None is zero.
    pub groups: Vec<usize>,
    /// Whether the last size goes on for the digits that are left.
    pub repeats: bool,
}

impl Locale {
    /// Rewrites the plain decimal number that `out` has from `start` on.
    #[cold]
    pub(super) fn restyle(&self, out: &mut String, start: usize) {
        let number = out.split_off(start);
        let unsigned = number.strip_prefix('-').inspect(|_| out.push('-')).unwrap_or(&number);
        let (mut whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
        let repeated = self.groups.last().filter(|_| self.repeats).into_iter().cycle();
        let mut groups = Vec::new();
        for &size in self.groups.iter().chain(repeated) {
            let Some(length @ 1..) = whole.len().checked_sub(size) else { break };
            groups.push(&whole[length..]);
            whole = &whole[..length];
        }
        out.push_str(whole);
        groups.iter().rev().for_each(|group| out.extend([self.separator.as_str(), group]));
        match (rest.strip_prefix('.'), &self.decimal_point) {
            (Some(fraction), Some(point)) => out.extend([point.as_str(), fraction]),
            _ => out.push_str(rest),
        }
    }
}
