//! The search for dispersed information: its options, its reach, and what it says when it fails.

use std::sync::{Arc, Mutex};

use townsend::Normals;
use townsend::dispersed::{Failure, Model, Options, Solution, Trace};

const MARKET: &str = include_str!("../../examples/models/market.mod");
const LORENZONI: &str = include_str!("../cases/models/hard/lorenzoni.mod");
const MELOSI: &str = include_str!("../cases/models/hard/melosi.mod");
const NIMARK: &str = include_str!("../cases/models/hard/nimark.mod");
const THREE: &str = include_str!("../cases/models/hard/three-equilibria.mod");

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn solve(text: &str, options: Options) -> Result<Solution, Failure> {
    Model::parse(text).unwrap().compile(&[]).unwrap().solver(options).solve(&[])
}

/// The largest difference in a response, as a share of the largest response.
fn distance(first: &Solution, second: &Solution) -> f64 {
    let [first, second] = [first, second].map(|one| one.impulse_responses(40).unwrap());
    let gap = first.iter().zip(&second).map(|(a, b)| (a - b).amax()).fold(0.0, f64::max);
    gap / first.iter().map(|responses| responses.amax()).fold(0.0, f64::max)
}

#[test]
fn a_tolerance_is_met_and_the_residual_tells_the_error() {
    let exact = solve(MARKET, Options::default()).unwrap();
    assert!(exact.residual < 1e-10 && exact.warnings.is_empty());
    for tolerance in [1e-3, 1e-6, 1e-8] {
        let found = solve(MARKET, options(|o| o.tolerance = Some(tolerance))).unwrap();
        assert!(found.residual <= tolerance && distance(&exact, &found) <= 10.0 * found.residual.max(1e-10));
    }
}

#[test]
#[ignore = "slow"]
fn a_tolerance_below_rounding_is_refused_with_the_best_residual() {
    let failure = solve(MARKET, options(|o| o.tolerance = Some(1e-18))).unwrap_err();
    assert!(
        matches!(&failure, Failure::Unsettled(why) if why.contains("The best residual was")),
        "{failure}"
    );
}

#[test]
fn a_solver_that_starts_from_its_last_answer_agrees_with_a_fresh_one() {
    let compiled = Model::parse(MARKET).unwrap().compile(&["rho", "sigma_nu"]).unwrap();
    let loose = options(|o| o.tolerance = Some(1e-6));
    let (mut solver, mut normals, mut point) =
        (compiled.solver(loose.clone()), Normals::new(3), [0.85_f64, 0.5]);
    solver.solve(&point).unwrap();
    for step in 0..40 {
        point =
            [(point[0] + 0.03 * normals.draw()).clamp(0.1, 0.98), point[1] * (0.2 * normals.draw()).exp()];
        let again = solver.solve(&point).unwrap();
        assert!(again.starts == 1 && again.residual <= 1e-6, "{point:?}");
        if step % 10 == 9 {
            assert!(distance(&again, &compiled.solver(loose.clone()).solve(&point).unwrap()) < 1e-5);
        }
    }
}

#[test]
fn a_solver_that_is_called_often_comes_to_need_few_rounds() {
    let compiled = Model::parse(MARKET).unwrap().compile(&["rho", "beta"]).unwrap();
    let (mut solver, mut normals) = (compiled.solver(options(|o| o.tolerance = Some(1e-6))), Normals::new(4));
    let mut rounds = |_| solver.solve(&[0.85, 0.9].map(|x| x + 0.003 * normals.draw())).unwrap().rounds;
    let rounds: Vec<usize> = (0..30).map(&mut rounds).collect();
    assert!(rounds[20..].iter().all(|&count| count <= 8), "{rounds:?}");
}

#[test]
fn an_equilibrium_with_a_short_exact_law_has_no_further_states() {
    // Capital needs three states, and each industry's noise is one more.
    assert_eq!(
        solve(include_str!("../../examples/models/pooling.mod"), Options::default()).unwrap().states(),
        5
    );
}

