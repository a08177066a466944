//! Gives each flock its [`Appearance`], from its settings and components.

use std::sync::Arc;

use bevy::{
    ecs::{entity::EntityHashSet, message::MessageCursor, query::QueryData},
    gltf::Gltf,
    platform::collections::HashMap,
    prelude::*,
};

use super::{
    appearance::{Appearance, Figure, Surface},
    components::{BoidImage, BoidMaterial, BoidMesh},
    models::{Loaded, Models},
    stock::{Form, PlainMaterial, Stock},
};
use crate::{
    flock::{Flock, state::FlockState},
    geometry::{clips, levels::Geometry, paint::mean_of},
    model::look::ColorBy,
    simulation::{
        boid::{Boid, Tint},
        running::CheckedFlock,
    },
    sync_transforms::SyncTransforms,
};

/// Simplifying is too slow to do in every frame, so it waits for a mesh that is being edited.
const FRAMES_TO_SETTLE: u32 = 60;

#[derive(Resource, Default)]
pub(super) struct Supplies {
    models: Models,
    geometries: Stock<(Form, bool), Result<Arc<Geometry>, String>>,
    materials: Stock<PlainMaterial, Handle<StandardMaterial>>,
    /// The meshes that a game is editing, and how many frames each must yet stay the same.
    edited: HashMap<AssetId<Mesh>, u32>,
    mesh_events: MessageCursor<AssetEvent<Mesh>>,
    gltf_events: MessageCursor<AssetEvent<Gltf>>,
}

#[derive(QueryData)]
pub(super) struct Wishes {
    entity: Entity,
    flock: Ref<'static, CheckedFlock>,
    mesh: Option<&'static BoidMesh>,
    image: Option<&'static BoidImage>,
    material: Option<&'static BoidMaterial>,
    so_far: Option<&'static Appearance>,
}

type IsDrawn = Without<SyncTransforms>;

/// Unlit built-in shapes change only with their settings.
pub(super) fn may_change(flocks: Query<Wishes, IsDrawn>, supplies: Res<Supplies>) -> bool {
    let is_built_in = |(form, _): &(Form, bool)| matches!(form, Form::BuiltIn { .. });
    let holds_assets = !supplies.models.is_empty()
        || supplies.materials.keys().next().is_some()
        || !supplies.geometries.keys().all(is_built_in);
    holds_assets
        || flocks.iter().any(|wishes| {
            wishes.flock.is_changed()
                || wishes.so_far.is_none_or(|it| it.surface.is_some())
                || wishes.mesh.is_some()
                || wishes.image.is_some()
                || wishes.material.is_some()
        })
}

pub(super) fn choose(
    world: &mut World,
    flocks: &mut QueryState<Wishes, IsDrawn>,
    tints: &mut QueryState<(&Boid, &Tint)>,
) {
    world.resource_scope(|world, mut supplies: Mut<Supplies>| {
        supplies.forget_changed_assets(world);
        let faded = tints.iter(world).filter(|(_, tint)| tint.alpha() < 1.0);
        let faded: EntityHashSet = faded.map(|(boid, _)| boid.flock).collect();
        let mut new_materials = Vec::new();
        let mut chosen = Vec::new();
        for wishes in flocks.iter(world) {
            let (figure, problem) = supplies.figure(&wishes, world);
            let Some(figure) = figure else { continue };
            let is_faded = faded.contains(&wishes.entity);
            let surface = supplies.surface(&wishes, &figure, is_faded, world, &mut new_materials);
            chosen.push((wishes.entity, Appearance { figure, surface }, problem));
        }
        for (handle, material) in new_materials {
            world
                .resource_mut::<Assets<_>>()
                .insert(&handle, material)
                .ok();
        }
        for (entity, appearance, problem) in chosen {
            report(world.entity_mut(entity).insert(appearance), problem);
        }
        supplies.models.sweep();
        supplies.geometries.sweep();
        supplies.materials.sweep();
    });
}

/// Logs a problem once, however long it lasts.
fn report(flock: &mut EntityWorldMut, problem: Option<String>) {
    if flock
        .get::<FlockState>()
        .is_none_or(|it| it.model_problem == problem)
    {
        return;
    }
    if let (Some(problem), Some(settings)) = (&problem, flock.get::<CheckedFlock>()) {
        warn!("flock \"{}\": {problem}", settings.name);
    }
    if let Some(mut state) = flock.get_mut::<FlockState>() {
        state.model_problem = problem;
    }
}

impl Supplies {
    fn forget_changed_assets(&mut self, world: &World) {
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
    fn figure(&mut self, wishes: &WishesItem, world: &World) -> (Option<Figure>, Option<String>) {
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
        let is_loaded = |mesh: &&BoidMesh| {
            world
                .get_resource::<Assets<Mesh>>()
                .is_some_and(|it| it.contains(&mesh.0))
        };
        let form = if let Some(BoidMesh(mesh)) = wishes.mesh.filter(is_loaded) {
            Form::Mesh {
                mesh: mesh.id(),
                is_edited: self.edited.contains_key(&mesh.id()),
                turn,
            }
        } else if let Some(image) = &image {
            // An image that lives only on the GPU has no size here, and its frames are square.
            let grid = UVec2::new(model.columns, model.rows).as_vec2();
            let size = image_in(world, Some(image)).map_or(grid, Image::size_f32) / grid;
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
    }

    /// `is_faded` says whether any boid's tint is translucent.
    fn surface(
        &mut self,
        wishes: &WishesItem,
        figure: &Figure,
        is_faded: bool,
        world: &World,
        new_materials: &mut Vec<(Handle<StandardMaterial>, StandardMaterial)>,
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
                let texture = image_in(world, material.base_color_texture.as_ref());
                material.base_color.to_linear().to_vec3() * mean_of(texture)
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
            self.materials.get(plain.clone(), |plain| {
                let handle = assets.reserve_handle();
                new_materials.push((handle.clone(), plain.material()));
                handle
            })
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
            color: own_color * mean_of(image_in(world, figure.image.as_ref())),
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
            let texture = image_in(world, material.emissive_texture.as_ref());
            material.emissive.to_vec3() * mean_of(texture)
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

fn image_in<'w>(world: &'w World, image: Option<&Handle<Image>>) -> Option<&'w Image> {
    world.get_resource::<Assets<Image>>()?.get(image?)
}
