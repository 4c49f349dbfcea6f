use townsend::beliefs::{self, Economy, Form, Learning};
use townsend::models::marcet_sargent::Parameters;
use townsend::{Matrix, Normals, spectrum};

use crate::{assert_near, assert_refused};

#[test]
fn table_1_has_the_variance_that_a_separate_program_found() {
    let found = Parameters::default().ma(1).equilibrium().unwrap();
    assert!((found.covariance[0] - 1.840_999_695_5).abs() < 1e-9 && found.residual < 1e-11);
}

#[test]
fn neutral_beliefs_are_stable_and_not_collinear_at_every_order() {
    let usual = Parameters::default();
    for economy in [usual, usual.n(10.0), usual.rho(0.0), usual.rho(-0.99), usual.var_w(0.0), usual.d(100.0)]
    {
        for (lags, ma) in (1..=3).flat_map(|lags| (1..=3).map(move |ma| (lags, ma))) {
            let parameters = economy.lags(lags).ma(ma);
            let economy = parameters.economy().unwrap();
            assert!(beliefs::project(&economy, &economy.neutral_beliefs()).is_ok(), "{parameters:?}");
        }
    }
}

#[test]
fn the_shortcut_for_stability_agrees_with_eigenvalues() {
    let (mut normals, usual) = (Normals::new(4), Parameters::default().a(1.5).b(0.9));
    for parameters in
        [usual.ma(1), usual.ma(3), usual.lags(3).ma(2), usual.var_w(0.0).ma(1), usual.rho(0.0).ma(2)]
    {
        let economy = parameters.economy().unwrap();
        let start = economy.neutral_beliefs();
        let beliefs::Projection { mut t, mut v, .. } = beliefs::project(&economy, &start).unwrap();
        let mut verdicts = [0, 0];
        for draw in 0..100 {
            let size = 0.003 * f64::from(draw);
            let moved: Vec<Matrix> =
                start.iter().map(|beta| beta.map(|x| x + size * normals.draw())).collect();
            if economy.law(&moved, &mut t, &mut v) {
                assert_eq!(
                    economy.is_stable(&t),
                    spectrum::spectral_radius(&t).unwrap() < 1.0,
                    "{parameters:?}"
                );
                verdicts[usize::from(economy.is_stable(&t))] += 1;
            }
        }
        assert!(verdicts.iter().all(|&count| count >= 5), "{verdicts:?}");
    }
}

#[test]
fn regressors_that_add_nothing_get_zeros() {
    let parameters = Parameters::default().lags(3).ma(2);
    let (economy, found) = (parameters.economy().unwrap(), parameters.equilibrium().unwrap());
    assert_eq!(economy.estimated_columns(), [0, 1, 2, 5, 7, 8, 9, 10, 11, 12, 13, 14]);
    let full = economy.coefficients(&found.beliefs[0]).unwrap();
    assert_eq!(full.select_columns(&economy.estimated_columns()), found.beliefs[0]);
    assert_eq!(full.select_columns(&[3, 4, 6]), Matrix::zeros(3, 3));
    assert_refused(economy.coefficients(&full), true, "`beliefs`");
    assert_refused(parameters.ma(11).economy(), true, "from 0 to 10");
}

#[test]
fn awkward_economies_come_near_the_whole_history() {
    let usual = Parameters::default().ma(1);
    for parameters in [
        usual.n(100.0),
        usual.rho(0.99).var_w(0.1),
        usual.rho(-0.9),
        usual.d(100.0),
        usual.var_w(0.0).n(77.0).a(4.4).b(0.5),
        usual.var_w(0.0).rho(-0.5).n(15.0),
    ] {
        let found = parameters.equilibrium().unwrap_or_else(|error| panic!("{error}: {parameters:?}"));
        let ratio = found.covariance[0] / parameters.whole_history().unwrap().var_k;
        assert!((ratio - 1.0).abs() < 0.01, "{ratio} in {parameters:?}");
    }
}

#[test]
fn both_forms_learn_an_arma_equilibrium() {
    let parameters = Parameters::default().var_w(0.0).ma(1);
    let economy = parameters.economy().unwrap();
    let learn = |form| {
        Learning::new(50_000).form(form).run(&economy, &economy.neutral_beliefs()).unwrap().mean.remove(0)
    };
    let learned = learn(Form::InverseFree);
    assert_near(&learned, &learn(Form::Direct), 1e-8);
    assert_near(&learned, &parameters.equilibrium().unwrap().beliefs[0], 0.1);
}
