//! A model, its data and its priors, which together give a posterior density.

use std::path::Path;
use std::sync::OnceLock;

use super::conventions::{self, Conventions};
use super::likelihood::Observer;
use super::{Data, Parameter, Sample, parameters};
use crate::analysis::Heading;
use crate::dispersed::{Compiled, Failure, Model, Options, Solution, Solver};
use crate::language::estimation::Specification;
use crate::{Error, Result};

/// A model with its data and its priors. Threads share it, and each makes its own [`Evaluator`].
#[derive(Debug, Clone)]
pub struct Problem {
    pub(super) model: Model,
    compiled: Compiled,
    options: Options,
    parameters: Vec<Parameter>,
    /// Where [`smooth`](super::smooth) works.
    pub(super) point: Vec<f64>,
    pub(super) observer: Observer,
    warnings: Vec<String>,
    /// How many unit roots the observables have whatever the parameters, if that could be found.
    unit_roots: OnceLock<Option<usize>>,
}

/// Gives the likelihood at many values of the parameters. A clone goes on from the same last solution.
#[derive(Debug, Clone)]
pub struct Evaluator<'a> {
    problem: &'a Problem,
    solver: Solver,
}

impl Problem {
    /// The model with these data, or with those that its file names. A sample replaces the file's own.
    ///
    /// # Errors
    /// If the file observes nothing, a prior or an option is at fault, or the data lack a series.
    pub fn new(
        model: &Model,
        data: Option<&Data>,
        sample: Option<&Sample>,
        options: Options,
    ) -> Result<Self> {
        let (model, file) = model.for_estimation()?;
        let own = if data.is_none() { conventions::own_data(&file)? } else { None };
        let data = data.or(own.as_ref()).ok_or_else(|| {
            Error::file(model.name(), "names no data: give --data FILE, or `estimation(datafile=…)`")
        })?;
        Self::of(model, &file, data, sample, options)
    }

    /// The same, with the observables read from a file as [`Data::read`] does.
    ///
    /// # Errors
    /// Those of [`Problem::new`] and of [`Data::read`].
    pub fn with_file(model: &Model, data: &Path, sample: Option<&Sample>, options: Options) -> Result<Self> {
        let (model, file) = model.for_estimation()?;
        let data = Data::read(data, &file.observed.iter().map(String::as_str).collect::<Vec<_>>())?;
        Self::of(model, &file, &data, sample, options)
    }

    fn of(
        model: Model,
        file: &Specification,
        data: &Data,
        sample: Option<&Sample>,
        options: Options,
    ) -> Result<Self> {
        data.check("the data")?;
        let conventions = Conventions::of(file)?;
        let periods = conventions::periods(file, data, sample)?;
        let mut warnings: Vec<String> =
            conventions.note.iter().chain(&data.warnings).chain(&file.notes).cloned().collect();
        let parameters = parameters::of(file, &mut warnings)?;
        let point = (file.parameters.iter().zip(&parameters))
            .map(|(declared, own)| declared.calibrated.filter(|_| !file.estimates).unwrap_or(own.start))
            .collect();
        let model = if conventions.has_wide_start { model.with_plain_lags() } else { model };
        let observer =
            Observer::new(file, data.select(&file.observed, periods.clone())?, periods.start, conventions)?;
        warnings.extend(observer.warnings());
        let compiled = model.compile(&parameters.iter().map(|own| own.name.as_str()).collect::<Vec<_>>())?;
        Ok(Self {
            model,
            compiled,
            options,
            parameters,
            point,
            observer,
            warnings,
            unit_roots: OnceLock::new(),
        })
    }

    /// The estimated parameters, in the file's order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// Whether the parameters have priors. Without them the density is the likelihood.
    pub fn has_priors(&self) -> bool {
        self.parameters.iter().any(|parameter| parameter.prior.is_some())
    }

    /// The log of the prior density, which bounds do not renormalise. It is −∞ outside them, and with no priors 0 inside.
    pub fn log_prior(&self, values: &[f64]) -> f64 {
        self.parameters.iter().zip(values).map(|(parameter, &x)| parameter.log_prior(x)).sum()
    }

    /// The observables, over the sample.
    pub fn data(&self) -> &Data {
        &self.observer.data
    }

    /// What the user should know about the file and the data.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The solver's options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The model's name, with the values that were set.
    pub fn heading(&self) -> Heading {
        Heading::new(self.model.name(), self.model.settings().iter().cloned())
    }

    /// An evaluator that has solved nothing yet.
    pub fn evaluator(&self) -> Evaluator<'_> {
        self.evaluator_with(self.options.clone())
    }

    /// The same, with other options for its solver.
    pub fn evaluator_with(&self, options: Options) -> Evaluator<'_> {
        Evaluator { problem: self, solver: self.compiled.solver(options) }
    }

    /// The fewest at a few points near the start. A root that a parameter puts at one is not there at them all.
    fn unit_roots(&self) -> Option<usize> {
        let at = |shrinkage: f64| {
            let values: Vec<f64> = self.parameters.iter().map(|own| own.start * (1.0 - shrinkage)).collect();
            let options = Options { starts: Some(0), trace: None, ..self.options.clone() };
            let solution = self.compiled.solver(options).solve(&values).ok()?;
            Some(self.observer.log_likelihood(&solution).ok()?.1)
        };
        *self.unit_roots.get_or_init(|| [0.0, 0.01, -0.01].into_iter().filter_map(at).min())
    }
}

impl Evaluator<'_> {
    /// The equilibrium at these values, in the order of [`Problem::parameters`].
    ///
    /// # Errors
    /// Why the model has none there.
    pub fn solution(&mut self, values: &[f64]) -> Result<Solution, Failure> {
        self.solver.solve(values)
    }

    /// Solves at these values, and makes that equilibrium a quick start for the clones of this evaluator.
    pub(super) fn anchor(&mut self, values: &[f64]) -> Result<(), Failure> {
        let solution = self.solver.anchor(values)?;
        self.log_likelihood_of(&solution).map(|_| ())
    }

    /// The exact log likelihood at these values, with every constant.
    ///
    /// # Errors
    /// Why the model has no solution there, or gives the data no density. Values that add a unit root to the
    /// observables are refused too, since a diffuse likelihood cannot be compared with a stationary one.
    pub fn log_likelihood(&mut self, values: &[f64]) -> Result<f64, Failure> {
        let solution = self.solver.solve(values)?;
        self.log_likelihood_of(&solution)
    }

    pub(super) fn log_likelihood_of(&self, solution: &Solution) -> Result<f64, Failure> {
        let (density, unit_roots) = self.problem.observer.log_likelihood(solution)?;
        if unit_roots > 0 && self.problem.unit_roots().is_some_and(|always| unit_roots > always) {
            return Err(Failure::Explosive(
                "these values give the observables a unit root that others do not".into(),
            ));
        }
        Ok(density)
    }
}
