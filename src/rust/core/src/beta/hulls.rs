//! The dissimilarity of two sites' convex hulls, and its split into turnover and nestedness.
//!
//! [`overlap`] has the formulas. The volume that both hulls hold is found by cutting a polytope
//! with the half-spaces of both. The cost grows steeply with the number of axes; see [`PAIR_WORK`].
//!
//! - Villéger, S., Grenouillet, G. and Brosse, S. (2013). Decomposing functional beta-diversity
//!   reveals that low functional beta-diversity is driven by low functional turnover in European
//!   fish assemblages. Global Ecology and Biogeography 22, 671-681.

use super::{
    Comparison, Family, PairDefinition, SitePairs, Values,
    overlap::{self, nestedness, total, turnover},
};
use crate::{
    Error, Result,
    control::{Control, map_each},
    geometry::{AffineHull, HalfSpace, Hull, Polytope, affine_hull},
    measure::{Dimension, Facts, Needs},
    pool::{Communities, Points, Species},
};

const MOST_AXES: usize = 5;

/// The predicted work for one pair of sites of about fifty species, on one to five axes.
const PAIR_WORK: [f64; MOST_AXES] = [3e2, 3e3, 5e4, 2e6, 1.5e8];

pub const SORENSEN: PairDefinition =
    ratio_of_hulls("hull_sorensen", "Sorensen dissimilarity of hulls", total::<2>);
pub const SORENSEN_TURNOVER: PairDefinition =
    ratio_of_hulls("hull_sorensen_turnover", "Sorensen turnover of hulls", turnover::<2>);
pub const SORENSEN_NESTEDNESS: PairDefinition =
    ratio_of_hulls("hull_sorensen_nestedness", "Sorensen nestedness of hulls", nestedness::<2>);
pub const JACCARD: PairDefinition =
    ratio_of_hulls("hull_jaccard", "Jaccard dissimilarity of hulls", total::<1>);
pub const JACCARD_TURNOVER: PairDefinition =
    ratio_of_hulls("hull_jaccard_turnover", "Jaccard turnover of hulls", turnover::<1>);
pub const JACCARD_NESTEDNESS: PairDefinition =
    ratio_of_hulls("hull_jaccard_nestedness", "Jaccard nestedness of hulls", nestedness::<1>);

const fn ratio_of_hulls(
    name: &'static str,
    label: &'static str,
    of_parts: fn([f64; 3]) -> f64,
) -> PairDefinition {
    let facts = Facts {
        dimension: Dimension::Ratio,
        needs: Needs::Coordinates,
        weighted: false,
        max_axes: Some(MOST_AXES),
        ..Facts::new(name, label)
    };
    PairDefinition { facts, family: Family::Hulls, of_parts }
}

/// Prepares the comparison of hulls, whose code is compiled for each number of axes.
pub fn on(points: &Points) -> Result<Box<dyn Comparison + '_>> {
    Ok(match points.dims() {
        1 => Box::new(HullOverlap::<1>(points)),
        2 => Box::new(HullOverlap::<2>(points)),
        3 => Box::new(HullOverlap::<3>(points)),
        4 => Box::new(HullOverlap::<4>(points)),
        5 => Box::new(HullOverlap::<5>(points)),
        axes => return Err(Error::TooManyAxes { axes, limit: MOST_AXES }),
    })
}

struct HullOverlap<'a, const D: usize>(&'a Points);

/// One site's convex hull, as an intersection of half-spaces. A flat hull has volume 0 and no
/// half-spaces.
struct SiteHull<const D: usize> {
    volume: f64,
    /// A point of the hull, which serves as the origin when it is cut.
    centre: [f64; D],
    sides: Vec<HalfSpace<D>>,
}

impl<const D: usize> HullOverlap<'_, D> {
    fn site_hull(&self, species: &[Species], control: &Control) -> Result<SiteHull<D>> {
        let point = |&i: &Species| std::array::from_fn(|axis| self.0.point(i as usize)[axis]);
        let members: Vec<[f64; D]> = species.iter().map(point).collect();
        let AffineHull::Simplex(corners) =
            affine_hull(members.iter().map(|point| &point[..]), self.0.extents())
        else {
            return Ok(SiteHull { volume: 0.0, centre: [0.0; D], sides: Vec::new() });
        };
        let mut hull = Hull::<D>::default();
        hull.start(corners.iter().map(|&at| members[at]))?;
        members.iter().try_for_each(|point| hull.add(point, control))?;
        let sides =
            hull.facets().filter_map(|(_, normal)| HalfSpace::holding(normal, &members)).collect();
        Ok(SiteHull { volume: hull.volume(), centre: members[0], sides })
    }
}

impl<const D: usize> Comparison for HullOverlap<'_, D> {
    fn compare(
        &self,
        sites: &Communities,
        pairs: &SitePairs,
        values: Values,
        control: &Control,
    ) -> Result<Vec<bool>> {
        let mut is_used = vec![false; sites.site_count()];
        pairs.iter().flatten().for_each(|site| is_used[site] = true);
        let site_hull = |site: usize| {
            self.site_hull(if is_used[site] { sites.site(site).species } else { &[] }, control)
        };
        let hulls = &map_each(sites.site_count(), site_hull)?;
        pairs.fill_values(sites, values, control, || {
            // The first site's polytope is kept for as long as the pairs start with that site.
            let mut kept_site = None;
            let mut kept = Polytope::<D>::default();
            let mut intersection = Polytope::default();
            move |[first, second]: [usize; 2]| {
                let volumes = [hulls[first].volume, hulls[second].volume];
                if volumes.contains(&0.0) {
                    return Ok(overlap::parts(0.0, volumes));
                }
                if kept_site.replace(first) != Some(first) {
                    kept.start(hulls[first].centre);
                    kept.cut_by(&hulls[first].sides, control)?;
                }
                intersection.copy_from(&kept);
                intersection.cut_by(&hulls[second].sides, control)?;
                Ok(overlap::parts(intersection.volume(), volumes))
            }
        })?;
        Ok(hulls.iter().map(|hull| hull.volume == 0.0).collect())
    }

    fn compare_work(&self, sites: &Communities, pairs: &SitePairs) -> f64 {
        // Fewer species have fewer facets, and the more so the more axes there are.
        let of_site = |site: usize| (sites.cells_of(site).len() as f64 / 50.0).powf(D as f64 / 8.0);
        PAIR_WORK[D - 1]
            * pairs.count() as f64
            * pairs.typical(|[first, second]| of_site(first) * of_site(second))
    }
}
