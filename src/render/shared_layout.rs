//! For tests: lays out a struct as Rust has it and as WGSL has it, so that the two can be compared.
//!
//! Rust's side is found by reflection, so a new field needs no change to any test.

use bevy::{
    prelude::*,
    reflect::ReflectMut,
    render::render_resource::{
        ShaderType,
        encase::{UniformBuffer, internal::WriteInto},
    },
};
use bytemuck::Pod;
use wgpu::naga::{self, Module, ScalarKind, TypeInner};

/// One number in a struct. Vectors, matrices and arrays are taken apart.
#[derive(Debug, PartialEq)]
pub(crate) struct Scalar {
    /// Such as `.grid.size[2]`.
    pub path: String,
    /// Such as `f32`.
    pub kind: String,
    pub offset: u32,
}

pub(crate) struct StructLayout {
    pub scalars: Vec<Scalar>,
    pub size: u32,
}

impl StructLayout {
    pub fn of_uniform<T: Reflect + Default + ShaderType + WriteInto>() -> Self {
        Self::of_rust(T::default, |value| {
            let mut bytes = UniformBuffer::new(Vec::new());
            bytes.write(value).unwrap();
            bytes.into_inner()
        })
    }

    pub fn of_pod<T: Reflect + Pod>() -> Self {
        Self::of_rust(T::zeroed, |value| bytemuck::bytes_of(value).to_vec())
    }

    /// Gives each number a mark of its own, and looks for it in the bytes that the GPU would get.
    fn of_rust<T: Reflect>(new: fn() -> T, to_bytes: fn(&T) -> Vec<u8>) -> Self {
        let mut value = new();
        let mut marked = Vec::new();
        mark(&mut value, String::new(), &mut marked);
        let bytes = to_bytes(&value);
        let locate = |(number, (path, kind))| {
            let mark = mark_of(number).to_le_bytes();
            let word = bytes.chunks(4).position(|word| word == mark).unwrap();
            let offset = word as u32 * 4;
            Scalar { path, kind, offset }
        };
        Self {
            scalars: marked.into_iter().enumerate().map(locate).collect(),
            size: bytes.len() as u32,
        }
    }

    pub fn of_wgsl(module: &Module, name: &str) -> Self {
        let inner = find_type(module, name);
        Self {
            scalars: scalars_of(module, inner, "", 0),
            size: inner.size(module.to_ctx()),
        }
    }

    #[track_caller]
    pub fn assert_matches(&self, module: &Module, name: &str) {
        let wgsl = Self::of_wgsl(module, name);
        for at in 0..self.scalars.len().max(wgsl.scalars.len()) {
            let [rust, wgsl] = [self, &wgsl].map(|layout| layout.scalars.get(at));
            assert_eq!(rust, wgsl, "{name} differs between Rust and WGSL");
        }
        assert_eq!(self.size, wgsl.size, "the size of {name}");
    }
}

pub(crate) fn parse(source: &str) -> Module {
    naga::front::wgsl::parse_str(source)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)))
}

pub(crate) fn find_type<'a>(module: &'a Module, name: &str) -> &'a TypeInner {
    let mut types = module.types.iter().map(|(_, found)| found);
    let found = types.find(|found| found.name.as_deref() == Some(name));
    &found.unwrap_or_else(|| panic!("no struct {name}")).inner
}

/// The numbers of a WGSL type that is at this path and offset.
pub(crate) fn scalars_of(module: &Module, of: &TypeInner, path: &str, offset: u32) -> Vec<Scalar> {
    let items = |item: &TypeInner, count: u32, stride: u32| {
        let one = |at| scalars_of(module, item, &format!("{path}[{at}]"), offset + at * stride);
        (0..count).flat_map(one).collect()
    };
    match *of {
        TypeInner::Scalar(scalar) => {
            let letter = match scalar.kind {
                ScalarKind::Float => 'f',
                ScalarKind::Uint => 'u',
                ScalarKind::Sint => 'i',
                other => panic!("{path} is a {other:?}"),
            };
            let kind = format!("{letter}{}", scalar.width * 8);
            let path = path.to_owned();
            vec![Scalar { path, kind, offset }]
        }
        TypeInner::Vector { size, scalar } => {
            items(&TypeInner::Scalar(scalar), size as u32, scalar.width.into())
        }
        TypeInner::Matrix {
            columns,
            rows,
            scalar,
        } => {
            let stride = of.size(module.to_ctx()) / columns as u32;
            let column = TypeInner::Vector { size: rows, scalar };
            items(&column, columns as u32, stride)
        }
        TypeInner::Array {
            base,
            size: naga::ArraySize::Constant(count),
            stride,
        } => items(&module.types[base].inner, count.get(), stride),
        TypeInner::Struct { ref members, .. } => {
            let one = |member: &naga::StructMember| {
                let path = format!("{path}.{}", member.name.as_deref().unwrap());
                let inner = &module.types[member.ty].inner;
                scalars_of(module, inner, &path, offset + member.offset)
            };
            members.iter().flat_map(one).collect()
        }
        ref other => panic!("{path} is a {other:?}"),
    }
}

/// Bits that are also a plain float.
fn mark_of(number: usize) -> u32 {
    0x4000_0000 + number as u32
}

/// Marks each number of a value, and lists its path and kind.
fn mark(value: &mut dyn PartialReflect, path: String, marked: &mut Vec<(String, String)>) {
    let kind = value.reflect_type_path().to_owned();
    let bits = mark_of(marked.len());
    match value.reflect_mut() {
        ReflectMut::Struct(fields) => {
            for at in 0..fields.field_len() {
                let path = if kind.starts_with("glam::") {
                    format!("{path}[{at}]")
                } else {
                    format!("{path}.{}", fields.name_at(at).unwrap())
                };
                mark(fields.field_at_mut(at).unwrap(), path, marked);
            }
        }
        ReflectMut::Array(items) => {
            for at in 0..items.len() {
                mark(items.get_mut(at).unwrap(), format!("{path}[{at}]"), marked);
            }
        }
        _ => {
            match kind.as_str() {
                "f32" => value.apply(&f32::from_bits(bits)),
                "u32" => value.apply(&bits),
                "i32" => value.apply(&bits.cast_signed()),
                _ => panic!("{path} is a {kind}"),
            }
            marked.push((path, kind));
        }
    }
}
