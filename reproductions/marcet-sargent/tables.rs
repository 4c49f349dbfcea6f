//! Tables 1 to 4: the fixed point of S, the law of motion there, and the eigenvalues.

mod shared;

use shared::{Solved, setting};
use townsend::Result;
use townsend::harness::{Record, less, zero};

townsend::section!("marcet-sargent.tables", run);

fn run(record: &mut Record) -> Result<()> {
    for table in 1..=4 {
        let solved = Solved::new(setting(table))?;
        if table == 1 {
            record.table("beliefs", shared::belief_table(solved.beta()));
        }
        record.value(&format!("table{table}.beta"), solved.beta());
        record.value(&format!("table{table}.t"), &solved.equilibrium.t);
        record.value(&format!("table{table}.eigenvalues"), solved.eigenvalues());

        let imaginary_parts: Vec<f64> = solved.roots.iter().map(|root| root.im).collect();
        record.check(
            &format!("table{table}.stable"),
            zero("imaginary part of each eigenvalue", imaginary_parts).and(less(
                "its real part",
                solved.eigenvalues(),
                "",
                0.0,
            )),
        );
    }
    Ok(())
}
