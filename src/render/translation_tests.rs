//! Translates the drawing shaders to Metal and HLSL, with every choice of their `#ifdef`s.

use std::{collections::BTreeSet, thread, time::Duration};

use bevy::{
    app::TerminalCtrlCHandlerPlugin,
    log::LogPlugin,
    mesh::MeshVertexBufferLayouts,
    pbr::{MeshPipeline, MeshPipelineKey},
    prelude::*,
    render::{
        RenderApp, pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::SpecializedMeshPipeline,
    },
    shader::{ShaderCache, ShaderCacheSource, ShaderDefVal},
    sprite_render::{Mesh2dPipeline, Mesh2dPipelineKey},
    winit::WinitPlugin,
};

use super::{inputs::Shaders, translate::to_metal_and_hlsl};

/// Pairs of switches that no pipeline has together.
const NEVER_TOGETHER: [[&str; 2]; 7] = [
    ["SRGB_TARGET", "OKLAB_TARGET"],
    ["CAMERA_2D", "LIT"],
    ["CAMERA_2D", "HAS_MESHES"],
    ["SKY", "GROUND"],
    ["SKY", "VEIL"],
    ["GROUND", "VEIL"],
    ["SHADOW", "MOTION_VECTOR_PREPASS"],
];

/// It has Bevy's own shaders, which ours import.
fn renderer() -> App {
    let plugins = DefaultPlugins
        .build()
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<TerminalCtrlCHandlerPlugin>()
        .disable::<PipelinedRenderingPlugin>();
    #[cfg(feature = "devices")]
    let plugins = plugins.disable::<bevy::audio::AudioPlugin>();
    let mut app = App::new();
    app.add_plugins(plugins).finish();
    app.cleanup();
    app.update();
    app
}

/// What Bevy defines for a camera.
fn camera_definitions(app: &App, switches: &[&str]) -> Vec<ShaderDefVal> {
    let world = app.sub_app(RenderApp).world();
    let mesh = Mesh::from(Triangle3d::default())
        .get_mesh_vertex_buffer_layout(&mut MeshVertexBufferLayouts::default());
    let tonemaps = switches.contains(&"TONEMAP_IN_SHADER");
    let descriptor = if switches.contains(&"CAMERA_2D") {
        let mut key = Mesh2dPipelineKey::TONEMAP_METHOD_TONY_MC_MAPFACE;
        key.set(Mesh2dPipelineKey::TONEMAP_IN_SHADER, tonemaps);
        world.resource::<Mesh2dPipeline>().specialize(key, &mesh)
    } else {
        let mut key = MeshPipelineKey::TONEMAP_METHOD_TONY_MC_MAPFACE
            | MeshPipelineKey::SHADOW_FILTER_METHOD_GAUSSIAN;
        key.set(MeshPipelineKey::TONEMAP_IN_SHADER, tonemaps);
        world.resource::<MeshPipeline>().specialize(key, &mesh)
    };
    descriptor.unwrap().vertex.shader_defs
}

/// The names that a source tests with `#ifdef` or `#ifndef`.
fn switches_of(source: &str) -> Vec<&str> {
    let tests = source.lines().filter(|line| line.starts_with('#'));
    let names = tests.filter_map(|line| Some(line.split_once("def ")?.1));
    BTreeSet::from_iter(names).into_iter().collect()
}

fn choices<'a>(switches: &[&'a str]) -> Vec<Vec<&'a str>> {
    let chosen = |bits: usize| {
        let on = (0..switches.len()).filter(move |place| bits >> place & 1 == 1);
        Vec::from_iter(on.map(|place| switches[place]))
    };
    let can_be = |on: &Vec<&str>| {
        let has_both = |pair: &[&str; 2]| pair.iter().all(|name| on.contains(name));
        !NEVER_TOGETHER.iter().any(has_both)
    };
    (0..1 << switches.len())
        .map(chosen)
        .filter(can_be)
        .collect()
}

/// With `always` on and `never` off. Returns how many variants there were.
fn translate_all(shader: Shader, always: &[&str], never: &[&str]) -> usize {
    let mut app = renderer();
    let abilities = wgpu::DownlevelFlags::all();
    let mut cache = ShaderCache::new((), default(), abilities, |(), source, _| match source {
        ShaderCacheSource::Naga(module) => Ok(module),
        _ => unreachable!("every shader is in WGSL"),
    });
    let source = shader.source.as_str().to_owned();
    let mut switches = switches_of(&source);
    switches.retain(|name| !always.contains(name) && !never.contains(name));
    let choices = choices(&switches);
    let handle = app.world_mut().add_asset(shader);
    let mut loaded = BTreeSet::new();
    for on in &choices {
        let mut definitions = camera_definitions(&app, on);
        definitions.extend(
            on.iter()
                .chain(always)
                .map(|name| ShaderDefVal::from(*name)),
        );
        let numbers = [
            ("AVAILABLE_STORAGE_BUFFER_BINDINGS", 8),
            ("LOOK_GROUP", 2),
            ("MATERIAL_BIND_GROUP", 3),
        ];
        definitions.extend(numbers.map(|(name, value)| ShaderDefVal::UInt(name.into(), value)));
        // Bevy's shaders arrive in the background.
        let mut tries_left = 600;
        let module = loop {
            match cache.get(0, handle.id(), &definitions) {
                Ok(module) => break module,
                Err(error) => assert!(tries_left > 0, "{on:?}: {error:?}"),
            }
            tries_left -= 1;
            thread::sleep(Duration::from_millis(100));
            app.update();
            for (id, shader) in app.world().resource::<Assets<Shader>>().iter() {
                if loaded.insert(id) {
                    cache.set_shader(id, shader.clone());
                }
            }
        };
        assert!(!module.entry_points.is_empty());
        to_metal_and_hlsl(&module).unwrap_or_else(|error| panic!("{on:?}: {error}"));
    }
    choices.len()
}

fn ours(pick: fn(&Shaders) -> &Handle<Shader>) -> Shader {
    let mut assets = Assets::default();
    let shaders = Shaders::new(&mut assets);
    assets.get(pick(&shaders)).unwrap().clone()
}

#[test]
fn our_own_shading_goes_into_metal_and_hlsl() {
    assert!(translate_all(ours(|it| &it.plain), &[], &["VERTEX_TANGENTS"]) >= 480);
}

#[test]
fn the_vertex_shader_for_materials_and_the_culling_go_into_metal_and_hlsl() {
    assert!(translate_all(ours(|it| &it.mesh), &[], &[]) >= 96);
    assert!(translate_all(ours(|it| &it.cull), &["LISTED"], &[]) >= 2);
}

/// They are the program's, which has no way to the translator.
#[test]
fn the_sky_and_the_games_places_go_into_metal_and_hlsl() {
    let sky = Shader::from_wgsl(include_str!("../../shaders/draw/backdrop.wgsl"), "sky");
    let place = Shader::from_wgsl(include_str!("../../shaders/draw/place.wgsl"), "place");
    assert!(translate_all(sky, &[], &[]) + translate_all(place, &[], &[]) >= 17);
}
