//! The macro that turns the list of carried numbers into all that depends on it.

use bevy::prelude::*;

/// A type that a boid can carry.
pub(super) trait Numbers {
    fn numbers(&self) -> &[f32];
    fn numbers_mut(&mut self) -> &mut [f32];
}

impl Numbers for f32 {
    fn numbers(&self) -> &[f32] {
        std::slice::from_ref(self)
    }

    fn numbers_mut(&mut self) -> &mut [f32] {
        std::slice::from_mut(self)
    }
}

impl Numbers for Vec3 {
    fn numbers(&self) -> &[f32] {
        self.as_ref()
    }

    fn numbers_mut(&mut self) -> &mut [f32] {
        self.as_mut()
    }
}

/// Each carried entry reads `field: Type => Component { needed_if: test, columns: [names] }`.
///
/// It is an `f32` or a `Vec3`, and starts at zero. What steers the flight must have a column for
/// each of its numbers, named `murmur_…`, so that a resumed run goes on the same.
macro_rules! boid_state {
    (
        $(#[$meta:meta])*
        pub struct BoidState { $($always:tt)* }

        carried {$(
            $(#[doc = $doc:literal])+
            $visibility:vis $field:ident: $type:ty => $component:ident {
                needed_if: $is_needed:expr,
                columns: $columns:expr,
            }
        )*}
    ) => {
        #[derive(Clone, Copy, Debug, Default, Reflect)]
        #[non_exhaustive]
        $(#[$meta])*
        pub struct BoidState {
            $($always)*
            $(
                $(#[doc = $doc])+
                $visibility $field: $type,
            )*
        }

        $(
            $(#[doc = $doc])+
            #[derive(Component, Clone, Copy, Reflect)]
            #[reflect(Component)]
            pub(crate) struct $component(pub $type);
        )*

        /// One of the things that a boid can carry.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Carried {
            $($component,)*
        }

        impl Carried {
            pub const COUNT: usize = [$(Self::$component),*].len();
            pub const ALL: [Self; Self::COUNT] = [$(Self::$component),*];

            pub fn register_components(app: &mut App) {
                $(app.register_type::<$component>();)*
            }

            #[cfg(any(feature = "gpu", feature = "serialize"))]
            pub fn name(self) -> &'static str {
                [$(stringify!($field)),*][self as usize]
            }

            /// How many numbers it is.
            #[cfg(any(feature = "gpu", feature = "serialize"))]
            pub fn width(self) -> usize {
                self.numbers(&BoidState::default()).len()
            }

            /// Its columns in a state file: one for each number, or none.
            pub fn columns(self) -> &'static [&'static str] {
                match self {
                    $(Self::$component => &$columns,)*
                }
            }

            pub fn is_needed(self, flock: &Flock) -> bool {
                let tests: [fn(&Flock) -> bool; Self::COUNT] = [$($is_needed),*];
                tests[self as usize](flock)
            }

            pub fn numbers(self, boid: &BoidState) -> &[f32] {
                match self {
                    $(Self::$component => boid.$field.numbers(),)*
                }
            }

            pub fn numbers_mut(self, boid: &mut BoidState) -> &mut [f32] {
                match self {
                    $(Self::$component => boid.$field.numbers_mut(),)*
                }
            }

            /// Gives its component to boid entities, each with the value that a state has.
            pub fn insert<'a>(
                self,
                world: &mut World,
                boids: impl Iterator<Item = (Entity, &'a BoidState)>,
            ) {
                // A game's observers may have despawned some.
                match self {$(
                    Self::$component => {
                        let batch = boids.map(|(entity, boid)| (entity, $component(boid.$field)));
                        world.try_insert_batch(batch).ok();
                    }
                )*}
            }
        }

        /// Whatever a boid entity carries.
        #[derive(QueryData)]
        pub(crate) struct CarriedComponents {
            $($field: Option<&'static $component>,)*
        }

        impl CarriedComponentsItem<'_, '_> {
            pub fn has(&self, carried: Carried) -> bool {
                [$(self.$field.is_some()),*][carried as usize]
            }

            pub fn copy_to(&self, boid: &mut BoidState) {$(
                if let Some(component) = self.$field {
                    boid.$field = component.0;
                }
            )*}
        }
    };
}

pub(super) use boid_state;
