//! How much is drawn.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Quality {
    Low,
    #[default]
    Medium,
    High,
}

impl Quality {
    /// Round the choices, of which the first is to leave it to the machine.
    pub fn next(choice: Option<Self>, goes_up: bool) -> Option<Self> {
        let choices = [None, Some(Self::Low), Some(Self::Medium), Some(Self::High)];
        let now = choices.iter().position(|it| *it == choice).unwrap_or(0);
        choices[(now + if goes_up { 1 } else { 3 }) % choices.len()]
    }

    /// How many places in a valley are tried for a tree.
    pub fn tree_tries(self) -> u32 {
        match self {
            Self::Low => 1500,
            Self::Medium => 5000,
            Self::High => 9000,
        }
    }

    /// How large a level's flock may grow on the GPU.
    pub fn most_boids(self) -> u32 {
        match self {
            Self::Low => 0,
            Self::Medium => 60_000,
            Self::High => u32::MAX,
        }
    }
}
