//! Why one search for an equilibrium ended without one.

/// Later variants tell the user more, so the greatest is the one reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    /// Given the agents' information, the equations leave some variable free at every date.
    Singular,
    /// A matrix that should be stable or invertible is not, within rounding.
    Rounding,
    /// The signals were still moving at the cap on rounds.
    Unsettled,
    /// The answer failed its residual.
    Inaccurate,
    /// The signals kept moving, among information that leaves so many paths free.
    Drifting(usize),
    /// One round would need a system of this order.
    TooLarge(usize),
    /// The signals settled, and every path from a shock explodes.
    Explosive,
    /// The signals settled, and leave so many paths free.
    Indeterminate(usize),
}

pub(super) type Step<T> = Result<T, Obstacle>;
