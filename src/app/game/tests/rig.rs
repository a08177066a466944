//! The whole game with no window system: its screens, input and drawing, a frame at a time.

use std::{
    path::Path,
    sync::{Arc, Mutex},
    time::Duration,
};

use bevy::{
    app::PluginsState,
    camera::RenderTarget,
    input::gamepad::{
        GamepadConnection, GamepadConnectionEvent, RawGamepadAxisChangedEvent,
        RawGamepadButtonChangedEvent, RawGamepadEvent,
    },
    log::LogPlugin,
    prelude::*,
    render::{
        RenderPlugin,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::TextureFormat,
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    time::TimeUpdateStrategy,
    winit::WinitPlugin,
};
use bevy_murmur::prelude::*;
use tiny_skia::{IntSize, Pixmap};

use crate::app::{
    game::{
        self,
        level::Level,
        pilot::{Pilot, Player, REACTION_STEPS, glance},
        rules::{PlayerInput, Round},
        state::Screen,
        storage::Storage,
    },
    shared::window,
};

pub struct Rig {
    pub app: App,
    pad: Entity,
    canvas: Handle<Image>,
}

impl Rig {
    /// Opens on a level or the title screen, and keeps what it stores in a folder.
    pub fn new(size: UVec2, folder: &Path, level: Option<Level>) -> Self {
        let plugins = window::bevy_plugins(Window::default(), "")
            .set(RenderPlugin {
                synchronous_pipeline_compilation: true,
                ..default()
            })
            .disable::<WinitPlugin>()
            .disable::<PipelinedRenderingPlugin>()
            .disable::<LogPlugin>();
        let mut app = App::new();
        app.add_plugins((
            window::without_devices(plugins),
            MurmurPlugin::default(),
            window::plugin,
            game::plugin,
        ))
        .insert_resource(Storage::at(&folder.join("progress.toml")));
        game::start_with(&mut app, level, Some(1));
        while app.plugins_state() == PluginsState::Adding {
            std::thread::yield_now();
        }
        app.finish();
        app.cleanup();

        let world = app.world_mut();
        world.resource_mut::<FlockClock>().frame_budget = None;
        let pad = world.spawn_empty().id();
        let mut rig = Self {
            app,
            pad,
            canvas: default(),
        };
        rig.frame(0);
        rig.resize(size);
        rig.set_drawing(false);
        rig.plug_in(true);
        rig
    }

    /// The window has no surface, so the camera draws to a picture of the same size.
    pub fn resize(&mut self, size: UVec2) {
        let world = self.app.world_mut();
        let mut window = world.query::<&mut Window>().single_mut(world).unwrap();
        window.resolution = size.into();
        let image = Image::new_target_texture(size.x, size.y, TextureFormat::Rgba8UnormSrgb, None);
        self.canvas = world.resource_mut::<Assets<Image>>().add(image);
        let target = RenderTarget::from(self.canvas.clone());
        self.camera().insert(target);
        self.frame(0);
    }

    pub fn camera(&mut self) -> EntityWorldMut<'_> {
        let world = self.app.world_mut();
        let mut cameras = world.query_filtered::<Entity, With<Camera3d>>();
        let camera = cameras.single(world).unwrap();
        world.entity_mut(camera)
    }

    fn set_drawing(&mut self, draws: bool) {
        self.camera().get_mut::<Camera>().unwrap().is_active = draws;
    }

    /// One frame, which lasts for this many steps.
    pub fn frame(&mut self, steps: u64) {
        let time = Duration::from_secs_f64(steps as f64 / 60.0);
        self.app
            .insert_resource(TimeUpdateStrategy::ManualDuration(time));
        self.app.update();
    }

    pub fn wait(&mut self, steps: u64) {
        for _ in 0..steps / 10 {
            self.frame(10);
        }
    }

    /// Lets a change of screen take effect, and waits for any land to be baked.
    pub fn settle(&mut self) {
        for _ in 0..3 {
            self.frame(1);
        }
        let mut flocks = self.app.world_mut().query::<&FlockState>();
        while !flocks.iter(self.app.world()).all(FlockState::has_started) {
            self.frame(0);
        }
    }

    pub fn screen(&self) -> Screen {
        *self.app.world().resource::<State<Screen>>().get()
    }

    pub fn round(&self) -> &Round {
        self.app.world().resource()
    }

    /// What a test pilot would do now.
    pub fn ask(&mut self, player: &mut Player) -> PlayerInput {
        glance(self.app.world_mut());
        self.frame(0);
        player.act(self.app.world_mut())
    }

    /// Works the gamepad as a pilot says, for the frames to come.
    pub fn obey(&mut self, input: PlayerInput) {
        let aimed = self.app.world().resource::<PlayerInput>().aim;
        let round = self.round();
        let way = input.aim.unwrap_or(round.light) - aimed.unwrap_or(round.light);
        let way = match round.level.valley() {
            Some(_) => Vec2::new(way.x, -way.z),
            None => way.xy(),
        };
        // A stick that is pushed all the way moves the light about this far in a turn.
        let push = (way.length() / 95.0).sqrt().min(1.0);
        self.push_stick(way.normalize_or_zero() * push);
        self.hold(GamepadButton::RightTrigger2, input.shines);
        self.hold(GamepadButton::West, input.claps);
    }

    /// Lets a pilot take one turn.
    pub fn fly(&mut self, player: &mut Player) {
        let input = self.ask(player);
        self.obey(input);
        self.frame(REACTION_STEPS);
    }

    /// Lets the skilled pilot play on, and then lets go of the gamepad.
    pub fn fly_until(&mut self, is_done: impl Fn(&Round) -> bool) {
        let mut player = Player::new(&self.round().level, 1, Pilot::Skilled);
        while !is_done(self.round()) {
            assert!(
                !self.round().is_over(),
                "{} ended first",
                self.round().level.key
            );
            self.fly(&mut player);
        }
        self.obey(default());
    }

    pub fn picture(&mut self) -> Pixmap {
        self.set_drawing(true);
        // Shadows and the interface each take a frame to catch up.
        self.frame(0);
        self.frame(0);
        let taken = Arc::new(Mutex::new(None));
        let keep = taken.clone();
        self.app
            .world_mut()
            .spawn(Screenshot::image(self.canvas.clone()))
            .observe(move |shot: On<ScreenshotCaptured>| {
                *keep.lock().unwrap() = Some(shot.image.clone());
            });
        self.frame(0);
        self.set_drawing(false);
        loop {
            self.frame(0);
            if let Some(image) = taken.lock().unwrap().take() {
                let size = IntSize::from_wh(image.width(), image.height()).unwrap();
                return Pixmap::from_vec(image.data.unwrap(), size).unwrap();
            }
        }
    }

    pub fn plug_in(&mut self, is_plugged: bool) {
        let connection = if is_plugged {
            GamepadConnection::Connected {
                name: "Pad".into(),
                vendor_id: None,
                product_id: None,
            }
        } else {
            GamepadConnection::Disconnected
        };
        let event = GamepadConnectionEvent::new(self.pad, connection);
        self.app.world_mut().write_message(event);
        self.settle();
    }

    pub fn hold(&mut self, button: GamepadButton, is_held: bool) {
        let event = RawGamepadButtonChangedEvent::new(self.pad, button, is_held.into());
        self.app
            .world_mut()
            .write_message(RawGamepadEvent::Button(event));
    }

    pub fn tap(&mut self, button: GamepadButton) {
        self.hold(button, true);
        self.frame(1);
        self.hold(button, false);
        self.settle();
    }

    pub fn push_stick(&mut self, push: Vec2) {
        let axes = [GamepadAxis::LeftStickX, GamepadAxis::LeftStickY];
        for (axis, value) in axes.into_iter().zip(push.to_array()) {
            let event = RawGamepadAxisChangedEvent::new(self.pad, axis, value);
            self.app
                .world_mut()
                .write_message(RawGamepadEvent::Axis(event));
        }
    }
}