#[test]
#[ignore = "slow"]
fn signals_that_are_cointegrated_only_in_equilibrium_are_read() {
    let mut normals = Normals::new(6);
    for _ in 0..6 {
        let (theta, gam) = (0.7 + 0.04 * normals.draw(), 7.5 * (0.25 * normals.draw()).exp());
        let model = Model::parse(LORENZONI).unwrap().set("theta", theta).set("gam", gam);
        let found = model.compile(&[]).unwrap().solver(options(|o| o.tolerance = Some(1e-6))).solve(&[]);
        let found = found.unwrap_or_else(|failure| panic!("theta = {theta}, gam = {gam}: {failure}"));
        // Noise about productivity moves the price level for a while, and noise about inflation for good.
        let [passing, lasting] = ["e", "w"].map(|shock| found.responses("pbar", shock, 400).unwrap());
        assert!(passing[0].abs() > 1e-3 && passing[399].abs() < 1e-5 && lasting[399].abs() > 0.05);
    }
}

#[test]
#[ignore = "slow"]
fn a_signal_that_cannot_be_inverted_is_named_as_the_cause_and_noise_mends_it() {
    let text = NIMARK.replace("sj = 3;", "sj = 8;");
    let failure = solve(&text, Options::default()).unwrap_err();
    assert!(matches!(&failure, Failure::Unsettled(why) if why.contains("cannot be inverted")), "{failure}");
    let noisy =
        text.replace("idiosyncratic ej;", "idiosyncratic ej ep;").replace("pi(-1), y", "pi(-1) + ep, y");
    assert!(
        solve(&(noisy + "shocks; var ep; stderr 0.05; end;"), Options::default()).unwrap().residual < 1e-9
    );
}

#[test]
fn a_price_that_vanishes_once_it_is_read_has_no_equilibrium() {
    // If the price moves at all it reveals x, and then nobody errs, so it does not move.
    let text = |noise: f64| {
        format!(
            "var x p; varexo u e; agent a observes p; model(linear); x = u; p = x - E[a](x) + {noise}*e; end;
             shocks; var u; stderr 1; var e; stderr 1; end;"
        )
    };
    for tolerance in [None, Some(1e-3)] {
        let failure = solve(&text(0.0), options(|o| o.tolerance = tolerance)).unwrap_err();
        assert!(failure.to_string().contains("there may be none"), "{failure}");
    }
    // With the noise s, the price is x + s e less a multiple of itself, so it tells just that sum.
    let (noise, found) = (0.05_f64, solve(&text(0.05), Options::default()).unwrap());
    let unknown = noise.powi(2) / (1.0 + noise.powi(2));
    assert!((found.responses("p", "u", 1).unwrap()[0] - unknown).abs() < 1e-9);
}

/// A model at other parameters and deviations of its shocks.
fn recalibrated(text: &str, parameters: &str, deviations: &[(&str, f64)]) -> String {
    let shocks: String =
        deviations.iter().map(|(shock, size)| format!("var {shock}; stderr {size};")).collect();
    format!("{text}\n{parameters}\nshocks; {shocks} end;")
}

#[test]
#[ignore = "slow"]
fn a_unit_root_with_a_sharp_signal_of_inflation_is_solved_to_nine_digits() {
    let parameters =
        "beta = 0.9881; theta = 0.6785; zeta = 0.5507; gam = 6.8247; phi = 1.4555; rhoi = 0.9324;";
    let text =
        recalibrated(LORENZONI, parameters, &[("eps", 0.7416), ("e", 4.2562), ("w", 0.085), ("eta", 17.15)]);
    assert!(solve(&text, Options::default()).unwrap().residual < 2e-9);
}

