//! The four economies, as problems for `solve`.

use super::inputs::{Input, Inputs, Kind};
use super::{HORIZONS, Problem, Solved, Solver};
use crate::cli::answer::Answer;
use crate::harness::Figure;
use crate::models::{consumption, forecasts, lucas_prescott, marcet_sargent};
use crate::state_space::StateSpace;
use crate::{Matrix, Result, beliefs, spectrum};

const AFTER_THE_SHOCK: &str = "periods after the shock";

pub(super) const LUCAS_PRESCOTT: Solver = Solver {
    problem: Problem {
        name: "lucas-prescott",
        about: "an industry with adjustment costs, under competition and monopoly",
        inputs: Input::of::<lucas_prescott::Parameters>,
        examples: &["solve lucas-prescott --set gamma=20 --plot paths.svg"],
    },
    solve: solve_lucas_prescott,
    headline: &["kappa0", "kappa1", "m0", "m1"],
};

fn solve_lucas_prescott(inputs: &Inputs) -> Result<Solved> {
    let found = inputs.parameters::<lucas_prescott::Parameters>().solve()?;
    let answer = Answer::default()
        .with("kappa0", found.competitive.intercept, "competitive output follows Y' = kappa0 + kappa1 Y")
        .with("kappa1", found.competitive.slope, "stable if below 1")
        .with("m0", found.monopoly.intercept, "the monopolist's follows Y' = m0 + m1 Y")
        .with("m1", found.monopoly.slope, "stable if below 1")
        .with("competitive_output", found.competitive_output, "in the long run")
        .with("monopoly_output", found.monopoly_output, "in the long run")
        .with("residual", found.residual, "of the Euler equations, relative");
    let figures = move || {
        // Long enough to close nearly all of the gap, however slow the adjustment.
        let span =
            (-5.0 / (-found.competitive.intercept / found.competitive_output).ln_1p()).clamp(10.0, 1e300);
        let dates = (0..=100).map(move |step| (span * f64::from(step) / 100.0).round());
        let path = |law: lucas_prescott::Law, limit: f64| {
            dates.clone().map(move |t| {
                (
                    t,
                    if t == 0.0 {
                        0.0
                    } else {
                        -limit * (t * (-(law.intercept / limit).min(1.0)).ln_1p()).exp_m1()
                    },
                )
            })
        };
        let figure = Figure::new("Industry output, starting from zero.", "period", "output")
            .line("competition", path(found.competitive, found.competitive_output))
            .line("monopoly", path(found.monopoly, found.monopoly_output));
        Ok(vec![figure])
    };
    Ok((answer, Box::new(figures)))
}

pub(super) const CONSUMPTION: Solver = Solver {
    problem: Problem {
        name: "consumption",
        about: "permanent-income consumers who do and do not see the news",
        inputs: Input::of::<consumption::Parameters>,
        examples: &["solve consumption --set beta=0.99 --format json"],
    },
    solve: solve_consumption,
    headline: &["gain", "error_variance", "innovation_deviation", "innovations_rule[1]"],
};

fn solve_consumption(inputs: &Inputs) -> Result<Solved> {
    let parameters = inputs.parameters::<consumption::Parameters>();
    let found = parameters.solve()?;
    let radius = spectrum::spectral_radius(found.innovations.system.transition())?;
    let answer = Answer::default()
        .with("news_rule", found.news.rule.to_vec(), "consumption on (income, news, debt)")
        .with(
            "innovations_rule",
            found.innovations.rule.to_vec(),
            "consumption on (income, innovation, debt)",
        )
        .with("gain", found.gain, "Kalman gain")
        .with("error_variance", found.error_variance, "of the news, given income")
        .with(
            "innovation_deviation",
            found.innovations.shock_deviation,
            "standard deviation of the innovation",
        )
        .with(
            "residual",
            found.news.control.residual.max(found.innovations.control.residual),
            "of the Riccati equations, relative",
        )
        .with(
            "spectral_radius",
            radius * parameters.beta.sqrt(),
            "of the discounted closed loops; stable if below 1",
        );
    let figure = |consumer: &consumption::Consumer, shock: &str| {
        let terms = consumer.system.impulse_responses(11)?;
        let figure = Figure::new(
            &format!("Responses to one standard deviation of {shock}."),
            AFTER_THE_SHOCK,
            &format!("response to {shock}"),
        );
        Ok(["income", "consumption", "debt"]
            .iter()
            .enumerate()
            .fold(figure, |figure, (row, name)| figure.path(name, terms.iter().map(|term| term[row]))))
    };
    Ok((
        answer,
        Box::new(move || {
            [figure(&found.news, "news"), figure(&found.innovations, "an innovation")].into_iter().collect()
        }),
    ))
}

pub(super) const FORECASTS: Solver = Solver {
    problem: Problem {
        name: "forecasts",
        about: "industries that pool noisy signals of a common demand shock",
        inputs: Input::of::<forecasts::Parameters>,
        examples: &[
            "solve forecasts --set signals=1 --set rho=-0.5",
            "solve forecasts --sweep sigma_e=0:2:21 --format csv",
        ],
    },
    solve: solve_forecasts,
    headline: &["lambda_tilde", "p", "gain", "var_k"],
};

