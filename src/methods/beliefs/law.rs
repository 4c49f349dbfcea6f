//! The first half of S: from beliefs to the law of motion.

use super::Economy;
use crate::numerics::validate;
use crate::{Error, Matrix, Result};

/// T and V, or a change in them.
#[derive(Clone)]
pub(super) struct Law {
    pub(super) t: Matrix,
    pub(super) v: Matrix,
}

/// `beliefs + length · change`.
pub(super) fn moved(beliefs: &[Matrix], change: &[Matrix], length: f64) -> Vec<Matrix> {
    beliefs.iter().zip(change).map(|(beliefs, change)| beliefs + change * length).collect()
}

impl Law {
    pub(super) fn at(economy: &(impl Economy + ?Sized), beliefs: &[Matrix]) -> Result<Self> {
        let agents = economy.agents();
        if agents.is_empty() || agents.len() != beliefs.len() {
            let (given, wanted) = (beliefs.len(), agents.len());
            return Err(Error::invalid(
                "beliefs",
                format!(
                    "has {given} matrices for {wanted} types of agent; it needs one for each, and at least one"
                ),
            ));
        }
        if !(1..=validate::MAX_ORDER).contains(&economy.shocks()) {
            return Err(Error::invalid("shocks", format!("must be from 1 to {}", validate::MAX_ORDER)));
        }
        let n = agents[0].observes.ncols();
        for (agent, beliefs) in agents.iter().zip(beliefs) {
            if agent.observes.ncols() != n {
                return Err(Error::invalid("agents", "must all select from a state of the same length"));
            }
            validate::shape("beliefs", beliefs, agent.forecasts.nrows(), agent.observes.nrows())?;
        }
        let mut law = Self { t: Matrix::zeros(n, n), v: Matrix::zeros(n, economy.shocks()) };
        let shapes = (law.t.shape(), law.v.shape());
        let defined = economy.law(beliefs, &mut law.t, &mut law.v);
        if (law.t.shape(), law.v.shape()) != shapes {
            return Err(Error::invalid("law", "must keep the shapes of T and V"));
        }
        if !defined || law.t.iter().chain(&law.v).any(|x| !x.is_finite()) {
            return Err(Error::NoSolution("the law of motion is not defined at these beliefs".into()));
        }
        Ok(law)
    }

    /// The derivative along `change`, by fourth-order central differences. `length` is a multiple
    /// of `change` that is small beside the beliefs; it is cut further where the law bends sharply.
    pub(super) fn derivative(
        economy: &(impl Economy + ?Sized),
        beliefs: &[Matrix],
        change: &[Matrix],
        mut length: f64,
    ) -> Result<Self> {
        const MAX_CUTS: usize = 4;
        let slope = |length: f64| -> Result<Self> {
            let ahead = Self::at(economy, &moved(beliefs, change, length))?;
            let behind = Self::at(economy, &moved(beliefs, change, -length))?;
            Ok(Self { t: (ahead.t - behind.t) / (2.0 * length), v: (ahead.v - behind.v) / (2.0 * length) })
        };
        let mut best: Option<(f64, Self)> = None;
        for _ in 0..=MAX_CUTS {
            if let (Ok(near), Ok(far)) = (slope(length), slope(2.0 * length)) {
                let bend = Self { t: (&near.t - far.t) / 3.0, v: (&near.v - far.v) / 3.0 };
                let size = bend.t.amax().max(bend.v.amax());
                if best.as_ref().is_some_and(|(least, _)| size >= *least) {
                    break;
                }
                let smooth = bend.t.amax() <= 1e-6 * near.t.amax() && bend.v.amax() <= 1e-6 * near.v.amax();
                best = Some((size, Self { t: near.t + bend.t, v: near.v + bend.v }));
                if smooth {
                    break;
                }
            }
            length /= 16.0;
        }
        best.map(|(_, derivative)| derivative)
            .ok_or_else(|| Error::NoSolution("the law of motion has no derivative at these beliefs".into()))
    }
}
