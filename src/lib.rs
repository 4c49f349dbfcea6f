//! Solvers for linear-quadratic economies.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod dense;
mod error;
pub mod kalman;
pub mod lq;
pub mod lyapunov;
mod random;
pub mod regression;
pub mod riccati;
pub mod spectrum;
pub mod state_space;
mod validate;

pub use error::{Error, Result};
pub use nalgebra;
pub use random::Normals;

/// A dense matrix of doubles.
pub type Matrix = nalgebra::DMatrix<f64>;
/// A dense column vector of doubles.
pub type Vector = nalgebra::DVector<f64>;
