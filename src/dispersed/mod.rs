//! Linear models in which agents see different things, from Dynare-style files.

#![allow(dead_code)]

mod full_information;
mod language;
mod system;
