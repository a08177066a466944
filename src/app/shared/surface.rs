//! Finds a region's surface from its distance alone, so that a new shape can be drawn with no
//! code of its own.

use bevy::prelude::*;
use bevy_murmur::Region;

/// The search ends here in a region that does not.
const FARTHEST: f32 = 1e9;

/// Where a ray from the origin leaves a convex region that holds its origin, found by bisection.
pub fn surface_along(region: &Region, direction: Vec3) -> Vec3 {
    let direction = direction.normalize_or_zero();
    let is_inside = |distance: f32| region.distance(direction * distance) <= 0.0;
    let mut inside = 0.0;
    let mut outside = 1.0;
    while outside < FARTHEST && is_inside(outside) {
        inside = outside;
        outside *= 2.0;
    }
    for _ in 0..f32::MANTISSA_DIGITS {
        let middle = f32::midpoint(inside, outside);
        if is_inside(middle) {
            inside = middle;
        } else {
            outside = middle;
        }
    }
    direction * inside
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_meets_each_bounded_shape_on_its_surface() {
        let cuboid = Region::cuboid(Vec3::new(20.0, 60.0, 900.0));
        let capsule = Region::capsule(5.0, 80.0);
        let corner = Vec3::new(10.0, -30.0, 450.0);
        let cases = [
            (Region::sphere(0.25), Vec3::Y * 0.25),
            (Region::sphere(50.0), Vec3::new(30.0, 0.0, -40.0)),
            (cuboid, Vec3::new(-10.0, 7.0, 100.0)),
            (cuboid, corner),
            (capsule, Vec3::NEG_Y * 45.0),
            (capsule, Vec3::new(3.0, 20.0, 4.0)),
        ];
        for (region, point) in cases {
            let found = surface_along(&region, point * 3.0);
            assert!(
                found.distance(point) < point.length() * 1e-5,
                "{found} for {point}"
            );
        }
    }

    #[test]
    fn the_search_ends_in_a_shape_that_does_not() {
        assert_eq!(surface_along(&Region::plane(), Vec3::Y), Vec3::ZERO);
        assert!(surface_along(&Region::plane(), Vec3::NEG_Y).is_finite());
    }
}
