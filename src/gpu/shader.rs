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
    "model/flight",
    "model/math",
    "model/random",
    "model/speed",
    "rules/altitude",
    "rules/hunt",
    "rules/maneuver",
    "rules/neighbor_rule",
    "rules/reaction",
    "rules/regroup",
    "rules/roost",
    "rules/rule",
    "rules/turn_back",
    "rules/wander",
    "rules/window",
    "flock/boid_state",
    "flock/gait",
    "flock/motion",
    "flock/timing",
    "spatial/grid",
    "spatial/index",
    "spatial/sense",
    "solids/baked",
    "solids/bvh",
    "solids/field",
    "solids/heights",
    "solids/sweep",
    "solids/triangle",
    "simulation/bodies",
    "simulation/fly",
    "simulation/integrate",
    "simulation/statistics",
    "simulation/steer",
    "simulation/step",
    "surroundings/across",
    "surroundings/aim",
    "surroundings/avoidance",
    "surroundings/bins",
    "surroundings/cast",
    "surroundings/catching",
    "surroundings/collision",
    "surroundings/detour",
    "surroundings/forces",
    "surroundings/goal",
    "surroundings/ground",
    "surroundings/ground/footing",
    "surroundings/ground/walk",
    "surroundings/hiding",
    "surroundings/influence",
    "surroundings/leg",
    "surroundings/maneuvers",
    "surroundings/other_flocks",
    "surroundings/passage",
    "surroundings/path/progress",
    "surroundings/perch/alight",
    "surroundings/perch/stay",
    "surroundings/pose",
    "surroundings/prop",
    "surroundings/rest",
    "surroundings/route/follow",
    "surroundings/shape",
    "surroundings/zone/visit",
    "gpu/log",
    "gpu/touch",
];

/// For flocks with no rule of the game's own.
pub(super) fn source() -> String {
    built_in() + shader_files!["gpu/rule/none",]
}

/// With a game's rule, as `rule/compile.rs` has written it out.
pub(super) fn source_with(rule: &str) -> String {
    [rule, &built_in(), shader_files!["gpu/rule/calls",]].concat()
}

/// The distances that a thread keeps, to find this many nearest boids. They take registers.
pub(super) fn room_for_nearest(nearest: u32) -> u32 {
    nearest.max(1).next_multiple_of(8)
}

/// Completes a source. No `override` can size a thread's own array.
pub(super) fn sized(source: &str, room_for_nearest: u32) -> String {
    format!("{source}const ROOM_FOR_NEAREST = {room_for_nearest}u;\n")
}

fn built_in() -> String {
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
    let mut functions = String::new();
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
        constants += &format!("const {} = {number}u;\n", name.to_uppercase());
        functions += &format!(
            "fn {name}_force(pace: Pace) -> vec3<f32> {{
                if {falloff} == RULE_OFF {{
                    return vec3(0.0);
                }}
                let rule = params.rules[{number}];
                let sensed = {name}_sensed(rule, total_of(rule, sums[{number}]));
                let counts = senses_anything(rule, sums[{number}]);
                return rule_force(rule, select(vec3(0.0), sensed, counts), pace);
            }}"
        );
        forces += &format!("if {falloff} != RULE_OFF {{ force += {name}_force(pace); }}");
    }
    format!(
        "{constants}
        {functions}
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
    use std::collections::BTreeSet;

    use wgpu::naga::{
        Module, TypeInner,
        valid::{ValidationFlags, Validator},
    };

    use super::*;
    use crate::{
        gpu::{
            buffers::Partial,
            params::{Params, ProbeParams, ReactionParams},
        },
        render::{
            packed_boid::PackedBoid,
            shared_layout::{StructLayout, parse},
        },
    };

    /// The structs that a buffer holds, alone or in an array.
    fn bound_structs(module: &Module) -> BTreeSet<&str> {
        let globals = module.global_variables.iter().map(|(_, global)| global);
        globals
            .filter(|global| global.binding.is_some())
            .map(|global| match module.types[global.ty].inner {
                TypeInner::Array { base, .. } => &module.types[base],
                _ => &module.types[global.ty],
            })
            .filter(|held| matches!(held.inner, TypeInner::Struct { .. }))
            .filter_map(|held| held.name.as_deref())
            .collect()
    }

    #[test]
    fn a_thread_keeps_only_as_many_nearest_distances_as_it_has_room_for() {
        let module = parse(&sized(&source(), 24));
        let mut globals = module.global_variables.iter().map(|(_, global)| global);
        let nearest = globals.find(|global| global.name.as_deref() == Some("nearest"));
        let bytes = module.types[nearest.unwrap().ty]
            .inner
            .size(module.to_ctx());
        assert_eq!(bytes, 24 * 4);
    }

    #[test]
    fn shaders_are_valid_and_their_structs_are_laid_out_as_in_rust() {
        let source = &sized(&source(), 8);
        let module = parse(source);
        Validator::new(ValidationFlags::all(), Default::default())
            .validate(&module)
            .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
        let twins = [
            ("Boid", StructLayout::of_pod::<PackedBoid>()),
            ("Params", StructLayout::of_uniform::<Params>()),
            ("Partial", StructLayout::of_pod::<Partial>()),
            ("Probe", StructLayout::of_uniform::<ProbeParams>()),
            ("Reaction", StructLayout::of_uniform::<ReactionParams>()),
        ];
        for (name, rust) in &twins {
            rust.assert_matches(&module, name);
        }
        assert_eq!(bound_structs(&module), twins.map(|(name, _)| name).into());
    }
}
