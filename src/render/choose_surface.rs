//! Chooses the materials that a flock is drawn in, and what its specks have in their place.

use bevy::prelude::*;

use super::{
    appearance::{Figure, Surface},
    components::BoidMaterial,
    stock::Stock,
    wishes::WishesItem,
};
use crate::{
    flock::Flock,
    geometry::{paint::mean_of, rig::asset},
    model::look::ColorBy,
};

#[derive(Default)]
pub(super) struct Surfaces {
    materials: Stock<PlainMaterial, Handle<StandardMaterial>>,
    /// Those that are not among the game's assets yet.
    new: Vec<(Handle<StandardMaterial>, StandardMaterial)>,
}

impl Surfaces {
    pub fn holds_assets(&self) -> bool {
        !self.materials.is_empty()
    }

    pub fn update_assets(&mut self, world: &mut World) {
        for (handle, material) in self.new.drain(..) {
            world
                .resource_mut::<Assets<_>>()
                .insert(&handle, material)
                .ok();
        }
        self.materials.sweep();
    }

    /// `is_faded` says whether any boid's tint is translucent.
    pub fn choose(
        &mut self,
        wishes: &WishesItem,
        figure: &Figure,
        is_faded: bool,
        world: &World,
    ) -> Option<Surface> {
        let assets = world.get_resource::<Assets<StandardMaterial>>()?;
        let Flock { look, .. } = **wishes.flock;
        let own_color = figure.geometry.paint.to_vec3();
        if let Some(BoidMaterial {
            handle,
            has_vertex_shader: false,
        }) = wishes.material
        {
            let standard = handle.id().try_typed().ok().and_then(|id| assets.get(id));
            let color = standard.map_or(Vec3::ONE, |material| {
                material.base_color.to_linear().to_vec3()
                    * mean_color(world, &material.base_color_texture)
            });
            let materials = vec![handle.clone(); figure.geometry.has_tangents.len()];
            return Some(Surface::of_game(materials, standard, color, world));
        }
        let is_mesh = match figure.shape {
            Some(_) => look.lit,
            None => wishes.mesh.is_some() && !figure.geometry.is_card(),
        };
        if !is_mesh && figure.materials.is_empty() {
            return None;
        }
        let plain = PlainMaterial {
            is_lit: look.lit || !figure.materials.is_empty(),
            is_two_sided: figure.shape.is_none() || !wishes.flock.is_3d(),
            is_translucent: is_faded
                || (look.color_by == ColorBy::Flock && look.color.alpha() < 1.0),
            image: figure.image.clone(),
        };
        let mut plain_handle = || {
            self.materials
                .get(plain.clone(), |plain| {
                    let handle = assets.reserve_handle();
                    self.new.push((handle.clone(), plain.material()));
                    handle
                })
                .clone()
        };
        if let Some(first) = figure.materials.first() {
            let own = figure.materials.iter().cloned();
            let materials = own.map(|it| it.unwrap_or_else(&mut plain_handle).untyped());
            let first = first.as_ref().and_then(|it| assets.get(it));
            return Some(Surface::of_game(
                materials.collect(),
                first,
                own_color,
                world,
            ));
        }
        Some(Surface {
            materials: vec![plain_handle().untyped()],
            is_plain: true,
            is_lit: look.lit,
            color: own_color * mean_color(world, &figure.image),
            emission: Vec3::ZERO,
        })
    }
}

impl Surface {
    /// Its specks are lit and glow as `standard` says.
    fn of_game(
        materials: Vec<UntypedHandle>,
        standard: Option<&StandardMaterial>,
        color: Vec3,
        world: &World,
    ) -> Self {
        let emission = standard.map(|material| {
            material.emissive.to_vec3() * mean_color(world, &material.emissive_texture)
        });
        Self {
            materials,
            is_plain: false,
            is_lit: standard.is_none_or(|material| !material.unlit),
            color,
            emission: emission.unwrap_or_default(),
        }
    }
}

fn mean_color(world: &World, image: &Option<Handle<Image>>) -> Vec3 {
    mean_of(image.as_ref().and_then(|image| asset(world, image)))
}

/// The material of a flock that brings none. It is white, as each boid has a colour of its own.
#[derive(Clone, PartialEq)]
struct PlainMaterial {
    is_lit: bool,
    is_two_sided: bool,
    is_translucent: bool,
    image: Option<Handle<Image>>,
}

impl PlainMaterial {
    fn material(&self) -> StandardMaterial {
        let usual = StandardMaterial::default();
        StandardMaterial {
            unlit: !self.is_lit,
            double_sided: self.is_two_sided,
            cull_mode: usual.cull_mode.filter(|_| !self.is_two_sided),
            base_color_texture: self.image.clone(),
            alpha_mode: match self.image {
                _ if self.is_translucent => AlphaMode::Blend,
                Some(_) => AlphaMode::Mask(0.1),
                None => AlphaMode::Opaque,
            },
            ..usual
        }
    }
}
