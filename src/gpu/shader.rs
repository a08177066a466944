//! Joins the compute shaders into one module.

use crate::{flock::boid_state::Carried, rules::RuleKind};

macro_rules! shader_files {
    ($($path:literal,)*) => {
        concat!($(include_str!(concat!("../../shaders/", $path, ".wgsl")),)*)
    };
}

/// All but those of the neighbour rules, which each rule brings.
const FILES: &str = shader_files![
    "common",
    "model/bounds",
    "model/math",
    "model/random",
    "rules/neighbor_rule",
    "rules/reaction",
    "rules/rule",
    "rules/turn_back",
    "rules/wander",
    "flock/boid_state",
    "flock/motion",
    "spatial/grid",
    "spatial/index",
    "spatial/sense",
    "simulation/integrate",
    "simulation/statistics",
    "simulation/steer",
    "simulation/step",
    "surroundings/bins",
    "surroundings/collision",
    "surroundings/forces",
    "surroundings/goal",
    "surroundings/influence",
    "surroundings/obstacle",
    "surroundings/other_flocks",
    "surroundings/path",
    "surroundings/prop",
    "surroundings/shape",
    "surroundings/zone",
];

pub(super) fn source() -> String {
    let rules = RuleKind::ALL.map(RuleKind::shader).concat();
    let columns = Carried::ALL.map(|carried| {
        format!(
            "override {}: u32 = NOT_CARRIED;\n",
            column_constant(carried)
        )
    });
    [FILES, &rules, &calls_to_rules(), &columns.concat()].concat()
}

/// The `override` that holds a rule's falloff, or `RULE_OFF`.
pub(super) fn falloff_constant(kind: RuleKind) -> String {
    format!("{}_FALLOFF", kind.name().to_uppercase())
}

/// The `override` that holds the first column of something carried, or `NOT_CARRIED`.
pub(super) fn column_constant(carried: Carried) -> String {
    carried.name().to_uppercase()
}

/// WGSL has no list of functions, so the calls to each rule's are written out here.
fn calls_to_rules() -> String {
    let mut constants = format!("const RULE_COUNT = {}u;\n", RuleKind::COUNT);
    let mut terms = String::new();
    let mut forces = String::new();
    for kind in RuleKind::ALL {
        let name = kind.name();
        let number = kind as usize;
        let falloff = falloff_constant(kind);
        constants += &format!("override {falloff}: u32 = RULE_OFF;\n");
        terms += &format!(
            "if {falloff} != RULE_OFF {{
                let rule = params.rules[{number}];
                sums[{number}] += attenuated(rule, {falloff}, pair, {name}_term(rule, pair));
            }}"
        );
        forces += &format!(
            "if {falloff} != RULE_OFF {{
                let rule = params.rules[{number}];
                let sensed = {name}_sensed(rule, total_of(rule, sums[{number}]));
                force += rule_force(rule, select(vec3(0.0), sensed, sums[{number}].w > 0.0), pace);
            }}"
        );
    }
    format!(
        "{constants}
        fn add_terms(pair: Pair) {{
            {terms}
        }}
        fn neighbor_rule_forces(pace: Pace) -> vec3<f32> {{
            var force = vec3(0.0);
            {forces}
            return force;
        }}"
    )
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use bevy::render::render_resource::ShaderType;
    use wgpu::naga::{self, TypeInner};

    use super::*;
    use crate::{
        gpu::{grid::Grid, params},
        render::packed_boid::PackedBoid,
    };

    #[test]
    fn shaders_are_valid_and_their_structs_are_laid_out_as_in_rust() {
        let source = &source();
        let module = naga::front::wgsl::parse_str(source)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
        validator
            .validate(&module)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let layout = |name: &str| match module
            .types
            .iter()
            .find(|(_, found)| found.name.as_deref() == Some(name))
        {
            Some((
                _,
                naga::Type {
                    inner: TypeInner::Struct { members, span },
                    ..
                },
            )) => (
                members
                    .iter()
                    .map(|member| member.offset as usize)
                    .collect::<Vec<_>>(),
                u64::from(*span),
            ),
            _ => panic!("no struct {name}"),
        };
        let boid = [
            offset_of!(PackedBoid, position),
            offset_of!(PackedBoid, id),
            offset_of!(PackedBoid, velocity),
            offset_of!(PackedBoid, extras),
        ];
        assert_eq!(
            layout("Boid"),
            (boid.to_vec(), size_of::<PackedBoid>() as u64)
        );
        assert_eq!(layout("Grid").1, Grid::min_size().get());
        assert_eq!(layout("Params").1, params::Params::min_size().get());
        assert_eq!(
            layout("Reaction").1,
            params::ReactionParams::min_size().get()
        );
    }
}
