//! The scene that the panel edits, and its history.
//!
//! A game's own `Flock` entities, which belong to no scene, are edited as if they were one.

use bevy::prelude::*;

use crate::{
    flock::{Flock, state::FlockState},
    scene::{FlockScene, SceneParts, spawn::follow_scene},
    simulation::starting_boids::StartingBoids,
};

const MOST_UNDOS: usize = 200;

#[derive(Default)]
pub(super) struct Document {
    pub name: String,
    pub opened: u32,
    /// Each scene's entity, and `None` for the loose flocks if there are any.
    pub targets: Vec<Option<Entity>>,
    pub target: Option<Entity>,
    pub flocks: Vec<Entity>,
    /// What the panel has placed among loose flocks, and the entity that holds it.
    loose: Option<(Entity, FlockScene)>,
    /// What the reset buttons go back to.
    pub as_opened: FlockScene,
    is_fresh: bool,
    as_read: FlockScene,
    /// The scene after the last finished edit, while another is under way.
    before_edit: Option<FlockScene>,
    past: Vec<FlockScene>,
    future: Vec<FlockScene>,
    travels: bool,
    restarts: bool,
}

impl Document {
    pub fn read(&mut self, world: &mut World) -> FlockScene {
        let mut flocks = world.query_filtered::<(Entity, Option<&ChildOf>), With<Flock>>();
        let is_loose = |(_, parent): &(Entity, Option<&ChildOf>)| {
            parent.is_none_or(|parent| world.get::<FlockScene>(parent.parent()).is_none())
        };
        let mut loose: Vec<_> = flocks
            .iter(world)
            .filter(is_loose)
            .map(|(flock, _)| flock)
            .collect();
        // Flocks that the panel already lists keep their places.
        loose.sort_by_key(|flock| {
            (
                self.flocks
                    .iter()
                    .position(|known| known == flock)
                    .unwrap_or(usize::MAX),
                flock.index_u32(),
            )
        });
        self.targets = world
            .query_filtered::<Entity, With<FlockScene>>()
            .iter(world)
            .map(Some)
            .collect();
        self.targets.extend((!loose.is_empty()).then_some(None));
        if !self.targets.contains(&self.target) || self.flocks.is_empty() {
            self.select(self.targets.first().copied().flatten());
        }
        if let Some((scene, parts)) = self.target.and_then(|root| {
            world
                .get::<FlockScene>(root)
                .zip(world.get::<SceneParts>(root))
        }) {
            (self.as_read, self.flocks) = (scene.clone(), parts.flocks().to_vec());
        } else {
            let mut flocks = loose
                .iter()
                .filter_map(|flock| world.get::<Flock>(*flock))
                .cloned();
            self.as_read = self
                .loose
                .as_ref()
                .map(|(_, scene)| scene.clone())
                .unwrap_or_default();
            (self.as_read.flock, self.as_read.other_flocks) =
                (flocks.next().unwrap_or_default(), flocks.collect());
            // Undoing to a time before the game spawned a flock would despawn it.
            if std::mem::replace(&mut self.flocks, loose) != self.flocks {
                self.select(None);
            }
        }
        if std::mem::take(&mut self.is_fresh) {
            self.as_opened = self.as_read.clone();
        }
        self.as_read.clone()
    }

    pub fn select(&mut self, target: Option<Entity>) {
        (self.target, self.before_edit, self.is_fresh) = (target, None, true);
        self.past.clear();
        self.future.clear();
    }

    /// A drag or a typed word is one step of history, so an edit counts only once it is over.
    pub fn write(&mut self, world: &mut World, scene: FlockScene, is_editing: bool) {
        // Compared as text, so that a value that is not a number still equals itself.
        let changed = scene != self.as_read && scene.to_toml() != self.as_read.to_toml();
        if !std::mem::take(&mut self.travels) && changed {
            self.before_edit.get_or_insert_with(|| self.as_read.clone());
        }
        if !is_editing {
            self.finish_edit();
        }
        let reseeded = scene
            .flocks()
            .zip(self.as_read.flocks())
            .any(|(now, before)| now.seed != before.seed && now.name == before.name);
        if std::mem::take(&mut self.restarts) || reseeded {
            self.restart(world);
            // The rows of `--from` belong to the scene that they were given with.
            self.flocks.iter().for_each(|flock| {
                _ = world
                    .get_entity_mut(*flock)
                    .map(|mut flock| _ = flock.remove::<StartingBoids>())
            });
        }
        if let Some(mut root) = self
            .target
            .and_then(|root| world.get_mut::<FlockScene>(root))
            .filter(|_| changed)
        {
            *root = scene;
        } else if changed {
            let kept = self
                .loose
                .as_ref()
                .map(|(root, _)| *root)
                .filter(|root| world.get::<SceneParts>(*root).is_some());
            let root = kept.unwrap_or_else(|| {
                world
                    .spawn((
                        SceneParts::default(),
                        Transform::default(),
                        Visibility::default(),
                    ))
                    .id()
            });
            follow_scene(world, root, &scene, Some(self.flocks.clone()));
            self.flocks = world
                .get::<SceneParts>(root)
                .map_or(Vec::new(), |parts| parts.flocks().to_vec());
            self.loose = Some((root, scene));
        }
    }

    fn finish_edit(&mut self) {
        if let Some(before) = self.before_edit.take() {
            self.past
                .drain(..self.past.len().saturating_sub(MOST_UNDOS));
            self.past.push(before);
            self.future.clear();
        }
    }

    pub fn restart(&self, world: &mut World) {
        for flock in &self.flocks {
            world
                .get_mut::<FlockState>(*flock)
                .iter_mut()
                .for_each(|state| state.restart());
        }
    }

    /// Marks the scene that is being written as a new one, whose flocks start afresh.
    pub fn open(&mut self, name: String) {
        (self.name, self.opened, self.restarts, self.is_fresh) =
            (name, self.opened + 1, true, true);
    }

    pub fn can_travel(&self, back: bool) -> bool {
        !if back { &self.past } else { &self.future }.is_empty()
    }

    /// Undoes or redoes.
    pub fn travel(&mut self, scene: &mut FlockScene, back: bool) {
        self.finish_edit();
        let (from, to) = if back {
            (&mut self.past, &mut self.future)
        } else {
            (&mut self.future, &mut self.past)
        };
        let Some(other) = from.pop() else { return };
        let is_another_scene = other.description != scene.description;
        to.push(std::mem::replace(scene, other));
        self.travels = true;
        if is_another_scene {
            let is_it = |name: &&str| {
                FlockScene::preset(name)
                    .is_some_and(|preset| preset.description == scene.description)
            };
            self.open(
                FlockScene::preset_names()
                    .find(is_it)
                    .unwrap_or("your scene")
                    .into(),
            );
        }
    }
}
