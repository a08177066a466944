//! Chooses what shape a flock is drawn in: its model, its mesh, its sprite or a built-in one.

use std::sync::Arc;

use bevy::{ecs::message::MessageCursor, gltf::Gltf, platform::collections::HashMap, prelude::*};

use super::{
    appearance::Figure,
    components::{BoidImage, BoidMesh},
    models::{Loaded, Models},
    stock::Stock,
    wishes::WishesItem,
};
use crate::{
    flock::Flock,
    geometry::{body::Body, clips, levels::Geometry, rig::asset},
    model::silhouette::Silhouette,
};

/// Simplifying is too slow to do in every frame, so it waits for a mesh that is being edited.
const FRAMES_TO_SETTLE: u32 = 60;

#[derive(Default)]
pub(super) struct Figures {
    models: Models,
    geometries: Stock<(Form, bool), Result<Arc<Geometry>, String>>,
    /// The meshes that a game is editing, and how many frames each must yet stay the same.
    edited: HashMap<AssetId<Mesh>, u32>,
    mesh_events: MessageCursor<AssetEvent<Mesh>>,
    gltf_events: MessageCursor<AssetEvent<Gltf>>,
}

impl Figures {
    pub fn holds_assets(&self) -> bool {
        let is_built_in = |(form, _): &(Form, bool)| matches!(form, Form::BuiltIn { .. });
        !self.models.is_empty() || !self.geometries.keys().all(is_built_in)
    }

    pub fn sweep(&mut self) {
        self.models.sweep();
        self.geometries.sweep();
    }

    pub fn forget_changed_assets(&mut self, world: &World) {
        self.edited.retain(|_, frames| {
            *frames -= 1;
            *frames > 0
        });
        if let Some(events) = world.get_resource() {
            for event in self.mesh_events.read(events) {
                if let AssetEvent::Modified { id } = event {
                    self.edited.insert(*id, FRAMES_TO_SETTLE);
                }
                self.geometries.forget(
                    |(form, _)| matches!(form, Form::Mesh { mesh, .. } if event.is_modified(*mesh)),
                );
            }
        }
        if let Some(events) = world.get_resource() {
            for event in self.gltf_events.read(events) {
                if let AssetEvent::Modified { id } = event {
                    self.models.reload(id.untyped());
                }
            }
        }
    }

    /// The built-in shape stands in for whatever is loading or cannot be used.
    pub fn choose(
        &mut self,
        wishes: &WishesItem,
        world: &World,
    ) -> (Option<Figure>, Option<String>) {
        let own = self.own_figure(wishes, world);
        let problem = own
            .as_ref()
            .err()
            .map(|why| wishes.flock.model.error(why).to_string());
        let figure = own.ok().flatten().or_else(|| {
            let Flock { look, .. } = **wishes.flock;
            let form = Form::BuiltIn {
                shape: look.shape,
                for_materials: look.lit || wishes.material.is_some_and(|it| !it.has_vertex_shader),
            };
            Some(Figure {
                shape: Some(look.shape),
                ..Figure::new(self.geometry(form, &wishes.flock, world).ok()?)
            })
        });
        let is_refused = wishes.material.is_some_and(|it| it.has_vertex_shader);
        let refusal = || "its BoidMaterial cannot be used: it has a vertex shader".to_owned();
        (figure, problem.or(is_refused.then(refusal)))
    }

    fn own_figure(&mut self, wishes: &WishesItem, world: &World) -> Result<Option<Figure>, String> {
        let flock: &Flock = &wishes.flock;
        let model = &flock.model;
        let mut image = wishes.image.map(|BoidImage(image)| image.clone());
        if model.has_file() {
            match self.models.get(model, flock.is_3d(), world)? {
                Some(Loaded::Sprite(sprite)) => image = Some(sprite),
                Some(Loaded::Model {
                    geometry,
                    clips,
                    materials,
                }) => {
                    let is_from_file = true;
                    return Ok(Some(Figure {
                        clips,
                        materials,
                        is_from_file,
                        ..Figure::new(geometry)
                    }));
                }
                // The last model stays while the next one bakes.
                None => {
                    let so_far = wishes.so_far.map(|it| &it.figure);
                    return Ok(so_far.filter(|it| it.is_from_file).cloned());
                }
            }
        }
        let turn = model.turn;
        let is_loaded = |mesh: &&BoidMesh| asset(world, &mesh.0).is_some();
        let form = if let Some(BoidMesh(mesh)) = wishes.mesh.filter(is_loaded) {
            Form::Mesh {
                mesh: mesh.id(),
                is_edited: self.edited.contains_key(&mesh.id()),
                turn,
            }
        } else if let Some(image) = &image {
            // An image that lives only on the GPU has no size here, and its frames are square.
            let grid = UVec2::new(model.columns, model.rows).as_vec2();
            let size = asset(world, image).map_or(grid, Image::size_f32) / grid;
            Form::Sprite { size, turn }
        } else {
            return Ok(None);
        };
        let is_sheet = image.is_some() && model.columns * model.rows > 1;
        Ok(Some(Figure {
            clips: if is_sheet {
                clips::of_sheet(model)?
            } else {
                default()
            },
            image,
            is_from_file: model.has_file(),
            ..Figure::new(self.geometry(form, flock, world)?)
        }))
    }

    fn geometry(
        &mut self,
        form: Form,
        flock: &Flock,
        world: &World,
    ) -> Result<Arc<Geometry>, String> {
        let is_3d = flock.is_3d();
        self.geometries
            .get((form, is_3d), |_| form.geometry(is_3d, world))
            .clone()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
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
    fn geometry(self, is_3d: bool, world: &World) -> Result<Arc<Geometry>, String> {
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
