//! What the game sounds like from where the light is.

use bevy::prelude::*;
use bevy_murmur::prelude::*;

use super::command::{Command, Cue, Mix, Speaker};
use crate::app::game::{
    menu::Focus,
    rules::{Round, RoundEvent},
    settings::Settings,
    sighting::{Sighting, is_resting},
    state::Screen,
};

/// A sound is half as loud at this distance: wings, and a roost.
const WINGS_CARRY: f32 = 260.0;
const CHATTER_CARRIES: f32 = 600.0;

/// Radians a step. Birds that turn this fast sound their brightest.
const HARD_TURN: f32 = 0.05;

/// No more events than this are passed on in a frame.
const MOST_CUES: usize = 24;

/// What was last heard, so that a change can be.
#[derive(Default)]
pub struct Heard {
    stars: u8,
    focus: usize,
    volume: Option<u8>,
}

pub fn listen(
    speaker: Res<Speaker>,
    (settings, focus): (Res<Settings>, Res<Focus>),
    (round, sighting): (Option<Res<Round>>, Res<Sighting>),
    screen: Option<Res<State<Screen>>>,
    winds: Query<(&Influence, &Transform)>,
    mut events: MessageReader<RoundEvent>,
    mut heard: Local<Heard>,
) {
    // The explorer is silent.
    let Some(screen) = screen else {
        speaker.send(Command::Mix(Mix::default()));
        return;
    };
    let play = |cue: Cue, pan: f32| speaker.send(Command::Play(cue, pan));
    let mut mix = Mix {
        // Loudness goes with about the square root of this.
        volume: (f32::from(settings.volume) / 100.0).powi(2),
        ..default()
    };
    let is_paused = matches!(screen.get(), Screen::Paused | Screen::Settings);
    match &round {
        Some(round) if !is_paused => {
            hear_wings(&mut mix, round, &sighting);
            hear_roosts(&mut mix, round);
            let gusts = winds.iter().map(|(it, place)| gust(it, place, round.light));
            mix.wind = gusts.sum::<f32>().min(1.0);
            mix.light = round.is_shining.into();
            mix.night = 1.0 - round.daylight();
            for event in events.read().take(MOST_CUES) {
                let (cue, place) = cue_for(event, round);
                play(cue, pan_of(place, round.light));
            }
        }
        Some(_) => {}
        // The murmuration behind the title, far off.
        None => mix.wings = 0.16,
    }
    events.clear();
    speaker.send(Command::Mix(mix));

    let stars = round.map_or(0, |round| round.stars());
    if std::mem::replace(&mut heard.stars, stars) < stars {
        play(Cue::Star, 0.0);
    }
    let volume_before = heard.volume.replace(settings.volume);
    if std::mem::replace(&mut heard.focus, focus.0) != focus.0
        || volume_before.is_some_and(|before| before != settings.volume)
    {
        play(Cue::Tick, 0.0);
    }
}

/// From 1 at the listener to 0 far off.
fn nearness(offset: Vec3, carry: f32) -> f32 {
    1.0 / (1.0 + offset.length_squared() / (carry * carry))
}

fn pan_of(place: Vec3, listener: Vec3) -> f32 {
    ((place.x - listener.x) / 400.0).clamp(-1.0, 1.0)
}

/// The birds' powers add, so a flock is as loud as the root of their number.
fn hear_wings(mix: &mut Mix, round: &Round, sighting: &Sighting) {
    let mut power = 0.0;
    let mut turning = 0.0;
    let mut pan = 0.0;
    for seen in sighting.sample.iter().filter(|it| !is_resting(&it.bird)) {
        let own = nearness(seen.bird.position - round.light, WINGS_CARRY).powf(1.5);
        power += own;
        turning += own * (seen.turning / HARD_TURN).min(1.0);
        pan += own * pan_of(seen.bird.position, round.light);
    }
    if power > 0.0 {
        let out = round.total().saturating_sub(round.home() + round.lost());
        let birds = power * out as f32 / sighting.sample.len() as f32;
        // A vast flock is louder still, but not by as much as it would be.
        mix.wings = (birds / 250.0).ln_1p().sqrt().min(1.7);
        mix.turning = turning / power;
        mix.wings_pan = pan / power;
    }
}

fn hear_roosts(mix: &mut Mix, round: &Round) {
    for roost in &round.level.plan.roosts {
        let Some(tally) = round.tally(&roost.flock) else {
            continue;
        };
        let fullness = (tally.home as f32 / tally.total.max(1) as f32).sqrt();
        // At the end the view is of the roost, wherever the light was left.
        let listener = if round.is_over() {
            roost.position.0
        } else {
            round.light
        };
        let chatter = fullness * nearness(roost.position.0 - listener, CHATTER_CARRIES);
        if chatter > mix.chatter {
            mix.chatter = chatter;
            mix.chatter_pan = pan_of(roost.position.0, listener);
        }
    }
}

fn gust(wind: &Influence, place: &Transform, listener: Vec3) -> f32 {
    if wind.push != Push::Wind || wind.reach <= 0.0 {
        return 0.0;
    }
    nearness(place.translation - listener, wind.reach)
}

fn cue_for(event: &RoundEvent, round: &Round) -> (Cue, Vec3) {
    match *event {
        RoundEvent::Arrived(place) => (
            Cue::Home(round.home() as f32 / round.total().max(1) as f32),
            place,
        ),
        RoundEvent::Lost(place) | RoundEvent::Caught(place) => (Cue::Loss, place),
        RoundEvent::Clapped(place) => (Cue::Clap, place),
        RoundEvent::Dived(place) => (Cue::Hawk, place),
    }
}
