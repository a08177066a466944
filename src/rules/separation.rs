//! Separation: a boid steers away from its close neighbours.

use bevy::prelude::*;
use fearless_simd::Simd;

use super::{
    neighbor_rule::{NeighborRule, Pair, Pairs, TermSums},
    rule::Rule,
};

pub(crate) struct Separation;

impl NeighborRule for Separation {
    type Settings = Rule;

    const IS_CLASSIC: bool = true;
    const PLAIN_FALLOFF: u32 = 1;
    const SHADER: &'static str = include_str!("../../shaders/rules/separation.wgsl");

    fn default_settings() -> Rule {
        Rule::new(18.0, 1.6).with_falloff(2)
    }

    fn common_settings(settings: &Rule) -> Rule {
        *settings
    }

    fn new(_: &Rule) -> Self {
        Self
    }

    fn term(&self, pair: &Pair) -> Option<Vec3> {
        Some(-pair.offset)
    }

    #[inline(always)]
    fn add_terms<S: Simd, const IS_3D: bool>(
        &self,
        pairs: &Pairs<S, IS_3D>,
        sums: &mut TermSums<S>,
    ) {
        sums.add(pairs, -pairs.offset);
    }
}
