//! Draws the terrains, and the solid models that name a file, as children of their entities.

use bevy::{ecs::system::SystemParam, gltf::Gltf, prelude::*};

use super::{built_in::SCHEME, to_mesh::to_mesh};
use crate::{
    background::{Job, Shared, Worker},
    geometry::load::AssetFolder,
    model::boid_model::file_and_scene,
    solids::source::Source,
    surroundings::{
        bakes::Supply,
        solid_model::SolidModel,
        terrain::{HeightMap, Terrain},
    },
};

/// What a drawing is made from.
#[derive(Clone, PartialEq)]
struct Appearance {
    source: Shared<Source>,
    scale: Vec3,
    color: Color,
}

enum Making {
    /// With its own materials.
    File(Handle<Gltf>, Option<usize>),
    Plain(Job<Mesh>),
}

#[derive(Component)]
#[component(clone_behavior = Ignore)]
pub(super) struct Shown {
    appearance: Appearance,
    making: Option<Making>,
    child: Option<Entity>,
    /// Keeps the file loaded, so that a new scale does not read it again.
    file: Option<Handle<Gltf>>,
}

#[derive(SystemParam)]
pub(super) struct Studio<'w> {
    worker: Res<'w, Worker>,
    server: Res<'w, AssetServer>,
    folder: Res<'w, AssetFolder>,
    files: Option<Res<'w, Assets<Gltf>>>,
    scenes: Option<Res<'w, Assets<WorldAsset>>>,
    meshes: ResMut<'w, Assets<Mesh>>,
    materials: ResMut<'w, Assets<StandardMaterial>>,
}

type AnySolid<'a> = (
    Entity,
    &'a Supply,
    (
        Option<&'a SolidModel>,
        Option<&'a Terrain>,
        Option<&'a HeightMap>,
    ),
    Option<&'a mut Shown>,
);

pub(super) fn show(mut solids: Query<AnySolid>, mut studio: Studio, mut commands: Commands) {
    for (entity, supply, (model, terrain, map), shown) in &mut solids {
        let model = model.filter(|model| terrain.is_none() && !model.file.is_empty());
        let look = terrain.map(|terrain| (terrain.full_size(map), terrain.color));
        let look = look.or(model.map(|model| (model.full_scale(), Color::WHITE)));
        let wanted = match (supply, look) {
            (Supply::Ready(source), Some((scale, color))) if scale.is_finite() => {
                Some(Appearance {
                    source: source.clone(),
                    scale,
                    color,
                })
            }
            _ => None,
        };
        match (wanted, shown) {
            (None, None) => {}
            (None, Some(mut shown)) => {
                shown.drop_child(&mut commands);
                commands.entity(entity).try_remove::<Shown>();
            }
            (Some(appearance), None) => {
                commands.entity(entity).try_insert(Shown {
                    making: Some(studio.start(&appearance, model)),
                    appearance,
                    child: None,
                    file: None,
                });
            }
            (Some(appearance), Some(mut shown)) => {
                studio.finish(entity, &mut shown, &mut commands);
                if shown.making.is_none() && shown.appearance != appearance {
                    shown.making = Some(studio.start(&appearance, model));
                    shown.appearance = appearance;
                }
            }
        }
    }
}

impl Shown {
    fn drop_child(&mut self, commands: &mut Commands) {
        if let Some(child) = self.child.take() {
            commands.entity(child).try_despawn();
        }
    }
}

type Piece = (Mesh3d, MeshMaterial3d<StandardMaterial>, Transform);

impl Studio<'_> {
    fn start(&self, appearance: &Appearance, model: Option<&SolidModel>) -> Making {
        if let Some(model) = model.filter(|it| self.files.is_some() && !it.file.starts_with(SCHEME))
            && let (file, scene) = file_and_scene(&model.file)
            && let Ok(path) = self.folder.asset_path(file)
        {
            return Making::File(self.server.load(path), scene);
        }
        let Appearance {
            source,
            scale,
            color,
        } = appearance.clone();
        Making::Plain(
            self.worker
                .start(move |_| async move { to_mesh(&source, scale, color) }),
        )
    }

    /// Swaps the drawing for the one that is being made, if that is ready.
    fn finish(&mut self, entity: Entity, shown: &mut Shown, commands: &mut Commands) -> Option<()> {
        let mut scale = Vec3::ONE;
        let pieces = match shown.making.as_ref()? {
            // Bevy's loader needs more of a file than its triangles, such as its textures.
            Making::File(file, _) if self.server.load_state(file).is_failed() => {
                shown.making = Some(self.start(&shown.appearance, None));
                return None;
            }
            Making::File(file, scene) => {
                scale = shown.appearance.scale;
                shown.file = Some(file.clone());
                self.pieces_of(file, *scene)?
            }
            Making::Plain(job) => {
                let mesh = Mesh3d(self.meshes.add(job.result()?.clone()));
                let material = self.materials.add(StandardMaterial {
                    perceptual_roughness: 0.95,
                    reflectance: 0.1,
                    ..default()
                });
                vec![(mesh, MeshMaterial3d(material), Transform::IDENTITY)]
            }
        };
        shown.making = None;
        shown.drop_child(commands);
        let root = (
            Transform::from_scale(scale),
            Visibility::default(),
            ChildOf(entity),
        );
        let root = commands.spawn((root, Children::spawn(SpawnIter(pieces.into_iter()))));
        shown.child = Some(root.id());
        Some(())
    }

    /// Only its meshes: not its cameras or lights.
    fn pieces_of(&self, file: &Handle<Gltf>, scene: Option<usize>) -> Option<Vec<Piece>> {
        let file = self.files.as_ref()?.get(file)?;
        let scene = match scene {
            Some(number) => file.scenes.get(number),
            None => file.default_scene.as_ref().or(file.scenes.first()),
        };
        let world = &self.scenes.as_ref()?.get(scene?)?.world;
        let piece = |entity: EntityRef| {
            let parent = |child: &Entity| Some(world.get::<ChildOf>(*child)?.parent());
            let line = std::iter::successors(Some(entity.id()), parent);
            let places = line.filter_map(|it| world.get::<Transform>(it));
            let place = places.fold(GlobalTransform::IDENTITY, |place, outer| *outer * place);
            let material = entity.get::<MeshMaterial3d<StandardMaterial>>()?;
            Some((
                entity.get::<Mesh3d>()?.clone(),
                material.clone(),
                place.compute_transform(),
            ))
        };
        Some(world.iter_entities().filter_map(piece).collect())
    }
}
