//! The exact null moments of a linear model's coefficients, where the measure has an algorithm.

use ndarray::Array2;

use crate::{
    Error, Result,
    control::Wait,
    inference::{
        Estimate, NullMoments, Request, Source,
        plan::{Fallback, Plan, Work},
    },
    memory,
    moments::{Contrasts, Moments},
    numeric::sum,
    pool::{Communities, Species, Subpool},
    simulation::{Standardisation, TableExperiment},
};

/// The moments of each row of `site_contrasts` times the measure's standardised values z, or `None`
/// where they must be simulated. That includes all shuffles within several classes. `rounding[k]`
/// is how far rounding may move z at site k.
pub fn exact_moments(
    experiment: &TableExperiment,
    measure: usize,
    site_contrasts: &Array2<f64>,
    rounding: &[f64],
    request: Request,
) -> Result<Option<Vec<NullMoments>>> {
    let TableExperiment { sites, classes, control, .. } = experiment;
    let spec = &experiment.specs[measure];
    let present = sites.iter().flat_map(|site| site.species).copied();
    let Some(class) = classes.class_holding(present) else { return Ok(None) };
    let species = Some(class).filter(|class| class.len() < classes.pool_size());
    let own_pool = species.map(|species| spec.prepared.pool.restricted(species)).transpose()?;
    let among = Subpool { pool: own_pool.as_deref().unwrap_or(spec.prepared.pool), species };

    // With y in the pool's units, z = (origin + unit y - centre) / spread.
    let origin = spec.prepared.scale().value(0.0)?;
    let unit = spec.prepared.scale().spread(1.0)?;
    let Standardisation { centres, spreads } = experiment.standardisations[measure];
    let per_spread = |site: usize| if centres[site].is_nan() { 0.0 } else { 1.0 / spreads[site] };
    let mut coefficients = site_contrasts.clone();
    coefficients.indexed_iter_mut().for_each(|((_, site), a)| *a *= unit * per_spread(site));
    let shares = &renumbered(sites, class)?.as_shares(spec.weighted)?;
    let contrasts =
        Contrasts { shares, weighted: spec.weighted, coefficients: coefficients.view() };

    // The runs are drawn for the p-values anyway, so simulated moments cost nothing more.
    let exact = spec.prepared.measure.contrast_work(among, contrasts);
    match Plan::new(request, Work { exact, can_approximate: false, simulate: 0.0 }).fallback {
        Fallback::Exact => control.foresee(Wait::ExactMoments, exact.unwrap_or(0.0))?,
        Fallback::Nothing => return Ok(None),
        Fallback::Refuse(work) => return Err(Error::TooMuchWork { work, limit: request.max_work }),
    }
    control.begin("Computing moments");
    let found = spec.prepared.measure.exact_contrasts(among, contrasts, control)?;
    let of_z = |(moments, contrast): (Moments, ndarray::ArrayView1<f64>)| {
        let used = || contrast.iter().enumerate().filter(|&(site, _)| !centres[site].is_nan());
        let shift = sum(used().map(|(site, c)| c * (origin - centres[site]) / spreads[site]));
        let margin = sum(used().map(|(site, c)| c.abs() * rounding[site]));
        reported(Moments { mean: moments.mean + shift, ..moments }, margin)
    };
    Ok(Some(found.into_iter().zip(site_contrasts.rows()).map(of_z).collect()))
}

/// The sites, with each species numbered by its position in `class`.
fn renumbered(sites: &Communities, class: &[Species]) -> Result<Communities> {
    let mut species = memory::reserve(sites.cell_count())?;
    let mut abundances = memory::reserve(sites.cell_count())?;
    for site in sites.iter() {
        let position = |own| class.partition_point(|other| other < own) as Species;
        species.extend(site.species.iter().map(position));
        abundances.extend_from_slice(site.abundances);
    }
    Communities::new(sites.iter().map(|site| site.species.len()), species, abundances)
}

/// A mean or an sd within the `margin` of rounding is 0. The mean truly is, wherever the sites' own
/// null means are exact.
fn reported(moments: Moments, margin: f64) -> NullMoments {
    let beyond_rounding = |value: f64| if value.abs() > margin { value } else { 0.0 };
    let sd = beyond_rounding(moments.sd.unwrap_or(0.0));
    let sd_error = if sd > 0.0 { moments.without_slight_errors().sd_error } else { 0.0 };
    NullMoments {
        mean: Some(Estimate::new(beyond_rounding(moments.mean), 0.0, Source::Exact)),
        sd: Some(Estimate::new(sd, sd_error, Source::Exact)),
        possible: true,
        constant: sd == 0.0,
        sd_over_limit: false,
    }
}
