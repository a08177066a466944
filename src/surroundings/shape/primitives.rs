//! Bevy's primitives as regions.

use bevy::prelude::*;

use super::Region;

impl From<Sphere> for Region {
    fn from(sphere: Sphere) -> Self {
        Self::sphere(sphere.radius)
    }
}

impl From<Circle> for Region {
    fn from(circle: Circle) -> Self {
        Self::sphere(circle.radius)
    }
}

impl From<Cuboid> for Region {
    fn from(cuboid: Cuboid) -> Self {
        // A region with no depth would have no end in depth.
        let size = cuboid.size();
        Self::cuboid(size.with_z(size.z.max(f32::MIN_POSITIVE)))
    }
}

impl From<Rectangle> for Region {
    fn from(rectangle: Rectangle) -> Self {
        Self::cuboid(rectangle.size().extend(0.0))
    }
}

impl From<Capsule3d> for Region {
    fn from(capsule: Capsule3d) -> Self {
        Self::capsule(capsule.radius, capsule.half_length * 2.0)
    }
}

impl From<Capsule2d> for Region {
    fn from(capsule: Capsule2d) -> Self {
        Self::capsule(capsule.radius, capsule.half_length * 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_region_has_the_surface_of_its_primitive() {
        let on_surfaces: [(Region, [f32; 3]); 7] = [
            (Sphere::new(5.0).into(), [0.0, 3.0, 4.0]),
            (Circle::new(5.0).into(), [3.0, -4.0, 0.0]),
            (Cuboid::new(2.0, 4.0, 6.0).into(), [1.0, 2.0, 3.0]),
            (Cuboid::new(2.0, 4.0, 0.0).into(), [0.0, 0.0, 0.0]),
            (Rectangle::new(2.0, 4.0).into(), [1.0, 2.0, 900.0]),
            (Capsule3d::new(1.0, 6.0).into(), [0.0, 4.0, 0.0]),
            (Capsule2d::new(1.0, 6.0).into(), [1.0, -3.0, 0.0]),
        ];
        for (region, point) in on_surfaces {
            assert!(region.distance(point.into()).abs() < 1e-6, "{region:?}");
        }
    }
}
