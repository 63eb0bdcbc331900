//! Square roots computed by multiplication.
//!
//! The instruction for a square root occupies the processor's divider for 9 to 18 cycles, while its
//! multipliers are idle. A kernel is therefore faster if some of its roots use the multipliers.
//! From the processor's estimate r of 1 / √x, and with h = 1 - x r²,
//!
//! ```text
//! √x = x r (1 - h)^(-1/2) ≈ x r (1 + h/2 + 3h²/8 + 5h³/16 + 35h⁴/128).
//! ```
//!
//! The estimate has at least 11 correct bits, so these five terms do the work of three Newton
//! steps. They take seven multiplications, most of them fused with an addition.

use fearless_simd::{Simd, prelude::*};

/// The smallest value whose root is computed by multiplication. AVX2 makes its estimate in single
/// precision, whose normal range ends just below this.
const LEAST_SQUARE: f64 = 1e-37;

/// Whether the processor's divider is so slow that every root is best computed by multiplication.
///
/// That holds for AVX-512 on Intel's processors, whose multipliers are twice as wide as with AVX2
/// while the divider is no faster. AMD's divider keeps pace with the width of its vectors. AMD's
/// processors are recognised by the instructions SSE4a, which Intel's do not have.
#[inline(always)]
pub(super) fn has_slow_divider<S: Simd>(simd: S) -> bool {
    #[cfg(target_arch = "x86_64")]
    if simd.level().as_avx512().is_some() {
        return !is_x86_feature_detected!("sse4a");
    }
    let _ = simd;
    false
}

/// Replaces `squares`, which must be below 1e38, by their square roots, to within one unit in the
/// last place. The first `multiplied` vectors use multiplication, if the processor offers an
/// estimate.
#[inline(always)]
pub(super) fn roots<S: Simd>(simd: S, squares: &mut [S::f64s], multiplied: usize) {
    let (first, rest) = squares.split_at_mut(multiplied);
    for square in rest {
        *square = square.sqrt();
    }
    let mut least = S::f64s::splat(simd, 1.0);
    for square in &*first {
        least = least.min(*square);
    }
    if least.simd_ge(LEAST_SQUARE).all_true() {
        for square in first {
            *square = root_by_multiplying(simd, *square);
        }
    } else {
        for square in first {
            *square = square.sqrt();
        }
    }
}

#[inline(always)]
fn root_by_multiplying<S: Simd>(simd: S, square: S::f64s) -> S::f64s {
    let Some(estimate) = reciprocal_root(simd, square) else { return square.sqrt() };
    let root = square * estimate;
    let h = (-root).mul_add(estimate, 1.0);
    let series = h.mul_add(35.0 / 128.0, 5.0 / 16.0).mul_add(h, 3.0 / 8.0).mul_add(h, 0.5);
    (root * h).mul_add(series, root)
}

/// The processor's estimate of 1 / √`square`, or `None` if its instruction set has none.
#[inline(always)]
fn reciprocal_root<S: Simd>(simd: S, square: S::f64s) -> Option<S::f64s> {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        let square = fearless_simd::f64x8::from_slice(avx512, square.as_slice());
        return Some(S::f64s::from_slice(simd, x86::estimate_8(avx512, square).as_slice()));
    } else if let Some(avx2) = simd.level().as_avx2() {
        let square = fearless_simd::f64x4::from_slice(avx2, square.as_slice());
        return Some(S::f64s::from_slice(simd, x86::estimate_4(avx2, square).as_slice()));
    }
    let _ = (simd, square);
    None
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{_mm_rsqrt_ps, _mm256_cvtpd_ps, _mm256_cvtps_pd, _mm512_rsqrt14_pd};

    use fearless_simd::{Avx2, Avx512, f64x4, f64x8, kernel, prelude::*};

    kernel!(
        #[inline(always)]
        pub fn estimate_8(avx512: Avx512, square: f64x8<Avx512>) -> f64x8<Avx512> {
            _mm512_rsqrt14_pd(square.into()).simd_into(avx512)
        }
    );

    kernel!(
        #[inline(always)]
        pub fn estimate_4(avx2: Avx2, square: f64x4<Avx2>) -> f64x4<Avx2> {
            _mm256_cvtps_pd(_mm_rsqrt_ps(_mm256_cvtpd_ps(square.into()))).simd_into(avx2)
        }
    );
}
