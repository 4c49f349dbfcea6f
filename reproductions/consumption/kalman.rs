//! The innovations form, from the general Kalman filter.

mod shared;

use shared::{income_growth, moving_average};
use townsend::harness::{Figure, Record, equal};
use townsend::models::consumption::Parameters;
use townsend::nalgebra::{dmatrix, dvector};
use townsend::{Result, kalman};

townsend::section!("consumption.kalman", run);

fn run(record: &mut Record) -> Result<()> {
    let parameters = Parameters::default();
    let beta = parameters.beta;
    // ANCHOR: filter
    let (a, g, one) = (dmatrix![0.0], dmatrix![-1.0 / beta], dmatrix![1.0]);
    let model = kalman::Model::new(a, g, one.clone(), one.clone()).with_cross_covariance(one);
    let steady = model.steady_state()?;
    // ANCHOR_END: filter
    let solution = parameters.solve()?;
    let (gain, error_variance) = (steady.gain[0], steady.covariance[0]);
    record.check("gain", equal("gain K, here and in the model", [gain, solution.gain], "β²", beta * beta));
    record.check(
        "covariance",
        equal(
            "error variance Σ, here and in the model",
            [error_variance, solution.error_variance],
            "1 − β²",
            1.0 - beta * beta,
        ),
    );
    let uninformed = &solution.innovations;
    let variances = [steady.innovation_covariance[0], uninformed.shock_deviation.powi(2)];
    let weights = [steady.moving_average(2)?[1][0], uninformed.system.transition()[(0, 1)]];
    record.check(
        "innovations_form",
        equal("variance of a", variances, "1/β²", beta.powi(-2)).and(equal(
            "weight on the last a",
            weights,
            "−β",
            -beta,
        )),
    );
    record.show("gain", gain);
    record.show("covariance", error_variance);

    // Start from knowing nothing of ε. The covariance does not depend on the data.
    let mut filter = model.filter(dvector![0.0], dmatrix![1.0])?;
    let mut variances = Vec::new();
    for _ in 0..400 {
        variances.push(filter.covariance()[0]);
        filter.observe(&dvector![0.0])?;
    }
    record.check(
        "recursion",
        equal(
            "error variance after 400 periods",
            filter.covariance()[0],
            "steady state",
            solution.error_variance,
        ),
    );

    let (news, growth) = (moving_average(1.0, 0.0)?, income_growth(&solution.news)?);
    let error = news.minus(&news.expectation_given(&growth)?)?;
    // The lecture conditions this error on income up to t − 1, which says nothing of it.
    let left = error.minus(&error.expectation_given(&growth.accumulate(0.0)?)?)?;
    let variances_given = [error.covariance()?[0], left.covariance()?[0]];
    record.check(
        "projection",
        equal(
            "variance of the error, before and after using earlier income",
            variances_given,
            "1 − β²",
            1.0 - beta * beta,
        ),
    );

    let figure = Figure::new(
        "However long income is watched, some of the news stays unknown.",
        "periods of income seen",
        "variance of ε given income",
    )
    .path("recursive filter", variances[..41].to_vec())
    .line("steady state", [(0.0, error_variance), (40.0, error_variance)]);
    record.figure("convergence", figure);
    Ok(())
}
