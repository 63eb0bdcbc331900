//! Loss in a given order, or at random, down to each of some numbers of species.
//!
//! At each size, the safer classes of the order are whole, the others are gone, and the rest is a
//! uniform subset of one class. So one null model serves all the sizes within a class, and at the
//! end of a class the survivors are certain.

use super::{LossAnalysis, LossRow};
use crate::{
    Result,
    error::require,
    inference::{NullMoments, derived::derive_locals},
    memory,
    null::{LocalNull, LossOrder, SiteLoss, SizeLeft},
    simulation::loss_run_work,
};

/// The memory for one row while it is being computed, in doubles.
const DOUBLES_PER_ROW: usize = 80;

/// The memory for one candidate of one class, in doubles.
const DOUBLES_PER_CANDIDATE: usize = 2;

/// An order with many small classes has up to n²/4 candidates over all of them, for n species.
/// Beyond this many, even predicting the exact work would take longer than simulating.
const MOST_CANDIDATES: usize = 20_000_000;

/// The order of loss at one site, and the ascending sizes at which it is followed.
pub struct Curve {
    pub order: LossOrder,
    pub sizes: Vec<SizeLeft>,
}

/// Gives consecutive case numbers to the `sizes`, and adds them to the count of cases.
pub fn numbered(sizes: impl Iterator<Item = usize>, case_count: &mut usize) -> Vec<SizeLeft> {
    let sizes: Vec<_> =
        sizes.zip(*case_count..).map(|(size, case)| SizeLeft { size, case }).collect();
    *case_count += sizes.len();
    sizes
}

impl LossAnalysis<'_> {
    /// A row for each site and each of the `sizes`, which are the numbers of species left. `None`
    /// is every size from 1 to the site's richness. `ranks` has a number for each species of the
    /// pool, of which the lowest is lost first. Without `ranks`, species are lost at random.
    pub fn along_order(
        &self,
        ranks: Option<&[f64]>,
        sizes: Option<&[usize]>,
    ) -> Result<Vec<LossRow>> {
        let pool_size = self.spec.prepared.pool.size();
        self.sites.require_within(pool_size)?;
        require(ranks.is_none_or(|ranks| ranks.len() == pool_size), "each species needs a rank")?;
        let sizes_at = |richness: usize| match sizes {
            Some(sizes) => sizes.to_vec(),
            None => (richness.min(1)..=richness).collect(),
        };
        let row_count =
            self.sites.iter().map(|site| sizes.map_or(site.species.len().max(1), <[_]>::len));
        memory::require_room(DOUBLES_PER_ROW * row_count.sum::<usize>())?;

        let mut case_count = 0;
        let mut curves = Vec::new();
        for site in self.sites.iter() {
            let mut scored = sizes_at(site.species.len());
            scored.retain(|size| (self.fewest_scored()..=site.species.len()).contains(size));
            scored.sort_unstable();
            scored.dedup();
            let sizes = numbered(scored.into_iter(), &mut case_count);
            curves.push(Curve { order: LossOrder::at_random(site.species), sizes });
        }
        let at_random = self.curve_moments(&curves, case_count)?;
        let mut in_order = None;
        if let Some(ranks) = ranks {
            for (curve, site) in curves.iter_mut().zip(self.sites.iter()) {
                curve.order = LossOrder::by_rank(site.species, ranks);
            }
            in_order = Some(self.curve_moments(&curves, case_count)?);
        }

        let mut rows = Vec::new();
        for (site, curve) in curves.iter().enumerate() {
            for size in sizes_at(self.sites.cells_of(site).len()) {
                let found = curve.sizes.binary_search_by_key(&size, |left| left.size);
                let moments = |cases: &[NullMoments]| match found {
                    Ok(at) => cases[curve.sizes[at].case],
                    Err(_) if size == 0 => self.too_few_to_score(),
                    Err(_) => NullMoments::default(),
                };
                let expected = moments(in_order.as_ref().unwrap_or(&at_random));
                rows.push(LossRow::new(site, size as f64, expected, moments(&at_random)));
            }
        }
        self.finish(rows)
    }

    fn curve_moments(&self, curves: &[Curve], case_count: usize) -> Result<Vec<NullMoments>> {
        let losses = losses_along(curves);
        let mut cases =
            self.derive_curves(curves, case_count, loss_run_work(self.spec, &losses))?;
        self.simulate_missing(&losses, &mut cases)?;
        Ok(cases)
    }

    /// The moments along the `curves` that need no random numbers. `run_work` is the work of one
    /// run of the simulation that would otherwise be needed.
    pub(super) fn derive_curves(
        &self,
        curves: &[Curve],
        case_count: usize,
        run_work: f64,
    ) -> Result<Vec<NullMoments>> {
        let mut is_certain = vec![false; case_count];
        // The safest class of a site is a uniform draw, for which more is exact. So that it does
        // not share the fate of the other classes, it is planned apart from them.
        let mut safest = Vec::new();
        let mut others = Vec::new();
        for Curve { order, sizes } in curves {
            for within in sizes.chunk_by(|a, b| b.size <= order.class_at(a.size).end) {
                let class = order.class_at(within[0].size);
                let (uncertain, whole) =
                    within.split_at(within.partition_point(|left| left.size < class.end));
                whole.iter().for_each(|left| is_certain[left.case] = true);
                if !uncertain.is_empty() {
                    let classes = if class.start == 0 { &mut safest } else { &mut others };
                    classes.push((order, uncertain));
                }
            }
        }
        let mut cases = vec![NullMoments { possible: true, ..NullMoments::default() }; case_count];
        self.derive_classes(&others, run_work, &mut cases)?;
        self.derive_classes(&safest, run_work, &mut cases)?;
        self.score_certain(&losses_along(curves), is_certain, &mut cases)?;
        Ok(cases)
    }

    /// Derives the moments of `cases` in some `classes`. Each is given by its order, and by some
    /// sizes at which it is partly lost.
    fn derive_classes(
        &self,
        classes: &[(&LossOrder, &[SizeLeft])],
        run_work: f64,
        cases: &mut [NullMoments],
    ) -> Result<()> {
        let candidates: usize =
            classes.iter().map(|(order, sizes)| order.class_at(sizes[0].size).end).sum();
        let is_hopeless = candidates > MOST_CANDIDATES.max(self.sites.cell_count());
        if is_hopeless && self.request.simulates_moments() {
            return Ok(());
        }
        memory::require_room(DOUBLES_PER_CANDIDATE * candidates)?;
        let (species, models): (Vec<_>, Vec<_>) = classes
            .iter()
            .map(|(order, sizes)| order.model_within(order.class_at(sizes[0].size)))
            .unzip();
        let mut locals = Vec::new();
        for ((species, model), (_, sizes)) in species.iter().zip(models).zip(classes) {
            locals.push(LocalNull::at_sizes(species, model, sizes));
        }
        let derived =
            derive_locals(self.spec, &locals, cases.len(), run_work, self.request, self.control)?;
        for &case in locals.iter().flat_map(|local| &local.numbers) {
            cases[case] = derived.cases[case];
        }
        Ok(())
    }
}

fn losses_along(curves: &[Curve]) -> Vec<SiteLoss<'_>> {
    curves
        .iter()
        .map(|curve| SiteLoss::InOrder { order: &curve.order, sizes: curve.sizes.clone() })
        .collect()
}
