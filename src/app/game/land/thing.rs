//! What stands on the land, and the parts of it that birds meet.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;
use bevy_murmur::Region;
use serde::Deserialize;

use super::hill::Spot;

/// Radians a step.
const SAIL_SPIN: f32 = 0.008;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Tree,
    Barn,
    Mill,
    Net,
    Fire,
    Field,
    Reeds,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Thing {
    pub kind: Kind,
    pub at: Spot,
    /// Its width and height, or for a field or reeds its width and depth. A mill is as wide as
    /// its sails, and as high as their hub.
    pub size: [f32; 2],
    /// Degrees about the upright, in a valley.
    #[serde(default)]
    pub angle: f32,
    /// The gap under a net.
    #[serde(default)]
    pub lift: f32,
}

/// A part of a thing that birds meet.
#[derive(Clone, Copy)]
pub struct Body {
    pub region: Region,
    pub transform: Transform,
    /// Radians a step, about its own z.
    pub spin: f32,
    /// It takes the birds that touch it. Otherwise it is a wall.
    pub is_danger: bool,
}

impl Body {
    pub fn transform_at(&self, step: u64) -> Transform {
        let angle = (f64::from(self.spin) * step as f64) % std::f64::consts::TAU;
        self.transform * Transform::from_rotation(Quat::from_rotation_z(angle as f32))
    }
}

impl Thing {
    pub fn width(&self) -> f32 {
        self.size[0]
    }

    pub fn height(&self) -> f32 {
        self.size[1]
    }

    /// A tree's crown is a capsule that lies along x. This is its radius.
    pub fn crown_radius(&self) -> f32 {
        (self.width() / 2.0).min(self.height() * 0.33)
    }

    /// From a mill's foot to its hub.
    pub fn hub(&self) -> Vec3 {
        Vec3::new(0.0, self.height(), self.tower_radius() * 1.3)
    }

    pub fn tower_radius(&self) -> f32 {
        self.width() * 0.09 + self.height() * 0.04
    }

    /// A barn's roof is about half a circle, of this radius.
    pub fn roof_radius(&self) -> f32 {
        (self.width() / 2.0).min(self.height() * 0.6)
    }

    /// Seen from the side, birds pass in front of trunks, towers and poles.
    pub(super) fn bodies(&self, stance: Transform, is_valley: bool) -> Vec<Body> {
        let [width, height] = self.size;
        let wall = |region: Region, centre: Vec3, roll: f32| Body {
            region,
            transform: stance
                * Transform::from_translation(centre).with_rotation(Quat::from_rotation_z(roll)),
            spin: 0.0,
            is_danger: false,
        };
        let upright = |region: Region, y: f32| wall(region, Vec3::Y * y, 0.0);
        let danger = |body: Body| Body {
            is_danger: true,
            ..body
        };
        let post = |radius: f32| {
            let region = Region::capsule(radius, height * 0.8);
            is_valley.then(|| upright(region, height * 0.4))
        };
        let mut bodies = Vec::new();
        match self.kind {
            Kind::Tree => {
                let radius = self.crown_radius();
                let crown = Region::capsule(radius, width - 2.0 * radius);
                bodies.push(wall(crown, Vec3::Y * (height - radius), FRAC_PI_2));
                bodies.extend(post(radius * 0.15));
            }
            Kind::Barn => {
                let radius = self.roof_radius();
                let eaves = height - radius;
                let walls = Region::cuboid(Vec3::new(width, eaves * 2.0, width));
                let roof = Region::capsule(radius, width - 2.0 * radius);
                bodies.push(upright(walls, 0.0));
                bodies.push(wall(roof, Vec3::Y * eaves, FRAC_PI_2));
            }
            Kind::Mill => {
                let sails = Region::capsule(width * 0.035, width * 0.93);
                bodies.extend([0.0, FRAC_PI_2].map(|roll| Body {
                    spin: SAIL_SPIN,
                    ..danger(wall(sails, self.hub(), roll))
                }));
                bodies.extend(post(self.tower_radius() * 0.8));
            }
            Kind::Net => {
                let mesh = Region::cuboid(Vec3::new(width, height - self.lift, 12.0));
                bodies.push(danger(upright(mesh, (height + self.lift) / 2.0)));
            }
            Kind::Fire => {
                let flames = Region::cuboid(Vec3::new(width, height * 1.8, width) * 0.85);
                bodies.push(danger(upright(flames, 0.0)));
            }
            Kind::Field | Kind::Reeds => {}
        }
        bodies
    }
}
