//! The macros that turn one declaration into a type, its default, its builders and its walk.

/// Declares a struct of settings, with its `Default`, a `with_` method for each field, and its
/// walk.
///
/// Each field reads `name: Type = default, SPEC;`, and its doc comment also explains it in scene
/// files and in the panel. Add `, if |s| test` when other settings can leave it with no effect, and
/// `as impl Into<Type>` after the type for a lenient builder. After the struct, `conflicts: path`
/// names a function that checks the rules that span fields, and `only_in_code { name: Type = default; }`
/// adds fields that files and the panel do not have.
macro_rules! settings {
    (
        $(#[$meta:meta])*
        pub struct $name:ident {$(
            $(#[doc = $doc:literal])+
            $field:ident: $type:ty $(as $lenient:ty)? = $default:expr, $spec:expr
                $(, if $applies:expr)?;
        )*}
        $(only_in_code {$(
            $(#[$extra_meta:meta])*
            $extra:ident: $extra_type:ty = $extra_default:expr;
        )*})?
        $(conflicts: $conflict:path)?
    ) => {
        #[derive(Clone, Debug, PartialEq, bevy::reflect::Reflect)]
        #[non_exhaustive]
        $(#[$meta])*
        pub struct $name {
            $(
                $(#[doc = $doc])+
                pub $field: $type,
            )*
            $($(
                $(#[$extra_meta])*
                pub $extra: $extra_type,
            )*)?
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* $($($extra: $extra_default,)*)? }
            }
        }

        pastey::paste! {
            impl $name {$(
                #[doc = concat!(
                    "Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ")."
                )]
                #[must_use]
                pub fn [<with_ $field>](
                    mut self,
                    $field: $crate::settings::settings!(@first $($lenient,)? $type),
                ) -> Self {
                    self.$field = $field.into();
                    self
                }
            )*}
        }

        impl $crate::settings::Settings for $name {
            fn fields(&mut self, visit: &mut $crate::settings::Visitor) {$(
                // Empty for a field that always applies.
                let tests: &[fn(&Self) -> bool] = &[$($applies)?];
                let field = $crate::settings::Field {
                    name: stringify!($field),
                    doc: concat!($($doc),+).trim(),
                    spec: $spec,
                    applies: tests.iter().all(|test| test(self)),
                };
                match $crate::settings::Setting::value(&mut self.$field) {
                    $crate::settings::Value::Group(group) if field.spec.flat => {
                        group.fields(visit)
                    }
                    value => visit(&field, value),
                }
            )*}

            $(fn conflict(&self) -> Option<(String, String)> {
                $conflict(self)
            })?
        }

        impl $crate::settings::Setting for $name {
            fn value(&mut self) -> $crate::settings::Value<'_> {
                $crate::settings::Value::Group(self)
            }
        }

        #[cfg(feature = "serialize")]
        $crate::settings::serial::by_walk!($name);
    };
    // A builder's argument has the lenient type if there is one, and otherwise the field's.
    (@first $first:ty $(, $rest:ty)?) => { $first };
}

/// Declares an enum that a setting chooses from. Each variant reads `Variant = "word"`, with the
/// word that a scene file has for it.
macro_rules! choice {
    (
        $(#[$meta:meta])*
        pub enum $name:ident {$(
            $(#[$variant_meta:meta])*
            $variant:ident = $word:literal,
        )*}
    ) => {
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, bevy::reflect::Reflect)]
        #[non_exhaustive]
        $(#[$meta])*
        pub enum $name {$(
            $(#[$variant_meta])*
            $variant,
        )*}

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
                formatter.pad([$($word),*][*self as usize])
            }
        }

        impl $crate::settings::Choice for $name {
            fn words(&self) -> &'static [&'static str] {
                &[$($word),*]
            }

            fn chosen(&self) -> usize {
                *self as usize
            }

            fn choose(&mut self, index: usize) {
                *self = [$(Self::$variant),*][index];
            }
        }

        impl $crate::settings::Setting for $name {
            fn value(&mut self) -> $crate::settings::Value<'_> {
                $crate::settings::Value::Choice(self)
            }
        }

        #[cfg(feature = "serialize")]
        $crate::settings::serial::by_walk!($name);
    };
}

pub(crate) use {choice, settings};
