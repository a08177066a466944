//! Warns of names in a scene that lead nowhere.
//!
//! The library allows them, as a game may spawn the flock later or read the table itself. Here
//! they can only be mistakes.

use bevy_murmur::{Creature, FlockScene, suggestion};

use crate::app::shared::stderr::tell;

pub fn warn_of_typos(scene: &FlockScene) {
    let creatures = scene.creatures.iter().map(|creature| &creature.item.name);
    let known: Vec<&String> = scene
        .flocks()
        .map(|flock| &flock.name)
        .chain(creatures.clone())
        .collect();
    let creatures: Vec<&String> = creatures.collect();
    for name in scene.flocks().map(|flock| &flock.follows) {
        if !name.is_empty() && !creatures.contains(&name) {
            let hint = suggestion(name, &creatures);
            tell(format!(
                "warning: a flock follows {name:?}{hint}, but the scene's creatures are {creatures:?}"
            ));
        }
    }
    let of_ready_animals = Creature::default().name;
    let mut named = named_flocks(scene).into_iter();
    if let Some(unknown) = named.find(|name| !known.contains(name) && **name != of_ready_animals) {
        let hint = suggestion(unknown, &known);
        tell(format!(
            "warning: the scene names the flock {unknown:?}{hint}, but its flocks are {known:?}"
        ));
    }
    let game: toml::Table = scene.game.parse().unwrap_or_default();
    for key in game.keys().filter(|key| *key != "ecosystem") {
        let hint = suggestion(key, &["ecosystem"]);
        if !hint.is_empty() {
            tell(format!(
                "warning: the table {key:?} in [game] is not used{hint}"
            ));
        }
    }
}

fn named_flocks(scene: &FlockScene) -> Vec<&String> {
    let reactions = scene.flocks().flat_map(|flock| &flock.reactions);
    let mut names: Vec<_> = reactions.map(|reaction| &reaction.flock).collect();
    names.extend(scene.obstacles.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.influences.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.goals.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.leaders.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.paths.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.zones.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.emitters.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.models.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.terrains.iter().flat_map(|it| &it.item.flocks));
    names.extend(scene.perches.iter().flat_map(|it| &it.item.flocks));
    names
}
