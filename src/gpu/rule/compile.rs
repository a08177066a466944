//! Checks a game's rule, and joins it to our shaders.
//!
//! It is compiled alone first. So its errors have its own lines, and it can neither see our names
//! nor clash with them: its own are all given a prefix, and it is written out again.

use std::{
    error::Error,
    hash::{DefaultHasher, Hash, Hasher},
    iter::successors,
};

use naga::{
    AddressSpace, Module, ResourceBinding, Scalar, Span, TypeInner, VectorSize,
    back::wgsl::{WriterFlags, write_string},
    front::wgsl::parse_str,
    valid::{Capabilities, ModuleInfo, ValidationFlags, Validator},
};

use crate::gpu::{passes::Binding, shader};

const PRELUDE: &str = include_str!("../../../shaders/gpu/rule/prelude.wgsl");
/// Of every name in a game's rule.
pub(in crate::gpu) const PREFIX: &str = "game_";
const STEER: &str = "fn steer(boid: Boid, sensed: Sensed) -> vec3f";
const SEE: &str = "fn see(boid: Boid, other: Neighbor)";

/// What every device allows.
const MOST_UNIFORM_BYTES: usize = 16 << 10;

pub(in crate::gpu) struct Program {
    /// The same for the same source.
    pub key: u64,
    pub path: String,
    /// All of our shaders, with the rule.
    pub source: String,
    pub uniform_bytes: usize,
    pub uses_keepsake: bool,
}

struct Fault {
    /// The first of these that lies in the rule is to blame.
    places: Vec<Span>,
    message: String,
}

impl Fault {
    fn at(place: Span, message: impl Into<String>) -> Self {
        Self {
            places: vec![place],
            message: message.into(),
        }
    }
}

impl Program {
    pub fn compile(text: &str, path: &str) -> Result<Self, String> {
        let text = text.trim_start_matches('\u{feff}');
        let alone = format!("{text}\n{PRELUDE}");
        Self::join(&alone, path).map_err(|Fault { places, message }| {
            match first_within(text, &places).map(|it| it.location(&alone)) {
                Some(at) => format!("{path}:{}:{}: {message}", at.line_number, at.line_position),
                None => format!("{path}: {message}"),
            }
        })
    }

    fn join(alone: &str, path: &str) -> Result<Self, Fault> {
        let mut module = parse(alone).map_err(|fault| blame_end(fault, alone))?;
        let uniform_bytes = bind_uniform(&mut module)?;
        check_signature(&module, "steer", "Sensed", STEER)?;
        let sees = module.functions.iter().any(|(_, it)| is(&it.name, "see"));
        if sees {
            check_signature(&module, "see", "Neighbor", SEE)?;
        }
        let info = validate(&module)?;
        let uses_keepsake = uses_keepsake(&module, &info);

        add_prefix(&mut module);
        let mut written = write_string(&module, &info, WriterFlags::empty())
            .map_err(|error| Fault::at(Span::UNDEFINED, error.to_string()))?;
        if !sees {
            written += "fn game_see(boid: game_Boid, other: game_Neighbor) {}\n";
        }
        let source = shader::source_with(&written);
        // This finds what no compute shader may do, such as `discard`.
        let whole = parse(&shader::sized(&source, 1)).and_then(|module| validate(&module));
        whole.map_err(|fault| Fault::at(Span::UNDEFINED, fault.message))?;
        let mut hasher = DefaultHasher::new();
        written.hash(&mut hasher);
        Ok(Self {
            key: hasher.finish(),
            path: path.to_owned(),
            source,
            uniform_bytes,
            uses_keepsake,
        })
    }
}

fn is(name: &Option<String>, wanted: &str) -> bool {
    name.as_deref() == Some(wanted)
}

fn parse(source: &str) -> Result<Module, Fault> {
    parse_str(source).map_err(|error| Fault {
        places: error.labels().map(|(place, _)| place).collect(),
        message: error.message().to_owned(),
    })
}

/// The first place that is in the rule's own text, and not in what follows it.
fn first_within(rule: &str, places: &[Span]) -> Option<Span> {
    let is_in_rule = |place: &Span| place.to_range().is_some_and(|it| it.start < rule.len());
    places.iter().copied().find(is_in_rule)
}

