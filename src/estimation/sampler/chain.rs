//! One chain's moves, by the rule of Metropolis and Hastings.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Generator;
use serde::{Deserialize, Serialize};

use super::mixture::{Mixture, uniform};
use crate::Vector;
use crate::estimation::coordinates::Coordinates;
use crate::estimation::density::{Cause, Density};

/// The most proposals that are tried for a chain's first point, before it starts from the mode.
const MOST_FIRST_POINTS: usize = 50;

/// A local step's length is drawn between this share of the tuned length and all of it. That length suits the bulk of the
/// posterior, and a chain with no shorter steps sticks in a narrow tail that the mixture misses.
const SHORTEST_STEP: f64 = 0.25;

/// A chain's stay at one point.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(in crate::estimation) struct Visit {
    pub(in crate::estimation) point: Vec<f64>,
    pub(in crate::estimation) log_posterior: f64,
    /// The log of the posterior density over the mixture's.
    pub(super) log_weight: f64,
    /// How many draws it lasted.
    pub(super) draws: usize,
}

/// What one chain did in one round.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::estimation) struct Stretch {
    pub(super) visits: Vec<Visit>,
    /// The log weight of each independent proposal, or none if it had no density.
    pub(super) offers: Vec<Option<f64>>,
    /// How many local steps were accepted.
    pub(super) steps_taken: usize,
    /// The proposals with no density, by cause.
    pub(super) rejected: BTreeMap<String, u64>,
}

impl Stretch {
    pub(super) fn draws(&self) -> impl Iterator<Item = &Visit> {
        self.visits.iter().flat_map(|visit| std::iter::repeat_n(visit, visit.draws))
    }
}

/// A stream for each chain and round, so that a run can be taken up at any round.
pub(super) fn generator(seed: u64, chain: usize, round: usize) -> Generator {
    let mix = |seed: u64, next: usize| Generator::seed_from_u64(seed).next_u64() ^ next as u64;
    Generator::seed_from_u64(mix(mix(seed, chain), round))
}

/// The law of a chain's next point, which stays the same through a round.
pub(super) struct Kernel<'a> {
    pub(super) density: &'a dyn Density,
    pub(super) coordinates: &'a Coordinates,
    pub(super) mixture: &'a Mixture,
    pub(super) step_length: f64,
}

impl Kernel<'_> {
    fn weigh(&self, z: &Vector, point: Vec<f64>, log_posterior: f64) -> Visit {
        let log_weight =
            log_posterior + self.coordinates.log_jacobian(z.as_slice()) - self.mixture.log_density(z);
        Visit { point, log_posterior, log_weight, draws: 0 }
    }

    fn visit(&self, z: &Vector) -> Result<Visit, Cause> {
        let point = self.coordinates.point(z.as_slice());
        self.density.at(&point).map(|height| self.weigh(z, point, height))
    }

    /// A draw from the mixture. Its tails are heavy, so the chains start farther apart than the posterior's draws.
    pub(super) fn first_point(&self, generator: &mut Generator) -> Option<Visit> {
        (0..MOST_FIRST_POINTS).find_map(|_| self.visit(&self.mixture.draw(generator)).ok())
    }

    /// Alternates independent draws from the mixture with local steps. Both are reversible under the mixture, so
    /// either is accepted with probability `min(1, w′/w)`, where `w` is the posterior density over the mixture's.
    pub(super) fn advance(
        &self,
        (point, log_posterior): (&[f64], f64),
        draws: usize,
        generator: &mut Generator,
        on_draw: &(dyn Fn() + Sync),
    ) -> Stretch {
        let mut z = self.coordinates.of(point);
        let (mut here, mut stretch) = (self.weigh(&z, point.to_vec(), log_posterior), Stretch::default());
        for draw in 0..draws {
            let is_independent = draw % 2 == 0;
            let proposal = if is_independent {
                self.mixture.draw(generator)
            } else {
                let length = self.step_length * SHORTEST_STEP.powf(uniform(generator));
                self.mixture.step(&z, length, generator)
            };
            let there = self.visit(&proposal);
            if is_independent {
                stretch.offers.push(there.as_ref().ok().map(|there| there.log_weight));
            }
            match there {
                Ok(there) if uniform(generator).ln() < there.log_weight - here.log_weight => {
                    let left = std::mem::replace(&mut here, there);
                    stretch.visits.extend((left.draws > 0).then_some(left));
                    stretch.steps_taken += usize::from(!is_independent);
                    z = proposal;
                }
                Ok(_) => {}
                Err(cause) => *stretch.rejected.entry(cause.into()).or_default() += 1,
            }
            here.draws += 1;
            on_draw();
        }
        stretch.visits.push(here);
        stretch
    }
}
