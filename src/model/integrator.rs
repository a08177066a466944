//! The choice of how acceleration becomes movement.

use crate::settings::choice;

choice! {
    /// How acceleration becomes movement.
    #[type_path = "bevy_murmur::model::motion"]
    pub enum Integrator {
        /// Move by the new velocity.
        #[default]
        SemiImplicit = "semi-implicit",
        /// Move by the old velocity.
        Explicit = "explicit",
        /// Velocity Verlet, which also uses the last step's acceleration.
        Verlet = "verlet",
    }
}
