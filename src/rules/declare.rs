//! The macro that turns the list of neighbour rules into all that depends on it.

/// Each entry reads `name: Settings => Type;`. The name is that of the rule's file and of its field
/// in `Flock`. The type is a `NeighborRule` in that file, and has a namesake in `RuleSystems`.
macro_rules! neighbor_rules {
    ($($(#[doc = $doc:literal])+ $name:ident: $settings:ty => $rule:ident;)*) => {
        $(pub(crate) use self::$name::$rule;)*

        /// One of the neighbour rules.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum RuleKind {
            $($rule,)*
        }

        impl RuleKind {
            pub const COUNT: usize = [$(Self::$rule),*].len();

            /// In the order that their forces are added up.
            pub const ALL: [Self; Self::COUNT] = [$(Self::$rule),*];

            /// Its key in a scene file.
            pub fn name(self) -> &'static str {
                [$(stringify!($name)),*][self as usize]
            }

            #[inline(always)]
            pub fn is_classic(self) -> bool {
                [$($rule::IS_CLASSIC),*][self as usize]
            }

            #[inline(always)]
            pub fn plain_falloff(self) -> u32 {
                [$($rule::PLAIN_FALLOFF),*][self as usize]
            }

            pub fn system_set(self) -> RuleSystems {
                [$(RuleSystems::$rule),*][self as usize]
            }

            #[cfg(feature = "gpu")]
            pub fn shader(self) -> &'static str {
                [$($rule::SHADER),*][self as usize]
            }
        }

        /// One flock's neighbour rules, ready to run.
        pub(crate) struct NeighborRules {
            $(pub $name: $rule,)*
        }

        /// Repeats a block for each of some [`NeighborRules`], so that every call in it is static.
        macro_rules! for_each_rule {
            ($rules:expr, |$kind:ident, $each:ident| $body:block) => {$({
                let $kind = RuleKind::$rule;
                let $each = &$rules.$name;
                $body
            })*};
        }

        /// Hands the list to another macro.
        macro_rules! with_neighbor_rules {
            ($then:ident) => {
                $then! { $($(#[doc = $doc])+ $name: $settings => $rule;)* }
            };
        }

        pub(crate) use {for_each_rule, with_neighbor_rules};
    };
}

pub(super) use neighbor_rules;
