//! Holds the structs of the drawing shaders to their twins in Rust.

use wgpu::naga::{Binding, Module, TypeInner};

use super::{
    geometry::Vertex,
    look_uniform::LookUniform,
    packed_boid::PackedBoid,
    pipeline::vertex_buffers,
    shared_layout::{StructLayout, find_type, parse, scalars_of},
};

const BOID: &str = include_str!("../../shaders/draw/boid.wgsl");

/// One struct by itself, as the rest of a drawing shader needs Bevy's preprocessor.
fn declaration<'a>(source: &'a str, name: &str) -> &'a str {
    let rest = &source[source.find(&format!("struct {name} {{")).unwrap()..];
    &rest[..rest.find("\n}").unwrap() + 2]
}

fn module_of(source: &str, name: &str) -> Module {
    parse(declaration(source, name))
}

#[test]
fn the_look_is_laid_out_as_in_rust() {
    StructLayout::of_uniform::<LookUniform>().assert_matches(&module_of(BOID, "Look"), "Look");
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
    let module = module_of(BOID, "Vertex");
    let TypeInner::Struct { members, .. } = find_type(&module, "Vertex") else {
        panic!("Vertex is no struct");
    };
    let buffers = vertex_buffers();
    let boid = StructLayout::of_pod::<PackedBoid>();
    let contents = [&StructLayout::of_pod::<Vertex>(), &boid, &boid];
    for member in members {
        let name = member.name.as_deref().unwrap();
        let (buffer, field) = match name {
            "corner" => (0, "position"),
            "part" | "normal" | "uv" | "color" => (0, name),
            "tint" => (1, "id"),
            _ => name.strip_prefix("old_").map_or((2, name), |old| (1, old)),
        };
        let Some(Binding::Location { location, .. }) = member.binding else {
            panic!("{name} has no location");
        };
        let mut attributes = buffers[buffer].attributes.iter();
        let attribute = attributes.find(|it| it.shader_location == location);
        let attribute = attribute.unwrap_or_else(|| panic!("{name} is in another buffer"));
        let path = format!(".{field}");
        let inner = &module.types[member.ty].inner;
        let wgsl = scalars_of(&module, inner, &path, attribute.offset as u32);
        let rust = contents[buffer].scalars.iter();
        let rust = rust.filter(|scalar| scalar.path.split('[').next() == Some(&path));
        assert_eq!(Vec::from_iter(rust), Vec::from_iter(&wgsl), "{name}");
        assert_eq!(attribute.format.size(), wgsl.len() as u64 * 4, "{name}");
        let size = u64::from(contents[buffer].size);
        assert_eq!(buffers[buffer].array_stride, size);
    }
}
