//! The derivatives of the mean hull volume by each species' probability of surviving.
//!
//! In one pencil, the rays that lie in one hyperplane form a *group*. Let the indices 0 and 1 be
//! the two sides of the rays, and for a group let
//!
//! * E_s and L_s be the chances that all earlier and all later rays on side s are lost,
//! * G_s be the same for the group's own rays, and
//! * U_s be the expected cone of the group's first survivor on side s, or 0 if there is none.
//!
//! Up to a factor for the ridge, the terms of [`facets`](super::facets) then add up to
//!
//! ```text
//! Σ over groups of W B,    where W = G_1 U_0 - G_0 U_1 and B = E_0 L_1 - E_1 L_0.
//! ```
//!
//! A group's G_s also enters the E of later groups and the L of earlier ones. A backward pass sums
//! the later terms that it enters, and a forward pass the earlier ones. That gives the derivatives
//! by G and U, and so by each probability, in O(n) time for n rays and with no division.

use super::{pencils::SortedPencil, ridges::PencilSum};
use crate::moments::contributions::products_of_others;

/// A product this small is set to 0, since subnormal numbers would slow some processors a
/// hundredfold.
const NEGLIGIBLE_PRODUCT: f64 = 1e-100;

/// d! times the derivative for each species, summed over some ridges.
pub struct Derivatives<'a> {
    survival: &'a [f64],
    pub totals: Vec<f64>,
    rays: Vec<RestOfGroup>,
    groups: Vec<Group>,
    factors: Vec<f64>,
    other_factors: Vec<f64>,
}

/// What the backward pass finds for one ray, from the later rays on its side of its group.
#[derive(Clone, Copy, Default)]
struct RestOfGroup {
    /// The derivative of U by the ray's probability, given that those before it are lost.
    cone_gain: f64,
    /// The chance that they are all lost.
    lost: f64,
}

/// What the backward pass finds for one group, by side.
#[derive(Clone, Copy)]
struct Group {
    /// G and U.
    lost: [f64; 2],
    first_cone: [f64; 2],
    /// L.
    later_lost: [f64; 2],
    /// The sum of W E_s L_(1-s) over the later groups, with E taken from after this group only.
    later_terms: [f64; 2],
}

impl Group {
    /// W.
    #[inline]
    fn signed_cone(&self) -> f64 {
        self.lost[1] * self.first_cone[0] - self.lost[0] * self.first_cone[1]
    }

    /// The group before this one, while it still has no rays.
    #[inline]
    fn previous(&self) -> Self {
        let terms = |s: usize| {
            self.later_terms[s] * self.lost[s] + self.signed_cone() * self.later_lost[1 - s]
        };
        Self {
            later_lost: [0, 1].map(|s| flushed(self.later_lost[s] * self.lost[s])),
            later_terms: [0, 1].map(|s| flushed(terms(s))),
            ..Self::LAST
        }
    }

    const LAST: Self =
        Self { lost: [1.0; 2], first_cone: [0.0; 2], later_lost: [1.0; 2], later_terms: [0.0; 2] };
}

#[inline]
fn flushed(product: f64) -> f64 {
    if product.abs() < NEGLIGIBLE_PRODUCT { 0.0 } else { product }
}

impl<'a> Derivatives<'a> {
    pub fn new(survival: &'a [f64]) -> Self {
        Self {
            survival,
            totals: vec![0.0; survival.len()],
            rays: vec![RestOfGroup::default(); survival.len()],
            groups: Vec::new(),
            factors: Vec::new(),
            other_factors: Vec::new(),
        }
    }

    /// Fills `rays` and `groups`, the latter from the last to the first. Returns the sum of W B.
    fn pass_backwards(&mut self, pencil: SortedPencil) -> f64 {
        self.groups.clear();
        let mut group = Group::LAST;
        for (ray, rest) in pencil.rays.iter().zip(&mut self.rays).rev() {
            let species = ray.point as usize;
            let side = usize::from(ray.side & 1);
            let survives = self.survival[species];
            // A facet is counted at the ridge that leaves out its first species.
            let cone = if species < pencil.ridge[0] { pencil.cone(species).value } else { 0.0 };
            *rest =
                RestOfGroup { cone_gain: cone - group.first_cone[side], lost: group.lost[side] };
            group.first_cone[side] = survives * cone + (1.0 - survives) * group.first_cone[side];
            group.lost[side] *= 1.0 - survives;
            if !ray.tied {
                self.groups.push(group);
                group = group.previous();
            }
        }
        group.later_terms[0] - group.later_terms[1]
    }

    /// Adds `factor` times the derivatives of the sum of W B.
    fn pass_forwards(&mut self, pencil: SortedPencil, factor: f64) {
        // E, and the sum of W E_s L_(1-s) over the earlier groups with L taken up to this group
        // only. Both include the `factor`.
        let mut earlier_lost = [factor; 2];
        let mut earlier_terms = [0.0; 2];
        let mut rests = self.rays.iter();
        for (rays, group) in pencil.rays.chunk_by(|_, next| next.tied).zip(self.groups.iter().rev())
        {
            let Group { lost, first_cone, later_lost, later_terms } = *group;
            let signed_chance = earlier_lost[0] * later_lost[1] - earlier_lost[1] * later_lost[0];
            let through_others =
                |s: usize| earlier_lost[s] * later_terms[s] - earlier_terms[1 - s] * later_lost[s];
            // The derivatives by G and by U.
            let by_lost = [
                through_others(0) - signed_chance * first_cone[1],
                signed_chance * first_cone[0] - through_others(1),
            ];
            let by_cone = [signed_chance * lost[1], -signed_chance * lost[0]];

            let mut before_lost = [1.0; 2];
            for (ray, rest) in rays.iter().zip(&mut rests) {
                let species = ray.point as usize;
                let side = usize::from(ray.side & 1);
                let derivative = by_cone[side] * rest.cone_gain - by_lost[side] * rest.lost;
                self.totals[species] += before_lost[side] * derivative;
                before_lost[side] *= 1.0 - self.survival[species];
            }
            earlier_terms = [0, 1].map(|s| {
                flushed(earlier_terms[s] * lost[1 - s] + group.signed_cone() * earlier_lost[s])
            });
            earlier_lost = [0, 1].map(|s| flushed(earlier_lost[s] * lost[s]));
        }
    }
}

impl PencilSum for Derivatives<'_> {
    fn add(&mut self, pencil: SortedPencil) {
        let total = self.pass_backwards(pencil);

        // Every term needs the ridge to survive, and the species that displace it to be lost.
        self.factors.clear();
        self.factors.extend(pencil.ridge.iter().map(|&species| self.survival[species]));
        self.factors.extend(pencil.displacing.iter().map(|&species| 1.0 - self.survival[species]));
        products_of_others(&self.factors, &mut self.other_factors);
        let surviving = pencil.ridge.iter().map(|&species| (species, total));
        let lost = pencil.displacing.iter().map(|&species| (species, -total));
        for ((species, derivative), others) in surviving.chain(lost).zip(&self.other_factors) {
            self.totals[species] += others * derivative;
        }
        let factor = flushed(self.factors.iter().product());
        if factor > 0.0 {
            self.pass_forwards(pencil, factor);
        }
    }
}
