//! Takes filters and reactions along to a flock's new name, so that it flies as it did.

use crate::{
    flock::Flock,
    scene::FlockScene,
    settings::{Settings, Value},
};

/// A name is typed a letter at a time, and on its way may be that of another flock. So each
/// letter renames the flock afresh, from the scene as it was before the first.
#[derive(Default)]
pub(super) struct Renaming(Option<Typing>);

struct Typing {
    flock: usize,
    before: FlockScene,
    after: FlockScene,
}

impl Renaming {
    /// Follows the flock with this number, which has just lost its old name.
    pub fn follow(&mut self, scene: &mut FlockScene, flock: usize, old_name: String) {
        let Some(new_name) = replace_name(scene, flock, old_name) else {
            return;
        };
        let before = match self.0.take() {
            Some(typing) if typing.flock == flock && typing.after == *scene => typing.before,
            _ => scene.clone(),
        };
        scene.clone_from(&before);
        rename(scene, flock, &new_name);
        let after = scene.clone();
        self.0 = Some(Typing {
            flock,
            before,
            after,
        });
    }

    pub fn finish(&mut self) {
        self.0 = None;
    }
}

/// Returns the name that the flock had.
fn replace_name(scene: &mut FlockScene, flock: usize, name: String) -> Option<String> {
    let flock = scene.flocks_mut().nth(flock)?;
    Some(std::mem::replace(&mut flock.name, name))
}

struct Change<'a> {
    old: &'a str,
    new: &'a str,
    /// Whether a creature or another flock keeps the old name, so that what named it must now name both.
    is_shared: bool,
}

fn rename(scene: &mut FlockScene, renamed: usize, new: &str) {
    let Some(old) = replace_name(scene, renamed, new.into()).filter(|old| old != new) else {
        return;
    };
    let change = Change {
        old: &old,
        new,
        is_shared: scene.flocks().any(|flock| flock.name == old)
            || scene.creatures.iter().any(|it| it.item.name == old),
    };
    for (number, flock) in scene.flocks_mut().enumerate() {
        change.follow_in_reactions(flock, number == renamed);
    }
    change.follow_in_filters(scene);
}

impl Change<'_> {
    fn follow_in_reactions(&self, flock: &mut Flock, is_renamed: bool) {
        let mut copies = Vec::new();
        for reaction in flock.reactions.iter_mut().filter(|it| it.flock == self.old) {
            if !self.is_shared {
                reaction.flock = self.new.into();
            } else if !is_renamed {
                copies.push(reaction.clone().with_flock(self.new));
            }
        }
        flock.reactions.extend(copies);
    }

    fn follow_in_filters(&self, settings: &mut dyn Settings) {
        settings.fields(&mut |field, value| match value {
            Value::Names(filter) if field.name == "flocks" => self.follow_in_filter(filter),
            Value::List(list) => {
                for index in 0..list.count() {
                    self.follow_in_filters(list.item(index));
                }
            }
            _ => {}
        });
    }

    fn follow_in_filter(&self, filter: &mut Vec<String>) {
        let Some(place) = filter.iter().position(|name| name == self.old) else {
            return;
        };
        if !filter.iter().any(|name| name == self.new) {
            filter.insert(place + 1, self.new.into());
        }
        if !self.is_shared {
            filter.retain(|name| name != self.old);
        }
    }
}
