//! The equilibrium when everybody sees everything.
