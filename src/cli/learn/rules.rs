//! Firms' forecasting rules, as `learn` and `solve marcet-sargent` show them.

use crate::methods::beliefs::{Economy, Equilibrium};
use crate::models::marcet_sargent::{Parameters, Townsend};
use crate::{Matrix, Result};

/// In standard units, the size below which a coefficient is only rounding.
const ROUNDING: f64 = 1e-12;

/// The names of the rows and the columns of industry a's beliefs.
pub(in crate::cli) fn belief_labels(&Parameters { lags, ma, .. }: &Parameters) -> [Vec<String>; 2] {
    let term =
        |kind: &str, date: isize| ["K_a", "u_a", "p_b"].map(|name| dated(&format!("{kind}{name}"), date));
    let past = |kind: &'static str, count: usize| (0..count as isize).flat_map(move |lag| term(kind, -lag));
    [term("", 1).into(), past("", lags).chain(past("err ", ma)).collect()]
}

/// The names of the state's entries at t + `ahead`, in an economy with one lag.
pub(in crate::cli) fn state_labels(economy: &Townsend, ahead: isize) -> Vec<String> {
    let errors = |names: [&'static str; 3]| {
        let columns = economy.estimated_columns().into_iter().filter_map(|column| column.checked_sub(3));
        columns.map(move |column| dated(names[column % 3], ahead - column as isize / 3))
    };
    (["K_a", "u_a", "K_b", "u_b", "theta"].map(|name| dated(name, ahead)).into_iter())
        .chain(errors(["err K_a", "err u_a", "err p_b"]))
        .chain(errors(["err K_b", "err u_b", "err p_a"]))
        .collect()
}

fn dated(name: &str, date: isize) -> String {
    if date == 0 { format!("{name}(t)") } else { format!("{name}(t{date:+})") }
}

/// The size of each coefficient that would be 1 if both selections from the state had unit variances.
fn units(covariance: &Matrix, rows: &Matrix, columns: &Matrix) -> Matrix {
    let [rows, columns] = [rows, columns]
        .map(|selector| (selector * covariance).component_mul(selector).column_sum().map(f64::sqrt));
    rows * columns.map(f64::recip).transpose()
}

/// Those units for industry a's beliefs.
pub(super) fn belief_units(economy: &Townsend, found: &Equilibrium) -> Matrix {
    let agent = &economy.agents()[0];
    units(&found.covariance, agent.forecasts(), agent.observes())
}

/// Industry a's beliefs in full, and T. An ARMA equilibrium has many zeros, which rounding would hide.
pub(in crate::cli) fn beta_and_t(
    parameters: &Parameters,
    economy: &Townsend,
    found: &Equilibrium,
) -> Result<[Matrix; 2]> {
    if parameters.ma == 0 {
        return Ok([found.beliefs[0].clone(), found.t.clone()]);
    }
    let tidy = |m: &Matrix, units: Matrix| {
        m.zip_map(&units, |x, unit| if x.abs() < ROUNDING * unit { 0.0 } else { x })
    };
    let state = Matrix::identity(found.t.nrows(), found.t.nrows());
    Ok([
        economy.coefficients(&tidy(&found.beliefs[0], belief_units(economy, found)))?,
        tidy(&found.t, units(&found.covariance, &state, &state)),
    ])
}
