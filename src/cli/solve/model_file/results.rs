//! A model's solution as named results, and as a panel of plots.

use crate::cli::answer::{Answer, Item};
use crate::cli::output;
use crate::dispersed::{Moments, Solution};
use crate::exhibit::Figure;
use crate::{Error, Matrix, Result};

/// The most variables and shocks that a panel shows.
const PANEL: (usize, usize) = (12, 6);

fn table(names: &[String], item: impl Fn(usize) -> Item) -> Item {
    Item::Table(names.iter().enumerate().map(|(index, name)| (name.clone(), item(index))).collect())
}

fn number(x: Option<f64>) -> Item {
    x.map_or(Item::Missing, Item::Number)
}

/// The moments of a variable that is stationary and not constant.
pub(super) fn varying(moments: &Option<Moments>) -> Option<&Moments> {
    moments.as_ref().filter(|moments| moments.variance > 0.0)
}

fn equilibrium(solution: &Solution, horizons: usize, with_law: bool) -> Result<Answer> {
    let Solution { variables, shocks, agents, .. } = solution;
    let (responses, moments) = (solution.impulse_responses(horizons)?, solution.moments()?);
    let errors = agents.iter().map(|agent| solution.forecast_errors(agent)).collect::<Result<Vec<_>>>()?;
    let path = |i: usize, j: usize| Item::List(responses.iter().map(|term| term[(i, j)]).collect());
    let shares = |own: &Moments| table(shocks, |j| Item::Number(own.by_shock[j] / own.variance));
    let answer = Answer::default()
        .with("responses", table(variables, |i| table(shocks, |j| path(i, j))), "")
        .with("variance", table(variables, |i| number(moments[i].as_ref().map(|own| own.variance))), "")
        .with("variance_shares", table(variables, |i| varying(&moments[i]).map_or(Item::Missing, shares)), "")
        .with(
            "autocorrelation",
            table(variables, |i| number(varying(&moments[i]).map(|own| own.autocovariance / own.variance))),
            "",
        )
        .with("forecast_error", table(agents, |agent| table(variables, |i| number(errors[agent][i]))), "")
        .with("residual", solution.residual, "")
        .with("states", solution.states() as u64, "")
        .with("rounds", solution.rounds as u64, "");
    let law = [
        ("transition", &solution.transition),
        ("shock_loading", &solution.shock_loading),
        ("observation", &solution.observation),
    ];
    Ok(law
        .into_iter()
        .filter(|_| with_law)
        .fold(answer, |answer, (key, matrix)| answer.with_detail(key, matrix.clone())))
}

pub(super) fn answer(solution: &Solution, horizons: usize, with_law: bool) -> Result<Answer> {
    let others = solution.others.iter().map(|other| equilibrium(other, horizons, with_law).map(Item::from));
    Ok(equilibrium(solution, horizons, with_law)?
        .with("starts", solution.starts as u64, "")
        .with("equilibria", 1 + solution.others.len() as u64, "")
        .with("others", Item::Items(others.collect::<Result<_>>()?), ""))
}

/// One point of a sweep, with the parameters that follow from the swept one.
pub(super) fn point(solution: &Solution, horizons: usize, with_law: bool) -> Result<Answer> {
    let parameters = solution.parameters.iter().map(|(name, x)| (name.clone(), Item::Number(*x))).collect();
    let warning = (!solution.warnings.is_empty()).then(|| solution.warnings.join("; "));
    Ok(answer(solution, horizons, with_law)?.with("parameters", Item::Table(parameters), "").warned(warning))
}

/// A row of figures for each variable and a column for each shock that moves anything, with the count of columns.
pub(super) fn panel(
    solution: &Solution,
    full: Option<&Solution>,
    horizons: usize,
) -> Result<(Vec<Figure>, usize)> {
    let own_name = if solution.agents.is_empty() { "full information" } else { "dispersed information" };
    let mut lines: Vec<(String, Vec<Matrix>)> =
        vec![(own_name.into(), solution.impulse_responses(horizons)?)];
    if let Some(full) = full {
        lines.push(("full information".into(), full.impulse_responses(horizons)?));
    }
    for (other, number) in solution.others.iter().zip(2..) {
        lines.push((format!("equilibrium {number}"), other.impulse_responses(horizons)?));
    }
    let moves = |&shock: &usize| {
        lines.iter().flat_map(|(_, terms)| terms).any(|term| term.column(shock).amax() > 0.0)
    };
    let mut shocks: Vec<usize> = (0..solution.shocks.len()).filter(moves).collect();
    if shocks.is_empty() {
        return Err(Error::invalid("--plot", "has nothing to draw, since no shock moves any variable"));
    }
    if solution.variables.len() > PANEL.0 || shocks.len() > PANEL.1 {
        output::message(format_args!(
            "warning: the plot shows only the first {} variables and {} shocks",
            PANEL.0, PANEL.1
        ));
        shocks.truncate(PANEL.1);
    }
    let figure = |i: usize, j: usize| {
        let title = format!("{} after {}", solution.variables[i], solution.shocks[j]);
        let empty = Figure::new(&title, "periods", "");
        lines
            .iter()
            .fold(empty, |figure, (name, terms)| figure.path(name, terms.iter().map(|term| term[(i, j)])))
    };
    let pairs = (0..solution.variables.len().min(PANEL.0)).flat_map(|i| shocks.iter().map(move |&j| (i, j)));
    // With one shock, a single column would be a long thin strip.
    let columns = if shocks.len() == 1 { solution.variables.len().min(3) } else { shocks.len() };
    Ok((pairs.map(|(i, j)| figure(i, j)).collect(), columns))
}
