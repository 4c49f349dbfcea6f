use approx::assert_relative_eq;
use townsend::nalgebra::{dmatrix, dvector};
use townsend::{Matrix, Normals, Vector, regression};

use crate::assert_refused;

fn sample() -> (Vector, Matrix) {
    let mut normals = Normals::new(1);
    let x = Matrix::from_fn(200, 3, |_, _| normals.draw());
    (&x * dvector![1.0, -2.0, 0.5] + Vector::from_fn(200, |_, _| normals.draw()), x)
}

#[test]
fn a_line_through_three_points_by_hand() {
    let fit = regression::ols(&dvector![1.0, 2.0, 6.0], &dmatrix![1.0, -1.0; 1.0, 0.0; 1.0, 1.0]).unwrap();
    assert_relative_eq!(fit.coefficients, dvector![3.0, 2.5], epsilon = 1e-14);
    assert_relative_eq!(fit.residuals, dvector![0.5, -1.0, 0.5], epsilon = 1e-14);
    assert_relative_eq!(fit.standard_errors, dvector![0.5f64.sqrt(), 0.75f64.sqrt()], epsilon = 1e-14);
    assert_relative_eq!(fit.r_squared, 1.0 - 1.5 / 41.0, epsilon = 1e-14);
}

#[test]
fn a_regressor_s_units_do_not_change_the_fit() {
    let (y, x) = sample();
    let plain = regression::ols(&y, &x).unwrap();
    for scale in [1e-6, 1e-100, 1e100] {
        let scaled = &x * Matrix::from_diagonal(&dvector![1.0, scale, 1.0]);
        let fit = regression::ols(&y, &scaled).unwrap();
        assert_relative_eq!(fit.residuals, plain.residuals, epsilon = 1e-12);
        assert_relative_eq!(fit.coefficients[1] * scale, plain.coefficients[1], max_relative = 1e-13);

        let data = townsend::nalgebra::stack![scaled, y];
        let projection = regression::population(&data.tr_mul(&data), 3, &[0, 1, 2]).unwrap();
        assert_relative_eq!(projection.coefficients, fit.coefficients, max_relative = 1e-12, epsilon = 0.0);
        assert_relative_eq!(projection.r_squared, plain.r_squared, epsilon = 1e-13);
    }
}

#[test]
fn collinear_regressors_are_named() {
    let (y, mut x) = sample();
    x.set_column(2, &(x.column(0) * 0.1 - x.column(1) * 3.0));
    assert_refused(regression::ols(&y, &x), false, "collinear: number 3");
    let data = townsend::nalgebra::stack![x, y];
    assert_refused(regression::population(&data.tr_mul(&data), 3, &[0, 1, 2]), false, "collinear: number 3");
    assert_refused(regression::ols(&y, &Matrix::zeros(200, 1)), false, "collinear: number 1");
    assert_refused(regression::ols(&y, &Matrix::zeros(199, 1)), true, "`dependent`");
}
