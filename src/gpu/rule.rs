//! A game's own rule in WGSL.

mod compile;

use std::sync::Arc;

use bevy::{
    asset::LoadState,
    prelude::*,
    render::render_resource::{
        ShaderType,
        encase::{StorageBuffer, internal::WriteInto},
    },
    shader::Source,
};

pub(super) use self::compile::{PREFIX, Program};
use crate::flock::{Flock, state::FlockState};

/// On a flock: a rule of your own, in WGSL, for while that flock is on the GPU.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn setup(mut commands: Commands, assets: Res<AssetServer>) {
///     let rule = GpuRule::new(assets.load("tire.wgsl")).with_uniform(&Vec3::Y);
///     commands.spawn((Flock::starlings().with_engine(Engine::Gpu), rule));
/// }
/// ```
///
/// The file defines `steer`, which returns an acceleration, and may define `see`:
///
/// ```wgsl
/// var<uniform> updraught: vec3f;
/// var<private> shelter: f32;
///
/// fn see(boid: Boid, other: Neighbor) {
///     shelter += max(dot(normalize(other.offset), normalize(boid.velocity)), 0.0);
/// }
///
/// fn steer(boid: Boid, sensed: Sensed) -> vec3f {
///     keepsake.x += boid.dt / (1.0 + shelter);
///     return updraught * exp(-keepsake.x / 60.0);
/// }
/// ```
///
/// | given | is, in the flock's space and ticks |
/// | --- | --- |
/// | `Boid` | `position`, `velocity`, `id`, the flock's `time`, and its `dt` |
/// | `Neighbor` | `offset` and `velocity`. `see` gets each neighbour, before `steer` is called. In a crowd over the limit it gets a sample. |
/// | `Sensed` | the number of `neighbors`, and the mean of what `separation`, `alignment` and `cohesion` sensed: the way from the others, their velocity, and the way to them. It is zero for a rule that is off. |
/// | `keepsake` | a `vec4f` that lasts from step to step. It is the boid's [`Keepsake`](crate::Keepsake), so it is saved and survives a change of engine. |
///
/// The file may have its own functions, structs, constants and private variables, which start
/// afresh for each boid in each step, and one uniform of up to 16 KiB. It cannot `#import`.
///
/// It reloads if your game watches its assets. Until it has loaded, and while it has an error, the
/// flock flies without it. [`FlockState::problem`] has the error and its line.
#[derive(Component, Clone, Debug)]
#[require(Compiled)]
pub struct GpuRule {
    shader: Handle<Shader>,
    /// Empty for zeros.
    uniform: Vec<u8>,
}

impl GpuRule {
    /// The rule in this `.wgsl` asset, with a uniform of zeros.
    pub fn new(shader: Handle<Shader>) -> Self {
        Self {
            shader,
            uniform: Vec::new(),
        }
    }

    /// Sets the uniform from the next step on. Derive `ShaderType` for a struct of your own.
    pub fn set_uniform(&mut self, value: &(impl ShaderType + WriteInto)) {
        self.uniform.clear();
        // A `UniformBuffer` has the same layout, but panics at a type that no uniform can have.
        StorageBuffer::new(&mut self.uniform).write(value).ok();
    }

    /// The same, as a builder.
    #[must_use]
    pub fn with_uniform(mut self, value: &(impl ShaderType + WriteInto)) -> Self {
        self.set_uniform(value);
        self
    }
}

/// The text that was last compiled, and what came of it.
#[derive(Component, Default)]
pub(super) struct Compiled(Option<(String, Result<Arc<Program>, String>)>);

/// A rule as a step needs it.
pub(super) struct OwnRule {
    pub program: Arc<Program>,
    pub uniform: Vec<u8>,
}

impl Compiled {
    /// Nothing while its shader is loading.
    fn program(&self, rule: &GpuRule) -> Result<Option<&Arc<Program>>, String> {
        let Some((_, result)) = &self.0 else {
            return Ok(None);
        };
        let program = result.as_ref()?;
        let [given, wanted] = [rule.uniform.len(), program.uniform_bytes];
        if given != 0 && wanted != 0 && given != wanted {
            let path = &program.path;
            return Err(format!(
                "{path}: the uniform has {wanted} bytes there, but was set to {given}"
            ));
        }
        Ok(Some(program))
    }

    pub fn for_step(&self, rule: &GpuRule) -> Option<OwnRule> {
        let program = self.program(rule).ok()??.clone();
        let mut uniform = rule.uniform.clone();
        uniform.resize(program.uniform_bytes.next_multiple_of(16), 0);
        Some(OwnRule { program, uniform })
    }

    fn update(&mut self, shader: Option<&Shader>) {
        let Some(shader) = shader else {
            self.0 = None;
            return;
        };
        let text = match &shader.source {
            Source::Wgsl(text) => text,
            _ => "",
        };
        if self.0.as_ref().is_none_or(|(known, _)| known != text) {
            let program = Program::compile(text, &shader.path).map(Arc::new);
            self.0 = Some((text.to_owned(), program));
        }
    }
}

type RuledFlock<'a> = (
    &'a Flock,
    &'a mut FlockState,
    Option<(&'a GpuRule, &'a mut Compiled)>,
);

pub(super) fn compile_rules(
    mut flocks: Query<RuledFlock>,
    shaders: Option<Res<Assets<Shader>>>,
    server: Option<Res<AssetServer>>,
) {
    for (flock, mut state, rule) in &mut flocks {
        let error = rule.and_then(|(rule, mut compiled)| {
            compiled.update(shaders.as_ref().and_then(|it| it.get(&rule.shader)));
            match server.as_ref().map(|it| it.load_state(&rule.shader)) {
                Some(LoadState::Failed(why)) if compiled.0.is_none() => Some(why.to_string()),
                _ => compiled.program(rule).err(),
            }
        });
        let problem = error.map(|why| format!("its GpuRule is left out: {why}"));
        if state.rule_problem != problem {
            if let Some(problem) = &problem {
                warn!("flock \"{}\": {problem}", flock.name);
            }
            state.rule_problem = problem;
        }
    }
}
