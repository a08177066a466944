//! Barns and mills.

use std::f32::consts::FRAC_PI_2;

use bevy::prelude::*;

use super::{dangers::WARNING, plants::fence, site::Site};
use crate::app::game::{
    land::Thing,
    view::sculpt::{INK, Sculpt},
};

const BOARDS: u32 = 0x4a2434;
const TRIM: u32 = 0x9a7c80;
const LAMP: u32 = 0xffc862;

/// How far walls go on under the ground, so that they meet it on a slope.
const FOOTING: f32 = 60.0;

fn window(sculpt: &mut Sculpt, centre: Vec3, size: f32) {
    sculpt.paint(LAMP, 1.0);
    for corner in [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)] {
        let offset = Vec2::from(corner) * size * 0.28;
        sculpt.pane(centre + offset.extend(0.0), Vec2::splat(size * 0.44));
    }
}

/// With a gambrel roof, and its gable to the camera.
pub fn barn(site: &mut Site, thing: &Thing) {
    let [width, height] = thing.size;
    let half = width / 2.0;
    let rise = thing.roof_radius();
    let eaves = height - rise;
    let gable = [
        Vec2::new(-half, -FOOTING),
        Vec2::new(half, -FOOTING),
        Vec2::new(half, eaves),
        Vec2::new(half * 0.66, eaves + rise * 0.68),
        Vec2::new(0.0, height),
        Vec2::new(-half * 0.66, eaves + rise * 0.68),
        Vec2::new(-half, eaves),
    ];
    let sculpt = &mut site.solid;
    sculpt.paint(BOARDS, 0.0);
    sculpt.prism(&gable, half);
    sculpt.paint(INK, 0.0);
    for &[from, to] in gable[2..].array_windows() {
        let overhang = (to - from) * 0.07;
        let out = -(to - from).perp().normalize() * width * 0.025;
        let (from, to) = (from - overhang, to + overhang);
        sculpt.prism(&[from, to, to + out, from + out], half * 1.08);
    }
    let ridge = Vec3::Y * height;
    let cupola = [
        (0.0, 0.05),
        (0.5, 0.05),
        (0.5, 0.08),
        (0.8, 0.008),
        (1.3, 0.004),
    ];
    let cupola = cupola.map(|(up, radius)| (up, radius * width));
    sculpt.lathe(ridge, ridge + Vec3::Y * width * 0.16, 4, &cupola);

    let front = half + 1.0;
    window(
        sculpt,
        Vec3::new(0.0, eaves + rise * 0.36, front),
        width * 0.13,
    );
    sculpt.paint(TRIM, 0.25);
    let at = |x: f32, y: f32| Vec3::new(x * half * 0.45, y * eaves * 0.85, front);
    let beam = width * 0.014;
    sculpt.strip(at(-1.0, 1.0), at(1.0, 1.0), beam);
    for x in [-1.0, 0.0, 1.0] {
        sculpt.strip(at(x, -0.2), at(x, 1.0), beam);
        sculpt.strip(at(x, 0.0), at(0.0, 1.0), beam);
        sculpt.strip(at(x, 1.0), at(0.0, 0.0), beam);
    }
    for side in [-1.0, 1.0] {
        fence(site, Vec2::X * side * half, Vec2::X * side * (half + 80.0));
    }
}

pub fn mill_tower(site: &mut Site, thing: &Thing) {
    let height = thing.height();
    let radius = thing.tower_radius();
    site.step_back();
    let sculpt = &mut site.solid;
    let top = Vec3::Y * height;
    let rings = |rings: &[(f32, f32)]| -> Vec<_> {
        let scaled = |&(up, girth): &(f32, f32)| (up, girth * radius);
        rings.iter().map(scaled).collect()
    };
    sculpt.paint(0x3a2a3e, 0.0);
    let tower = rings(&[(-FOOTING / height, 1.4), (0.0, 1.25), (0.96, 0.66)]);
    sculpt.lathe(Vec3::ZERO, top, 8, &tower);
    sculpt.paint(INK, 0.0);
    let stage = rings(&[(0.25, 1.0), (0.3, 1.6), (0.315, 1.6), (0.315, 0.0)]);
    sculpt.lathe(Vec3::ZERO, top, 8, &stage);
    let cap = rings(&[
        (-0.6, 0.0),
        (-0.6, 0.85),
        (0.1, 0.75),
        (0.6, 0.4),
        (1.0, 0.0),
    ]);
    sculpt.lathe(top, top + Vec3::Y * radius * 0.8, 8, &cap);
    sculpt.limb(top, thing.hub(), [radius * 0.15; 2]);
    for (up, girth) in [(0.12, 1.22), (0.45, 1.02)] {
        window(
            sculpt,
            Vec3::new(0.0, height * up, radius * girth),
            radius * 0.5,
        );
    }
}

/// About their hub.
pub fn mill_sails(sculpt: &mut Sculpt, span: f32) {
    const BARS: u32 = 8;
    sculpt.paint(INK, 0.0);
    sculpt.lump(Vec3::ZERO, span * 0.035);
    for sail in 0..4 {
        let turn = Quat::from_rotation_z(sail as f32 * FRAC_PI_2);
        let at = |out: f32, across: f32, z: f32| turn * Vec3::new(across * span, out * span, z);
        sculpt.paint(WARNING, 0.7);
        let cloth = [(0.12, -0.025), (0.49, -0.035), (0.49, 0.065), (0.12, 0.05)];
        sculpt.polygon(cloth.map(|(out, across)| at(out, across, 0.0)));
        sculpt.paint(INK, 0.0);
        sculpt.limb(Vec3::ZERO, at(0.51, 0.0, 1.0), [span * 0.012, span * 0.007]);
        for bar in 0..=BARS {
            let share = bar as f32 / BARS as f32;
            let out = 0.12_f32.lerp(0.49, share);
            let wider = share * 0.013;
            sculpt.strip(
                at(out, -0.028 - wider, 1.0),
                at(out, 0.054 + wider, 1.0),
                span * 0.006,
            );
        }
    }
}
