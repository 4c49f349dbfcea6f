use std::sync::atomic::{AtomicU64, Ordering};

use townsend::beliefs::{self, Economy, Form, Learning};
use townsend::models::marcet_sargent::Parameters;
use townsend::{Matrix, Normals, spectrum};

use crate::{assert_near, assert_refused};

#[test]
fn the_jacobian_matches_differences_of_s() {
    let economy = Parameters::default().b(0.9).a(2.0).lags(2).economy().unwrap();
    let mut normals = Normals::new(2);
    let mut random = |size: f64| Matrix::from_fn(3, 6, |_, _| size * normals.draw());
    let at: Vec<Matrix> = economy.neutral_beliefs().iter().map(|beta| beta + random(0.02)).collect();
    let direction = [random(1.0), random(1.0)];
    let stacked = |parts: &[Matrix]| Matrix::from_iterator(36, 1, parts.iter().flatten().copied());
    let gap = |step: f64| {
        let moved = [&at[0] + &direction[0] * step, &at[1] + &direction[1] * step];
        stacked(&beliefs::project(&economy, &moved).unwrap().beliefs) - stacked(&moved)
    };
    assert_near(
        &(beliefs::jacobian(&economy, &at).unwrap() * stacked(&direction)),
        &((gap(1e-6) - gap(-1e-6)) / 2e-6),
        1e-7,
    );
}

#[test]
fn the_model_s_shortcut_for_stability_agrees_with_eigenvalues() {
    let mut normals = Normals::new(4);
    for lags in [1, 2, 5] {
        let economy = Parameters::default().lags(lags).economy().unwrap();
        let (mut t, mut v) = (Matrix::zeros(4 * lags + 1, 4 * lags + 1), Matrix::zeros(4 * lags + 1, 5));
        let mut stable = 0;
        for _ in 0..200 {
            let beliefs = economy
                .neutral_beliefs()
                .iter()
                .map(|beta| beta.map(|x| x + 0.2 / lags as f64 * normals.draw()))
                .collect::<Vec<_>>();
            economy.law(&beliefs, &mut t, &mut v);
            assert_eq!(economy.is_stable(&t), spectrum::spectral_radius(&t).unwrap() < 1.0);
            stable += usize::from(economy.is_stable(&t));
        }
        assert!((10..190).contains(&stable), "{stable}");
    }
}

#[test]
fn learning_depends_on_the_seed_and_not_on_the_threads() {
    let economy = Parameters::default().economy().unwrap();
    let learn = |threads, seed| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            Learning::new(2000).runs(5).seed(seed).run(&economy, &economy.neutral_beliefs()).unwrap()
        })
    };
    let one = learn(1, 7);
    assert_eq!(one, learn(3, 7));
    assert_ne!(one.mean, learn(1, 8).mean);
    assert_ne!(one.runs[0], one.runs[1]);
}

#[test]
fn both_forms_learn_a_two_lag_equilibrium_and_report_progress() {
    let parameters = Parameters::default().lags(2);
    let (economy, done) = (parameters.economy().unwrap(), AtomicU64::new(0));
    let learn = |form| {
        let learning = Learning::new(150_000).form(form).on_progress(|periods| {
            done.fetch_add(periods, Ordering::Relaxed);
        });
        learning.run(&economy, &economy.neutral_beliefs()).unwrap().mean.remove(0)
    };
    let learned = learn(Form::InverseFree);
    assert_near(&learned, &learn(Form::Direct), 1e-10);
    assert!((learned - &parameters.equilibrium().unwrap().beliefs[0]).amax() < 0.02);
    assert_eq!(done.into_inner(), 300_000);
}

#[test]
fn the_projection_facility_is_counted() {
    let economy = Parameters::default().economy().unwrap();
    let start = economy.neutral_beliefs();
    let frozen = Learning::new(100).restricted_to(|beliefs| beliefs == start).run(&economy, &start).unwrap();
    // The first two periods have no regressors yet, so they propose no change.
    assert_eq!((frozen.runs[0].projections, &frozen.mean), (98, &start));
}

#[test]
fn bad_settings_are_refused() {
    let economy = Parameters::default().economy().unwrap();
    let start = economy.neutral_beliefs();
    assert_refused(Learning::new(0).run(&economy, &start), true, "`periods`");
    assert_refused(Learning::new(9).runs(0).run(&economy, &start), true, "`runs`");
    assert_refused(Learning::new(9).recording(vec![3, 2]).run(&economy, &start), true, "`dates`");
    assert_refused(Learning::new(9).weights(|_, _| f64::NAN).run(&economy, &start), true, "`weights`");
    assert_refused(beliefs::equilibrium(&economy, &start[..1]), true, "`beliefs`");
    assert_refused(
        beliefs::project(&economy, &[Matrix::zeros(3, 3), Matrix::zeros(3, 3)]),
        false,
        "not stable",
    );
    assert_refused(beliefs::euler_method(&economy, &start, 0.01, 1e-9, 5), false, "5 steps");
}
