//! Sines and arc tangents with no branch and no library call, so that loops over boids vectorise.

use std::f32::consts::{FRAC_PI_2, TAU};

/// To 3e-7, plus the rounding of the angle itself.
#[inline(always)]
pub(crate) fn sin(angle: f32) -> f32 {
    let turns = part_of_turn(angle);
    let folded = lesser(turns.abs(), 0.5 - turns.abs());
    sin_of_acute(folded.copysign(turns) * TAU)
}

/// As good as [`sin`].
#[inline(always)]
pub(crate) fn cos(angle: f32) -> f32 {
    sin_of_acute((0.25 - part_of_turn(angle).abs()) * TAU)
}

/// The angle of a slope, to 3e-7 (Abramowitz and Stegun 4.4.49). `run` must be positive.
#[inline(always)]
pub(crate) fn slope_angle(rise: f32, run: f32) -> f32 {
    const SERIES: [f32; 9] = [
        1.0,
        -0.333_331_45,
        0.199_935_51,
        -0.142_089,
        0.106_562_64,
        -0.075_289_64,
        0.042_909_615,
        -0.016_165_737,
        0.002_866_225_7,
    ];
    let is_steep = rise.abs() > run;
    let ratio = lesser(rise.abs(), run) / if is_steep { rise.abs() } else { run };
    let angle = odd_series(SERIES, ratio);
    (if is_steep { FRAC_PI_2 - angle } else { angle }).copysign(rise)
}

/// An angle in turns, from -0.5 to 0.5.
#[inline(always)]
fn part_of_turn(angle: f32) -> f32 {
    // Floats of this size are one apart, so adding it rounds.
    const WHOLE: f32 = (3 << 22) as f32;
    let turns = angle * (1.0 / TAU);
    let part = turns - ((turns + WHOLE) - WHOLE);
    if part.abs() <= 0.5 { part } else { 0.0 }
}

/// Taylor's series.
#[inline(always)]
fn sin_of_acute(angle: f32) -> f32 {
    const SERIES: [f32; 6] = [
        1.0,
        -1.0 / 6.0,
        1.0 / 120.0,
        -1.0 / 5040.0,
        1.0 / 362_880.0,
        -1.0 / 39_916_800.0,
    ];
    odd_series(SERIES, angle)
}

#[inline(always)]
fn odd_series<const TERMS: usize>(coefficients: [f32; TERMS], x: f32) -> f32 {
    let mut sum = coefficients[TERMS - 1];
    for term in (0..TERMS - 1).rev() {
        sum = sum * (x * x) + coefficients[term];
    }
    sum * x
}

/// One instruction, where `min` takes several to look for what is not a number.
#[inline(always)]
fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_agree_with_the_standard_library() {
        for step in -100_000..=100_000 {
            let x = step as f32 * 1e-3;
            let exact = f64::from(x);
            let allowed = 3e-7 + exact.abs() * f64::from(f32::EPSILON);
            assert!((f64::from(sin(x)) - exact.sin()).abs() < allowed, "{x}");
            assert!((f64::from(cos(x)) - exact.cos()).abs() < allowed, "{x}");
            let angle = f64::from(slope_angle(x, 4.0));
            assert!((angle - exact.atan2(4.0)).abs() < 3e-7, "{x}");
        }
    }

    #[test]
    fn a_huge_angle_still_has_a_sine() {
        for power in 0..120 {
            for angle in [1.37, -1.91].map(|it| it * 2.0_f32.powi(power)) {
                assert!(
                    sin(angle).abs() < 1.0001 && cos(angle).abs() < 1.0001,
                    "{angle}"
                );
            }
        }
    }
}
