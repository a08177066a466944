//! Ready animals: the main flocks of five presets, without their scenes.

use crate::{flock::Flock, scene::FlockScene, surroundings::creature::Creature};

/// A starling's length, which its preset draws larger.
const STARLING: f32 = 0.21;

/// Ready animals, in metres and seconds, round their `Transform`. Two of a kind start apart. Each
/// has one reaction, to flocks and [`Creature`]s that are called `"threat"`, as a default one is.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_murmur::prelude::*;
/// fn setup(mut commands: Commands) {
///     let mut shy = Flock::bats().with_boids(80);
///     shy.reactions[0].radius = 8.0;
///     commands.spawn((shy, Transform::from_xyz(0.0, 8.0, 0.0)));
/// }
/// ```
///
/// `murmur presets NAME` prints all of an animal's settings.
impl Flock {
    /// A murmuration of 8,000, about 65 m long, that roams up to 300 m at 10 m/s. It rises and
    /// falls by 20 m. With fewer birds all of that is smaller. They dodge a threat within 10 m.
    pub fn starlings() -> Self {
        let mut flock = animal("starlings");
        flock.look.size = STARLING;
        flock
    }

    /// 300 that jink about at 6 m/s, in a box 30 m wide and 12 m high. They flee within 3 m.
    pub fn bats() -> Self {
        animal("bats")
    }

    /// 2,000 that mill at 0.6 m/s in a ring about 7 m wide, and flash as they turn. They
    /// flee within 1.3 m.
    pub fn sardines() -> Self {
        animal("sardines")
    }

    /// 60 that graze in a field 80 m wide, in a herd 20 m across, and bolt at up to 5 m/s from a
    /// threat within 10 m. They walk on slopes of up to 35 degrees within 20 m above or below, or
    /// else at their `Transform`'s height. They need a light.
    pub fn sheep() -> Self {
        animal("sheep")
    }

    /// 400 that drift at under 1 m/s in a box 16 m wide and 4 m high, and glow as they speed up.
    /// They give way within 1.2 m.
    pub fn fireflies() -> Self {
        animal("fireflies")
    }
}

fn animal(preset: &str) -> Flock {
    let mut flock = FlockScene::preset(preset).unwrap_or_default().flock;
    // The haze is that of the preset's backdrop.
    flock.look.depth_shade = 0.0;
    for reaction in &mut flock.reactions {
        reaction.flock = Creature::default().name;
    }
    flock
}
