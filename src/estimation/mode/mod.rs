//! The mode of a density, and its curvature there.

mod climb;
mod curvature;
mod differences;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use super::coordinates::Coordinates;
use super::density::{Density, Surface};
use crate::Vector;
use climb::climb;
pub(super) use curvature::{Curvature, normal_approximation};

/// Two log densities that differ by less than this are level, to the accuracy of an iterative solver.
const LEVEL: f64 = 1e-6;

fn level(density: &dyn Density) -> f64 {
    LEVEL.max(3.0 * density.noise())
}

/// An ascent that comes within so many standard errors of a known peak would end there.
const SAME_PEAK: f64 = 0.7;

/// The most times that an ascent is taken up again, after a check at its end has found a higher point.
const MOST_RESTARTS: usize = 4;

/// A local peak of the density in the model's own parameters.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Mode {
    pub(super) point: Vec<f64>,
    pub(super) height: f64,
    /// False if the search ran out of steps.
    pub(super) is_settled: bool,
    /// The parameters that lie on a bound.
    pub(super) on_bounds: Vec<usize>,
    pub(super) curvature: Curvature,
    /// The further searches that were dropped while this was the highest mode.
    #[serde(default)]
    pub(super) dropped_searches: usize,
}

impl Mode {
    /// Whether a mode that was read from a file is one of so many parameters.
    pub(super) fn fits(&self, parameters: usize) -> bool {
        let Curvature { standard_errors, flat, at_edge, on_ridge, near_ridge, .. } = &self.curvature;
        [self.point.len(), standard_errors.len()] == [parameters; 2]
            && [&self.on_bounds, flat, at_edge, on_ridge, near_ridge]
                .into_iter()
                .flatten()
                .all(|&i| i < parameters)
    }

    fn is_near(&self, point: &[f64], coordinates: &Coordinates) -> bool {
        let Curvature { standard_errors, flat, .. } = &self.curvature;
        (0..point.len()).filter(|i| !flat.contains(i)).all(|i| {
            let width = standard_errors[i].unwrap_or(0.01 * coordinates.0[i].scale);
            (point[i] - self.point[i]).abs() < SAME_PEAK * width
        })
    }
}

/// Adds to `modes` the peak above `start`, if it is new, and keeps the highest first.
/// `is_proper` says that priors rule out a ridge that is exactly level.
pub(super) fn search(
    density: &mut dyn Density,
    coordinates: &Coordinates,
    start: &[f64],
    is_proper: bool,
    modes: &mut Vec<Mode>,
) {
    let Some(mode) = ascend(density, coordinates, start, is_proper, modes) else { return };
    // Points of a level ridge, or mirror images, are as good as one another, so the first found stays first.
    let place = modes.iter().position(|known| mode.height > known.height + 10.0 * level(density));
    modes.insert(place.unwrap_or(modes.len()), mode);
}

fn ascend(
    density: &mut dyn Density,
    coordinates: &Coordinates,
    start: &[f64],
    is_proper: bool,
    known: &[Mode],
) -> Option<Mode> {
    let mut surface = Surface { density, coordinates, has_jacobian: false };
    let mut z = coordinates.of(&coordinates.inside(start));
    let start_height = surface.height(&z);
    let is_known = |z: &Vector| {
        let point = coordinates.point(z.as_slice());
        known.iter().any(|mode| mode.height >= start_height && mode.is_near(&point, coordinates))
    };
    let mut restarts = 0;
    loop {
        let peak = climb(&mut surface, z, &is_known)?;
        let (mut point, mut height) = (coordinates.point(peak.z.as_slice()), peak.height);
        let on_bounds = try_bounds(surface.density, coordinates, &mut point, &mut height);
        let (curvature, newton) =
            Curvature::at(surface.density, coordinates, &point, height, &on_bounds, is_proper);
        let stepped = surface.density.height(&newton);
        if stepped > height {
            (point, height) = (newton, stepped);
        }
        // After so small a gain, the curvature still holds.
        let has_moved = height - peak.height > 100.0 * level(surface.density);
        restarts += 1;
        if !has_moved || restarts > MOST_RESTARTS {
            let is_settled = peak.is_settled && !has_moved;
            return Some(Mode { point, height, is_settled, on_bounds, curvature, dropped_searches: 0 });
        }
        z = coordinates.of(&point);
    }
}

/// Unbounded coordinates make a plateau beside each bound, where an ascent may stop short of the bound or of a
/// peak inside. This tries both ways, moves the point if that is higher, and lists the parameters on a bound.
fn try_bounds(
    density: &dyn Density,
    coordinates: &Coordinates,
    point: &mut [f64],
    height: &mut f64,
) -> Vec<usize> {
    let (mut on_bounds, level) = (Vec::new(), level(density));
    for (i, axis) in coordinates.0.iter().enumerate() {
        let Some((bound, away)) = axis.nearer_bound(point[i]) else { continue };
        let trial = |x: f64| {
            let mut trial = point.to_vec();
            trial[i] = x;
            (x, density.height(&trial))
        };
        let gap = (point[i] - bound).abs();
        let distances = (0..12).map(|decades| 0.5 * axis.scale * 0.1_f64.powi(decades));
        let inside: Vec<(f64, f64)> =
            distances.filter(|&far| far > gap).map(|far| trial(bound + away * far)).collect();
        let is_flat = inside.iter().all(|(_, reached)| (reached - *height).abs() < level);
        if let Some(&higher) = inside.iter().find(|(_, reached)| *reached > *height + level) {
            (point[i], *height) = higher;
        } else if !is_flat {
            // A prior may be infinite on the bound itself, or the model undefined there.
            let on = trial(bound);
            if on.1 > *height - level {
                (point[i], *height) = on;
                on_bounds.push(i);
            } else if gap < LEVEL * axis.scale || trial(bound + away * gap / 2.0).1 > *height - level {
                on_bounds.push(i);
            }
        }
    }
    on_bounds
}
