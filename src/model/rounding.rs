//! How vectors round.

use fearless_simd::{Simd, prelude::*};

/// It must be a constant where it is used, or loops would branch on it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    /// With the processor's fused multiply-add and its estimate of a square root, if it has them.
    Quick,
    /// After each operation, as every processor can.
    Portable,
}

impl Rounding {
    /// `a * b + c`.
    #[inline(always)]
    pub fn mul_add<S: Simd>(self, a: S::f32s, b: S::f32s, c: S::f32s) -> S::f32s {
        match self {
            Self::Quick => a.mul_add(b, c),
            Self::Portable => a * b + c,
        }
    }
}

/// Whether [`Rounding::Quick`] is any quicker with an instruction set.
pub(crate) const fn has_quick_rounding<S: Simd>() -> bool {
    S::f32s::LEN > 4 || cfg!(target_arch = "aarch64")
}
