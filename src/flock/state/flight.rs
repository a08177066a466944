//! What has gone wrong with a flight whose settings are all valid.

/// A fault is over once no check has found it for this many steps. Checks see only a sample, and a
/// flight that diverges looks calm each time that its speeds have overflowed.
const STEPS_TO_CLEAR: u64 = 32;

/// In rising order of weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FlightFault {
    Rounding,
    Diverged,
}

impl FlightFault {
    /// The program tells these from other problems by their first two words.
    pub fn message(self) -> &'static str {
        match self {
            Self::Rounding => {
                "the flight loses steps to rounding, as boids are too far from the flock's origin \
                 for their speed; keep them nearer to it, or raise the speed or dt"
            }
            Self::Diverged => {
                "the flight has diverged, and boids are far beyond their usual speed; set \
                 speed.max, or lower dt or the weights"
            }
        }
    }
}

/// What the checks of a flight have found.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlightRecord {
    pub fault: Option<FlightFault>,
    /// The step at which that was last found.
    found_at: u64,
    was_found_before: [bool; 2],
}

impl FlightRecord {
    /// Takes in the check of a step. Returns a fault the first time that it is found.
    pub fn note(&mut self, step: u64, found: Option<FlightFault>) -> Option<FlightFault> {
        if found < self.fault && step.abs_diff(self.found_at) < STEPS_TO_CLEAR {
            return None;
        }
        self.fault = found;
        self.found_at = step;
        let is_known = std::mem::replace(&mut self.was_found_before[found? as usize], true);
        found.filter(|_| !is_known)
    }
}
