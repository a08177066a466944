//! Gathers the meshes of a solid model's entity and of its descendants, once in a frame.

use std::sync::{Arc, Weak};

use bevy::{
    asset::UntypedAssetId,
    ecs::system::SystemParam,
    math::Affine3A,
    mesh::VertexAttributeValues,
    platform::collections::HashMap,
    prelude::*,
    world_serialization::{WorldInstance, WorldInstanceSpawner},
};

use crate::{
    background::Shared,
    solids::source::{Part, Piece, Source},
    surroundings::{
        bakes::{Supplied, Supply},
        solid_model::SolidModel,
        terrain::Terrain,
    },
};

type Node = (
    Option<&'static Transform>,
    Option<&'static Children>,
    Option<&'static Mesh3d>,
    Option<&'static Mesh2d>,
    Option<&'static WorldAssetRoot>,
    Option<&'static WorldInstance>,
);

type IsOfMeshes = (Without<Terrain>, Without<Supplied>);
type IsSolid = Or<(With<SolidModel>, With<Terrain>)>;

#[derive(SystemParam)]
pub(super) struct Hierarchy<'w, 's> {
    nodes: Query<'w, 's, Node>,
    solids: Query<'w, 's, (), IsSolid>,
    meshes: Res<'w, Assets<Mesh>>,
    server: Option<Res<'w, AssetServer>>,
    spawner: Option<Res<'w, WorldInstanceSpawner>>,
}

/// A mesh as one entity uses it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Use {
    mesh: AssetId<Mesh>,
    place: [u32; 12],
    is_2d: bool,
}

/// What has been made already, so that copies of a model share it.
#[derive(Default)]
pub(super) struct Known {
    pieces: HashMap<AssetId<Mesh>, Weak<Piece>>,
    sources: HashMap<Vec<Use>, Weak<Source>>,
}

pub(super) fn gather(
    mut models: Query<(Entity, &SolidModel, &mut Supply), IsOfMeshes>,
    hierarchy: Hierarchy,
    mut changes: Option<MessageReader<AssetEvent<Mesh>>>,
    mut known: Local<Known>,
    mut uses: Local<Vec<Use>>,
) {
    for change in changes.iter_mut().flat_map(|changes| changes.read()) {
        if let AssetEvent::Modified { id } = change
            && known.pieces.remove(id).is_some()
        {
            known
                .sources
                .retain(|uses, _| uses.iter().all(|it| it.mesh != *id));
        }
    }
    for (entity, model, mut supply) in &mut models {
        uses.clear();
        if model.file.is_empty() && hierarchy.list(entity, &mut uses).is_some() {
            supply.set_if_neq(known.supply(&uses, &hierarchy.meshes));
        }
    }
    known.pieces.retain(|_, piece| piece.strong_count() > 0);
    known.sources.retain(|_, source| source.strong_count() > 0);
}

impl Hierarchy<'_, '_> {
    /// Nothing while any part is on its way. A descendant that is solid itself is left out.
    fn list(&self, root: Entity, uses: &mut Vec<Use>) -> Option<()> {
        let mut waiting = vec![(root, Affine3A::IDENTITY)];
        while let Some((entity, parent)) = waiting.pop() {
            let Ok((transform, children, deep, flat, scene, instance)) = self.nodes.get(entity)
            else {
                continue;
            };
            if scene.is_some_and(|scene| self.is_spawning(scene, instance)) {
                return None;
            }
            let own = transform.filter(|_| entity != root);
            let place = own.map_or(parent, |own| parent * own.compute_affine());
            if let Some(mesh) = deep.map(|it| it.id()).or(flat.map(|it| it.id())) {
                if self.meshes.contains(mesh) {
                    uses.push(Use {
                        mesh,
                        place: place.to_cols_array().map(f32::to_bits),
                        is_2d: deep.is_none(),
                    });
                } else if self.is_loading(mesh.untyped()) {
                    return None;
                }
            }
            let children = children.into_iter().flatten();
            let children = children.filter(|child| !self.solids.contains(**child));
            waiting.extend(children.map(|child| (*child, place)));
        }
        Some(())
    }

    fn is_loading(&self, asset: UntypedAssetId) -> bool {
        let state = self.server.as_ref().and_then(|it| it.get_load_state(asset));
        state.is_some_and(|state| state.is_loading())
    }

    fn is_spawning(&self, scene: &WorldAssetRoot, instance: Option<&WorldInstance>) -> bool {
        let Some(spawner) = &self.spawner else {
            return false;
        };
        let state = self
            .server
            .as_ref()
            .and_then(|it| it.get_load_state(scene.id()));
        let may_arrive = state.is_some_and(|state| !state.is_failed());
        instance.is_none_or(|instance| may_arrive && !spawner.instance_is_ready(**instance))
    }
}

impl Known {
    fn supply(&mut self, uses: &[Use], meshes: &Assets<Mesh>) -> Supply {
        if let Some(source) = self.sources.get(uses).and_then(Weak::upgrade) {
            return Supply::Ready(Shared(source));
        }
        let parts = uses.iter().map(|it| {
            Some(Part {
                piece: self.piece(it.mesh, meshes)?,
                place: Affine3A::from_cols_array(&it.place.map(f32::from_bits)),
                is_2d: it.is_2d,
            })
        });
        let Some(parts) = parts.collect() else {
            let why = "a solid model cannot be used: one of its meshes is kept only on the GPU; \
                       give it RenderAssetUsages::MAIN_WORLD too";
            return Supply::Failed(why.into());
        };
        let source = Shared::new(Source::Parts(parts));
        self.sources
            .insert(uses.to_vec(), Arc::downgrade(&source.0));
        Supply::Ready(source)
    }

    /// Nothing if the renderer has taken the mesh's data.
    fn piece(&mut self, id: AssetId<Mesh>, meshes: &Assets<Mesh>) -> Option<Arc<Piece>> {
        if let Some(piece) = self.pieces.get(&id).and_then(Weak::upgrade) {
            return Some(piece);
        }
        let mesh = meshes.get(id)?;
        let points = match mesh.try_attribute_option(Mesh::ATTRIBUTE_POSITION).ok()? {
            Some(VertexAttributeValues::Float32x3(points)) => points.as_slice(),
            _ => &[],
        };
        let indices: Vec<u32> = match mesh.try_indices_option().ok()? {
            Some(indices) => indices.iter().map(|index| index as u32).collect(),
            None => (0..points.len() as u32).collect(),
        };
        let mut piece = Piece {
            points: points.iter().map(|point| Vec3::from(*point)).collect(),
            ..default()
        };
        piece.add(mesh.primitive_topology(), &indices);
        let piece = Arc::new(piece);
        self.pieces.insert(id, Arc::downgrade(&piece));
        Some(piece)
    }
}
