//! Chooses the one thing that the player most needs to be told.

use super::{device::Device, rules::Round, sighting::Sighting};

/// Seconds for which a prompt stays, however things change, so that it can be read.
const LEAST_SECONDS: f32 = 1.6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prompt {
    /// The level's own.
    Hint,
    Approach,
    Shine,
    Lead,
    Rest,
    Spent,
    TooFar,
    FetchMore,
    PutUp,
    ScareHawk,
    Wary,
}

/// How the round stands, as far as prompts care.
pub struct Situation<'a> {
    pub round: &'a Round,
    pub sighting: &'a Sighting,
    pub has_diving_hawk: bool,
    /// In the first level, and until some level has been won.
    pub is_learning: bool,
}

#[derive(Default)]
pub struct Coach {
    shown: Option<Prompt>,
    seconds_shown: f32,
    /// For how long the light has shone on no bird.
    seconds_wasted: f32,
}

impl Coach {
    pub fn advance(&mut self, situation: &Situation, seconds: f32) -> Option<Prompt> {
        let is_wasted = situation.round.is_shining && situation.sighting.in_reach.is_empty();
        self.seconds_wasted = if is_wasted {
            self.seconds_wasted + seconds
        } else {
            0.0
        };
        self.seconds_shown += seconds;
        let wanted = self.choose(situation);
        let is_read = self.shown.is_none() || self.seconds_shown >= LEAST_SECONDS;
        if wanted != self.shown && (is_read || !situation.round.has_begun) {
            self.shown = wanted;
            self.seconds_shown = 0.0;
        }
        self.shown
    }

    fn choose(&self, situation: &Situation) -> Option<Prompt> {
        let Situation {
            round, sighting, ..
        } = situation;
        let plan = &round.level.plan;
        let has_hint = !plan.hint.is_empty() && round.level.number() != Some(1);
        let is_among_birds = !sighting.in_reach.is_empty();
        let is_learning = situation.is_learning && !round.level.is_free();
        Some(if !round.has_begun && has_hint {
            Prompt::Hint
        } else if sighting.are_resting() {
            Prompt::PutUp
        } else if round.is_spent {
            Prompt::Spent
        } else if self.seconds_wasted > 0.8 {
            Prompt::TooFar
        } else if situation.has_diving_hawk && round.last_clap.is_none() {
            Prompt::ScareHawk
        } else if round.are_wary() && !plan.bold.is_empty() {
            Prompt::Wary
        } else if round.has_begun && !is_learning {
            return None;
        } else if !is_among_birds && round.home() > 0 {
            Prompt::FetchMore
        } else if !is_among_birds {
            Prompt::Approach
        } else if round.home() > 0 {
            return None;
        } else if round.is_running_low() {
            Prompt::Rest
        } else if round.has_begun {
            Prompt::Lead
        } else {
            Prompt::Shine
        })
    }
}

impl Prompt {
    pub fn words(self, round: &Round, device: Device) -> String {
        match self {
            Self::Hint => round.level.plan.hint.clone(),
            Self::Approach => format!("{} to bring your light to the birds.", device.to_move()),
            Self::Shine => format!(
                "{} to shine. Birds in the ring will follow.",
                device.to_shine()
            ),
            Self::Lead => "Birds that sparkle are following. Lead them slowly to the roost.".into(),
            Self::Rest => "Let go for a moment. They fly on, and your light recharges.".into(),
            Self::Spent => "Your light is spent. Let go, and it recharges.".into(),
            Self::TooFar => "No bird is in the ring. Bring the light closer to them.".into(),
            Self::FetchMore => "Those are home. Now fetch some more.".into(),
            Self::PutUp => format!("{} to clap, and scare them into the air.", device.to_clap()),
            Self::ScareHawk => format!("It is diving! {} to scare it off.", device.to_clap()),
            Self::Wary => "The timid birds are ignoring your light.".into(),
        }
    }
}
