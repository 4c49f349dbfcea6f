//! Newton's method in extended precision (Hewer 1971). Each step is a Lyapunov equation.

use faer::Mat;

use super::diagnosis::Obstacle;
use super::equation::{Equation, Evaluation};
use crate::numerics::dense::{self, Wide, cast, norm};
use crate::numerics::lyapunov;

const MAX_STEPS: usize = 80;

/// A relative size below which a number computed in extended precision is rounding.
const NOISE: f64 = 1e-26;

pub(super) fn refine(
    equation: &Equation<Wide>,
    guess: &Mat<f64>,
) -> Result<(Mat<f64>, Evaluation<f64>), Obstacle> {
    let (x, evaluation) = converge(equation, guess)?;
    let x: Mat<f64> = cast(x.as_ref());
    let mut evidence = evaluation.rounded();
    // The gain is that of the unrounded solution; the residual is that of the one returned.
    evidence.residual = cast(evaluate(equation, &cast(x.as_ref()))?.residual.as_ref());
    Ok((x, evidence))
}

/// The unrounded solution, with the two sides before the last step.
pub(super) fn converge(
    equation: &Equation<Wide>,
    guess: &Mat<f64>,
) -> Result<(Mat<Wide>, Evaluation<Wide>), Obstacle> {
    let mut x: Mat<Wide> = cast(guess.as_ref());
    let (mut last_growth, mut last_change) = (f64::NAN, f64::INFINITY);
    let mut last_gain = Mat::zeros(equation.b.ncols(), x.nrows());
    for count in 0..MAX_STEPS {
        let evaluation = evaluate(equation, &x)?;
        let (mut step, growth) =
            lyapunov::correction(evaluation.closed_loop.transpose(), &evaluation.residual)
                .map_err(|_| if count == 0 { Obstacle::Divergence } else { Obstacle::UnitRoot })?;
        dense::symmetrise(&mut step);
        dense::add(&mut x, 1.0, &step);

        // With a closed-loop root on the unit circle the steps shrink too, but the growth doubles.
        let settled = (growth - last_growth).abs() <= 1e-6 * growth;
        let (change, size) = (norm(&step), norm(&x));
        // The solution is zero if there is no cost, or a cost that the control can cancel.
        let vanishes =
            size <= NOISE * evaluation.size || (evaluation.size <= NOISE * NOISE && norm(&equation.q) == 0.0);
        let at_floor = change <= 1e-12 * size && change >= 0.5 * last_change;
        // The gain can rest on entries of X that are far too small to show in its norm.
        dense::add(&mut last_gain, -1.0, &evaluation.gain);
        let gain_is_still =
            count >= MAX_STEPS / 2 || norm(&last_gain) <= 1e-11 * norm(&evaluation.gain) + NOISE;
        if settled && (vanishes || (gain_is_still && (at_floor || change <= 1e-20 * size))) {
            if vanishes {
                x.fill(0.0.into());
            }
            return Ok((x, evaluation));
        }
        (last_growth, last_change, last_gain) = (growth, change, evaluation.gain);
    }
    Err(Obstacle::Divergence)
}

fn evaluate(equation: &Equation<Wide>, x: &Mat<Wide>) -> Result<Evaluation<Wide>, Obstacle> {
    equation.evaluate(x).filter(|evaluation| evaluation.pivot > NOISE).ok_or(Obstacle::Singular)
}
