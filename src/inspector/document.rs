//! The scene that the panel edits.
//!
//! It is read from the world at the start of each frame, and written back at the end if it
//! changed. A game's own `Flock` entities, which belong to no scene, are called loose here, and are
//! edited as if they were one.

use std::{mem, path::PathBuf};

use bevy::prelude::*;

use super::{
    history::{Direction, History, Source, Version},
    rename::Renaming,
};
use crate::{
    flock::{Flock, state::FlockState},
    scene::{FlockScene, SceneParts, spawn::follow_scene},
    simulation::starting_boids::StartingBoids,
};

/// A preset or a file that is to replace the scene.
pub(super) struct NewScene {
    pub name: String,
    pub scene: FlockScene,
    pub path: Option<PathBuf>,
}

/// What in the world is being edited.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Target {
    Scene(Entity),
    #[default]
    LooseFlocks,
}

/// What the panel has placed among loose flocks.
struct LooseScene {
    /// The entity that holds the placed things.
    root: Entity,
    scene: FlockScene,
}

#[derive(Default)]
pub(super) struct Document {
    pub source: Source,
    /// How many times a preset or a file has replaced the scene.
    pub opened: u32,
    /// This frame's copy, to edit.
    pub scene: FlockScene,
    /// What the reset buttons go back to.
    pub as_opened: FlockScene,
    /// Each scene, and then the loose flocks if there are any.
    pub targets: Vec<Target>,
    pub target: Target,
    pub renaming: Renaming,
    /// The entities of the scene's flocks, in its order.
    pub flocks: Vec<Entity>,
    /// The number of the flock that was last selected, which may have gone since.
    selected: usize,
    /// As this frame began.
    as_read: FlockScene,
    source_as_read: Source,
    /// How many sources there have been.
    sources: u32,
    loose: Option<LooseScene>,
    history: History,
    /// Whether the next scene to be read becomes `as_opened`.
    is_fresh: bool,
    /// Whether this frame's change is an undo or a redo, and so not a new edit.
    is_from_history: bool,
    wants_restart: bool,
}

impl Document {
    /// The number of the flock that is selected in the panel.
    pub fn flock_number(&self) -> usize {
        self.selected.min(self.scene.other_flocks.len())
    }

    /// The selected flock.
    pub fn flock(&self) -> &Flock {
        let selected = self.scene.flocks().nth(self.flock_number());
        selected.unwrap_or(&self.scene.flock)
    }

    pub fn flock_entity(&self) -> Option<Entity> {
        self.flocks.get(self.flock_number()).copied()
    }

