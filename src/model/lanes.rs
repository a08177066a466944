//! A 3-vector for each lane of a SIMD register. With `IS_3D` false, z is never computed.
//!
//! Everything is inlined, because vector instructions are only enabled inside `dispatch!`.
//! What takes no [`Rounding`] is portable, unless it says otherwise.

use std::ops::Neg;

use bevy::prelude::*;
use fearless_simd::{Simd, prelude::*};

use super::{math::TINY, rounding::Rounding};

#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd, const IS_3D: bool> {
    pub x: S::f32s,
    pub y: S::f32s,
    pub z: S::f32s,
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f32) -> S::f32s {
    S::f32s::splat(simd, value)
}

/// One where a mask is set, and zero elsewhere. Multiplying by it saves a blend for each sum.
#[inline(always)]
pub(crate) fn ones<S: Simd>(simd: S, mask: S::mask32s) -> S::f32s {
    only::<S>(mask, splat(simd, 1.0))
}

/// The numbers where a mask is set, and zero elsewhere. It is quicker than a `select`.
#[inline(always)]
pub(crate) fn only<S: Simd>(mask: S::mask32s, numbers: S::f32s) -> S::f32s {
    (mask.to_vector() & numbers.bitcast::<S::i32s>()).bitcast()
}

impl<S: Simd, const IS_3D: bool> Lanes<S, IS_3D> {
    #[inline(always)]
    pub fn splat(simd: S, v: Vec3) -> Self {
        Self {
            x: splat(simd, v.x),
            y: splat(simd, v.y),
            z: splat(simd, if IS_3D { v.z } else { 0.0 }),
        }
    }

    #[inline(always)]
    pub fn load(simd: S, [x, y, z]: [&[f32]; 3], first: usize) -> Self {
        let end = first + S::f32s::LEN;
        Self {
            x: S::f32s::from_slice(simd, &x[first..end]),
            y: S::f32s::from_slice(simd, &y[first..end]),
            z: if IS_3D {
                S::f32s::from_slice(simd, &z[first..end])
            } else {
                splat(simd, 0.0)
            },
        }
    }

    #[inline(always)]
    pub fn axis(self, axis: usize) -> S::f32s {
        match axis {
            0 => self.x,
            1 => self.y,
            _ => self.z,
        }
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x[lane], self.y[lane], self.z[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, v: Vec3) {
        self.x[lane] = v.x;
        self.y[lane] = v.y;
        if IS_3D {
            self.z[lane] = v.z;
        }
    }

    #[inline(always)]
    pub fn cast<const TO: bool>(self) -> Lanes<S, TO> {
        Lanes {
            x: self.x,
            y: self.y,
            z: self.z,
        }
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self {
            x: self.x - other.x,
            y: self.y - other.y,
            z: if IS_3D { self.z - other.z } else { self.z },
        }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        self.minus(-other)
    }

    /// These in the lanes of a mask, and the others in the rest.
    #[inline(always)]
    pub fn or_else(self, mask: S::mask32s, others: Self) -> Self {
        Self {
            x: mask.select(self.x, others.x),
            y: mask.select(self.y, others.y),
            z: mask.select(self.z, others.z),
        }
    }

    /// Moved by a multiple of a way.
    #[inline(always)]
    pub fn along(mut self, way: Self, multiple: S::f32s) -> Self {
        self.add_scaled(way, multiple);
        self
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self {
            x: self.x.min(other.x),
            y: self.y.min(other.y),
            z: self.z.min(other.z),
        }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self {
            x: self.x.max(other.x),
            y: self.y.max(other.y),
            z: self.z.max(other.z),
        }
    }

    #[inline(always)]
    pub fn length(self) -> S::f32s {
        self.dot(self).sqrt()
    }

    /// Zero for a vector that has no length.
    #[inline(always)]
    pub fn unit(self, simd: S) -> Self {
        let length = self.length();
        self.times(only::<S>(length.simd_gt(TINY), splat(simd, 1.0) / length))
    }

    #[inline(always)]
    pub fn times(self, scale: S::f32s) -> Self {
        Self {
            x: self.x * scale,
            y: self.y * scale,
            z: if IS_3D { self.z * scale } else { self.z },
        }
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, other: Self, scale: S::f32s) {
        self.add_scaled_with(Rounding::Portable, other, scale);
    }

    #[inline(always)]
    pub fn add_scaled_with(&mut self, rounding: Rounding, other: Self, scale: S::f32s) {
        self.x = rounding.mul_add::<S>(other.x, scale, self.x);
        self.y = rounding.mul_add::<S>(other.y, scale, self.y);
        if IS_3D {
            self.z = rounding.mul_add::<S>(other.z, scale, self.z);
        }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> S::f32s {
        self.dot_with(Rounding::Portable, other)
    }

    #[inline(always)]
    pub fn dot_with(self, rounding: Rounding, other: Self) -> S::f32s {
        let flat = rounding.mul_add::<S>(self.y, other.y, self.x * other.x);
        if IS_3D {
            rounding.mul_add::<S>(self.z, other.z, flat)
        } else {
            flat
        }
    }

    /// Not portable.
    #[inline(always)]
    pub fn dot_plus(self, other: Self, more: S::f32s) -> S::f32s {
        let rounding = Rounding::Quick;
        let along_x = rounding.mul_add::<S>(self.x, other.x, more);
        let flat = rounding.mul_add::<S>(self.y, other.y, along_x);
        if IS_3D {
            rounding.mul_add::<S>(self.z, other.z, flat)
        } else {
            flat
        }
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Lanes<S, true> {
        Lanes {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    /// The shortest offset round a wrapping world.
    #[inline(always)]
    pub fn shortest(self, period: Self, per_period: Self) -> Self {
        Self {
            x: self.x - period.x * (self.x * per_period.x).round_ties_even(),
            y: self.y - period.y * (self.y * per_period.y).round_ties_even(),
            z: if IS_3D {
                self.z - period.z * (self.z * per_period.z).round_ties_even()
            } else {
                self.z
            },
        }
    }
}

impl<S: Simd, const IS_3D: bool> Neg for Lanes<S, IS_3D> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            x: -self.x,
            y: -self.y,
            z: if IS_3D { -self.z } else { self.z },
        }
    }
}

/// The angle with this sine and cosine, from 0 to pi, to 2e-5 (Abramowitz and Stegun 4.4.47).
#[inline(always)]
pub(crate) fn angle<S: Simd>(
    simd: S,
    rounding: Rounding,
    sine: S::f32s,
    cosine: S::f32s,
) -> S::f32s {
    use std::f32::consts::{FRAC_PI_2, PI};
    let ratio = sine.min(cosine.abs()) / sine.max(cosine.abs()).max(1e-30);
    let squared = ratio * ratio;
    let mut series = splat(simd, 0.020_835_1);
    for coefficient in [-0.085_133, 0.180_141, -0.330_299_5, 0.999_866] {
        series = rounding.mul_add::<S>(series, squared, splat(simd, coefficient));
    }
    let acute = sine
        .simd_gt(cosine.abs())
        .select(splat(simd, FRAC_PI_2) - series * ratio, series * ratio);
    cosine.simd_lt(0.0).select(splat(simd, PI) - acute, acute)
}

/// How many boids share a vector. Where that bears on a result that is to be portable, it is as
/// many as every processor has lanes for.
#[inline(always)]
pub(crate) fn boids_at_once<S: Simd>(must_be_portable: bool) -> usize {
    if must_be_portable { 4 } else { S::f32s::LEN }
}
