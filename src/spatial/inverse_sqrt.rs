//! One over a square root. The plain way is the slowest instruction pair in the kernel.

use fearless_simd::{Simd, prelude::*};

use crate::model::rounding::Rounding;

/// Good to the last bit or two. For zero it may be anything.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn inverse_sqrt<S: Simd>(simd: S, rounding: Rounding, squared: S::f32s) -> S::f32s {
    #[cfg(target_arch = "x86_64")]
    if rounding == Rounding::Quick
        && let Some(rough) = x86::estimate(simd, squared)
    {
        // One step of Newton's method.
        return rough * (squared * -0.5 * rough).mul_add(rough, 1.5);
    }
    S::f32s::splat(simd, 1.0) / squared.sqrt()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::{__m256, __m512, _mm256_rsqrt_ps, _mm512_rsqrt14_ps};

    use fearless_simd::{Simd, f32x8, f32x16, kernel, prelude::*};

    kernel!(
        #[inline(always)]
        fn of_sixteen(avx512: Avx512, squared: __m512) -> __m512 {
            _mm512_rsqrt14_ps(squared)
        }
    );

    kernel!(
        #[inline(always)]
        fn of_eight(avx2: Avx2, squared: __m256) -> __m256 {
            _mm256_rsqrt_ps(squared)
        }
    );

    /// The processor's own rough answer, if the instruction set has one for vectors this wide.
    #[inline(always)]
    pub fn estimate<S: Simd>(simd: S, squared: S::f32s) -> Option<S::f32s> {
        if S::f32s::LEN == 16 {
            let avx512 = simd.level().as_avx512()?;
            let squared = f32x16::from_slice(avx512, squared.as_slice());
            let rough: f32x16<_> = of_sixteen(avx512, squared.into()).simd_into(avx512);
            Some(S::f32s::from_slice(simd, rough.as_slice()))
        } else if S::f32s::LEN == 8 {
            let avx2 = simd.level().as_avx2()?;
            let squared = f32x8::from_slice(avx2, squared.as_slice());
            let rough: f32x8<_> = of_eight(avx2, squared.into()).simd_into(avx2);
            Some(S::f32s::from_slice(simd, rough.as_slice()))
        } else {
            None
        }
    }
}
