//! Reads a scene from TOML: a whole one, or a change to one value.

use toml::de::{DeTable, DeValue};

use super::{
    game_text,
    source::{Item, Source, nearest_span},
    tables::read_table,
    version::check_version,
};
use crate::{formats::error::FileError, scene::FlockScene, settings::check::check};

impl FlockScene {
    /// Reads a scene. Whatever the text leaves out has its default.
    pub fn from_toml(text: &str) -> Result<Self, FileError> {
        let source = Source {
            text: text.trim_start_matches('\u{feff}'),
        };
        let mut table = source.parse()?;
        if let Some(version) = table.remove("version") {
            check_version(&source, &version)?;
        }
        let mut scene = Self::default();
        if let Some(game) = table.remove("game") {
            scene.game = game_text::from_table(&game_table(&source, &game)?);
        }
        read_table(&source, &table, &mut scene, "")?;
        inherit_worlds(&source, &table, &mut scene)?;
        if let Err(fault) = check(&mut scene, "") {
            return Err(source.error(nearest_span(&table, &fault.key), fault.message));
        }
        Ok(scene)
    }

    /// Changes a value, given as `key=value` in TOML syntax: `world.size=[800,600]`,
    /// `obstacles.0.radius=5`.
    ///
    /// A bare word is taken as text. The value is checked by itself: call [`check`](Self::check)
    /// after the last change for the rules that span values. On an error the scene is unchanged.
    pub fn set(&mut self, assignment: &str) -> Result<(), FileError> {
        let text = assignment_as_toml(assignment)?;
        let mut changed = self.clone();
        apply_changes(&Source { text: &text }, &mut changed).map_err(FileError::without_place)?;
        *self = changed;
        Ok(())
    }
}

/// Gives each other flock the main flock's world, but for what it sets itself.
fn inherit_worlds(
    source: &Source,
    table: &DeTable,
    scene: &mut FlockScene,
) -> Result<(), FileError> {
    let Some(DeValue::Array(others)) = table.get("other_flocks").map(Item::get_ref) else {
        return Ok(());
    };
    for (flock, written) in scene.other_flocks.iter_mut().zip(others) {
        flock.world = scene.flock.world;
        if let Some(DeValue::Table(own)) = written.get_ref().get("world").map(Item::get_ref) {
            read_table(source, own, &mut flock.world, "")?;
        }
    }
    Ok(())
}

/// A line of TOML for `key=value`, with quotes put around a bare word.
fn assignment_as_toml(assignment: &str) -> Result<String, FileError> {
    let Some((key, value)) = assignment.split_once('=') else {
        let message = format!("\"{assignment}\" must be KEY=VALUE, such as separation.radius=30");
        return Err(FileError::new(message));
    };
    let key = key.trim();
    let value = value.trim();
    let is_toml = DeValue::parse(value).is_ok() || value.starts_with(['[', '{', '"']);
    if is_toml {
        Ok(format!("{key} = {value}"))
    } else {
        Ok(format!("{key} = {}", toml::Value::from(value)))
    }
}

fn apply_changes(source: &Source, scene: &mut FlockScene) -> Result<(), FileError> {
    let mut table = source.parse()?;
    if let Some(changes) = table.remove("game") {
        let mut game = game_text::to_table(&scene.game);
        merge(&mut game, game_table(source, &changes)?);
        scene.game = game_text::from_table(&game);
    }
    scene.sharing_world(|scene| read_table(source, &table, scene, ""))?;
    inherit_worlds(source, &table, scene)
}

/// The text's `[game]` table, parsed again into a form that can be merged and written.
fn game_table(source: &Source, game: &Item) -> Result<toml::Table, FileError> {
    let mut document: toml::Table = source.text.parse().unwrap_or_default();
    let Some(toml::Value::Table(table)) = document.remove("game") else {
        let message = format!("game is {}, but must be a table", source.quote(game));
        return Err(source.error(game.span(), message));
    };
    Ok(table)
}

fn merge(table: &mut toml::Table, changes: toml::Table) {
    for (key, new) in changes {
        match (table.get_mut(&key), new) {
            (Some(toml::Value::Table(old)), toml::Value::Table(new)) => merge(old, new),
            (_, new) => {
                table.insert(key, new);
            }
        }
    }
}
