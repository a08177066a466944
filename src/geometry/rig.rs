//! The nodes, skins and morph targets of a glTF scene, and where they put each vertex.

use bevy::{
    animation::{AnimationTargetId, animated_field, animation_curves::WeightsCurveSample},
    ecs::entity::EntityHashMap,
    mesh::{
        VertexAttributeValues,
        morph::MorphAttributes,
        skinning::{SkinnedMesh, SkinnedMeshInverseBindposes},
    },
    prelude::*,
};

use super::{
    body::{Body, Vertex},
    mesh::has_triangles,
};

const MOST_VERTICES: usize = 1 << 20;

struct Node {
    /// It comes earlier in the list.
    parent: Option<usize>,
    transform: Transform,
    target: Option<AnimationTargetId>,
    morph_weights: Vec<f32>,
}

struct Skin {
    /// The node and the inverse bind pose of each joint.
    joints: Vec<(usize, Mat4)>,
    /// The joints of each vertex, and their weights.
    bindings: Vec<([u16; 4], [f32; 4])>,
}

/// One mesh with one material.
struct Primitive {
    node: usize,
    body: Body,
    material: usize,
    skin: Option<Skin>,
    /// Each target in turn, with an offset for each vertex.
    morphs: Vec<MorphAttributes>,
}

/// A copy of what baking needs, which can go to another thread.
#[derive(Default)]
pub(crate) struct Rig {
    nodes: Vec<Node>,
    primitives: Vec<Primitive>,
    /// A part of the body for each. There are none without Bevy's `PbrPlugin`.
    pub materials: Vec<Option<Handle<StandardMaterial>>>,
}

impl Rig {
    /// `assets` is the world that holds what the scene's handles lead to.
    pub fn read(scene: &World, assets: &World) -> Result<Self, String> {
        let is_root = |it: &EntityRef| it.contains::<Transform>() && !it.contains::<ChildOf>();
        let mut entities: Vec<EntityRef> = scene.iter_entities().filter(is_root).collect();
        let mut numbers = EntityHashMap::new();
        let mut rig = Self::default();
        while let Some(&entity) = entities.get(rig.nodes.len()) {
            numbers.insert(entity.id(), rig.nodes.len());
            let parent = entity.get::<ChildOf>().map(ChildOf::parent);
            let weights = entity.get::<MorphWeights>().map(MorphWeights::weights);
            rig.nodes.push(Node {
                parent: parent.and_then(|parent| numbers.get(&parent).copied()),
                transform: entity.get().copied().unwrap_or_default(),
                target: entity.get().copied(),
                morph_weights: weights.unwrap_or_default().to_vec(),
            });
            let children = entity.get::<Children>().into_iter().flatten();
            entities.extend(children.filter_map(|child| scene.get_entity(*child).ok()));
        }
        // Many nodes can share a mesh, so this is known before anything is copied.
        let meshes = entities
            .iter()
            .filter_map(|it| asset(assets, it.get::<Mesh3d>()?));
        let positions = meshes.filter_map(|it| it.try_attribute(Mesh::ATTRIBUTE_POSITION).ok());
        let vertices = positions.map(VertexAttributeValues::len).sum();
        if vertices > MOST_VERTICES {
            return Err(too_large(vertices, MOST_VERTICES));
        }
        for (node, entity) in entities.into_iter().enumerate() {
            if let Some(mesh) = entity.get::<Mesh3d>().and_then(|mesh| asset(assets, mesh))
                && has_triangles(mesh)
            {
                let skin = entity
                    .get()
                    .map(|skin| Skin::read(skin, mesh, &numbers, assets));
                let material = entity.get::<MeshMaterial3d<_>>().map(|it| it.0.clone());
                rig.add_primitive(node, mesh, skin.transpose()?, material, assets)?;
            }
        }
        if rig.primitives.is_empty() {
            return Err("it has no triangles".into());
        }
        Ok(rig)
    }

    fn add_primitive(
        &mut self,
        node: usize,
        mesh: &Mesh,
        skin: Option<Skin>,
        material: Option<Handle<StandardMaterial>>,
        assets: &World,
    ) -> Result<(), String> {
        let mut body = Body::from_mesh(mesh)?;
        if let Some(material) = material.as_ref().and_then(|it| asset(assets, it))
            && let Some(images) = assets.get_resource()
        {
            body.paint(material, images);
        }
        let morphs = mesh.try_morph_targets().cloned().unwrap_or_default();
        if !morphs.len().is_multiple_of(body.vertices.len()) {
            // Bevy splits the vertices of such a mesh, and leaves its targets as they were.
            return Err("a mesh with morph targets has no normals; export it with them".into());
        }
        if !self.materials.contains(&material) {
            self.materials.push(material.clone());
        }
        let material = self
            .materials
            .iter()
            .take_while(|it| **it != material)
            .count();
        self.primitives.push(Primitive {
            node,
            body,
            material,
            skin,
            morphs,
        });
        Ok(())
    }

    /// As it stands with no clip.
    pub fn body(&self) -> Body {
        let mut body = Body::default();
        for primitive in &self.primitives {
            body.add_to_part(primitive.material, &primitive.body);
        }
        body.vertices = self.pose(&AnimationClip::default(), 0.0);
        body
    }

