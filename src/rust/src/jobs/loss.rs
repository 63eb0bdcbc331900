//! Losses of species: what each site is expected to keep, and what each species contributes.

use traitnull_core::{inference::loss::LossAnalysis, memory, moments::Attribution};

use super::{analysis::AnalysisJob, results};
use crate::{
    failure::{Failure, Outcome},
    fields::{Fields, FromFields},
    record::Record,
    session::Session,
};

/// Returns a row for each site if the field `survival` is given, and otherwise for each site and
/// size. The fields `ranks` and `sizes` may be `NULL`.
pub fn expected(fields: &Fields, session: &Session) -> Outcome<Record> {
    let ranks = fields.optional("ranks", Fields::numbers)?;
    let sizes = fields.optional("sizes", Fields::counts)?.map(memory::collect).transpose()?;
    with_analysis(fields, session, &|analysis, survival| {
        let rows = match survival {
            Some(survival) => analysis.under_survival(survival)?,
            None => analysis.along_order(ranks, sizes.as_deref())?,
        };
        Ok(results::losses(&rows)?)
    })
}

/// Returns marginal contributions if the field `survival` is given, and otherwise Shapley values.
pub fn contributions(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_analysis(fields, session, &|analysis, survival| {
        let attribution = survival.map_or(Attribution::Shapley, Attribution::Marginal);
        Ok(results::contributions(&analysis.contributions(attribution)?)?)
    })
}

type Then<'a> = &'a dyn Fn(LossAnalysis, Option<&[f64]>) -> Outcome<Record>;

/// Reads an [`AnalysisJob`] of one measure, and the field `survival`, which is `NULL` or has a
/// probability for each cell of the sites.
fn with_analysis(fields: &Fields, session: &Session, then: Then) -> Outcome<Record> {
    let job = AnalysisJob::read(fields)?;
    job.with_specs(session, &|specs| {
        let [spec] = specs else {
            return Err(Failure::Field { name: "measures", wanted: "one measure" });
        };
        let analysis = LossAnalysis {
            spec,
            sites: job.sites()?,
            request: fields.nested("request")?,
            host: session,
            control: session.control,
        };
        then(analysis, fields.optional("survival", Fields::numbers)?)
    })
}
