//! Trees, reeds and stubble.

use std::f32::consts::TAU;

use bevy::prelude::*;

use super::site::Site;
use crate::app::game::{
    land::Thing,
    view::{
        branches::{girth, grow},
        sculpt::{INK, Sculpt},
    },
};

/// In a valley birds are seen against leaves, so black is kept for the birds.
const FLAT_LEAVES: [u32; 3] = [0x241c32, 0x272036, 0x2a243a];
const VALLEY_LEAVES: [u32; 3] = [0x6c7a5c, 0x7c8058, 0x8c7c58];
pub const REED_HEIGHT: f32 = 30.0;

fn paint_leaves(sculpt: &mut Sculpt, is_flat: bool) {
    let shades = if is_flat { FLAT_LEAVES } else { VALLEY_LEAVES };
    let shade = sculpt.between(0.0, 2.99) as usize;
    sculpt.paint(shades[shade], 0.0);
}

fn trunk(sculpt: &mut Sculpt, foot: Vec3, fork: Vec3, radius: f32) {
    let rings = [(-0.15, 2.4), (0.04, 1.5), (0.2, 1.12), (1.03, 0.9)];
    sculpt.paint(INK, 0.0);
    sculpt.lathe(foot, fork, 6, &rings.map(|(at, it)| (at, it * radius)));
}

/// A great tree in leaf.
pub fn tree(site: &mut Site, thing: &Thing) {
    const BOUGHS: usize = 18;
    let radius = thing.crown_radius();
    let reach = thing.width() / 2.0 - radius;
    let centre = Vec3::Y * (thing.height() - radius);
    let is_flat = site.is_flat;
    let in_crown = |sculpt: &mut Sculpt, share: f32| {
        let mut offset = sculpt.in_ball();
        if is_flat {
            offset = offset.with_z(0.0).normalize_or_zero() * offset.length();
        }
        centre + Vec3::X * sculpt.between(-reach, reach) + offset * radius * share
    };
    site.step_back();
    let sculpt = &mut site.solid;
    let fork = Vec3::new(
        radius * 0.06,
        (centre.y - radius * 1.5).max(centre.y * 0.3),
        0.0,
    );
    let twig = (radius + reach * 0.5) * 0.026;
    trunk(sculpt, Vec3::ZERO, fork, girth(BOUGHS, twig));
    let mut tips: Vec<_> = (0..BOUGHS).map(|_| in_crown(sculpt, 0.8)).collect();
    grow(sculpt, fork, &mut tips, twig);

    site.step_forward();
    let sculpt = &mut site.solid;
    let bulk = (1.0 + reach / radius).min(4.0);
    for _ in 0..(95.0 * bulk) as u32 {
        paint_leaves(sculpt, is_flat);
        let clump = in_crown(sculpt, 0.82);
        let size = radius * sculpt.between(0.17, 0.3);
        sculpt.lump(clump, size);
        // From the side its outline is all that there is, so that is made of leaves.
        for _ in 0..if is_flat { 26 } else { 0 } {
            let out = Vec2::from_angle(sculpt.between(0.0, TAU)).extend(0.0);
            let stalk = clump + out * size * sculpt.between(0.7, 1.05);
            let blade = (out + sculpt.in_ball()).with_z(0.0).normalize_or_zero() * 11.0;
            let side = blade.cross(Vec3::Z) * 0.3;
            let middle = stalk + blade / 2.0;
            sculpt.polygon([stalk, middle + side, stalk + blade, middle - side]);
        }
    }
}

/// A bare tree whose crown fills a ball about the origin. Returns a line along its branches.
pub fn roost_tree(site: &mut Site, radius: f32, foot: Vec3) -> Vec<Vec3> {
    const TIPS: usize = 190;
    let sculpt = &mut site.solid;
    let twig = radius * 0.0068;
    let fork = Vec3::NEG_Y * radius * 0.72;
    trunk(sculpt, foot, fork, girth(TIPS, twig));
    let mut tips = Vec::new();
    while tips.len() < TIPS {
        let mut offset = sculpt.in_ball();
        if site.is_flat {
            offset = offset.with_z(0.0).normalize_or_zero() * offset.length();
        }
        if offset.y > -0.45 {
            tips.push(offset * radius * Vec3::new(1.08, 0.95, 1.08));
        }
    }
    grow(sculpt, fork, &mut tips, twig)
}

