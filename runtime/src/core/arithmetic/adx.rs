//! The inner loop of multiplication and division, for x86-64 processors that can run two chains
//! of carries at once. The compiler does not use those instructions by itself.

use std::arch::asm;

#[inline(always)]
pub(crate) fn is_available() -> bool {
    is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2")
}

/// One word of the loop. Complementing before and after the sum subtracts, and leaves the flags alone.
macro_rules! word {
    ($complement:literal, $offset:literal, $carried:literal, $high:literal) => {
        concat!(
            "mulx {",
            $high,
            "}, {low}, [{x} + ",
            $offset,
            "]\n",
            "mov {sum}, [{out} + ",
            $offset,
            "]\n",
            $complement,
            "\n",
            "adcx {low}, {",
            $carried,
            "}\n",
            "adox {sum}, {low}\n",
            $complement,
            "\n",
            "mov [{out} + ",
            $offset,
            "], {sum}\n",
        )
    };
}

macro_rules! with_scaled {
    ($name:ident, $complement:literal) => {
        /// Works on whole blocks of four words, and returns the word that does not fit.
        ///
        /// # Safety
        /// [`is_available`] must hold.
        #[inline(always)]
        pub(crate) unsafe fn $name(out: &mut [[u64; 4]], x: &[[u64; 4]], factor: u64) -> u64 {
            let excess;
            // SAFETY: it reads and writes no more blocks than both slices have.
            unsafe {
                asm!(
                    "xor {excess:e}, {excess:e}",
                    "jmp 3f",
                    "2:",
                    word!($complement, "0", "excess", "high"),
                    word!($complement, "8", "high", "excess"),
                    word!($complement, "16", "excess", "high"),
                    word!($complement, "24", "high", "excess"),
                    "lea {x}, [{x} + 32]",
                    "lea {out}, [{out} + 32]",
                    "lea rcx, [rcx - 1]",
                    "3:",
                    "jrcxz 4f",
                    "jmp 2b",
                    "4:",
                    "adcx {excess}, rcx",
                    "adox {excess}, rcx",
                    x = inout(reg) x.as_ptr() => _,
                    out = inout(reg) out.as_mut_ptr() => _,
                    inout("rcx") x.len().min(out.len()) => _,
                    in("rdx") factor,
                    excess = out(reg) excess,
                    high = out(reg) _,
                    low = out(reg) _,
                    sum = out(reg) _,
                    options(nostack),
                );
            }
            excess
        }
    };
}

with_scaled!(add_scaled, "");
with_scaled!(subtract_scaled, "not {sum}");
