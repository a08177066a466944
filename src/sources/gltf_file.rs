//! Reads the triangles of a glTF scene, with no asset server and none of its textures.
//!
//! The `gltf` crate trusts a file's numbers, so each is checked here before the crate acts on it.

use std::{collections::HashMap, sync::Arc};

use base64::prelude::*;
use bevy::{math::Affine3A, mesh::PrimitiveTopology, prelude::*};
use gltf::{
    Accessor, Document, Primitive, Semantic,
    accessor::{DataType, Dimensions},
    mesh::Mode,
};

use super::reader::{Reader, unreadable};
use crate::{
    formats::text::decode,
    model::boid_model::file_and_scene,
    solids::source::{MOST_TRIANGLES, Part, Piece, Source, check_size},
};

/// Counting a node each time that it is used. It ends a circle of nodes too.
const MOST_NODES: usize = 1_000_000;

/// Extensions of glTF that pack vertices in ways that are not read here.
const COMPRESSIONS: [&str; 3] = ["draco", "meshopt", "quantization"];

const DAMAGED: &str = "it is damaged";

pub(super) async fn read(path: &str, reader: &Reader) -> Result<Source, String> {
    let (file, scene) = file_and_scene(path);
    let (document, blob) = parse(reader.read(file).await?)?;
    let placed = placed_meshes(&document, scene)?;
    let primitives = || placed.iter().flat_map(|(mesh, _)| mesh.primitives());
    let mut size = 0;
    for primitive in primitives() {
        size += size_of(&primitive).min(MOST_TRIANGLES + 1);
        check_size(size)?;
    }
    if size == 0 {
        return Err("it has no triangles".into());
    }
    let buffers = buffers(&document, blob, file, reader).await?;
    let mut pieces = HashMap::new();
    let mut parts = Vec::new();
    for (mesh, place) in &placed {
        for primitive in mesh.primitives().filter(|it| size_of(it) > 0) {
            let key = (mesh.index(), primitive.index());
            if let std::collections::hash_map::Entry::Vacant(new) = pieces.entry(key) {
                new.insert(Arc::new(piece(&primitive, &buffers).ok_or(DAMAGED)?));
            }
            parts.push(Part {
                piece: pieces[&key].clone(),
                place: *place,
                is_2d: false,
            });
        }
    }
    Ok(Source::Parts(parts))
}

/// The document, and the binary part of a GLB.
fn parse(bytes: Vec<u8>) -> Result<(Document, Option<Vec<u8>>), String> {
    let (text, blob) = if bytes.starts_with(b"glTF") {
        let length = bytes.get(8..12).and_then(|it| it.try_into().ok());
        let length = length.map_or(0, u32::from_le_bytes) as usize;
        if !(20..=bytes.len()).contains(&length) {
            return Err("it is cut short".into());
        }
        let glb = gltf::Glb::from_slice(&bytes[..length]).map_err(unreadable)?;
        (glb.json, glb.bin.map(Vec::from))
    } else {
        (bytes.as_slice().into(), None)
    };
    let text = decode(&text);
    if !text.trim_start().starts_with('{') {
        return Err("it is not a .glb or .gltf model".into());
    }
    let mut root = gltf::json::Root::from_str(&text).map_err(unreadable)?;
    for required in std::mem::take(&mut root.extensions_required) {
        if let Some(name) = COMPRESSIONS.iter().find(|name| required.contains(*name)) {
            return Err(format!(
                "it is compressed with {name}; export it without compression"
            ));
        }
    }
    let primitives = root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let mut accessors = primitives.flat_map(|primitive| primitive.attributes.values());
    if accessors.any(|accessor| accessor.value() >= root.accessors.len()) {
        return Err(DAMAGED.into());
    }
    // The crate asks for bounds, which are not needed here.
    for accessor in &mut root.accessors {
        accessor.min = Some([0.0; 3].as_slice().into());
        accessor.max.clone_from(&accessor.min);
    }
    Ok((Document::from_json(root).map_err(unreadable)?, blob))
}

fn placed_meshes(
    document: &Document,
    scene: Option<usize>,
) -> Result<Vec<(gltf::Mesh<'_>, Affine3A)>, String> {
    let scene = match scene {
        Some(number) => document.scenes().nth(number),
        None => document.default_scene().or(document.scenes().next()),
    };
    let roots = scene.ok_or("it has no such scene")?.nodes();
    let mut waiting: Vec<_> = roots.map(|node| (node, Affine3A::IDENTITY)).collect();
    let mut visited = 0;
    let mut placed = Vec::new();
    while let Some((node, parent)) = waiting.pop() {
        let place =
            parent * Affine3A::from_mat4(Mat4::from_cols_array_2d(&node.transform().matrix()));
        placed.extend(node.mesh().map(|mesh| (mesh, place)));
        waiting.extend(node.children().map(|child| (child, place)));
        visited += 1 + node.mesh().map_or(0, |mesh| mesh.primitives().len());
        if visited + waiting.len() > MOST_NODES {
            return Err(format!(
                "it has a circle of nodes, or more than {MOST_NODES}"
            ));
        }
    }
    Ok(placed)
}

