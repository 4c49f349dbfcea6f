//! The book's exercises. Each answer by pencil is held against a solver.

mod shared;

use shared::{HORIZONS, consumption_rule, filter, misled, rounded};
use townsend::harness::{Record, Table, equal};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::dmatrix;
use townsend::{Result, kalman};

townsend::section!("consumption.exercises", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default().beta(0.8).sigma(2.0);
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let filtered = [solution.gain, solution.error_variance, solution.innovations.shock_deviation];
    let rules = [&solution.news, &solution.innovations].map(|consumer| -&consumer.control.feedback);
    record.check(
        "impatient",
        equal("solver's K, Σ and deviation of a", filtered, "by pencil", [0.64, 1.44, 2.5])
            .and(equal("informed rule", &rules[0], "by pencil", [1.0, -1.0, -0.2]))
            .and(equal("uninformed rule", &rules[1], "by pencil", [1.0, -0.64, -0.2])),
    );
    record.show("filter", filtered);
    record.show("consumed_share", rules[1][0] + rules[1][1]);
    let mut table = Table::new(&["consumer", "on income", "on the shock", "on debt"]);
    table.row("informed", rules[0].as_slice());
    table.row("uninformed", rules[1].as_slice());
    record.table("rules", table);

    let mut table = Table::new(&["θ", "Σ", "K", "variance of a", "weight on a(t − 1)"]);
    let mut forms = Vec::new();
    for theta in [0.5, 2.0] {
        let steady = filter(theta)?;
        let form = [
            steady.covariance[0],
            steady.gain[0],
            steady.innovation_covariance[0],
            steady.moving_average(2)?[1][0],
        ];
        table.row(theta, &form.map(rounded));
        forms.push(form);
    }
    record.check(
        "inversion",
        equal("filter at θ = 1/2", forms[0], "by pencil", [0.0, 1.0, 1.0, -0.5]).and(equal(
            "filter at θ = 2",
            forms[1],
            "by pencil",
            [0.75, 0.25, 4.0, -0.5],
        )),
    );
    record.table("forms", table);

    let spent: Vec<f64> = misled(&parameters)?.iter().map(|c| 100.0 * c).collect();
    record.check(
        "transfer",
        equal("solver's consumption", &spent[..4], "by pencil", [36.0, 19.8, 6.84, -3.528]).and(equal(
            "in the end",
            spent[HORIZONS - 1],
            "by pencil",
            -45.0,
        )),
    );
    record.show("spent", &spent[..4]);
    record.show("spent_in_the_end", spent[HORIZONS - 1]);

    let (ahead, surprised) = (consumption_rule(beta, 1.0)?, consumption_rule(beta, 0.0)?);
    record.check(
        "announcement",
        equal("informed rule", ahead, "by pencil", [1.0, 0.8, -0.2]).and(equal(
            "uninformed rule",
            surprised,
            "by pencil",
            [1.0, 0.0, -0.2],
        )),
    );
    record.show("spent_ahead", ahead[1]);

    let noises = [1.0, 0.25, 9.0];
    let unknown = noises.iter().map(|&noise| with_rumour(beta, noise)).collect::<Result<Vec<f64>>>()?;
    let by_pencil = noises.map(|noise| (1.0 - beta * beta) * noise / (1.0 + noise));
    record.check("rumour", equal("filter's Σ at v = 1, 1/4 and 9", &unknown, "by pencil", by_pencil));
    record.show("unknown", [unknown[0], filter(1.0 / beta)?.covariance[0]]);
    Ok(())
}

/// The variance of ε, given income and a report of ε with an error of variance `noise`.
fn with_rumour(beta: f64, noise: f64) -> Result<f64> {
    let errors = dmatrix![1.0, 1.0; 1.0, 1.0 + noise];
    let model = kalman::Model::new(dmatrix![0.0], dmatrix![-1.0 / beta; 0.0], dmatrix![1.0], errors);
    Ok(model.with_cross_covariance(dmatrix![1.0, 1.0]).steady_state()?.covariance[0])
}
