//! Spreading consecutive bits over the set bits of a mask.

use fearless_simd::Simd;

/// Puts the lowest of the `bits`, in their order, at the places where `mask` has a 1.
#[inline(always)]
pub fn deposit_bits<S: Simd>(simd: S, mut bits: u64, mut mask: u64) -> u64 {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = simd.level().as_avx2() {
        return x86::deposit(avx2, bits, mask);
    }
    let _ = simd;
    let mut deposited = 0;
    while mask != 0 {
        let lowest = mask & mask.wrapping_neg();
        deposited |= lowest * (bits & 1);
        mask ^= lowest;
        bits >>= 1;
    }
    deposited
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    fearless_simd::kernel!(
        #[inline(always)]
        pub fn deposit(avx2: Avx2, bits: u64, mask: u64) -> u64 {
            std::arch::x86_64::_pdep_u64(bits, mask)
        }
    );
}

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;

    #[test]
    fn every_instruction_set_deposits_the_same_bits() {
        let cases = [
            (0b1101, 0b1011_0100, 0b1010_0100),
            (u64::MAX, 0, 0),
            (77, u64::MAX, 77),
            (2, 1 << 63 | 1, 1 << 63),
        ];
        for level in crate::simd::levels() {
            for (bits, mask, deposited) in cases {
                assert_eq!(dispatch!(level, simd => deposit_bits(simd, bits, mask)), deposited);
            }
        }
    }
}