/// In triangles or lines.
fn size_of(primitive: &Primitive) -> usize {
    let corners = primitive.indices().or(primitive.get(&Semantic::Positions));
    let corners = corners.map_or(0, |accessor| accessor.count());
    match primitive.mode() {
        Mode::Points => 0,
        Mode::Triangles => corners / 3,
        Mode::Lines => corners / 2,
        _ => corners,
    }
}

async fn buffers(
    document: &Document,
    mut blob: Option<Vec<u8>>,
    file: &str,
    reader: &Reader,
) -> Result<Vec<Vec<u8>>, String> {
    let mut buffers = Vec::new();
    let mut bytes = 0;
    for buffer in document.buffers() {
        let contents = match buffer.source() {
            gltf::buffer::Source::Bin => blob.take().ok_or(DAMAGED)?,
            gltf::buffer::Source::Uri(uri) if uri.starts_with("data:") => {
                let (_, text) = uri.split_once("base64,").ok_or(DAMAGED)?;
                BASE64_STANDARD.decode(text).map_err(|_| DAMAGED)?
            }
            gltf::buffer::Source::Uri(uri) => {
                let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
                let folder = &file[..file.rfind(['/', '\\']).map_or(0, |at| at + 1)];
                let read = reader.read(&format!("{folder}{name}")).await;
                read.map_err(|why| format!("it refers to {name}, and {why}"))?
            }
        };
        bytes += contents.len();
        if bytes > 1 << 30 {
            return Err("its buffers are larger than 1 GiB".into());
        }
        buffers.push(contents);
    }
    Ok(buffers)
}

/// Nothing if it is damaged.
fn piece(primitive: &Primitive, buffers: &[Vec<u8>]) -> Option<Piece> {
    use {DataType::*, Dimensions::*};

    let is_readable = |accessor: Option<Accessor>, shapes: &[Dimensions], types: &[DataType]| {
        accessor.is_none_or(|it| {
            shapes.contains(&it.dimensions()) && types.contains(&it.data_type()) && is_sound(&it)
        })
    };
    if !is_readable(primitive.get(&Semantic::Positions), &[Vec3], &[F32])
        || !is_readable(primitive.indices(), &[Scalar], &[U8, U16, U32])
    {
        return None;
    }
    let data = primitive.reader(|buffer| buffers.get(buffer.index()).map(Vec::as_slice));
    let mut piece = Piece {
        points: data.read_positions()?.map(Into::into).collect(),
        ..default()
    };
    let count = piece.points.len() as u32;
    let mut indices: Vec<u32> = match primitive.indices() {
        Some(_) => data.read_indices()?.into_u32().collect(),
        None => (0..count).collect(),
    };
    let is_finite = piece.points.iter().all(|point| point.is_finite());
    if !is_finite || indices.iter().any(|index| *index >= count) {
        return None;
    }
    let topology = match primitive.mode() {
        Mode::Points => PrimitiveTopology::PointList,
        Mode::Lines => PrimitiveTopology::LineList,
        Mode::LineStrip => PrimitiveTopology::LineStrip,
        Mode::LineLoop => {
            indices.push(*indices.first()?);
            PrimitiveTopology::LineStrip
        }
        Mode::Triangles => PrimitiveTopology::TriangleList,
        Mode::TriangleStrip => PrimitiveTopology::TriangleStrip,
        Mode::TriangleFan => {
            let rim = indices.get(1..)?.array_windows();
            indices = rim.flat_map(|&[a, b]| [indices[0], a, b]).collect();
            PrimitiveTopology::TriangleList
        }
    };
    piece.add(topology, &indices);

    let base = bevy::math::Vec4::from(
        primitive
            .material()
            .pbr_metallic_roughness()
            .base_color_factor(),
    );
    piece.colors = vec![LinearRgba::from_vec4(base)];
    if is_readable(
        primitive.get(&Semantic::Colors(0)),
        &[Vec3, Vec4],
        &[U8, U16, F32],
    ) && let Some(colors) = data.read_colors(0)
    {
        let tinted = |color| LinearRgba::from_vec4(bevy::math::Vec4::from(color) * base);
        piece.colors = colors.into_rgba_f32().map(tinted).collect();
    }
    Some(piece)
}

/// Whether the crate can walk it without overflowing, or making more than a solid could use.
fn is_sound(accessor: &Accessor) -> bool {
    let is_small = |number: usize| number < 1 << 30;
    let is_sound_view = |view: gltf::buffer::View| {
        is_small(view.offset())
            && is_small(view.length())
            && view.stride().is_none_or(|stride| stride >= accessor.size())
    };
    let is_sound_count = |count: usize| (1..=6 * MOST_TRIANGLES).contains(&count);
    is_sound_count(accessor.count())
        && is_small(accessor.offset())
        && accessor.view().is_none_or(is_sound_view)
        && accessor.sparse().is_none_or(|sparse| {
            let (indices, values) = (sparse.indices(), sparse.values());
            is_sound_count(sparse.count())
                && is_small(indices.offset().max(values.offset()))
                && indices.view().stride().is_none()
                && is_sound_view(indices.view())
                && is_sound_view(values.view())
        })
}
