//! Nets and fires. Whatever takes birds has red in it.

use bevy::prelude::*;

use super::site::Site;
use crate::app::game::{land::Thing, view::sculpt::INK};

pub const WARNING: u32 = 0xc8321e;

/// The width of a net's meshes, and the most that there are between its poles.
const MESH: f32 = 19.0;
const POLE_SPACING: f32 = 330.0;

pub fn net(site: &mut Site, thing: &Thing) {
    let [width, top] = thing.size;
    let half = width / 2.0;
    let drop = top - thing.lift;
    site.step_back();
    let spans = (width / POLE_SPACING).ceil() as u32;
    for pole in 0..=spans {
        let x = (pole as f32 / spans as f32 - 0.5) * width;
        let foot = site.ground(x, -8.0) - Vec3::Y * 20.0;
        let head = foot.with_y(top + 26.0);
        let sculpt = &mut site.solid;
        sculpt.paint(INK, 0.0);
        sculpt.limb(foot, head, [4.5, 2.5]);
        sculpt.paint(WARNING, 0.9);
        sculpt.polygon([
            head,
            head - Vec3::Y * 16.0,
            head + Vec3::new(-30.0, -9.0, 0.0),
        ]);
    }
    site.step_forward();
    let at = |x: f32, up: f32| Vec3::new(x, thing.lift + up, 0.0);
    let sculpt = &mut site.solid;
    sculpt.paint(0x8c1c18, 0.6);
    for up in [0.0, drop] {
        sculpt.strip(at(-half, up), at(half, up), 3.5);
    }
    // Each strand runs at 45 degrees, and is cut off at the ends of the net.
    let mesh = MESH.max((width + drop) / 400.0);
    for strand in 0..((width + drop) / mesh) as u32 {
        let start = strand as f32 * mesh - half - drop;
        let [low, high] = [(-half - start).max(0.0), (half - start).min(drop)];
        for side in [-1.0, 1.0] {
            sculpt.strip(
                at((start + low) * side, low),
                at((start + high) * side, high),
                1.4,
            );
        }
    }
    site.veil.paint(WARNING, 0.16);
    site.veil
        .pane(at(0.0, drop / 2.0) - Vec3::Z, Vec2::new(width, drop));
}

pub fn fire(site: &mut Site, thing: &Thing) {
    let [width, height] = thing.size;
    site.set_depth(200.0);
    for puff in 0..9 {
        let up = puff as f32 / 8.0;
        let veil = &mut site.veil;
        veil.paint(0x382838, 0.34 * (1.0 - up * 0.8));
        let drift = up * up * height * 0.9 + veil.between(-0.15, 0.15) * width;
        let centre = Vec3::new(drift, height * (0.9 + up * 2.0), -width * 0.5);
        veil.halo(centre, (width * 0.35 + height * 0.25) * (1.0 + up * 0.6));
    }
    site.veil.paint(0xff7a28, 0.6);
    site.veil.halo(
        Vec3::new(0.0, height * 0.3, -width * 0.45),
        (width + height) * 0.75,
    );

    site.step_forward();
    // The brighter flames are lower, and stand in front.
    let layers = [(0xd8341a, 1.0), (0xff8420, 0.72), (0xffd862, 0.42)];
    let rows: &[f32] = if site.is_flat {
        &[0.0]
    } else {
        &[-0.3, 0.0, 0.3]
    };
    for row in rows {
        for (layer, (color, share)) in layers.into_iter().enumerate() {
            let tongues = (width / 15.0).clamp(3.0, 60.0) as u32;
            for tongue in 0..tongues {
                let across = (tongue as f32 + site.solid.between(0.1, 0.9)) / tongues as f32 - 0.5;
                let x = across * width * (0.55 + 0.3 * share);
                let foot = site.ground(x, row * width + layer as f32 * 3.0);
                let taper = 1.0 - 1.7 * across * across - row.abs() * 0.6;
                site.solid.paint(color, 1.0);
                flame(site, foot, height * share * taper);
            }
        }
    }
    site.solid.paint(INK, 0.0);
    for _ in 0..(width / 12.0).min(60.0) as u32 {
        let x = site.solid.between(-0.42, 0.42) * width;
        let foot = site.ground(x, width * 0.36 + 12.0);
        let lean = Vec3::new(site.solid.between(-26.0, 26.0) - x * 0.2, 24.0, -6.0);
        site.solid.limb(foot - lean * 0.3, foot + lean, [3.5, 2.5]);
    }
}

/// A tongue that flickers more towards its tip.
fn flame(site: &mut Site, foot: Vec3, height: f32) {
    let sculpt = &mut site.solid;
    let height = height * sculpt.between(0.65, 1.12);
    let girth = (height * 0.2).min(20.0);
    let sway = sculpt.between(-1.0, 1.0) * girth * 0.6;
    let outline = [
        (-0.1, 0.7),
        (0.18, 1.0),
        (0.45, 0.75),
        (0.72, 0.32),
        (1.0, 0.0),
    ];
    for (up, half) in outline {
        sculpt.extras.x = up * up * (height * 0.08).min(9.0);
        let middle = foot + Vec3::new((up * 5.0).sin() * sway, up * height, 0.0);
        for side in [-1.0, 1.0] {
            sculpt.vertex(middle + Vec3::X * side * half * girth);
        }
    }
    sculpt.weave(outline.len() as u32, 2);
    sculpt.extras.x = 0.0;
}
