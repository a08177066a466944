//! Someone else's game with no window, and pictures of it.

use std::{
    sync::{Arc, Mutex},
    time::Duration,
};

use bevy::{
    camera::{RenderTarget, ScalingMode},
    core_pipeline::tonemapping::Tonemapping,
    log::LogPlugin,
    prelude::*,
    render::{
        RenderPlugin,
        error_handler::RenderErrorHandler,
        pipelined_rendering::PipelinedRenderingPlugin,
        render_resource::TextureFormat,
        view::screenshot::{Screenshot, ScreenshotCaptured},
    },
    time::TimeUpdateStrategy,
    window::ExitCondition,
    winit::WinitPlugin,
};
use bevy_murmur::{BoidState, StartingBoids, prelude::*};

use crate::support::*;

/// Pictures are this many pixels across, and show as many units.
pub const SIDE: u32 = 200;
pub const RED: Color = Color::srgb(1.0, 0.0, 0.0);

pub struct Game(pub App);

pub struct Picture(pub Vec<u8>);

impl Picture {
    /// The share of pixels in which some channel differs visibly.
    pub fn difference(&self, other: &Self) -> f32 {
        let differs = |(a, b): &(&[u8], &[u8])| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > 5);
        let pairs = self.0.chunks(4).zip(other.0.chunks(4));
        pairs.filter(differs).count() as f32 / (SIDE * SIDE) as f32
    }

    pub fn at(&self, x: f32, y: f32) -> [u8; 3] {
        let start = ((SIDE as f32 / 2.0 - y) as usize * SIDE as usize
            + (SIDE as f32 / 2.0 + x) as usize)
            * 4;
        [0, 1, 2].map(|channel| self.0[start + channel])
    }

    pub fn is_red(&self, x: f32, y: f32) -> bool {
        matches!(self.at(x, y), [120..=255, 0..60, 0..60])
    }

    /// The sum of all red, in linear light.
    pub fn red_light(&self) -> f32 {
        self.0
            .chunks(4)
            .map(|pixel| Color::srgb_u8(pixel[0], 0, 0).to_linear().red)
            .sum()
    }
}

impl Game {
    pub fn new() -> Self {
        Self::with(|plugins| plugins, |_| {})
    }

    pub fn with(
        change: impl FnOnce(bevy::app::PluginGroupBuilder) -> bevy::app::PluginGroupBuilder,
        setup: impl FnOnce(&mut App),
    ) -> Self {
        let plugins = DefaultPlugins
            .build()
            .disable::<WinitPlugin>()
            .disable::<LogPlugin>()
            .disable::<PipelinedRenderingPlugin>();
        let plugins = plugins
            .disable::<bevy::app::TerminalCtrlCHandlerPlugin>()
            .set(RenderPlugin {
                synchronous_pipeline_compilation: true,
                ..default()
            });
        #[cfg(feature = "devices")]
        let plugins = plugins.disable::<bevy::audio::AudioPlugin>();
        let mut app = App::new();
        // Before Bevy's plugins, which must work too.
        app.add_plugins((MurmurPlugin::default(), MurmurGpuPlugin::default()))
            .add_plugins(change(plugins.set(WindowPlugin {
                primary_window: None,
                exit_condition: ExitCondition::DontExit,
                ..default()
            })))
            .insert_resource(ClearColor(Color::BLACK))
            .insert_resource(TimeUpdateStrategy::ManualDuration(
                Duration::from_secs(1) / 60,
            ));
        app.world_mut().resource_mut::<FlockClock>().paused = true;
        app.insert_resource(RenderErrorHandler(|error, _, _| {
            panic!("{}", error.description)
        }));
        setup(&mut app);
        app.finish();
        app.cleanup();
        Self(app)
    }

