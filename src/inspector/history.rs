//! Undo and redo, as whole copies of the scene.

use std::path::PathBuf;

use crate::scene::FlockScene;

const MOST_UNDOS: usize = 200;

#[derive(Clone, Copy)]
pub(super) enum Direction {
    Undo,
    Redo,
}

/// Where a scene came from.
#[derive(Clone, Default)]
pub(super) struct Source {
    /// Tells one opened scene from the next. Editing and saving leave it alone.
    pub number: u32,
    pub name: String,
    pub path: Option<PathBuf>,
}

/// A scene as it once was.
pub(super) struct Version {
    pub scene: FlockScene,
    pub source: Source,
}

#[derive(Default)]
pub(super) struct History {
    /// The scene after the last finished edit, while another is under way.
    before_edit: Option<Version>,
    past: Vec<Version>,
    future: Vec<Version>,
}

impl History {
    /// Begins an edit from this scene, unless one is under way.
    pub fn begin_edit(&mut self, scene: &FlockScene, source: &Source) {
        if self.before_edit.is_none() {
            self.before_edit = Some(Version {
                scene: scene.clone(),
                source: source.clone(),
            });
        }
    }

    pub fn finish_edit(&mut self) {
        let Some(before) = self.before_edit.take() else {
            return;
        };
        let too_old = self.past.len().saturating_sub(MOST_UNDOS);
        self.past.drain(..too_old);
        self.past.push(before);
        self.future.clear();
    }

    pub fn can_go(&self, direction: Direction) -> bool {
        match direction {
            Direction::Undo => !self.past.is_empty(),
            Direction::Redo => !self.future.is_empty(),
        }
    }

    /// The scene one step away from the present one, which is kept for the way back.
    pub fn go(&mut self, direction: Direction, present: Version) -> Option<Version> {
        self.finish_edit();
        let (from, to) = match direction {
            Direction::Undo => (&mut self.past, &mut self.future),
            Direction::Redo => (&mut self.future, &mut self.past),
        };
        let other = from.pop()?;
        to.push(present);
        Some(other)
    }
}
