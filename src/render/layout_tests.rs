//! Holds the structs of the drawing shaders to their twins in Rust.

use wgpu::naga::{Binding, Module, TypeInner};

use super::{
    cull::SightUniform,
    inputs::{Inputs, Shading},
    look_uniform::LookUniform,
    packed_boid::PackedBoid,
    shared_layout::{StructLayout, find_type, parse, scalars_of},
};
use crate::geometry::body::Vertex;

/// One struct by itself, as the rest of a drawing shader needs Bevy's preprocessor.
fn declaration<'a>(source: &'a str, name: &str) -> &'a str {
    let rest = &source[source.find(&format!("struct {name} {{")).unwrap()..];
    &rest[..rest.find("\n}").unwrap() + 2]
}

/// With the fields of all its variants that are not from a list.
fn module_of(source: &str, name: &str) -> Module {
    let lines = declaration(source, name).lines();
    let fields = lines.filter(|line| !line.starts_with('#') && !line.contains(" slot:"));
    parse(&Vec::from_iter(fields).join("\n"))
}

#[test]
fn the_look_the_sight_and_a_boid_are_laid_out_as_in_rust() {
    let look = module_of(include_str!("../../shaders/draw/look.wgsl"), "Look");
    StructLayout::of_uniform::<LookUniform>().assert_matches(&look, "Look");
    let sight = module_of(include_str!("../../shaders/draw/cull.wgsl"), "Sight");
    StructLayout::of_uniform::<SightUniform>().assert_matches(&sight, "Sight");
    let boid = module_of(include_str!("../../shaders/draw/boid.wgsl"), "PackedBoid");
    StructLayout::of_pod::<PackedBoid>().assert_matches(&boid, "PackedBoid");
}

/// The program's struct is out of the library's reach, so its text is read as WGSL.
#[test]
fn the_sky_is_laid_out_as_in_rust() {
    let rust = declaration(include_str!("../app/shared/window/backdrop.rs"), "Sky");
    let aliases = "alias Vec2 = vec2f; alias Vec3 = vec3f; alias Vec4 = vec4f;";
    let wgsl = module_of(include_str!("../../shaders/draw/backdrop.wgsl"), "Sky");
    StructLayout::of_wgsl(&parse(&[aliases, rust].concat()), "Sky").assert_matches(&wgsl, "Sky");
}

#[test]
fn each_input_of_the_vertex_shader_gets_the_field_of_its_name() {
    let module = module_of(include_str!("../../shaders/draw/vertex.wgsl"), "Vertex");
    let TypeInner::Struct { members, .. } = find_type(&module, "Vertex") else {
        panic!("Vertex is no struct");
    };
    let inputs = Inputs {
        is_listed: false,
        has_clips: true,
    };
    let buffers = inputs.vertex_buffers(Shading::Material);
    let vertex = StructLayout::of_pod::<Vertex>();
    let strides = [vertex.size, 32, 32, 4, 4].map(u64::from);
    assert_eq!(
        Vec::from_iter(buffers.iter().map(|it| it.array_stride)),
        strides
    );
    assert_eq!(size_of::<PackedBoid>(), 32);
    for member in members {
        let name = member.name.as_deref().unwrap();
        let Some(Binding::Location { location, .. }) = member.binding else {
            continue;
        };
        let (buffer, offset) = match name {
            "earlier_head" => (1, Some(0)),
            "earlier_tail" => (1, Some(16)),
            "later_head" => (2, Some(0)),
            "later_tail" => (2, Some(16)),
            "stride" => (3, Some(0)),
            "effort" => (4, Some(0)),
            _ => (0, None),
        };
        let mut attributes = buffers[buffer].attributes.iter();
        let attribute = attributes.find(|it| it.shader_location == location);
        let attribute = attribute.unwrap_or_else(|| panic!("{name} is in another buffer"));
        let inner = &module.types[member.ty].inner;
        let wgsl = scalars_of(&module, inner, "", attribute.offset as u32);
        assert_eq!(attribute.format.size(), wgsl.len() as u64 * 4, "{name}");
        if let Some(offset) = offset {
            assert_eq!(attribute.offset, offset, "{name}");
            continue;
        }
        let fields = if name == "uvs" {
            &["uv", "second_uv"][..]
        } else {
            &[name]
        };
        let is_field = |path: &str| fields.contains(&path[1..].split('[').next().unwrap());
        let rust = vertex.scalars.iter().filter(|it| is_field(&it.path));
        let rust = Vec::from_iter(rust.map(|it| (&it.kind, it.offset)));
        assert_eq!(
            rust,
            Vec::from_iter(wgsl.iter().map(|it| (&it.kind, it.offset))),
            "{name}"
        );
    }
}
