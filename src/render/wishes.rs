//! What a flock's settings and components say of how to draw it.

use bevy::{ecs::query::QueryData, prelude::*};

use super::{
    appearance::Appearance,
    components::{BoidImage, BoidMaterial, BoidMesh},
};
use crate::simulation::running::CheckedFlock;

#[derive(QueryData)]
pub(super) struct Wishes {
    pub entity: Entity,
    pub flock: Ref<'static, CheckedFlock>,
    pub mesh: Option<&'static BoidMesh>,
    pub image: Option<&'static BoidImage>,
    pub material: Option<&'static BoidMaterial>,
    pub so_far: Option<&'static Appearance>,
}
