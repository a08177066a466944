//! The panel, clicked and typed into with no window.

use bevy::prelude::*;
use bevy_egui::{
    EguiContext, PrimaryEguiContext,
    egui::{self, Event, Key, Modifiers},
};

use super::{frame, resource::Inspector};
use crate::{headless::Headless, scene::FlockScene};

struct Panel {
    run: Headless,
    context: egui::Context,
}

impl Panel {
    fn new(scene: &str) -> Self {
        let mut run = Headless::new(FlockScene::from_toml(scene).unwrap());
        let world = run.world_mut();
        world.init_resource::<Inspector>();
        let mut camera = world.spawn(PrimaryEguiContext);
        let context = camera.get_mut::<EguiContext>().unwrap().get_mut().clone();
        context.all_styles_mut(|style| style.animation_time = 0.0);
        let mut panel = Self { run, context };
        // Or a desktop would show one.
        panel.inspector().file.dialog.exists = false;
        panel.frame([]);
        panel.frame([]);
        panel
    }

    fn frame(&mut self, events: impl Into<Vec<Event>>) {
        let size = egui::vec2(1000.0, 3000.0);
        let input = egui::RawInput {
            screen_rect: Some(egui::Rect::from_min_size(egui::Pos2::ZERO, size)),
            events: events.into(),
            ..default()
        };
        let world = self.run.world_mut();
        let mut output = self.context.run_ui(input, |_| frame::inspect(world));
        output.textures_delta.clear();
        self.run.advance(1);
    }

    fn inspector(&mut self) -> Mut<'_, Inspector> {
        self.run.world_mut().resource_mut()
    }

    fn scene(&mut self) -> FlockScene {
        self.inspector().document.scene.clone()
    }

    fn step(&self) -> u64 {
        self.run.state(0).unwrap().step()
    }

    fn click(&mut self, control: &str) {
        let pos = self.inspector().controls.places[control].center();
        self.frame([Event::PointerMoved(pos)]);
        for pressed in [true, false] {
            self.frame([Event::PointerButton {
                pos,
                button: egui::PointerButton::Primary,
                pressed,
                modifiers: Modifiers::NONE,
            }]);
        }
        self.frame([]);
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) {
        for pressed in [true, false] {
            self.frame([Event::Key {
                key,
                physical_key: None,
                pressed,
                repeat: false,
                modifiers,
            }]);
        }
    }

    /// Empties a field, and types into it a letter in each frame.
    fn fill(&mut self, control: &str, text: &str) {
        self.click(control);
        self.press(Key::A, Modifiers::COMMAND);
        self.press(Key::Backspace, Modifiers::NONE);
        for letter in text.chars() {
            self.frame([Event::Text(letter.into())]);
        }
        self.press(Key::Enter, Modifiers::NONE);
    }

    fn rename_main_flock(&mut self, name: &str) {
        self.click("section.general");
        self.fill("name", name);
    }
}

#[test]
fn undoing_an_edit_of_the_description_leaves_the_flock_flying() {
    let mut panel = Panel::new("boids = 5\ndescription = 'old'");
    panel.inspector().set_source("mine", None);
    panel.click("tab=file");
    panel.fill("description", "new");
    for (button, description) in [("undo", "old"), ("redo", "new")] {
        let before = panel.step();
        panel.click(button);
        assert_eq!(panel.scene().description, description);
        assert!(panel.step() > before);
        assert_eq!(panel.inspector().document.source.name, "mine");
    }
}

#[test]
fn undoing_across_scenes_restarts_and_saves_to_that_scenes_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mut panel = Panel::new("boids = 5");
    panel.inspector().set_source("unsaved", None);
    panel.click("tab=file");
    for (name, text) in [("a.toml", "boids = 6"), ("b.toml", "boids = 7")] {
        std::fs::write(path(name), text).unwrap();
        panel.inspector().file.dropped = Some(path(name));
        panel.frame([]);
    }
    let typed = |name: &str| path(name).display().to_string();
    for (button, boids, name, typed) in [
        ("undo", 6, "a.toml", typed("a.toml")),
        ("undo", 5, "unsaved", String::new()),
        ("redo", 6, "a.toml", typed("a.toml")),
        ("redo", 7, "b.toml", typed("b.toml")),
    ] {
        panel.run.advance(50);
        panel.click(button);
        assert_eq!(panel.scene().flock.boids, boids);
        assert_eq!(panel.inspector().file.typed, typed);
        assert_eq!(panel.inspector().document.source.name, name);
        assert!(panel.step() < 50);
    }
}

#[test]
fn undoing_an_edit_keeps_the_file_that_was_saved_since() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml").display().to_string();
    let mut panel = Panel::new("boids = 5");
    panel.click("tab=file");
    panel.fill("description", "new");
    panel.inspector().file.typed = path.clone();
    panel.click("save");
    panel.click("undo");
    assert_eq!(panel.scene().description, "");
    assert_eq!(panel.inspector().file.typed, path);
    assert_eq!(panel.inspector().document.source.name, "a.toml");
}

/// On the way to its new name, the flock has that of another.
#[test]
fn filters_and_reactions_follow_a_flock_to_its_new_name() {
    let scene = |name: &str| {
        let mut text = format!(
            "name = '{name}'\nboids = 5\nreactions = [{{ flock = 'cod' }}]\n\
             other_flocks = [{{ name = 'cod', boids = 5, reactions = [{{ flock = '{name}' }}] }}]\n"
        );
        for list in
            "obstacles influences goals leaders paths zones emitters models terrains perches"
                .split(' ')
        {
            text +=
                &format!("{list} = [{{ flocks = ['{name}'] }}, {{ flocks = ['cod'] }}, {{}}]\n");
        }
        text
    };
    let mut panel = Panel::new(&scene("pike"));
    panel.rename_main_flock("codling");
    assert!(panel.scene() == FlockScene::from_toml(&scene("codling")).unwrap());
    panel.click("undo");
    assert!(panel.scene() == FlockScene::from_toml(&scene("pike")).unwrap());
}

#[test]
fn what_named_two_flocks_names_both_after_one_is_renamed() {
    let mut panel = Panel::new(
        "name = 'fish'\nboids = 5\nreactions = [{ flock = 'fish' }]\n\
         goals = [{ flocks = ['fish'] }]\n\
         [[other_flocks]]\nname = 'fish'\nboids = 5\n\
         [[other_flocks]]\nname = 'pike'\nboids = 5\nreactions = [{ flock = 'fish', radius = 9 }]",
    );
    panel.rename_main_flock("cod");
    let scene = panel.scene();
    assert_eq!(scene.goals[0].item.flocks, ["fish", "cod"]);
    assert_eq!(scene.flock.reactions.len(), 1);
    let reactions = scene.other_flocks[1].reactions.iter();
    let reactions: Vec<_> = reactions.map(|it| (it.flock.as_str(), it.radius)).collect();
    assert_eq!(reactions, [("fish", 9.0), ("cod", 9.0)]);
}

#[test]
fn a_count_is_typed_as_on_the_command_line() {
    let mut panel = Panel::new("boids = 5");
    for (typed, boids) in [("0.2k", 200), ("1,000", 1000), ("7.0", 7)] {
        panel.fill("value.common.boids", typed);
        assert_eq!(panel.scene().flock.boids, boids);
    }
}
