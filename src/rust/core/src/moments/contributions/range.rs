//! Each species' contribution to the range of the survivors on one axis.
//!
//! The gap between two neighbouring species is part of the range if a species survives on each side
//! of it. So a species adds the gap if all the others on its own side are lost, and some species on
//! the far side survives. With a of the n species on its side, its Shapley share of the gap is
//! 1/a - 1/n.

use super::{Attribution, Contribution};
use crate::pool::{Points, Species};

pub fn contributions(points: &Points, attribution: Attribution) -> Vec<Contribution> {
    let mut totals = vec![0.0; points.size()];
    let mut sorted = points.sorted_along(0);
    for _direction in 0..2 {
        match attribution {
            Attribution::Marginal(survival) => add_later_gaps(&sorted, survival, &mut totals),
            Attribution::Shapley => share_later_gaps(&sorted, &mut totals),
        }
        sorted.reverse();
    }
    totals.into_iter().map(Contribution::exact).collect()
}

/// Adds to each species' total what it contributes through the gaps that follow it in `sorted`.
fn add_later_gaps(sorted: &[(f64, Species)], survival: &[f64], totals: &mut [f64]) {
    // The expected distance from each species to the first survivor after it, or 0 if there is
    // none.
    let mut at_stake = vec![0.0; sorted.len()];
    let mut some_later_survives = 0.0;
    for (at, pair) in sorted.windows(2).enumerate().rev() {
        let next_survives = survival[pair[1].1 as usize];
        some_later_survives = next_survives + (1.0 - next_survives) * some_later_survives;
        let gap = (pair[1].0 - pair[0].0).abs();
        at_stake[at] = gap * some_later_survives + (1.0 - next_survives) * at_stake[at + 1];
    }
    let mut earlier_lost = 1.0;
    for (&(_, species), at_stake) in sorted.iter().zip(at_stake) {
        totals[species as usize] += earlier_lost * at_stake;
        earlier_lost *= 1.0 - survival[species as usize];
    }
}

/// Adds to each species' total its Shapley share of the gaps that follow it in `sorted`.
fn share_later_gaps(sorted: &[(f64, Species)], totals: &mut [f64]) {
    let count = sorted.len() as f64;
    let mut shares = 0.0;
    for (at, pair) in sorted.windows(2).enumerate().rev() {
        let on_this_side = (at + 1) as f64;
        shares += (pair[1].0 - pair[0].0).abs() * (count - on_this_side) / (on_this_side * count);
        totals[pair[0].1 as usize] += shares;
    }
}
