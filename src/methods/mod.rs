//! Control, filtering, regression and beliefs. They know no particular economy.

pub mod beliefs;
pub mod kalman;
pub mod lq;
pub mod process;
pub mod regression;
pub mod state_space;
