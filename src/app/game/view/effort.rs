//! Holds drawing to the quality that is set. Unless the player chooses, that starts from the kind
//! of graphics device, and steps down while a round runs slowly.

use bevy::{
    light::{DirectionalLightShadowMap, ShadowFilteringMethod},
    prelude::*,
    render::renderer::RenderAdapterInfo,
};
use bevy_murmur::GpuSupport;
use wgpu::DeviceType;

use crate::app::{
    game::{
        settings::{Quality, Settings},
        state::Screen,
    },
    shared::mode::Mode,
};

/// Quality steps down when most frames of a spell take longer than this. It is just over a
/// thirtieth of a second, to which a device that is saving power holds any page.
const SLOW_FRAME: f32 = 1.0 / 27.0;
const SPELL_SECONDS: f32 = 4.0;

pub fn plugin(app: &mut App) {
    app.add_systems(Startup, guess).add_systems(
        Update,
        (watch_frames.run_if(in_state(Screen::Playing)), apply).chain(),
    );
}

fn guess(
    adapter: Option<Res<RenderAdapterInfo>>,
    gpu: Option<Res<GpuSupport>>,
    mut settings: ResMut<Settings>,
) {
    let kind = adapter.map(|adapter| adapter.device_type);
    settings.affordable = if kind == Some(DeviceType::Cpu) || gpu.is_some_and(|it| !it.hardware) {
        Quality::Low
    } else if kind == Some(DeviceType::DiscreteGpu) {
        Quality::High
    } else {
        Quality::Medium
    };
}

/// The frames of the last few seconds.
#[derive(Default)]
struct Spell {
    seconds: f32,
    /// Slow frames less fast ones. A stall, as for a shader, is only one.
    slow: i32,
}

impl Spell {
    /// Returns whether it has ended, and was slow.
    fn count(&mut self, frame_seconds: f32) -> bool {
        self.seconds += frame_seconds.min(0.25);
        self.slow += if frame_seconds > SLOW_FRAME { 1 } else { -1 };
        self.seconds >= SPELL_SECONDS && std::mem::take(self).slow > 0
    }
}

fn watch_frames(time: Res<Time<Real>>, mut settings: ResMut<Settings>, mut spell: Local<Spell>) {
    if settings.quality.is_none() && spell.count(time.delta_secs()) {
        settings.affordable = match settings.affordable {
            Quality::High => Quality::Medium,
            _ => Quality::Low,
        };
    }
}

fn apply(
    settings: Res<Settings>,
    mode: Res<State<Mode>>,
    camera: Single<Entity, With<Camera3d>>,
    mut shadow_map: ResMut<DirectionalLightShadowMap>,
    mut applied: Local<Option<Quality>>,
    mut commands: Commands,
) {
    let quality = match mode.get() {
        Mode::Game => settings.quality(),
        // Which is Bevy's defaults.
        Mode::Explorer => Quality::Medium,
    };
    if applied.replace(quality) == Some(quality) {
        return;
    }
    let (msaa, filter, size) = match quality {
        Quality::Low => (Msaa::Off, ShadowFilteringMethod::Hardware2x2, 1024),
        Quality::Medium => (Msaa::Sample4, ShadowFilteringMethod::Gaussian, 2048),
        Quality::High => (Msaa::Sample4, ShadowFilteringMethod::Gaussian, 4096),
    };
    commands.entity(*camera).insert((msaa, filter));
    shadow_map.size = size;
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slow_spells(frames: impl Iterator<Item = f32>) -> usize {
        let mut spell = Spell::default();
        frames
            .take(1000)
            .filter(|frame| spell.count(*frame))
            .count()
    }

    #[test]
    fn steady_slowness_counts_and_stalls_and_a_capped_rate_do_not() {
        assert_eq!(slow_spells([0.0625].into_iter().cycle()), 15);
        assert_eq!(slow_spells([1.0 / 30.0].into_iter().cycle()), 0);
        assert_eq!(
            slow_spells([0.016, 0.016, 0.016, 3.0].into_iter().cycle()),
            0
        );
    }
}
