//! Table 5, from its stated parameters and from the ones that fit it.

mod shared;

use shared::{Solved, setting, table5_as_printed};
use townsend::Result;
use townsend::harness::{Record, less, zero};

townsend::section!("marcet-sargent.table5", run);

fn run(record: &mut Record) -> Result<()> {
    let stated = Solved::new(setting(5))?;
    record.value("beta", stated.beta());
    record.value("t", &stated.equilibrium.t);
    record.value("eigenvalues", stated.eigenvalues());

    // Nothing is estimated here: one factor of 1/d is left out, and the whole table is recomputed.
    let fitting = Solved::new(table5_as_printed())?;
    record.explained("beta", fitting.beta());
    record.explained("t", &fitting.equilibrium.t);
    record.explained("eigenvalues", fitting.eigenvalues());

    let (real, imaginary): (Vec<f64>, Vec<f64>) =
        stated.roots.iter().chain(&fitting.roots).map(|root| (root.re, root.im)).unzip();
    record.check(
        "stable",
        zero("imaginary part of each eigenvalue", imaginary).and(less("its real part", real, "", 0.0)),
    );
    Ok(())
}
