pub fn enter(_: &mut bevy::prelude::World) {}
