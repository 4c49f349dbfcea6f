//! The four economies: parameters in, equilibrium out.
//!
//! Each `Parameters` starts at its source's setting, and has a method of the same name for each field.
//!
//! ```
//! use townsend::models::forecasts::Parameters;
//!
//! let equilibrium = Parameters::default().rho(0.95).signals(3).solve()?;
//! assert!(equilibrium.p < Parameters::default().rho(0.95).solve()?.p);
//! # Ok::<(), townsend::Error>(())
//! ```

mod adjustment;
pub mod consumption;
pub mod forecasts;
pub mod lucas_prescott;
pub mod marcet_sargent;
pub(crate) mod parameters;
