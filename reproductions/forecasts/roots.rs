//! The two roots of the industry's Euler equation.

mod shared;

use shared::{euler_covariances, tidy};
use townsend::harness::{Record, Table, equal, less, zero};
use townsend::models::forecasts::{Departure, Equilibrium, Parameters};
use townsend::nalgebra::dmatrix;
use townsend::{Result, lq, spectrum};

townsend::section!("forecasts.roots", run);

fn roots(equilibrium: &Equilibrium) -> [f64; 2] {
    [equilibrium.lambda_tilde, equilibrium.lambda]
}

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let Parameters { beta, b, .. } = parameters;
    let (model, code) = (parameters.solve()?, parameters.solve_with(&[Departure::RootsUseSlopeOverBeta])?);
    let [stable, unstable] = roots(&model);

    // ANCHOR: polynomials
    let in_text = |x: f64| x * x - (1.0 + b + 1.0 / beta) * x + 1.0 / beta;
    let in_code = |x: f64| x * x - (1.0 + beta + b) / beta * x + 1.0 / beta;
    // ANCHOR_END: polynomials
    record.check(
        "polynomial",
        zero("the polynomial at its roots", roots(&model).map(in_text))
            .and(less("λ̃", stable, "", 1.0))
            .and(less("", 1.0, "λ", unstable)),
    );

    // The library gets λ̃ from this very product, so here λ̃ comes from each polynomial's companion matrix.
    let from_product = |middle: f64| -> Result<f64> {
        let smaller = spectrum::eigenvalues(&dmatrix![middle, -1.0 / beta; 1.0, 0.0])?[0].re;
        Ok(1.0 / (beta * smaller))
    };
    let implied = [from_product(1.0 + b + 1.0 / beta)?, from_product((1.0 + beta + b) / beta)?];
    record.check(
        "product",
        equal("λ, in the text and in the code", [unstable, code.lambda], "1/(β λ̃)", implied),
    );

    // Both sides of the factorisation of (9), at a few values of the lead operator.
    let leads = [-1.0, 0.5, 2.0];
    let left = leads.map(|f| (f - (1.0 + b)) * (1.0 - beta * f) + b);
    let right = leads.map(|f| (f - stable) * (1.0 - stable * beta * f) / stable);
    record.check("factorisation", equal("left side of (9)", left, "product of its factors", right));

    // System (8) in (k, g), without its shocks.
    let eigenvalues = spectrum::eigenvalues(&dmatrix![1.0 + b, 1.0; b / beta, 1.0 / beta])?;
    record.check(
        "eigenvalues",
        equal("eigenvalues of (8)", [eigenvalues[0].re, eigenvalues[1].re], "the two roots", roots(&model)),
    );
    let planner =
        lq::Problem::new(dmatrix![1.0], dmatrix![1.0], dmatrix![b / 2.0], dmatrix![0.5], beta).solve()?;
    record.check("planner", equal("planner's root", planner.closed_loop[0], "λ̃", stable));

    let worst_euler = |equilibrium: &Equilibrium| -> Result<f64> {
        Ok(euler_covariances(&parameters, &equilibrium.system()?)?
            .iter()
            .fold(0.0, |worst, x| x.abs().max(worst)))
    };
    record.erratum(
        "code_polynomial",
        zero("text's polynomial at the code's roots", roots(&code).map(in_text))
            .and(zero("their Euler error", worst_euler(&code)?)),
        zero("code's polynomial at the roots for slope b/β", roots(&code).map(in_code))
            .and(zero("Euler error of the text's roots", worst_euler(&model)?)),
    );

    let mut table = Table::new(&["roots of", "λ̃", "λ", "Euler error's largest covariance with a signal"]);
    table.row("the text", &[stable, unstable, tidy(worst_euler(&model)?)]);
    table.row("the code", &[code.lambda_tilde, code.lambda, worst_euler(&code)?]);
    record.table("roots", table);
    record.show("model", roots(&model));
    record.show("code", roots(&code));
    Ok(())
}
