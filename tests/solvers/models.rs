//! The economies, far from their published settings.

#[path = "../../reproductions/beyond/moving_average.rs"]
mod moving_average;

use approx::assert_relative_eq;
use townsend::models::{consumption, forecasts, lucas_prescott, marcet_sargent};

use crate::{assert_near, assert_refused};

#[test]
fn lucas_prescott_is_a_fixed_point_in_any_units() {
    for (a0, a1, beta, gamma) in
        [(1e-9, 1e-12, 0.5, 1e-10), (1e12, 3.0, 0.999, 1e4), (5.0, 1e3, 0.01, 1e-3), (1.0, 1.0, 0.99999, 1e6)]
    {
        let parameters = lucas_prescott::Parameters::default().a0(a0).a1(a1).beta(beta).gamma(gamma);
        let found = parameters.solve().unwrap();
        let actual = parameters.firm_rule(found.competitive).unwrap().industry_law(1);
        assert_relative_eq!(
            actual.intercept,
            found.competitive.intercept,
            max_relative = 1e-7,
            epsilon = 0.0
        );
        assert_relative_eq!(actual.slope, found.competitive.slope, epsilon = 1e-11);
        assert!(found.residual < 1e-14);
    }
}

#[test]
fn consumption_has_its_closed_form_for_any_patience() {
    for beta in [1e-6, 0.01, 0.5, 0.999, 0.999999, 1.0 - 1e-13] {
        for sigma in [1e-100, 1.0, 1e100] {
            let found = consumption::Parameters::default().beta(beta).sigma(sigma).solve().unwrap();
            assert_relative_eq!(found.gain, beta * beta, max_relative = 1e-10, epsilon = 0.0);
            assert_relative_eq!(
                found.news.rule.as_slice(),
                [1.0, -1.0, beta - 1.0].as_slice(),
                max_relative = 1e-9
            );
            assert_relative_eq!(
                found.innovations.rule.as_slice(),
                [1.0, -beta * beta, beta - 1.0].as_slice(),
                max_relative = 1e-9
            );
        }
    }
}

#[test]
fn forecasts_agrees_with_its_own_state_space() {
    for (beta, rho, b, sigma_v, sigma_e, signals) in [
        (0.9, -0.95, 1.5, 0.5, 0.6, 3),
        (0.999999, 0.999, 1e-4, 1e-9, 1e-7, 1),
        (0.1, 0.3, 1e5, 1e9, 1e3, 20),
        (0.9, 0.8, 1.5, 0.5, 0.0, 2),
    ] {
        let found = forecasts::Parameters::default()
            .beta(beta)
            .rho(rho)
            .b(b)
            .sigma_v(sigma_v)
            .sigma_e(sigma_e)
            .signals(signals)
            .solve()
            .unwrap();
        let covariance = found.system().unwrap().stationary().unwrap().covariance;
        assert_relative_eq!(covariance[(signals, signals)], found.var_k, max_relative = 1e-9, epsilon = 0.0);
        assert_relative_eq!(
            covariance[(signals + 1, signals + 1)],
            found.p,
            max_relative = 1e-9,
            epsilon = 0.0
        );
    }
}

#[test]
fn marcet_sargent_does_not_depend_on_units() {
    let plain = marcet_sargent::Parameters::default().rho(-0.6).b(0.95).var_w(0.3).lags(3);
    let (finite, whole) = (plain.equilibrium().unwrap().covariance[0], plain.whole_history().unwrap().var_k);
    for (price, capital) in [(1e-8, 1e-8), (1e9, 1e-7), (1.0, 1e12)] {
        let rescaled = plain
            .a(price / capital)
            .d(price / capital)
            .var_w(0.3 * price * price)
            .var_eps(price * price)
            .var_theta(2.0 * price * price);
        assert_relative_eq!(
            rescaled.equilibrium().unwrap().covariance[0],
            finite * capital * capital,
            max_relative = 1e-10,
            epsilon = 0.0
        );
        assert_relative_eq!(
            rescaled.whole_history().unwrap().var_k,
            whole * capital * capital,
            max_relative = 1e-10,
            epsilon = 0.0
        );
    }
}

#[test]
fn the_whole_history_agrees_with_long_regressions_within_its_bound() {
    let table1 = marcet_sargent::Parameters::default();
    for (parameters, lags) in [
        (table1.rho(0.99).var_w(0.1), 1100),
        (table1.rho(-0.9).b(0.5), 200),
        (table1.a(2.0).f(0.7).n(5.0).d(3.0).var_eps(0.2).var_theta(7.0).var_w(0.05), 200),
        (table1.var_w(1e-6), 200),
    ] {
        let (found, other) =
            (parameters.whole_history().unwrap(), moving_average::Solution::new(&parameters, lags).unwrap());
        assert_relative_eq!(found.var_k, other.capital.norm_squared(), epsilon = 1e-8);
        for (horizon, term) in found.capital.impulse_responses(60).unwrap().iter().enumerate() {
            assert!((term - other.capital.row(horizon)).amax() < 1e-8);
        }
        assert!(found.error_bound < 1e-9);
    }
}

#[test]
fn with_no_persistence_there_is_nothing_to_forecast() {
    let parameters = marcet_sargent::Parameters::default().rho(0.0);
    let stable = (3.0 - 5f64.sqrt()) / 2.0;
    assert_relative_eq!(
        parameters.whole_history().unwrap().var_k,
        1.0 / (1.0 - stable * stable),
        max_relative = 1e-13
    );
    assert_eq!(parameters.var_w(0.0).whole_history().unwrap().var_k, 0.0);
    assert_refused(parameters.var_w(0.0).equilibrium(), false, "collinear");
}

#[test]
fn with_little_or_no_rental_noise_long_autoregressions_still_solve() {
    for (var_w, rho, lags, tolerance) in [(0.0, 0.8, 2, 1e-10), (0.0, 0.99, 12, 1e-8), (1e-6, 0.99, 6, 1e-5)]
    {
        let parameters = marcet_sargent::Parameters::default().var_w(var_w).rho(rho).lags(lags);
        let found = parameters.equilibrium().unwrap();
        assert_eq!(found.beliefs[0].shape(), (3, 3 * lags));
        assert_near(&found.beliefs[0], &found.beliefs[1], 1e-5);
        assert_relative_eq!(
            found.covariance[0],
            parameters.whole_history().unwrap().var_k,
            max_relative = tolerance
        );
    }
}

#[test]
fn an_answer_that_rounding_would_ruin_is_refused() {
    let frozen = marcet_sargent::Parameters::default().b(0.5).d(1e20);
    assert_refused(frozen.whole_history(), false, "speed of adjustment");
    assert_refused(frozen.equilibrium(), false, "speed of adjustment");
    assert_refused(
        marcet_sargent::Parameters::default().var_w(0.0).var_eps(1e40).whole_history(),
        false,
        "precision",
    );
}

#[test]
fn a_parameter_out_of_range_is_named() {
    assert_refused(lucas_prescott::Parameters::default().gamma(0.0).solve(), true, "`gamma` must be above 0");
    assert_refused(consumption::Parameters::default().beta(1.0).solve(), true, "`beta` must be in (0, 1)");
    assert_refused(forecasts::Parameters::default().sigma_e(f64::INFINITY).solve(), true, "`sigma_e`");
    assert_refused(marcet_sargent::Parameters::default().a(f64::NAN).whole_history(), true, "`A`");
    assert_refused(marcet_sargent::Parameters::default().lags(101).equilibrium(), true, "`lags`");
}