    /// The body's vertices at this time of a clip.
    pub fn pose(&self, clip: &AnimationClip, time: f32) -> Vec<Vertex> {
        let mut places: Vec<Mat4> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let parent = node.parent.map_or(Mat4::IDENTITY, |parent| places[parent]);
            places.push(parent * node.transform_at(clip, time).to_matrix());
        }
        let mut vertices = Vec::new();
        for primitive in &self.primitives {
            let first = vertices.len();
            vertices.extend(&primitive.body.vertices);
            let own = &mut vertices[first..];
            // Bevy puts a primitive under the node that has its weights.
            if let Some(parent) = self.nodes[primitive.node].parent {
                let weights = self.nodes[parent].morph_weights_at(clip, time);
                morph(own, &primitive.morphs, &weights);
            }
            match &primitive.skin {
                Some(skin) => skin.apply(own, &places),
                None => {
                    for vertex in own {
                        *vertex = vertex.transformed(&places[primitive.node]);
                    }
                }
            }
        }
        vertices
    }
}

pub(crate) fn asset<A: Asset>(world: &World, id: impl Into<AssetId<A>>) -> Option<&A> {
    world.get_resource::<Assets<A>>()?.get(id)
}

pub(super) fn too_large(vertices: usize, most: usize) -> String {
    format!("it is too large to bake: it takes {vertices} vertices, and there is room for {most}")
}

impl Node {
    fn transform_at(&self, clip: &AnimationClip, time: f32) -> Transform {
        let Some(target) = self.target else {
            return self.transform;
        };
        let translation =
            clip.sample_clamped(animated_field!(Transform::translation), target, time);
        let rotation = clip.sample_clamped(animated_field!(Transform::rotation), target, time);
        let scale = clip.sample_clamped(animated_field!(Transform::scale), target, time);
        Transform {
            translation: translation.unwrap_or(self.transform.translation),
            rotation: rotation.unwrap_or(self.transform.rotation),
            scale: scale.unwrap_or(self.transform.scale),
        }
    }

    fn morph_weights_at(&self, clip: &AnimationClip, time: f32) -> Vec<f32> {
        let curves = self
            .target
            .and_then(|target| clip.curves_for_target(target));
        let mut samples = curves.into_iter().flatten().map(|VariableCurve(curve)| {
            // Bevy's cubic curve of weights panics on a key, and outside its keys.
            const BESIDE: f32 = 1.7e-4;
            let keys = curve.domain();
            curve.sample_clamped((time.max(keys.start()) + BESIDE).min(keys.end() - BESIDE))
        });
        match samples.find_map(|sample| sample.downcast::<WeightsCurveSample>().ok()) {
            Some(weights) => weights.0,
            None => self.morph_weights.clone(),
        }
    }
}

fn morph(vertices: &mut [Vertex], targets: &[MorphAttributes], weights: &[f32]) {
    for (target, &weight) in targets.chunks(vertices.len()).zip(weights) {
        for (vertex, offset) in vertices.iter_mut().zip(target) {
            vertex.position += offset.position * weight;
            vertex.normal += offset.normal * weight;
            vertex.tangent =
                (Vec4::from(vertex.tangent) + offset.tangent.extend(0.0) * weight).into();
        }
    }
}

impl Skin {
    fn read(
        skin: &SkinnedMesh,
        mesh: &Mesh,
        numbers: &EntityHashMap<usize>,
        assets: &World,
    ) -> Result<Self, String> {
        use VertexAttributeValues::{Float32x4, Uint16x4};
        let indices = mesh.try_attribute(Mesh::ATTRIBUTE_JOINT_INDEX);
        let weights = mesh.try_attribute(Mesh::ATTRIBUTE_JOINT_WEIGHT);
        let inverses = asset::<SkinnedMeshInverseBindposes>(assets, &skin.inverse_bindposes);
        let (Ok(Uint16x4(indices)), Ok(Float32x4(weights)), Some(inverses)) =
            (indices, weights, inverses)
        else {
            return Err("a skinned mesh has no joints or weights".into());
        };
        let nodes = skin
            .joints
            .iter()
            .map_while(|joint| numbers.get(joint).copied());
        let joints: Vec<_> = nodes.zip(inverses.iter().copied()).collect();
        let mut used = indices.as_flattened().iter().zip(weights.as_flattened());
        if used.any(|(joint, weight)| *weight != 0.0 && usize::from(*joint) >= joints.len()) {
            return Err("a vertex has a joint that is not there".into());
        }
        let bindings = indices
            .iter()
            .copied()
            .zip(weights.iter().copied())
            .collect();
        Ok(Self { joints, bindings })
    }

    fn apply(&self, vertices: &mut [Vertex], places: &[Mat4]) {
        let joints = self
            .joints
            .iter()
            .map(|(node, inverse)| places[*node] * *inverse);
        let joints: Vec<Mat4> = joints.collect();
        for (vertex, (indices, weights)) in vertices.iter_mut().zip(&self.bindings) {
            let used = indices
                .iter()
                .zip(weights)
                .filter(|(_, weight)| **weight != 0.0);
            let blend = used.map(|(joint, weight)| joints[usize::from(*joint)] * *weight);
            *vertex = vertex.transformed(&blend.sum());
        }
    }
}