    /// With this folder for its assets.
    pub fn with_assets(folder: &Program) -> Self {
        let assets = AssetPlugin {
            file_path: folder.path("").display().to_string(),
            watch_for_changes_override: Some(false),
            ..default()
        };
        Self::with(|plugins| plugins.set(assets), |_| {})
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.0.world_mut().entity_mut(entity).insert(bundle);
    }

    pub fn despawn(&mut self, entity: Entity) {
        self.0.world_mut().despawn(entity);
    }

    /// They are taken in the next frame.
    pub fn step(&mut self, steps: u32) {
        for _ in 0..steps {
            self.0.world_mut().resource_mut::<FlockClock>().step_once();
        }
    }

    pub fn problem(&self, flock: Entity) -> Option<String> {
        let state = self.0.world().get::<FlockState>(flock)?;
        state.problem().map(str::to_owned)
    }

    /// The first picture that passes a test.
    #[track_caller]
    pub fn wait_to_see(
        &mut self,
        camera: Entity,
        what: &str,
        test: impl Fn(&Picture) -> bool,
    ) -> Picture {
        wait_for(what, || Some(self.next_frame(camera)).filter(&test))
    }

    pub fn spawn(&mut self, bundle: impl Bundle) -> Entity {
        self.0.world_mut().spawn(bundle).id()
    }

    pub fn add<A: Asset>(&mut self, asset: A) -> Handle<A> {
        self.0.world_mut().resource_mut::<Assets<A>>().add(asset)
    }

    pub fn camera(&mut self, is_3d: bool, extra: impl Bundle) -> Entity {
        let target = RenderTarget::from(self.add(Image::new_target_texture(
            SIDE,
            SIDE,
            TextureFormat::Rgba8UnormSrgb,
            None,
        )));
        let scaling_mode = ScalingMode::FixedVertical {
            viewport_height: SIDE as f32,
        };
        let lens = Projection::from(OrthographicProjection {
            scaling_mode,
            ..OrthographicProjection::default_3d()
        });
        let camera = if is_3d {
            self.spawn((
                Camera3d::default(),
                lens,
                Transform::from_xyz(0.0, 0.0, 300.0),
            ))
        } else {
            self.spawn(Camera2d)
        };
        self.0
            .world_mut()
            .entity_mut(camera)
            .insert((target, Tonemapping::None))
            .insert(extra)
            .id()
    }

    pub fn frames(&mut self, count: u32) {
        (0..count).for_each(|_| self.0.update());
    }

    pub fn picture(&mut self, camera: Entity) -> Picture {
        self.frames(5);
        self.next_frame(camera)
    }

    pub fn next_frame(&mut self, camera: Entity) -> Picture {
        let (target, taken) = (
            self.0.world().get::<RenderTarget>(camera).unwrap().clone(),
            Arc::new(Mutex::new(None)),
        );
        let shared = taken.clone();
        self.0.world_mut().spawn(Screenshot(target)).observe(
            move |shot: On<ScreenshotCaptured>| *shared.lock().unwrap() = shot.image.data.clone(),
        );
        Picture(wait_for("a frame", || {
            self.frames(1);
            taken.lock().unwrap().take()
        }))
    }

    pub fn change<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        entity: Entity,
        change: impl FnOnce(&mut C),
    ) {
        change(&mut self.0.world_mut().get_mut::<C>(entity).unwrap());
    }
}

/// One red dot, twenty across.
pub fn dot(engine: Engine, is_3d: bool, position: Vec3, velocity: Vec3) -> impl Bundle {
    let flock = loners(flock_in(4000.0, engine, is_3d))
        .with_speed(Speed::around(100.0).with_min(0.0))
        .with_look(Look::plain(Silhouette::Dot, 20.0, RED));
    (
        flock,
        StartingBoids(vec![BoidState::new(position, velocity)]),
    )
}

pub fn everywhere() -> impl Iterator<Item = (Engine, bool)> {
    in_both_dimensions(&[Engine::Grid, Engine::Gpu])
}
