//! The solution made of a model's smallest roots, by doubling the horizon.
//!
//! Guess that `f[t+1] = X p[t]`, and call the error `g[t+1]`. One period of the model then links the
//! ends of a span of time:
//!
//! ```text
//! p[end] = carry p[start] + news g[end]        g[start] = rule p[start] + discount g[end]
//! ```
//!
//! Two such spans join into one of twice the length. As it grows, `rule` tends to what the guess lacks,
//! with an error of (largest root kept / smallest root dropped) to the power of the length. So unit roots
//! do not slow it, no roots need ordering, and the work is all in matrix products.

use super::first_order::FirstOrder;
use super::kernels::{beside, columns, largest, rescale, rows, solve, times};
use crate::Matrix;

/// Enough to part two roots whose moduli differ by 1e-9.
const MAX_DOUBLINGS: usize = 36;
const MAX_CORRECTIONS: usize = 5;
/// In equations whose entries are near 1.
const LEAST_PIVOT: f64 = 1e-13;

/// `y[t] = on_past p[t−1] + on_errors g[t+1] + on_shocks e[t]`.
pub(super) struct Policy {
    pub(super) on_past: Matrix,
    pub(super) on_errors: Matrix,
    pub(super) on_shocks: Matrix,
}

fn policy(model: &FirstOrder, guess: &Matrix) -> Option<Policy> {
    let today =
        FirstOrder::add_columns(model.present.clone(), &times(&model.future, guess), &model.predetermined);
    let all = -solve(&today, &beside(&[&model.past, &model.future, &model.shocks]), LEAST_PIVOT)?;
    let (p, f) = (model.predetermined.len(), model.forward.len());
    Some(Policy {
        on_past: columns(&all, 0, p),
        on_errors: columns(&all, p, f),
        on_shocks: columns(&all, p + f, model.shocks.ncols()),
    })
}

/// Corrects a guess until it reproduces itself. `None` if it breaks down, or does not settle.
pub(super) fn settle(model: &FirstOrder, mut guess: Matrix) -> Option<Policy> {
    let mut best: Option<(f64, Policy)> = None;
    for corrections in 0..=MAX_CORRECTIONS {
        let Some(policy) = policy(model, &guess) else { break };
        let lack = rows(&policy.on_past, &model.forward) - &guess;
        let error = largest(lack.as_slice()) / largest(policy.on_past.as_slice()).max(1.0);
        let is_stalled = corrections > 1 && best.as_ref().is_some_and(|(least, _)| error > least / 8.0);
        let is_last = error < 4e-15 || is_stalled || corrections == MAX_CORRECTIONS;
        let correction = if is_last { None } else { double(model, &policy, lack) };
        if best.as_ref().is_none_or(|(least, _)| error < *least) {
            best = Some((error, policy));
        }
        let Some(correction) = correction else { break };
        guess += correction;
    }
    best.filter(|(error, _)| *error < 1e-10).map(|(_, policy)| policy)
}

fn double(model: &FirstOrder, policy: &Policy, mut rule: Matrix) -> Option<Matrix> {
    let (p, f) = (model.predetermined.len(), model.forward.len());
    let mut carry = rows(&policy.on_past, &model.predetermined);
    let mut news = rows(&policy.on_errors, &model.predetermined);
    let mut discount = rows(&policy.on_errors, &model.forward);
    let size = largest(rows(&policy.on_past, &model.forward).as_slice());
    for _ in 0..MAX_DOUBLINGS {
        let (forward, backward) = (largest(carry.as_slice()), largest(discount.as_slice()));
        let reach = forward * backward;
        if !reach.is_finite() {
            return None;
        }
        if reach * largest(rule.as_slice()) * ((p * f) as f64).sqrt() <= 1e-18 * size {
            return Some(rule);
        }
        // Only their product matters, and either alone could overflow.
        rescale(&mut carry, reach.sqrt() / forward);
        rescale(&mut discount, reach.sqrt() / backward);
        let feedback = Matrix::identity(f, f) - times(&rule, &news);
        let middle = solve(&feedback, &beside(&[&times(&rule, &carry), &discount]), 0.0)?;
        let (on_start, on_end) = (columns(&middle, 0, p), columns(&middle, p, f));
        let carried_news = times(&carry, &news);
        rule += times(&discount, &on_start);
        news += times(&carried_news, &on_end);
        carry = times(&carry, &carry) + times(&carried_news, &on_start);
        discount = times(&discount, &on_end);
    }
    None
}
