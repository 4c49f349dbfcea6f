//! A model that is to be solved at many values of some parameters.

use super::dispersed::Start;
use super::first_order::Lags;
use super::rational::Rational;
use super::steady_state::Lineariser;
use super::structure::Structures;
use super::{Beliefs, Failure, Information, Model, Options, Perceptions, Solution, restricted};
use crate::language::system::System;
use crate::{Error, Result};

/// A model with some parameters left free. Threads share it, and each makes its own [`Solver`].
#[derive(Debug, Clone)]
pub struct Compiled {
    lineariser: Lineariser,
    free: usize,
    information: Information,
    perceptions: Option<Perceptions>,
    lags: Lags,
}

/// Solves a [`Compiled`] model again and again.
///
/// It orders the equations once, and starts each search from its last answer. A clone goes on from the same answer.
///
/// ```
/// use townsend::dispersed::{Failure, Model, Options};
///
/// let model = Model::parse(
///     "var p; varexo e; parameters beta; beta = 0.5;
///      model(linear); p = beta*p(+1) + e; end; shocks; var e = 1; end;",
/// )?;
/// let mut solver = model.compile(&["beta"])?.solver(Options::default());
/// assert_eq!(solver.solve(&[0.9])?.variance("p")?, Some(1.0));
/// assert!(matches!(solver.solve(&[1.1]), Err(Failure::Indeterminate(_))));
/// # Ok::<(), townsend::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Solver {
    compiled: Compiled,
    options: Options,
    structures: Structures,
    last: Option<Start>,
    last_beliefs: Option<Beliefs>,
}

impl Model {
    /// Prepares the model for solving at many values of the `free` parameters.
    ///
    /// # Errors
    /// If the model has no such parameter, or one is named twice.
    pub fn compile(&self, free: &[&str]) -> Result<Compiled> {
        for (index, &name) in free.iter().enumerate() {
            self.program.check_settable(name)?;
            if free[..index].contains(&name) {
                return Err(Error::invalid(name, "is named twice among the free parameters"));
            }
        }
        let lineariser = Lineariser::new(&self.program, self.settings(), free);
        Ok(Compiled {
            lineariser,
            free: free.len(),
            information: self.information,
            perceptions: self.perceptions,
            lags: self.lags,
        })
    }
}

impl Compiled {
    /// A solver with these options.
    pub fn solver(&self, options: Options) -> Solver {
        Solver {
            compiled: self.clone(),
            options,
            structures: Structures::default(),
            last: None,
            last_beliefs: None,
        }
    }
}

impl Solver {
    /// The equilibrium at these values of the free parameters, in the order in which they were named.
    ///
    /// # Errors
    /// The [`Failure`] says whether the model or the search is at fault. The solver can be used again after any.
    pub fn solve(&mut self, values: &[f64]) -> Result<Solution, Failure> {
        let Self {
            compiled: Compiled { lineariser, free, information, perceptions, lags },
            options,
            structures,
            last,
            last_beliefs,
        } = self;
        if values.len() != *free {
            let problem = format!("must be {free} numbers, one for each free parameter");
            return Err(Failure::Input(Error::invalid("values", problem)));
        } else if options.cancel.is_cancelled() {
            return Err(Failure::Cancelled);
        }
        let system = lineariser.at(values)?;
        let mut solution = match *perceptions {
            Some(perceptions) => restricted::solve(system, perceptions, options, last_beliefs.as_ref()),
            None => Rational { system, options, structures, last: last.as_ref() }.solve(*information, *lags),
        }?;
        solution.warnings.extend(no_variance(system));
        if let Some(tolerance) = options.tolerance.filter(|&tolerance| solution.residual > tolerance) {
            return Err(Failure::Unsettled(format!(
                "no answer was as accurate as the tolerance of {tolerance:e}: the best had a residual of {:.1e}",
                solution.residual
            )));
        }
        self.start_from(&solution);
        Ok(solution)
    }

    /// Solves at these values, and spends about as long again on making that answer a quick start for others.
    /// It is for a solver that will be cloned for each of very many points nearby.
    #[cfg_attr(not(feature = "harness"), allow(dead_code))]
    pub(crate) fn anchor(&mut self, values: &[f64]) -> Result<Solution, Failure> {
        let solution = self.solve(values)?;
        let mut anchored = self.clone();
        if anchored.last.as_mut().map(Start::share_next).is_some() && anchored.solve(values).is_ok() {
            *self = anchored;
        }
        Ok(solution)
    }

    /// Makes the next search start from this equilibrium, which may be one of a solution's `others`.
    pub fn start_from(&mut self, solution: &Solution) {
        self.last.clone_from(&solution.start);
        self.last_beliefs.clone_from(&solution.beliefs);
    }
}

/// A warning, if some shock has no variance.
fn no_variance(system: &System) -> Option<String> {
    /// A message names no more shocks than these.
    const NAMED: usize = 8;
    let is_still = |&shock: &usize| (0..system.shocks.len()).all(|k| system.impact[(shock, k)] == 0.0);
    let still: Vec<usize> = (0..system.shocks.len()).filter(is_still).collect();
    if still.len() == system.shocks.len() {
        return Some(
            "no shock has a variance, so every response is zero; a `shocks` block gives them one".into(),
        );
    } else if still.is_empty() {
        return None;
    }
    let names: Vec<String> =
        still.iter().take(NAMED).map(|&shock| format!("`{}`", system.shocks[shock].name)).collect();
    let more = if still.len() > NAMED { format!(" and {} more", still.len() - NAMED) } else { String::new() };
    let (has, it_moves) = if still.len() == 1 { ("has", "it moves") } else { ("have", "they move") };
    let signals = if system.agents.is_empty() {
        ""
    } else {
        ", and a signal with no noise reveals the rest of it exactly"
    };
    Some(format!(
        "{}{more} {has} no variance, so {it_moves} nothing{signals}; a `stderr` in the `shocks` block gives one",
        names.join(", ")
    ))
}