/// One of a wood, far enough off to need few faces.
pub fn small_tree(sculpt: &mut Sculpt, foot: Vec3, height: f32, is_pine: bool, is_flat: bool) {
    sculpt.paint(if is_flat { INK } else { 0x584450 }, 0.0);
    let at = |share: f32| foot + Vec3::Y * height * share;
    sculpt.limb(at(-0.2), at(0.5), [height * 0.05, height * 0.03]);
    paint_leaves(sculpt, is_flat);
    if is_pine {
        let tiers = [
            (0.14, 0.27),
            (0.46, 0.1),
            (0.42, 0.2),
            (0.72, 0.06),
            (0.69, 0.13),
            (1.0, 0.0),
        ];
        sculpt.lathe(foot, at(1.15), 6, &tiers.map(|(up, it)| (up, it * height)));
        return;
    }
    sculpt.lump(at(0.7), height * 0.32);
    for side in [-1.0, 1.0] {
        let offset = Vec3::X * side * 0.22 + sculpt.in_ball() * 0.09;
        sculpt.lump(at(0.52) + offset * height, height * 0.24);
    }
}

pub fn blade(sculpt: &mut Sculpt, foot: Vec3, height: f32, width: f32) -> Vec3 {
    let tip = foot + Vec3::new(sculpt.between(-0.22, 0.3), 1.0, 0.0) * height;
    sculpt.polygon([
        foot - Vec3::X * width / 2.0,
        foot + Vec3::X * width / 2.0,
        tip,
    ]);
    tip
}

/// Clumps of stems with heads, in an oval.
pub fn reeds(site: &mut Site, thing: &Thing) {
    let half = Vec2::from(thing.size) / 2.0;
    let clumps = if site.is_flat {
        half.x / 3.0
    } else {
        half.element_product() / 90.0
    };
    for _ in 0..clumps.min(900.0) as u32 {
        let sculpt = &mut site.solid;
        let out = Vec2::from_angle(sculpt.between(0.0, TAU)) * sculpt.between(0.0, 1.0).sqrt();
        let clump = site.ground(out.x * half.x, out.y * half.y);
        let sculpt = &mut site.solid;
        for _ in 0..5 {
            sculpt.paint(if site.is_flat { INK } else { 0xd8b870 }, 0.0);
            let foot = clump + sculpt.in_ball().with_y(0.0) * 7.0;
            let height = REED_HEIGHT * sculpt.between(0.7, 1.25);
            let tip = blade(sculpt, foot, height, 2.6);
            sculpt.paint(if site.is_flat { INK } else { 0xb88858 }, 0.15);
            sculpt.strip(foot.lerp(tip, 0.76), foot.lerp(tip, 0.95), 1.7);
        }
    }
}

/// Pale stubble in rows, with a fence round it and a stook at each corner.
pub fn field(site: &mut Site, thing: &Thing) {
    let half = Vec2::from(thing.size) / 2.0;
    let [columns, rows] = (half / 8.0)
        .as_uvec2()
        .clamp(UVec2::ONE, UVec2::splat(40))
        .to_array();
    let across = |index: u32, count: u32| index as f32 / count as f32 * 2.0 - 1.0;
    for column in 0..if site.is_flat { 0 } else { columns } {
        let stripe = [0xf6dc98, 0xdcb874][column as usize % 2];
        site.solid.paint(stripe, 0.0);
        for row in 0..=rows {
            for edge in [column, column + 1] {
                let point = site.ground(across(edge, columns) * half.x, across(row, rows) * half.y);
                site.solid.vertex(point + Vec3::Y * 0.9);
            }
        }
        site.solid.weave(rows + 1, 2);
    }
    let corners = [
        (-1.0, -1.0),
        (1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 1.0),
        (-1.0, -1.0),
    ];
    let corners = corners.map(|corner| Vec2::from(corner) * half);
    for &[start, end] in corners.array_windows() {
        fence(site, start, end);
        let foot = site.ground(start.x * 0.9, start.y * 0.9);
        site.solid.paint(0xb08848, 0.0);
        let stook = [(0.0, 11.0), (0.5, 10.0), (0.8, 6.0), (1.0, 0.0)];
        site.solid.lathe(foot, foot + Vec3::Y * 24.0, 6, &stook);
    }
}

pub fn fence(site: &mut Site, start: Vec2, end: Vec2) {
    let spans = (start.distance(end) / 26.0).clamp(1.0, 60.0) as u32;
    site.solid.paint(INK, 0.0);
    let mut last = None;
    for post in 0..=spans {
        let at = start.lerp(end, post as f32 / spans as f32);
        let foot = site.ground(at.x, at.y);
        let sculpt = &mut site.solid;
        sculpt.limb(foot - Vec3::Y * 3.0, foot + Vec3::Y * 17.0, [1.3; 2]);
        if let Some(before) = last.replace(foot) {
            for rail in [Vec3::Y * 7.0, Vec3::Y * 13.0] {
                sculpt.limb(before + rail, foot + rail, [0.8; 2]);
            }
        }
    }
}
