//! The scene itself: its flocks, its stage and the things placed around them.

use bevy::prelude::*;

use super::{limits, parts::SceneParts, place::Placed, stage::Stage};
use crate::{
    flock::Flock,
    settings::{ANY, FLAT, Settings, settings},
    surroundings::{
        creature::Creature, emitter::Emitter, goal::Goal, influence::Influence, leader::Leader,
        obstacle::Obstacle, path::FlightPath, perch::Perch, solid_model::SolidModel,
        terrain::Terrain, zone::Zone,
    },
};

settings! {
    /// Flocks and everything around them. Spawn it, and they appear as its children and follow
    /// its changes.
    ///
    /// ```
    /// # use bevy_murmur::prelude::*;
    /// let mut scene = FlockScene::preset("classic").expect("a built-in preset");
    /// scene.set("separation.radius=30")?;
    /// assert_eq!(FlockScene::from_toml(&scene.to_toml())?, scene);
    /// # Ok::<(), bevy_murmur::FileError>(())
    /// ```
    ///
    /// A [`SavedState`](crate::SavedState) lets a scene fly on later from where it was. Its file may
    /// have a `[game]` table of your own, which [`SceneText`](crate::SceneText) reads with errors that
    /// name the line. [`suggestion`](crate::suggestion) and [`WholeFile`](crate::WholeFile) give your
    /// own files the same hints for misspellings, and the same safe writing.
    #[derive(Component)]
    #[cfg_attr(feature = "render", derive(Asset), require(Visibility))]
    #[reflect(Component, Default)]
    #[require(Transform, SceneParts)]
    #[type_path = "bevy_murmur::scene"]
    pub struct FlockScene {
        /// One line about the scene.
        description: String as impl Into<String> = String::new(), ANY;
        /// The main flock.
        flock: Flock = Flock::default(), FLAT;
        /// The backdrop and the first view.
        stage: Stage = Stage::default(), ANY;
        /// More flocks. Each has the main flock's world unless it sets its own.
        other_flocks: Vec<Flock> = Vec::new(), ANY;
        /// Things to steer around.
        obstacles: Vec<Placed<Obstacle>> = Vec::new(), ANY;
        /// Fields that attract, repel, stir or blow.
        influences: Vec<Placed<Influence>> = Vec::new(), ANY;
        /// Places to fly to.
        goals: Vec<Placed<Goal>> = Vec::new(), ANY;
        /// Moving points to follow.
        leaders: Vec<Placed<Leader>> = Vec::new(), ANY;
        /// Routes to fly along.
        paths: Vec<Placed<FlightPath>> = Vec::new(), ANY;
        /// Regions that count, remove or hold boids.
        zones: Vec<Placed<Zone>> = Vec::new(), ANY;
        /// Sources of new boids.
        emitters: Vec<Placed<Emitter>> = Vec::new(), ANY;
        /// glTF files that are solid.
        models: Vec<Placed<SolidModel>> = Vec::new(), ANY;
        /// Ground from height maps.
        terrains: Vec<Placed<Terrain>> = Vec::new(), ANY;
        /// Points and lines to land on.
        perches: Vec<Placed<Perch>> = Vec::new(), ANY;
        /// Threats and prey that are no boids.
        creatures: Vec<Placed<Creature>> = Vec::new(), ANY;
        /// The file's `[game]` table as TOML. It is kept for the game that loads the scene, and
        /// never read here.
        game: String as impl Into<String> = String::new(), ANY;
    }
    conflicts: FlockScene::conflict_or_excess
}

impl FlockScene {
    /// The main flock and then the others.
    pub fn flocks(&self) -> impl Iterator<Item = &Flock> {
        std::iter::once(&self.flock).chain(&self.other_flocks)
    }

    /// The main flock and then the others.
    pub fn flocks_mut(&mut self) -> impl Iterator<Item = &mut Flock> {
        std::iter::once(&mut self.flock).chain(&mut self.other_flocks)
    }

    fn conflict_or_excess(&self) -> Option<(String, String)> {
        self.flock.conflict().or_else(|| self.excess())
    }

    /// The key to blame and why, if the scene holds too much.
    pub(crate) fn excess(&self) -> Option<(String, String)> {
        let boids = self.flocks().map(|flock| u64::from(flock.boids)).sum();
        let path_points = self.paths.iter().map(|path| path.item.points.len().max(1));
        let perch_points = self.perches.iter().map(|it| it.item.points.len().max(1));
        let lists = [
            ("obstacles", self.obstacles.len()),
            ("influences", self.influences.len()),
            ("goals", self.goals.len()),
            ("leaders", self.leaders.len()),
            ("paths", path_points.sum()),
            ("zones", self.zones.len()),
            ("emitters", self.emitters.len()),
            ("models", self.models.len()),
            ("terrains", self.terrains.len()),
            ("perches", perch_points.sum()),
            ("creatures", self.creatures.len()),
        ];
        limits::excess(self.flocks().count(), boids, &lists)
    }

    /// Makes a change, after which the flocks that shared the main flock's world still do.
    pub(crate) fn sharing_world<T>(&mut self, change: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.flock.world;
        let result = change(self);
        for other in &mut self.other_flocks {
            if other.world == before {
                other.world = self.flock.world;
            }
        }
        result
    }
}

#[cfg(feature = "serialize")]
macro_rules! placed_by_walk {
    ($($item:ty),*) => { $(crate::settings::serial::by_walk!(Placed<$item>);)* };
}

#[cfg(feature = "serialize")]
placed_by_walk!(
    Obstacle, Influence, Goal, Leader, FlightPath, Zone, Emitter, SolidModel, Terrain, Perch,
    Creature
);
