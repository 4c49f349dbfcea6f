//! Which variables differ across agents.
//!
//! An aggregate variable does not respond to an idiosyncratic shock, though its equations may allow it
//! to: `mean(x) = supply` says nothing of the price once `mean` is zero. So it is held at zero.

use super::first_order::FirstOrder;
use crate::dispersed::full_information::matching;

/// The variables that idiosyncratic shocks can reach, and the equations that determine those.
pub(super) struct Individual {
    pub(super) variables: Vec<bool>,
    pub(super) equations: Vec<bool>,
}

impl Individual {
    /// `None` if such a shock reaches an equation that has no variable left to determine.
    pub(super) fn new(model: &FirstOrder) -> Option<Self> {
        let count = model.units.len();
        let (mut is_given, mut is_averaged) = (vec![false; count], vec![false; count]);
        let mut appears_in = vec![Vec::new(); count];
        model.forecasts.iter().for_each(|forecast| is_given[forecast.variable] = true);
        for (row, equation) in model.equations.iter().enumerate() {
            match equation.mean {
                Some(mean) => {
                    is_given[mean] = true;
                    equation.entries.iter().for_each(|entry| is_averaged[entry.unknown] = true);
                }
                None => equation.entries.iter().for_each(|entry| appears_in[entry.unknown].push(row)),
            }
        }
        // Where equations are short, a variable that the file averages is the one that needs its own.
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by_key(|&variable| !is_averaged[variable]);
        let choices =
            |&variable: &usize| if is_given[variable] { Vec::new() } else { appears_in[variable].clone() };
        let mut determines = vec![None; count];
        for (row, &variable) in
            matching(&order.iter().map(choices).collect::<Vec<_>>()).into_iter().zip(&order)
        {
            row.into_iter().for_each(|row| determines[row] = Some(variable));
        }

        let mut reached =
            Self { variables: vec![false; count], equations: vec![false; model.equations.len()] };
        let is_hit = |&row: &usize| {
            let equation = &model.equations[row];
            equation.mean.is_none()
                && equation.shocks.iter().zip(&model.shocks).any(|(&weight, shock)| shock.1 && weight != 0.0)
        };
        let mut rows: Vec<usize> = (0..model.equations.len()).filter(is_hit).collect();
        let mut variables = Vec::new();
        while !rows.is_empty() || !variables.is_empty() {
            for row in rows.drain(..) {
                reached.equations[row] = true;
                variables.push(determines[row]?);
            }
            for variable in std::mem::take(&mut variables) {
                if !std::mem::replace(&mut reached.variables[variable], true) {
                    rows.extend(&appears_in[variable]);
                    let informed = model
                        .forecasts
                        .iter()
                        .filter(|forecast| model.signals[forecast.agent].contains(&variable));
                    variables.extend(informed.map(|forecast| forecast.variable));
                }
            }
        }
        Some(reached)
    }
}
