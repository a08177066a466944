//! Cohesion: a boid steers towards its neighbours.

use bevy::prelude::*;
use fearless_simd::Simd;

use super::{
    neighbor_rule::{NeighborRule, Pair, Pairs, TermSums},
    rule::Rule,
};

pub(crate) struct Cohesion;

impl NeighborRule for Cohesion {
    type Settings = Rule;

    const IS_CLASSIC: bool = true;
    const SHADER: &'static str = include_str!("../../shaders/rules/cohesion.wgsl");

    fn default_settings() -> Rule {
        Rule::new(40.0, 0.7)
    }

    fn common_settings(settings: &Rule) -> Rule {
        *settings
    }

    fn new(_: &Rule) -> Self {
        Self
    }

    fn term(&self, pair: &Pair) -> Option<Vec3> {
        Some(pair.offset)
    }

    #[inline(always)]
    fn add_terms<S: Simd, const IS_3D: bool>(
        &self,
        pairs: &Pairs<S, IS_3D>,
        sums: &mut TermSums<S>,
    ) {
        sums.add(pairs, pairs.offset);
    }
}