fn solve_forecasts(inputs: &Inputs) -> Result<Solved> {
    let parameters = inputs.parameters::<forecasts::Parameters>();
    let found = parameters.solve()?;
    let answer = Answer::default()
        .with("lambda_tilde", found.lambda_tilde, "stable root: the persistence of capital")
        .with("lambda", found.lambda, "unstable root")
        .with("p", found.p, "variance of the error in forecasting theta")
        .with("gain", found.gain, "Kalman gain on each signal")
        .with("var_k", found.var_k, "variance of capital")
        .with("residual", found.residual, "of the Riccati equation and the roots, relative")
        .with(
            "spectral_radius",
            found.lambda_tilde.max(parameters.rho.abs()),
            "of the law of motion; stable if below 1",
        );
    let figures = move || {
        let (to_demand, to_noise): (Vec<f64>, Vec<f64>) =
            found.capital_responses(HORIZONS)?.into_iter().unzip();
        let figure = Figure::new(
            "Capital's responses to one standard deviation of each shock.",
            AFTER_THE_SHOCK,
            "capital",
        );
        Ok(vec![figure.path("demand v", to_demand).path("one signal's noise e", to_noise)])
    };
    Ok((answer, Box::new(figures)))
}

pub(super) const MARCET_SARGENT: Solver = Solver {
    problem: Problem {
        name: "marcet-sargent",
        about: "Townsend's two industries, forecasting from some lags or from the whole history",
        inputs: || {
            let mut inputs = Input::of::<marcet_sargent::Parameters>();
            for input in &mut inputs {
                if let Kind::Number { or_all, .. } = &mut input.kind {
                    *or_all = input.name == "lags";
                }
            }
            inputs
        },
        examples: &[
            "solve marcet-sargent --set lags=4",
            "solve marcet-sargent --set lags=all --sweep var_w=0:2:21 --plot sweep.svg",
        ],
    },
    solve: |inputs| {
        if inputs.number("lags").is_some() {
            solve_autoregressions(inputs)
        } else {
            solve_whole_history(inputs)
        }
    },
    headline: &["var_k", "correlation", "beta[0][0]", "eigenvalues[0]", "states"],
};

/// The moments of capital, from those of (K_a, u_a, K_b, …).
fn capital_moments(var_k: f64, covariance: &Matrix) -> Answer {
    let answer = Answer::default().with("var_k", var_k, "variance of capital");
    if var_k > 0.0 {
        answer.with(
            "correlation",
            (covariance[(0, 2)] / var_k).min(1.0),
            "between the two industries' capital",
        )
    } else {
        answer
    }
}

fn capital_figure(terms: &[Matrix]) -> Vec<Figure> {
    let figure = Figure::new(
        "Industry a's capital after one standard deviation of each shock.",
        AFTER_THE_SHOCK,
        "capital",
    );
    let shocks =
        [("demand v", 2), ("own noise", 0), ("other's noise", 1), ("own rent", 3), ("other's rent", 4)];
    vec![
        shocks.into_iter().fold(figure, |figure, (name, shock)| {
            figure.path(name, terms.iter().map(|term| term[(0, shock)]))
        }),
    ]
}

fn solve_autoregressions(inputs: &Inputs) -> Result<Solved> {
    let parameters = inputs.parameters::<marcet_sargent::Parameters>();
    let found = parameters.equilibrium()?;
    let mut answer = capital_moments(found.covariance[0], &found.covariance).with(
        "beta",
        found.beliefs[0].clone(),
        "industry a's autoregression of (own K, own u, other's price), newest lag first",
    );
    if parameters.lags == 1 {
        let roots = spectrum::eigenvalues(&beliefs::jacobian(&parameters.economy()?, &found.beliefs)?)?;
        answer = answer
            .with("t", found.t.clone(), "the law of motion of (K_a, u_a, K_b, u_b, theta)")
            .with(
                "eigenvalues",
                roots.iter().map(|root| root.re).collect::<Vec<f64>>(),
                "real parts for the derivative of S(beta) - beta",
            )
            .with(
                "learnable",
                roots.iter().all(|root| root.re < 0.0),
                "whether all those eigenvalues are negative",
            );
    }
    let answer =
        answer.with("residual", found.residual, "largest entry of S(beta) - beta, in standard units").with(
            "spectral_radius",
            spectrum::spectral_radius(&found.t)?,
            "of the law of motion; stable if below 1",
        );
    let figures = move || {
        let terms = StateSpace::new(found.t, found.v)?.impulse_responses(HORIZONS)?;
        // The paper dates a rental shock when it reaches capital; here it is dated a period earlier, when paid.
        let dated = |horizon: usize, shock: usize| {
            horizon.checked_sub(usize::from(shock >= 3)).map_or(0.0, |horizon| terms[horizon][(0, shock)])
        };
        Ok(capital_figure(
            &(0..HORIZONS)
                .map(|horizon| Matrix::from_fn(1, 5, |_, shock| dated(horizon, shock)))
                .collect::<Vec<_>>(),
        ))
    };
    Ok((answer, Box::new(figures)))
}

fn solve_whole_history(inputs: &Inputs) -> Result<Solved> {
    let found = inputs.parameters::<marcet_sargent::Parameters>().whole_history()?;
    let (states, [a, b, c, _]) = (found.capital.states(), found.capital.matrices());
    let answer = capital_moments(found.var_k, &found.state.covariance()?)
        .with(
            "hankel_values",
            found.hankel_values[..states].to_vec(),
            "how much each state of capital's law matters",
        )
        .with("states", states as u64, "in capital's law")
        .with("error_bound", found.error_bound, "on each impulse response of capital")
        .with("residual", found.residual, "change in the estimate of theta in the last round")
        .with("rounds", found.rounds as u64, "of filtering")
        .with("spectral_radius", spectrum::spectral_radius(a)?, "of capital's law; stable if below 1")
        .with_detail("transition", a.clone())
        .with_detail("shock_loading", b.clone())
        .with_detail("observation", c.clone());
    Ok((answer, Box::new(move || Ok(capital_figure(&found.capital.impulse_responses(HORIZONS)?)))))
}
