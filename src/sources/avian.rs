//! Avian's colliders as obstacles.
//!
//! Each gets a child that is an obstacle, if its shape is a region, or else a solid model.

#[cfg(feature = "avian2d")]
mod flat;
#[cfg(feature = "avian3d")]
mod solid;
mod stand_in;

use bevy::{ecs::entity::EntityHashMap, platform::collections::HashMap, prelude::*};

use self::stand_in::AnyCollider;
use crate::{
    background::Shared,
    settings::{ANY, LENGTH, range, settings},
    simulation::schedule::{Bookkeeping, SettleFlocks},
    solids::source::Source,
    surroundings::{
        bakes::{Supplied, Supply},
        obstacle::Obstacle,
        shape::Region,
        solid_model::SolidModel,
    },
};

settings! {
    /// On any entity: makes obstacles of Avian's colliders, but for sensors and disabled ones.
    ///
    /// ```
    /// # use bevy::prelude::*;
    /// # use bevy_murmur::prelude::*;
    /// # fn setup(mut commands: Commands) {
    /// let walls = 0b10; // Or `GameLayer::Walls.to_bits()`.
    /// commands.spawn(AvianObstacles::default().with_layers(walls));
    /// # }
    /// ```
    ///
    /// Boids do not push the colliders. Each collider gets a child entity that stands for it.
    #[derive(Component)]
    #[reflect(Component, Default)]
    pub struct AvianObstacles {
        /// The bits of the collision layers whose members are obstacles.
        layers: u32 = u32::MAX, range(0.0, u32::MAX as f64);
        /// How far from them boids begin to turn; 0 is twenty steps at cruising speed.
        margin: f32 = 0.0, LENGTH;
        /// Whether they hide neighbours and other flocks that are behind them.
        blocks_sight: bool = false, ANY;
        /// Whether boids land on their upward faces.
        perch: bool = false, ANY;
        /// The names of the flocks that they touch; none means all.
        flocks: Vec<String> = Vec::new(), ANY;
    }
}

struct StandIns<C> {
    /// Keeps its address from being used again.
    collider: C,
    rules: Vec<AvianObstacles>,
    children: Vec<Entity>,
    is_used: bool,
}

pub(super) fn add(app: &mut App) {
    app.register_type::<AvianObstacles>();
    #[cfg(feature = "avian2d")]
    app.add_systems(
        SettleFlocks,
        follow::<avian2d::prelude::Collider>.before(Bookkeeping::Prepare),
    );
    #[cfg(feature = "avian3d")]
    app.add_systems(
        SettleFlocks,
        follow::<avian3d::prelude::Collider>.before(Bookkeeping::Prepare),
    );
}

type Colliders<'w, 's, C> = Query<
    'w,
    's,
    (
        Entity,
        &'static C,
        Option<&'static <C as AnyCollider>::Layers>,
    ),
    <C as AnyCollider>::Solid,
>;

fn follow<C: AnyCollider>(
    rules: Query<&AvianObstacles>,
    colliders: Colliders<C>,
    mut known: Local<EntityHashMap<StandIns<C>>>,
    mut commands: Commands,
) {
    if rules.is_empty() && known.is_empty() {
        return;
    }
    // Copies of a collider that appear together share one bake.
    let mut sources = HashMap::new();
    for (entity, collider, layers) in &colliders {
        let layers = C::memberships(layers);
        let rules = rules.iter().filter(|rule| rule.layers & layers != 0);
        if let Some(present) = known.get_mut(&entity)
            && present.collider.address() == collider.address()
            && rules.clone().eq(&present.rules)
        {
            present.is_used = true;
            continue;
        }
        let mut source = || {
            let make = || Shared::new(Source::Parts(collider.parts()));
            sources
                .entry(collider.address())
                .or_insert_with(make)
                .clone()
        };
        let stand_in = |rule: &AvianObstacles| {
            let mut child = commands.spawn(ChildOf(entity));
            match collider
                .region()
                .filter(|(region, _)| !rule.perch || *region == Region::plane())
            {
                Some((region, place)) => child.insert((rule.obstacle(region), place)),
                None => child.insert((rule.model(), Supply::Ready(source()), Supplied)),
            };
            child.id()
        };
        let new = StandIns {
            collider: collider.clone(),
            children: rules.clone().map(stand_in).collect(),
            rules: rules.cloned().collect(),
            is_used: true,
        };
        if let Some(old) = known.insert(entity, new) {
            old.despawn(&mut commands);
        }
    }
    known.retain(|_, stand_ins| {
        if !stand_ins.is_used {
            stand_ins.despawn(&mut commands);
        }
        std::mem::take(&mut stand_ins.is_used)
    });
}

impl<C> StandIns<C> {
    fn despawn(&self, commands: &mut Commands) {
        for child in &self.children {
            commands.entity(*child).try_despawn();
        }
    }
}

impl AvianObstacles {
    fn obstacle(&self, region: Region) -> Obstacle {
        Obstacle {
            margin: self.margin,
            blocks_sight: self.blocks_sight,
            flocks: self.flocks.clone(),
            ..Obstacle::solid(region)
        }
    }

    fn model(&self) -> SolidModel {
        SolidModel {
            margin: self.margin,
            blocks_sight: self.blocks_sight,
            perch: self.perch,
            flocks: self.flocks.clone(),
            ..default()
        }
    }
}