/// A rule that lacks its last brace runs on into the prelude, and fails there.
fn blame_end(fault: Fault, alone: &str) -> Fault {
    let rule = alone[..alone.len() - PRELUDE.len()].trim_end();
    if first_within(rule, &fault.places).is_some() || rule.is_empty() {
        return fault;
    }
    let last = rule.floor_char_boundary(rule.len() - 1) as u32;
    Fault::at(Span::new(last, last), "the file ends too soon")
}

fn validate(module: &Module) -> Result<ModuleInfo, Fault> {
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::empty());
    validator.validate(module).map_err(|error| {
        let causes = successors(Some(error.as_inner() as &dyn Error), |it| (*it).source());
        let mut places: Vec<_> = error.spans().map(|(place, _)| *place).collect();
        // The narrowest comes last.
        places.reverse();
        Fault {
            places,
            message: Vec::from_iter(causes.map(ToString::to_string)).join(": "),
        }
    })
}

/// Gives the uniform our binding, and returns its size. Refuses all that would need another.
fn bind_uniform(module: &mut Module) -> Result<usize, Fault> {
    if !module.entry_points.is_empty() || !module.overrides.is_empty() {
        let message = "a rule can have no entry point, and no override";
        return Err(Fault::at(Span::UNDEFINED, message));
    }
    let mut bytes = 0;
    let handles: Vec<_> = module.global_variables.iter().map(|it| it.0).collect();
    for handle in handles {
        let place = module.global_variables.get_span(handle);
        let global = &module.global_variables[handle];
        if global.space == AddressSpace::Private {
            continue;
        }
        if global.space != AddressSpace::Uniform || bytes > 0 {
            let message = "a rule can have private variables and one uniform, and no others";
            return Err(Fault::at(place, message));
        }
        bytes = module.types[global.ty].inner.size(module.to_ctx()) as usize;
        if bytes > MOST_UNIFORM_BYTES {
            let message =
                format!("the uniform has {bytes} bytes, but may have {MOST_UNIFORM_BYTES}");
            return Err(Fault::at(place, message));
        }
        module.global_variables[handle].binding = Some(ResourceBinding {
            group: 0,
            binding: Binding::OwnUniform as u32,
        });
    }
    Ok(bytes)
}

fn check_signature(module: &Module, name: &str, second: &str, wanted: &str) -> Result<(), Fault> {
    let mut functions = module.functions.iter();
    let Some((handle, function)) = functions.find(|(_, it)| is(&it.name, name)) else {
        return Err(Fault::at(
            Span::UNDEFINED,
            format!("it must have `{wanted}`"),
        ));
    };
    let vector = TypeInner::Vector {
        size: VectorSize::Tri,
        scalar: Scalar::F32,
    };
    let arguments = function.arguments.iter();
    let types = arguments.map(|it| module.types[it.ty].name.as_deref());
    let result = function
        .result
        .as_ref()
        .map(|it| &module.types[it.ty].inner);
    if types.eq([Some("Boid"), Some(second)]) && result == (name == "steer").then_some(&vector) {
        return Ok(());
    }
    let place = module.functions.get_span(handle);
    Err(Fault::at(place, format!("this must be `{wanted}`")))
}

fn uses_keepsake(module: &Module, info: &ModuleInfo) -> bool {
    let mut globals = module.global_variables.iter();
    let keepsake = globals.find(|(_, it)| is(&it.name, "keepsake"));
    keepsake.is_some_and(|(keepsake, _)| {
        let mut functions = module.functions.iter();
        functions.any(|(function, _)| !info[function][keepsake].is_empty())
    })
}

fn add_prefix(module: &mut Module) {
    let functions = module.functions.iter_mut().map(|(_, it)| &mut it.name);
    let globals = module
        .global_variables
        .iter_mut()
        .map(|(_, it)| &mut it.name);
    let constants = module.constants.iter_mut().map(|(_, it)| &mut it.name);
    for name in functions.chain(globals).chain(constants).flatten() {
        name.insert_str(0, PREFIX);
    }
    let named = module.types.iter().filter(|(_, it)| it.name.is_some());
    let mut named: Vec<_> = named.map(|(handle, it)| (handle, it.clone())).collect();
    // Longest first, so that none takes a name that another still has.
    named.sort_by_key(|(_, it)| std::cmp::Reverse(it.name.as_ref().map(String::len)));
    for (handle, mut renamed) in named {
        renamed.name = renamed.name.map(|name| format!("{PREFIX}{name}"));
        module.types.replace(handle, renamed);
    }
}
