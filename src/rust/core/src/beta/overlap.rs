//! The dissimilarity of two sites that each cover something, such as a volume or some branches, and
//! its split into turnover and nestedness.
//!
//! Let V be what both sites cover, and X ≤ Y what each covers alone. With M = 2 for Sorensen's
//! index and M = 1 for Jaccard's,
//!
//! ```text
//! dissimilarity = (X + Y) / (M V + X + Y),      turnover = 2 X / (M V + 2 X),
//! ```
//!
//! and nestedness is the first less the second.
//!
//! - Baselga, A. (2010). Partitioning the turnover and nestedness components of beta diversity.
//!   Global Ecology and Biogeography 19, 134-143.
//! - Baselga, A. (2012). The relationship between species replacement, dissimilarity derived from
//!   nestedness, and nestedness. Global Ecology and Biogeography 21, 1223-1232.

/// A part below this fraction of a site's whole is taken to be rounding error, and so 0.
const PART_ROUNDING: f64 = 1e-13;

/// The whole dissimilarity. Sorensen's index counts the common part twice, and Jaccard's once.
pub fn total<const M: u8>([common, smaller_only, larger_only]: [f64; 3]) -> f64 {
    (smaller_only + larger_only) / (f64::from(M) * common + smaller_only + larger_only)
}

pub fn turnover<const M: u8>([common, smaller_only, _]: [f64; 3]) -> f64 {
    total::<M>([common, smaller_only, smaller_only])
}

pub fn nestedness<const M: u8>(parts: [f64; 3]) -> f64 {
    total::<M>(parts) - turnover::<M>(parts)
}

/// The parts [V, X, Y], from the size of the `intersection` and from what the two sites cover.
/// Differences that are only rounding are removed, so that nested and disjoint sites give exact
/// zeros.
#[inline]
pub fn parts(intersection: f64, [first, second]: [f64; 2]) -> [f64; 3] {
    let smaller = first.min(second);
    let common = match intersection {
        _ if intersection <= PART_ROUNDING * smaller => 0.0,
        _ if intersection > (1.0 - PART_ROUNDING) * smaller => smaller,
        _ => intersection,
    };
    let unshared =
        |whole: f64| if whole - common > PART_ROUNDING * whole { whole - common } else { 0.0 };
    [common, unshared(smaller), unshared(first.max(second))]
}
