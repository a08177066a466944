//! For tests: a shader in the languages of Apple's systems and of Direct3D, as wgpu would write it.

use naga::{
    Module,
    back::{hlsl, msl},
    proc::{BoundsCheckPolicies, BoundsCheckPolicy},
    valid::{ValidationFlags, Validator},
};

/// The oldest that Bevy runs with: Metal on macOS 11, and Direct3D 12 with Windows' own compiler.
const METAL: (u8, u8) = (2, 3);
const SHADER_MODEL: hlsl::ShaderModel = hlsl::ShaderModel::V5_1;

pub(crate) fn to_metal_and_hlsl(module: &Module) -> Result<[String; 2], String> {
    let capabilities = msl::supported_capabilities() & hlsl::supported_capabilities();
    let mut validator = Validator::new(ValidationFlags::all(), capabilities);
    let info = validator.validate(module).map_err(describe)?;

    let options = msl::Options {
        lang_version: METAL,
        bounds_check_policies: BoundsCheckPolicies {
            index: BoundsCheckPolicy::Restrict,
            buffer: BoundsCheckPolicy::Restrict,
            image_load: BoundsCheckPolicy::Restrict,
            ..Default::default()
        },
        ..Default::default()
    };
    let written = msl::write_string(module, &info, &options, &Default::default());
    let (metal, in_metal) = written.map_err(describe)?;

    let options = hlsl::Options {
        shader_model: SHADER_MODEL,
        ..Default::default()
    };
    let mut hlsl = String::new();
    let in_hlsl = hlsl::Writer::new(&mut hlsl, &options, &Default::default())
        .write(module, &info, None)
        .map_err(describe)?;

    // An entry point that fails is left out, with no other error.
    for name in in_metal.entry_point_names {
        name.map_err(describe)?;
    }
    for name in in_hlsl.entry_point_names {
        name.map_err(describe)?;
    }
    Ok([metal, hlsl])
}

fn describe(error: impl std::fmt::Debug) -> String {
    format!("{error:?}")
}

#[test]
fn what_either_language_lacks_is_an_error() {
    let translate = |number: &str| {
        to_metal_and_hlsl(&super::shared_layout::parse(&format!(
            "@group(0) @binding(0) var<storage, read_write> x: {number};
            @compute @workgroup_size(1) fn halve() {{ x /= 2.0; }}"
        )))
    };
    let [metal, hlsl] = translate("f32").unwrap();
    assert!(metal.contains("kernel void halve(") && hlsl.contains("[numthreads(1, 1, 1)]"));
    assert!(translate("f64").is_err());
}
