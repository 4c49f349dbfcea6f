//! Seeded random numbers that are the same on every platform.

use rand::SeedableRng;
use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A stream of standard normal draws: xoshiro256++ through the ziggurat method.
///
/// ```
/// use townsend::Normals;
///
/// assert_eq!(Normals::new(7).draw(), Normals::new(7).draw());
/// ```
#[derive(Debug, Clone)]
pub struct Normals(Xoshiro256PlusPlus);

impl Normals {
    /// The stream of a seed.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// The next draw.
    #[inline]
    pub fn draw(&mut self) -> f64 {
        StandardNormal.sample(&mut self.0)
    }

    /// Hands out the next 2¹²⁸ numbers as a stream of their own, for one of many parallel runs.
    pub(crate) fn split(&mut self) -> Self {
        let stream = self.clone();
        self.0.jump();
        stream
    }
}
