//! The inner loops for x86-64. The compiler keeps no carry in a flag across a loop, and never runs two chains of them.

use std::arch::asm;

/// Whether the processor has the instructions of [`scale`] and its kin.
#[inline(always)]
pub(super) fn has_two_carries() -> bool {
    is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2")
}

/// A loop over `count` words: singly, and then eight at a time. Nothing between the steps changes the
/// carry flag. `$step` may use the assembler's variable `at`, the offset in bytes.
macro_rules! for_words {
    ($step:expr, $advance:expr) => {
        concat!(
            "jrcxz 3f\n",
            "2:\n.set at, 0\n",
            $step,
            ".set at, 8\n",
            $advance,
            "dec rcx\njnz 2b\n",
            "3:\ndec {blocks}\njs 5f\n",
            "4:\n.set at, 0\n.rept 8\n",
            $step,
            ".set at, at + 8\n.endr\n",
            $advance,
            "dec {blocks}\njns 4b\n",
            "5:\n",
        )
    };
}

/// Adds or subtracts `count` words, and returns the carry.
///
/// # Safety
/// Each pointer must be valid for that many. `out` may be the same as another.
#[inline(always)]
pub(super) unsafe fn ripple<const SUBTRACTS: bool>(
    out: *mut u64,
    x: *const u64,
    y: *const u64,
    count: usize,
) -> bool {
    let carry: u8;
    macro_rules! run {
        ($operation:literal) => {
            asm!(
                "clc",
                for_words!(
                    concat!("mov {word}, [{x} + at]\n", $operation, " {word}, [{y} + at]\nmov [{out} + at], {word}\n"),
                    "lea {x}, [{x} + at]\nlea {y}, [{y} + at]\nlea {out}, [{out} + at]\n"
                ),
                "setc {carry}",
                x = inout(reg) x => _,
                y = inout(reg) y => _,
                out = inout(reg) out => _,
                inout("rcx") count % 8 => _,
                blocks = inout(reg) count / 8 => _,
                word = out(reg) _,
                carry = lateout(reg_byte) carry,
                options(nostack),
            )
        };
    }
    // SAFETY: it reads and writes just the words that the caller vouches for.
    unsafe { if SUBTRACTS { run!("sbb") } else { run!("adc") } };
    carry != 0
}

/// A fixed number of words of a product with one word. Each has its sum with the high half of the one
/// before in the chain of the overflow flag. `$store` may use the carry flag, between `$open` and `$close`.
macro_rules! scaled_block {
    ($count:literal, [$open:literal, $store:literal, $close:literal], $out:ident, $x:ident, $factor:ident, $excess:ident) => {{
        asm!(
            "xor {zero:e}, {zero:e}",
            $open,
            concat!(".set at, 0\n.rept ", $count),
            ".if at & 8",
            "mulx {excess}, {low}, [{x} + at]\nadox {low}, {high}",
            ".else",
            "mulx {high}, {low}, [{x} + at]\nadox {low}, {excess}",
            ".endif",
            $store,
            ".set at, at + 8\n.endr",
            ".if at & 8\nmov {excess}, {high}\n.endif",
            $close,
            "adox {excess}, {zero}",
            x = in(reg) $x,
            out = in(reg) $out,
            in("rdx") $factor,
            excess = inout(reg) $excess,
            high = out(reg) _,
            low = out(reg) _,
            zero = out(reg) _,
            options(nostack),
        );
        ($out, $x) = ($out.add($count), $x.add($count));
    }};
}

macro_rules! scaled_row {
    ($(#[$comment:meta])* $name:ident, $store:tt) => {
        $(#[$comment])*
        ///
        /// # Safety
        /// [`has_two_carries`] must hold, and both pointers must be valid for `count` words.
        #[inline(always)]
        #[allow(unused_assignments, reason = "every block moves the pointers on")]
        pub(super) unsafe fn $name(mut out: *mut u64, mut x: *const u64, count: usize, factor: u64) -> u64 {
            let mut excess = 0u64;
            // SAFETY: the blocks add up to `count` words.
            unsafe {
                if count & 1 != 0 { scaled_block!(1, $store, out, x, factor, excess) }
                if count & 2 != 0 { scaled_block!(2, $store, out, x, factor, excess) }
                if count & 4 != 0 { scaled_block!(4, $store, out, x, factor, excess) }
                let mut blocks = count / 8;
                while blocks > 0 {
                    scaled_block!(8, $store, out, x, factor, excess);
                    blocks -= 1;
                }
            }
            excess
        }
    };
}

scaled_row!(
    /// Writes `x * factor` to `out`, and returns the word that does not fit.
    scale, ["", "mov [{out} + at], {low}", ""]
);
scaled_row!(
    /// Adds it to `out`.
    add_scaled, ["", "adcx {low}, [{out} + at]\nmov [{out} + at], {low}", "adcx {excess}, {zero}"]
);
scaled_row!(
    /// Takes it from `out`, by adding its complement and one.
    subtract_scaled, ["stc", "not {low}\nadcx {low}, [{out} + at]\nmov [{out} + at], {low}", "cmc\nadcx {excess}, {zero}"]
);
