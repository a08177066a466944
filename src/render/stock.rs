//! Geometry and materials that are made on demand, and shared by the flocks that ask alike.

use std::sync::Arc;

use bevy::prelude::*;

use crate::{
    geometry::{body::Body, levels::Geometry},
    model::silhouette::Silhouette,
};

/// What has been made, for as long as it is asked for.
pub(super) struct Stock<K, V>(Vec<(K, V, bool)>);

impl<K, V> Default for Stock<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq, V: Clone> Stock<K, V> {
    pub fn get(&mut self, key: K, make: impl FnOnce(&K) -> V) -> V {
        if let Some((_, value, is_used)) = self.0.iter_mut().find(|entry| entry.0 == key) {
            *is_used = true;
            return value.clone();
        }
        let value = make(&key);
        self.0.push((key, value.clone(), true));
        value
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> {
        self.0.iter().map(|entry| &entry.0)
    }

    pub fn forget(&mut self, is_outdated: impl Fn(&K) -> bool) {
        self.0.retain(|entry| !is_outdated(&entry.0));
    }

    /// Drops what has not been asked for since the last call.
    pub fn sweep(&mut self) {
        self.0.retain_mut(|entry| std::mem::take(&mut entry.2));
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    BuiltIn {
        shape: Silhouette,
        for_materials: bool,
    },
    Mesh {
        mesh: AssetId<Mesh>,
        is_edited: bool,
        turn: Vec3,
    },
    Sprite {
        size: Vec2,
        turn: Vec3,
    },
}

impl Form {
    pub fn geometry(self, is_3d: bool, world: &World) -> Result<Arc<Geometry>, String> {
        Ok(Arc::new(match self {
            Self::BuiltIn {
                shape,
                for_materials,
            } => Geometry::built_in(shape, is_3d, for_materials),
            Self::Sprite { size, turn } => Geometry::new(Body::from_sprite(size, turn), is_3d),
            Self::Mesh {
                mesh,
                is_edited,
                turn,
            } => {
                let mesh = world.resource::<Assets<Mesh>>().get(mesh);
                let mesh = mesh.ok_or("it has been unloaded")?;
                let body = Body::from_boid_mesh(mesh, turn, is_3d)?;
                if is_edited {
                    Geometry::unsimplified(body, is_3d)
                } else {
                    Geometry::new(body, is_3d)
                }
            }
        }))
    }
}

/// The material of a flock that brings none. It is white, as each boid has a colour of its own.
#[derive(Clone, PartialEq)]
pub(super) struct PlainMaterial {
    pub is_lit: bool,
    pub is_two_sided: bool,
    pub is_translucent: bool,
    pub image: Option<Handle<Image>>,
}

impl PlainMaterial {
    pub fn material(&self) -> StandardMaterial {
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