    pub fn flock_state<'w>(&self, world: &'w World) -> Option<&'w FlockState> {
        world.get(self.flock_entity()?)
    }

    pub fn select_flock(&mut self, number: usize) {
        self.selected = number;
    }

    pub fn select_target(&mut self, target: Target) {
        self.target = target;
        self.is_fresh = true;
        self.history = History::default();
    }

    pub fn read(&mut self, world: &mut World) {
        let loose_flocks = self.loose_flocks(world);
        let mut scenes = world.query_filtered::<Entity, With<FlockScene>>();
        self.targets = scenes.iter(world).map(Target::Scene).collect();
        if !loose_flocks.is_empty() {
            self.targets.push(Target::LooseFlocks);
        }
        if !self.targets.contains(&self.target) || self.flocks.is_empty() {
            self.select_target(self.targets.first().copied().unwrap_or_default());
        }
        if let Target::Scene(root) = self.target
            && let Some(scene) = world.get::<FlockScene>(root)
            && let Some(parts) = world.get::<SceneParts>(root)
        {
            self.as_read = scene.clone();
            self.flocks = parts.flocks().to_vec();
        } else {
            self.read_loose(world, loose_flocks);
        }
        if mem::take(&mut self.is_fresh) {
            self.as_opened = self.as_read.clone();
        }
        self.scene = self.as_read.clone();
        self.source_as_read = self.source.clone();
    }

    fn loose_flocks(&self, world: &mut World) -> Vec<Entity> {
        let mut flocks = world.query_filtered::<(Entity, Option<&ChildOf>), With<Flock>>();
        let is_scene = |parent: &ChildOf| world.get::<FlockScene>(parent.parent()).is_some();
        let mut loose: Vec<Entity> = flocks
            .iter(world)
            .filter(|(_, parent)| !parent.is_some_and(is_scene))
            .map(|(flock, _)| flock)
            .collect();
        // Flocks that the panel already lists keep their places.
        loose.sort_by_key(|flock| {
            let place = self.flocks.iter().position(|known| known == flock);
            (place.unwrap_or(usize::MAX), flock.index_u32())
        });
        loose
    }

    fn read_loose(&mut self, world: &World, entities: Vec<Entity>) {
        self.as_read = match &self.loose {
            Some(loose) => loose.scene.clone(),
            None => FlockScene::default(),
        };
        let mut flocks = entities
            .iter()
            .filter_map(|flock| world.get::<Flock>(*flock))
            .cloned();
        self.as_read.flock = flocks.next().unwrap_or_default();
        self.as_read.other_flocks = flocks.collect();
        if entities != self.flocks {
            self.flocks = entities;
            // Undoing to a time before the game spawned a flock would despawn it.
            self.select_target(Target::LooseFlocks);
        }
    }

    /// A drag or a typed word is one step of history, so an edit counts only once it is over.
    pub fn write(&mut self, world: &mut World, is_editing: bool) {
        // Compared as text, so that a value that is not a number still equals itself.
        let changed = self.scene != self.as_read && self.scene.to_toml() != self.as_read.to_toml();
        let is_from_history = mem::take(&mut self.is_from_history);
        let is_another_scene = self.source.number != self.source_as_read.number;
        if (changed || is_another_scene) && !is_from_history {
            self.history.begin_edit(&self.as_read, &self.source_as_read);
        }
        if !is_editing {
            self.history.finish_edit();
            self.renaming.finish();
        }
        if mem::take(&mut self.wants_restart) || self.is_reseeded() {
            self.restart(world);
            self.drop_starting_boids(world);
        }
        if !changed {
            return;
        }
        if let Target::Scene(root) = self.target
            && let Some(mut scene) = world.get_mut::<FlockScene>(root)
        {
            *scene = self.scene.clone();
        } else {
            self.write_loose(world);
        }
    }

    fn is_reseeded(&self) -> bool {
        let mut pairs = self.scene.flocks().zip(self.as_read.flocks());
        pairs.any(|(now, before)| now.seed != before.seed && now.name == before.name)
    }

    /// The rows of `--from` belong to the scene that they were given with.
    fn drop_starting_boids(&self, world: &mut World) {
        for &flock in &self.flocks {
            if let Ok(mut flock) = world.get_entity_mut(flock) {
                flock.remove::<StartingBoids>();
            }
        }
    }

    fn write_loose(&mut self, world: &mut World) {
        let root = match &self.loose {
            Some(loose) if world.get::<SceneParts>(loose.root).is_some() => loose.root,
            _ => {
                let root = (
                    SceneParts::default(),
                    Transform::default(),
                    Visibility::default(),
                );
                world.spawn(root).id()
            }
        };
        follow_scene(world, root, &self.scene, Some(self.flocks.clone()));
        let parts = world.get::<SceneParts>(root);
        self.flocks = parts.map_or(Vec::new(), |parts| parts.flocks().to_vec());
        let scene = self.scene.clone();
        self.loose = Some(LooseScene { root, scene });
    }

    pub fn restart(&self, world: &mut World) {
        for &flock in &self.flocks {
            if let Some(mut state) = world.get_mut::<FlockState>(flock) {
                state.restart();
            }
        }
    }

    pub fn set_source(&mut self, name: String, path: Option<PathBuf>) {
        self.sources += 1;
        let number = self.sources;
        self.source = Source { number, name, path };
    }

    pub fn open(&mut self, new: NewScene) {
        self.scene = new.scene;
        self.selected = 0;
        self.set_source(new.name, new.path);
        self.mark_as_new();
    }

    /// Marks the scene as another one than before, whose flocks start afresh.
    fn mark_as_new(&mut self) {
        self.opened += 1;
        self.wants_restart = true;
        self.is_fresh = true;
    }

    pub fn can_undo_or_redo(&self, direction: Direction) -> bool {
        self.history.can_go(direction)
    }

    /// Returns whether that led to another scene, with a source of its own.
    pub fn undo_or_redo(&mut self, direction: Direction) -> bool {
        let present = Version {
            scene: self.scene.clone(),
            source: self.source.clone(),
        };
        let Some(other) = self.history.go(direction, present) else {
            return false;
        };
        self.scene = other.scene;
        self.is_from_history = true;
        let is_another_scene = other.source.number != self.source.number;
        if is_another_scene {
            self.source = other.source;
            self.mark_as_new();
        }
        is_another_scene
    }
}
