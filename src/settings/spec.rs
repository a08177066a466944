//! The range and unit of a setting, and the ranges that many settings share.

/// What a number may be, and how to present it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spec {
    pub least: f64,
    pub most: f64,
    /// Whether `inf` is allowed besides.
    pub unlimited: bool,
    /// The part of the range that a slider covers.
    #[cfg_attr(not(feature = "inspector"), expect(dead_code))]
    pub usual: (f64, f64),
    pub unit: &'static str,
    /// A group whose fields stand directly in its parent.
    pub flat: bool,
    /// A vector that may be written as one number, for all of its axes.
    pub uniform: bool,
}

/// For fields that are not numbers.
pub(crate) const ANY: Spec = range(-1e9, 1e9);
/// For a group whose fields stand directly in its parent.
pub(crate) const FLAT: Spec = Spec { flat: true, ..ANY };
pub(crate) const LENGTH: Spec = range(0.0, 1e9).usual(0.0, 300.0).unit("units");
pub(crate) const PLACE: Spec = ANY.unit("units");
pub(crate) const SCALE: Spec = Spec {
    uniform: true,
    ..ANY
};
pub(crate) const SHARE: Spec = range(0.0, 1.0);
pub(crate) const SPEED: Spec = range(0.0, 1e6).usual(0.0, 15.0).unit("units/tick");
pub(crate) const FORCE: Spec = range(0.0, 1e6).usual(0.0, 1.0).unit("units/tick²");
pub(crate) const TIME: Spec = range(0.0, 1e9).usual(0.0, 30.0).unit("ticks");
pub(crate) const RATE: Spec = range(0.0, 1e6).usual(0.0, 5.0).unit("1/tick");
/// Of a force that grows with a distance.
pub(crate) const PULL: Spec = range(0.0, 1e6).usual(0.0, 2.0).unit("1/tick²");
pub(crate) const WEIGHT: Spec = range(-1e6, 1e6).usual(0.0, 4.0);

/// From `least` to `most`, both included.
pub(crate) const fn range(least: f64, most: f64) -> Spec {
    Spec {
        least,
        most,
        unlimited: false,
        usual: (least, most),
        unit: "",
        flat: false,
        uniform: false,
    }
}

impl Spec {
    pub const fn usual(self, least: f64, most: f64) -> Self {
        Self {
            usual: (least, most),
            ..self
        }
    }

    pub const fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    pub const fn or_unlimited(self) -> Self {
        Self {
            unlimited: true,
            ..self
        }
    }

    /// Compares as `f32`, the precision that settings are kept in.
    pub fn allows(&self, number: f32) -> bool {
        let range = self.least as f32..=self.most as f32;
        range.contains(&number) || (self.unlimited && number == f32::INFINITY)
    }

    pub fn allows_whole(&self, number: u64) -> bool {
        let range = self.least as u64..=self.most as u64;
        let fits_in_toml = i64::try_from(number).is_ok();
        range.contains(&number) && fits_in_toml
    }
}
