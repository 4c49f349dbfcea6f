//! Why one search for an equilibrium ended without one, and what the user is told if they all did.

use super::effort::Effort;
use super::tolerances::{APPROXIMATE, ROUGH};
use crate::Error;
use crate::equilibrium::first_order::FirstOrder;
use crate::equilibrium::{Failure, size};

/// Later variants tell the user more, so the greatest is the one reported.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Obstacle {
    /// The model is too large for one of the two methods to make its first round.
    TooLarge,
    /// Given the agents' information, the equations leave some variable free at every date.
    Singular,
    /// A matrix that should be stable or invertible is not, within rounding.
    Rounding,
    /// The rounds were still moving when they had to stop.
    Unsettled,
    /// The rounds settled, but the answer failed its residual.
    Inaccurate,
    /// The answer needed ever more states or poles.
    LongMemory,
    /// A signal brings its news too faintly to be read in full.
    FaintSignal,
    /// The nearer an answer comes, the fainter is a signal that its agents rely on.
    VanishingSignal,
    /// A rough answer's signals have a root inside the unit circle, at a modulus of so many thousandths.
    NotInvertible(u16),
    /// The signals kept moving, among information that leaves so many paths free.
    Drifting(usize),
    /// The signals settled, and every path from a shock explodes.
    Explosive,
    /// The signals settled, and leave so many paths free.
    Indeterminate(usize),
    OutOfBudget,
    Cancelled,
}

pub(super) type Step<T> = Result<T, Obstacle>;

/// The numerical routines fail only where a matrix is too ill-conditioned for them.
impl From<Error> for Obstacle {
    fn from(_: Error) -> Self {
        Self::Rounding
    }
}

impl Obstacle {
    /// Whether a slower search would only meet it again.
    pub(super) fn is_final(self) -> bool {
        self >= Self::Explosive
    }

    /// The failure of `starts` searches, of whose obstacles this is the greatest. Rounds that drift have reached no
    /// equilibrium, so they show indeterminacy only in a model that full information does not pin down either.
    pub(super) fn refusal(
        self,
        model: &FirstOrder,
        is_determinate_if_informed: impl Fn() -> bool,
        starts: usize,
        effort: &Effort<'_>,
    ) -> Failure {
        let unsettled = |cause: &str| {
            let plural = |count: usize| if count == 1 { "" } else { "s" };
            let rounds = effort.rounds();
            Failure::Unsettled(format!(
                "no equilibrium was found from {starts} start{}, in {rounds} round{}: {cause}. {}",
                plural(starts),
                plural(rounds),
                closest(effort)
            ))
        };
        match self {
            Self::Cancelled => Failure::Cancelled,
            Self::OutOfBudget => Failure::OutOfBudget(effort.rounds()),
            Self::Drifting(_) if is_determinate_if_informed() => unsettled("what agents learn from their signals kept moving, among information under which the model would have many stable solutions"),
            Self::Indeterminate(free) | Self::Drifting(free) => Failure::Indeterminate(format!(
                "the model is indeterminate: given what its agents know, it has many stable solutions. Its responses need {free} more unstable root{} to pin down the forward-looking variables",
                if free == 1 { "" } else { "s" }
            )),
            Self::Explosive => Failure::Explosive("the model has no stable solution: given what its agents know, it has more unstable roots than their choices can offset, so some variable explodes after a shock".into()),
            Self::Singular => Failure::Singular("the equations do not determine every variable, so the model has many solutions or none. See that no equation repeats others, and that each agent's choice also stands outside E[…], as in c = E[g](c(+1) − r)".into()),
            Self::TooLarge => Failure::TooLarge(size::advice(model)),
            Self::NotInvertible(thousandths) => Failure::Unsettled(format!(
                "no equilibrium was found, and there may be none. The rounds settle on beliefs that use more than the signals reveal: an agent's signals have a root of modulus {:.3}, inside the unit circle, and so cannot be inverted. The best residual was {:.1e}. This can happen where agents see the result of their own average action exactly, and idiosyncratic noise in that signal may then restore an equilibrium",
                f64::from(thousandths) / 1000.0,
                effort.best()[0].unwrap_or(f64::INFINITY)
            )),
            Self::VanishingSignal => Failure::Unsettled("no equilibrium was found, and there may be none. The nearer the rounds come to one, the fainter is a signal that agents rely on, as when a price reveals only what nobody would then act on. A little noise in that signal may restore an equilibrium".into()),
            Self::FaintSignal => unsettled("a signal is very nearly redundant, and its news is too faint to be read in full"),
            Self::LongMemory => unsettled("the responses needed ever more states"),
            Self::Inaccurate => unsettled("the rounds settled, but the residual stopped falling"),
            Self::Unsettled | Self::Rounding => unsettled("what agents learn from their signals did not settle"),
        }
    }
}

/// How near the searches came.
fn closest(effort: &Effort<'_>) -> String {
    /// `--tolerance` takes no more than this.
    const LOOSEST: f64 = 1e-2;
    let needed = effort.options.tolerance.unwrap_or(APPROXIMATE);
    let doubt = "There may be no equilibrium, or one that these searches cannot reach; `--starts` adds more, and `--verbose` shows them";
    match effort.best() {
        [Some(residual), _] if residual > needed && residual < 0.3 * LOOSEST => format!(
            "The best residual was {residual:.1e}, where {needed:e} is needed; try `--tolerance {:.0e}` for an approximate answer",
            3.0 * residual
        ),
        [Some(residual), _] if residual > needed => format!("The best residual was {residual:.1e}. {doubt}"),
        [_, Some(change)] if change > ROUGH => {
            format!(
                "No answer came near enough to have its residual checked: at best, a round still changed it by {change:.1e} of its size. {doubt}"
            )
        }
        _ => "No answer's residual could be checked; `--verbose` shows the searches".into(),
    }
}
