//! The two consumers' rules and values, by dynamic programming.

use townsend::harness::{Check, Record, Table, equal};
use townsend::models::consumption::{Parameters, Solution};
use townsend::nalgebra::{dmatrix, dvector};
use townsend::{Matrix, Result, lq};

townsend::section!("consumption.rules", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let (beta, solution) = (parameters.beta, parameters.solve()?);
    let start = dvector![10.0, 0.0, 0.0];
    let mut table = Table::new(&["consumer", "on income", "on the shock", "on debt", "loss from y = 10"]);
    let mut losses = Vec::new();

    // With each consumer: the share of a shock saved, by the paper-and-pencil solution.
    for (name, consumer, saved) in
        [("news", &solution.news, 1.0), ("innovations", &solution.innovations, beta * beta)]
    {
        let rule = -&consumer.control.feedback;
        record.check(
            &format!("{name}_rule"),
            equal("LQ rule", &rule, "formula", [1.0, -saved, -(1.0 - beta)]).and(equal(
                "LQ rule",
                &rule,
                "interest on wealth",
                consumer.rule,
            )),
        );
        let law = &consumer.control.closed_loop;
        record.check(
            &format!("{name}_debt"),
            equal("LQ law of debt", law.rows(2, 1).into_owned(), "formula", [0.0, -saved / beta, 1.0]),
        );

        // Consumption is a random walk from c[0] = y[0], so its loss has a closed form.
        let step = (1.0 - saved) * consumer.shock_deviation;
        let by_formula = start.norm_squared() / (1.0 - beta) + beta * (step / (1.0 - beta)).powi(2);
        let loss = consumer.control.loss(&start)?;
        record.check(
            &format!("{name}_loss"),
            equal("loss by the value function", loss, "by the law of consumption", by_formula),
        );
        record.show(&format!("{name}_loss"), loss);
        table.row(if name == "news" { "informed" } else { "uninformed" }, &[rule[0], rule[1], rule[2], loss]);
        losses.push(loss);
    }
    // An innovation of zero leaves the news uncertain, so average the informed loss over it.
    let averaged = losses[0] + solution.news.control.value[(1, 1)] * solution.error_variance;
    let by_formula = (1.0 + beta) * parameters.sigma.powi(2) / beta;
    record
        .check("news_is_valuable", equal("difference in loss", losses[1] - averaged, "formula", by_formula));
    record.show("cost_of_ignorance", losses[1] - averaged);
    record.table("rules", table);
    let states = ["income", "news", "debt"];
    record.table("value", Table::of_matrix(&solution.news.control.value, &states, &states));

    // The lecture's version, with a tiny penalty on debt.
    // ANCHOR: matrices
    let a = dmatrix![1.0, -1.0 / beta, 0.0; 0.0, 0.0, 0.0; -1.0 / beta, 0.0, 1.0 / beta];
    let b = dmatrix![0.0; 0.0; 1.0 / beta];
    let q = Matrix::from_diagonal(&dvector![0.0, 0.0, 1e-12]);
    let penalised = lq::Problem::new(a, b, q, dmatrix![1.0], beta).solve()?;
    // ANCHOR_END: matrices
    record.check(
        "penalty_is_not_needed",
        equal("with the penalty", -penalised.feedback, "without", -solution.news.control.feedback),
    );
    record.check("other_parameters", formulas_hold(parameters.beta(0.7).sigma(3.0))?);
    Ok(())
}

/// The lecture's σ = 1 would hide a wrong power of σ.
fn formulas_hold(parameters: Parameters) -> Result<Check> {
    let Parameters { beta, sigma, .. } = parameters;
    let Solution { news, innovations, gain, error_variance, .. } = parameters.solve()?;
    let kept = 1.0 - beta * beta;
    Ok(equal("gain K", gain, "β²", beta * beta)
        .and(equal("error variance Σ", error_variance, "(1 − β²) σ²", kept * sigma * sigma))
        .and(equal(
            "deviations of ε and a",
            [news.shock_deviation, innovations.shock_deviation],
            "σ and σ/β",
            [sigma, sigma / beta],
        ))
        .and(equal("informed rule", news.rule, "formula", [1.0, -1.0, beta - 1.0]))
        .and(equal("uninformed rule", innovations.rule, "formula", [1.0, -beta * beta, beta - 1.0]))
        .and(equal(
            "uninformed loss d",
            innovations.control.constant,
            "formula",
            ((1.0 + beta) * sigma).powi(2) / beta,
        )))
}
