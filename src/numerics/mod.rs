//! Matrix equations, eigenvalues, dense kernels and random numbers. They know no economics.

pub(crate) mod dense;
pub mod lyapunov;
pub(crate) mod random;
pub mod riccati;
pub mod spectrum;
pub(crate) mod validate;
