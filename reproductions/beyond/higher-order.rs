//! Rental shocks hide the other industry's signal, and beliefs about beliefs come apart.

mod moving_average;
mod shared;

use moving_average::{Solution, head, mirror};
use shared::{DEMAND, OTHER_SIGNAL, THETA, all_responses, response, settings};
use townsend::harness::{Figure, Record, Slider, Table, equal, falling, less, rising, zero};
use townsend::models::marcet_sargent::{Industry, WholeHistory};
use townsend::process::Process;
use townsend::{Matrix, Result};

townsend::section!("beyond.higher-order", run);

const RENTAL_VARIANCES: [f64; 8] = [0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0];

/// Firm a's forecast of θ; of b's forecast of θ; of b's forecast of a's forecast; and so on.
fn hierarchy(solved: &WholeHistory, orders: usize) -> Result<Vec<Process>> {
    // The industries are alike, so b's beliefs are a's with their shocks exchanged.
    let exchange = Matrix::identity(5, 5).select_rows(&[1, 0, 2, 4, 3]);
    // ANCHOR: hierarchy
    let mut beliefs = vec![solved.expectation(Industry::A, &solved.state.select(&[THETA])?)?];
    for order in 1..orders {
        beliefs.push(solved.expectation(Industry::A, &beliefs[order - 1].driven_by(&exchange)?)?);
    }
    // ANCHOR_END: hierarchy
    Ok(beliefs)
}

fn variance(process: &Process) -> Result<f64> {
    Ok(process.covariance()?[0])
}

fn run(record: &mut Record) -> Result<()> {
    let mut table = Table::new(&[
        "var(w)",
        "R² of u_b on a's history",
        "correlation of K_a and K_b",
        "s.d. of first- less second-order belief",
    ]);
    let (mut r_squared, mut correlation, mut disagreement) = (vec![], vec![], vec![]);
    let mut slider = Slider::new(
        "Without rental shocks the orders of belief coincide. With them, each responds to demand less at first than the one below.",
        "var(w)",
    );
    for var_w in RENTAL_VARIANCES {
        let parameters = settings()[0].var_w(var_w);
        let solved = parameters.whole_history()?;
        let (signal, moments) = (solved.state.select(&[OTHER_SIGNAL])?, solved.state.covariance()?);
        let beliefs = hierarchy(&solved, if var_w == 0.0 || var_w == 1.0 { 4 } else { 3 })?;
        let row = [
            variance(&solved.expectation(Industry::A, &signal)?)? / variance(&signal)?,
            moments[(0, 2)] / moments[(0, 0)],
            variance(&beliefs[0].minus(&beliefs[1])?)?.sqrt(),
        ];
        table.row(var_w, &row);
        r_squared.push(row[0]);
        correlation.push(row[1]);
        disagreement.push(row[2]);

        if var_w == 0.0 {
            let from_own_signal = signal.expectation_given(&solved.state.select(&[1])?)?;
            record.show("own_signal_only", variance(&from_own_signal)? / variance(&signal)?);
            let gaps = beliefs[1..]
                .iter()
                .map(|higher| Ok(variance(&higher.minus(&beliefs[0])?)?.sqrt()))
                .collect::<Result<Vec<f64>>>()?;
            record.check(
                "coincide_at_zero",
                equal("R² and correlation", [row[0], row[1]], "", 1.0)
                    .and(zero("s.d. of a higher belief less the first", gaps)),
            );
        }
        if var_w == 1.0 {
            let other = Solution::new(&parameters, 70)?;
            let revealed = other.expectation(&other.other_signal())?.norm_squared()
                / other.other_signal().norm_squared();
            let together = other.capital.dot(&mirror(&other.capital)) / other.capital.norm_squared();
            let second_order = other.expectation(&mirror(&other.estimate))?;
            let of_b = solved.expectation(Industry::B, &solved.state.select(&[THETA])?)?;
            let check = equal("R² and correlation", [row[0], row[1]], "by regression", [revealed, together])
                .and(equal(
                    "responses of b's estimate",
                    all_responses(&of_b, 30)?,
                    "by regression",
                    head(&mirror(&other.estimate), 30),
                ));
            record.check(
                "second_method",
                check.and(equal(
                    "second-order responses",
                    all_responses(&beliefs[1], 30)?,
                    "by regression",
                    head(&second_order, 30),
                )),
            );

            let impacts = beliefs
                .iter()
                .map(|belief| Ok(response(belief, DEMAND, 1)?[0]))
                .collect::<Result<Vec<f64>>>()?;
            record.check("higher_orders_lag", falling("response to v on impact", &impacts));
        }

        let mut frame = Figure::new("", "periods after a shock to v", "response")
            .path("θ", response(&solved.state.select(&[THETA])?, DEMAND, 13)?);
        for (name, belief) in ["first order", "second", "third"].into_iter().zip(&beliefs) {
            frame = frame.path(name, response(belief, DEMAND, 13)?);
        }
        slider = slider.frame(var_w, frame);
    }
    record.slider("hierarchy", slider.start(6));
    record.check("revelation_fades", falling("R²", &r_squared));
    record.check("industries_part", falling("correlation", &correlation));
    record.check(
        "beliefs_part",
        less("rounding", 1e-8, "s.d. of the gap", &disagreement[1..])
            .and(rising("s.d. of the gap", &disagreement)),
    );
    record.table("summary", table);

    let against_variance = |values: Vec<f64>| RENTAL_VARIANCES.into_iter().zip(values).skip(1);
    let figure = Figure::new(
        "As rental shocks grow, prices reveal less of the other signal, and the industries drift apart.",
        "var(w)",
        "R², or correlation",
    )
    .log_x()
    .line("R² of the other demand", against_variance(r_squared))
    .line("correlation of capital stocks", against_variance(correlation));
    record.figure("revelation", figure);
    Ok(())
}