#[test]
#[ignore = "slow"]
fn a_policy_rate_that_nearly_cancels_itself_is_read() {
    // The first has a slow cycle, which needs poles in just the right place. In the second no short memory settles.
    let draws = [
        (
            "theta = 0.318; fpi = 1.51; fx = 0.6751; sna = 2.2251; sng = 49.79;",
            [1.408, 4.121, 0.9882, 0.3577, 1.2832],
        ),
        (
            "theta = 0.3625; fpi = 1.7177; fx = 0.5639; sna = 2.3553; sng = 44.07;",
            [1.0678, 2.8072, 1.2588, 0.2377, 1.3476],
        ),
    ];
    for (parameters, sizes) in draws {
        let deviations: Vec<_> = ["ea", "eg", "em", "ep", "ex"].into_iter().zip(sizes).collect();
        let text = recalibrated(MELOSI, &format!("beta = 0.9865; {parameters}"), &deviations);
        let found = solve(&text, options(|o| o.tolerance = Some(1e-7)));
        assert!(found.unwrap_or_else(|failure| panic!("{parameters} {failure}")).residual <= 1e-7);
    }
}

#[test]
#[ignore = "slow"]
fn nimarks_model_is_solved_just_where_inflation_reveals_marginal_cost() {
    let verdicts = [3.0, 5.0, 5.5, 6.0, 7.0].map(|noise| {
        let text = NIMARK.replace("sj = 3;", &format!("sj = {noise};"));
        let told = solve(&text.replace("pi(-1), y", "mc(-1), y"), Options::default()).unwrap();
        // Inflation is A(L) mc + C(L) y there, and this ratio of determinants is A(z).
        let weight = |z: f64| {
            let at = |variable: &str, shock: &str| {
                told.responses(variable, shock, 200).unwrap().iter().rev().fold(0.0, |sum, x| x + z * sum)
            };
            let minor =
                |variable: &str| at(variable, "el") * at("y", "em") - at(variable, "em") * at("y", "el");
            minor("pi") / minor("mc")
        };
        let is_revealed = weight(-1.0) * weight(0.0) > 0.0;
        match solve(&text, Options::default()) {
            Ok(found) => assert!(is_revealed && distance(&told, &found) < 1e-8, "sj = {noise}"),
            Err(failure) => {
                assert!(!is_revealed && failure.to_string().contains("cannot be inverted"), "{failure}")
            }
        }
        is_revealed
    });
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn a_search_ends_at_its_budget_or_when_cancelled_and_shows_its_steps() {
    assert_eq!(solve(MARKET, options(|o| o.budget = Some(3))).unwrap_err(), Failure::OutOfBudget(3));

    let (mut options, lines) = (Options::default(), Arc::new(Mutex::new(Vec::new())));
    let (cancel, seen) = (options.cancel.clone(), lines.clone());
    options.trace = Some(Trace::new(move |line| {
        seen.lock().unwrap().push(line.to_owned());
        cancel.cancel();
    }));
    assert_eq!(solve(MARKET, options).unwrap_err(), Failure::Cancelled);
    assert_eq!(lines.lock().unwrap().len(), 1);
}

#[test]
fn every_root_of_a_cubic_equilibrium_condition_is_found() {
    let mut normals = Normals::new(5);
    for _ in 0..12 {
        let (gam, sz) = (0.25 * (0.3 * normals.draw()).exp(), 0.06 * (0.7 * normals.draw()).exp());
        // If c = b·signal, the signal is gam·mu − k(b)·zeta, and b is the slope of mu on it.
        let gap = |b: f64| {
            let noise = (1.0 - gam) * sz;
            (b * gam * gam - gam) * (1.0 - (1.0 - gam) * b).powi(2) + b * noise * noise
        };
        let grid = |i: i32| f64::from(i) / 20_000.0 / gam;
        let roots = (0..20_000).filter(|&i| gap(grid(i)) * gap(grid(i + 1)) < 0.0).count();
        let found = Model::parse(THREE).unwrap().set("gam", gam).set("sz", sz).solve().unwrap();
        assert_eq!(1 + found.others.len(), roots, "gam = {gam}, sz = {sz}");
        for one in found.others.iter().chain([&found]) {
            assert!(gap(one.responses("c", "mu", 1).unwrap()[0] / gam).abs() < 1e-10);
        }
    }
}

#[test]
fn with_no_further_starts_the_first_equilibrium_is_the_same() {
    let (all, first) =
        (solve(THREE, Options::default()).unwrap(), solve(THREE, options(|o| o.starts = Some(0))).unwrap());
    assert!(first.others.is_empty() && distance(&all, &first) < 1e-10);
    let more = solve(THREE, options(|o| o.starts = Some(60))).unwrap();
    assert!(more.starts > 60 && more.others.len() == 2);
}

#[test]
fn copies_of_a_signal_change_nothing() {
    let plain = solve(MARKET, Options::default()).unwrap();
    for signals in [
        "p(-3), 2*theta(-1) + 2*nu(-1), p(-1), theta + nu, p, p",
        "p(-1) + theta(-1) + nu(-1), theta + nu, p",
    ] {
        let copied = solve(&MARKET.replace("theta + nu, p", signals), Options::default()).unwrap();
        assert!(distance(&plain, &copied) < 1e-9, "{signals}");
    }
}

/// The deviation of the error in `q` when it is seen through noise, by Kolmogorov's formula for the variance
/// of the signal's innovation. `lags` is the polynomial of `q`, whose roots are all on the unit circle.
fn filtered_error(lags: &[f64], noise: f64) -> f64 {
    const POINTS: u32 = 40_000;
    let log_spectrum = |i: u32| {
        let angle = std::f64::consts::TAU * f64::from(i) / f64::from(POINTS);
        let part =
            |f: fn(f64) -> f64| lags.iter().zip(0..).map(|(c, k)| c * f(angle * f64::from(k))).sum::<f64>();
        (1.0 + (noise * part(f64::cos).hypot(part(f64::sin))).powi(2)).ln()
    };
    let innovation = ((0..POINTS).map(log_spectrum).sum::<f64>() / f64::from(POINTS)).exp();
    noise * (1.0 - noise * noise / innovation).sqrt()
}

#[test]
#[ignore = "slow"]
fn seasonal_and_repeated_unit_roots_are_filtered() {
    let polynomials: [&[f64]; 5] = [
        &[1.0, 0.0, 0.0, 0.0, -1.0],
        &[1.0, 1.0, 1.0, 1.0],
        &[1.0, -1.0, 0.0, 0.0, -1.0, 1.0],
        &[1.0, -2.0, 1.0],
        &[1.0, -3.0, 3.0, -1.0],
    ];
    for (lags, noise) in polynomials.into_iter().flat_map(|lags| [0.1, 3.0, 100.0].map(|noise| (lags, noise)))
    {
        let past: String =
            lags.iter().enumerate().skip(1).map(|(k, c)| format!(" - ({c})*q(-{k})")).collect();
        for belief in ["q", "0.5*q + 0.5*mean(f)"] {
            let text = format!(
                "var q f; varexo e; idiosyncratic u; agent g observes q + u;
                model(linear); q = e{past}; f = E[g]({belief}); end; shocks; var e = 1; var u; stderr {noise}; end;"
            );
            let found =
                solve(&text, Options::default()).unwrap_or_else(|failure| panic!("{text}: {failure}"));
            let error = found.forecast_errors("g").unwrap()[0].unwrap_or(f64::NAN);
            // The residual is a share of the size of `q`, and the trend makes that many times its error.
            let accuracy = f64::max(1e-7, 30.0 * found.residual);
            assert!((error / filtered_error(lags, noise) - 1.0).abs() < accuracy, "{text}: {error}");
        }
    }
}

#[test]
fn a_solution_that_is_one_of_many_is_refused_when_signals_are_endogenous() {
    let failure = solve(&MARKET.replace("beta = 0.9", "beta = 1.3"), Options::default()).unwrap_err();
    assert!(matches!(failure, Failure::Indeterminate(_)), "{failure}");
}
