//! Grows branches that fill a crown. Each grows part of the way to the middle of the tips that it
//! is to reach, and forks; its forks share those tips between them.

use bevy::prelude::*;

use super::sculpt::Sculpt;

/// The share of the way to the middle of its tips that a branch grows.
const GROWTH: f32 = 0.4;

/// Returns a line that runs out along every branch and back.
pub fn grow(sculpt: &mut Sculpt, fork: Vec3, tips: &mut [Vec3], twig_radius: f32) -> Vec<Vec3> {
    let mut line = vec![fork];
    divide(sculpt, fork, tips, twig_radius, &mut line);
    line
}

/// The radius of a branch that bears this many tips.
pub fn girth(tips: usize, twig_radius: f32) -> f32 {
    twig_radius * (tips as f32).sqrt()
}

fn divide(sculpt: &mut Sculpt, fork: Vec3, tips: &mut [Vec3], twig: f32, line: &mut Vec<Vec3>) {
    let ahead = (middle(tips) - fork).normalize_or(Vec3::Y);
    let bearing = |tip: &Vec3| (*tip - fork).normalize_or_zero().reject_from(ahead);
    let widest = tips.iter().map(bearing);
    let Some(side) = widest.max_by(|a, b| a.length().total_cmp(&b.length())) else {
        return;
    };
    tips.sort_by(|a, b| bearing(a).dot(side).total_cmp(&bearing(b).dot(side)));
    let cut = (tips.len() as f32 * sculpt.between(0.35, 0.65)).round() as usize;
    let (left, right) = tips.split_at_mut(cut);
    for share in [left, right].into_iter().filter(|it| !it.is_empty()) {
        let is_twig = share.len() == 1;
        let end = fork.lerp(middle(share), if is_twig { 1.0 } else { GROWTH });
        let radius = girth(share.len(), twig);
        // A little past its end, so that no crack opens at the fork.
        sculpt.limb(fork, fork.lerp(end, 1.04), [radius, radius * 0.78]);
        line.push(end);
        if !is_twig {
            divide(sculpt, end, share, twig, line);
        }
        line.push(fork);
    }
}

fn middle(points: &[Vec3]) -> Vec3 {
    points.iter().sum::<Vec3>() / points.len().max(1) as f32
}
