//! Measuring communities, and comparing them with a null model.

use traitnull_core::{
    Result,
    inference::{Method, Request, SiteAnalysis},
    measure::{self, Definition},
    memory,
    pool::{AxisScaling, Communities, Pool},
    simulation::{
        self, Experiment, Host, Kept, MeasureSpec, Runner, SimulationRequest, SiteExperiment,
    },
};

use super::{nulls::NullJob, own_measure, pools::PoolJob, results, workers};
use crate::{
    failure::{Failure, Outcome},
    fields::{Fields, FromFields},
    record::{Field, Record},
    session::Session,
};

/// The fields that all analyses of sites have in common.
pub struct AnalysisJob<'r> {
    /// Representations of the same species, such as their coordinates and their distances.
    pools: Vec<PoolJob<'r>>,
    measures: Vec<MeasureJob>,
    sites: Option<Communities>,
}

struct MeasureJob {
    /// The measure that the field `name` names, or `None` for the user's own function.
    definition: Option<&'static Definition>,
    /// The index in [`AnalysisJob::pools`] of the pool that the measure uses.
    pool: usize,
    weighted: bool,
}

impl<'r> FromFields<'r> for AnalysisJob<'r> {
    fn read(job: &Fields<'r>) -> Outcome<Self> {
        let pools: Vec<PoolJob> = job.nested_list("pools")?;
        let measures: Vec<MeasureJob> = job.nested_list("measures")?;
        if measures.is_empty() || measures.iter().any(|measure| measure.pool >= pools.len()) {
            return Err(Failure::Field {
                name: "measures",
                wanted: "at least one, each with a pool",
            });
        }
        Ok(Self { pools, measures, sites: job.optional("sites", Fields::nested)? })
    }
}

impl FromFields<'_> for MeasureJob {
    fn read(job: &Fields) -> Outcome<Self> {
        let known = |name| measure::by_name(name).map_or_else(|| job.unknown_choice("name"), Ok);
        let definition = job.optional("name", Fields::string)?.map(known).transpose()?;
        Ok(Self {
            definition,
            pool: job.index("pool", usize::MAX)?,
            weighted: job.flag("weighted")?,
        })
    }
}

impl FromFields<'_> for Request {
    fn read(job: &Fields) -> Outcome<Self> {
        let method = match job.string("method")? {
            "auto" => None,
            "exact" => Some(Method::Exact),
            "approximate" => Some(Method::Approximate),
            "simulate" => Some(Method::Simulate),
            _ => return job.unknown_choice("method"),
        };
        Ok(Self {
            method,
            epsilon: job.number("epsilon")?,
            runs: job.count("runs")?,
            adaptive: job.flag("adaptive")?,
            max_work: job.number("max_work")?,
        })
    }
}

impl AnalysisJob<'_> {
    /// Builds each pool once for each scaling that is needed, prepares the measures on them, and
    /// passes those to `then`. The measures borrow the pools, so they cannot be returned.
    pub fn with_specs(
        &self,
        session: &Session,
        then: &dyn Fn(&[MeasureSpec]) -> Outcome<Record>,
    ) -> Outcome<Record> {
        let mut forms = Vec::new();
        let mut pools: Vec<Box<dyn Pool>> = Vec::new();
        let mut pool_of_measure = Vec::new();
        for measure in &self.measures {
            let scaling = measure.definition.map(|known| known.facts.dimension.scaling());
            let form = (measure.pool, scaling.unwrap_or(AxisScaling::Common));
            let known = forms.iter().position(|known| *known == form);
            pool_of_measure.push(known.unwrap_or(forms.len()));
            if known.is_none() {
                pools.push(self.pools[form.0].build(form.1, session.control)?);
                forms.push(form);
            }
        }
        let spec = |(measure, pool): (&MeasureJob, usize)| {
            let prepared = match measure.definition {
                Some(definition) => definition.on(&*pools[pool], session.control)?,
                None => own_measure::prepare(&*pools[pool], session),
            };
            Ok(MeasureSpec { prepared, weighted: measure.weighted, axes: measure.pool })
        };
        then(&self.measures.iter().zip(pool_of_measure).map(spec).collect::<Result<Vec<_>>>()?)
    }

    pub fn sites(&self) -> Outcome<&Communities> {
        self.sites.as_ref().ok_or(Failure::Field { name: "sites", wanted: "given" })
    }
}

/// Reads an [`AnalysisJob`] and the null model in the field `null`, and passes them to `then`.
fn with_experiment(
    fields: &Fields,
    session: &Session,
    then: &dyn Fn(&AnalysisJob, SiteExperiment) -> Outcome<Record>,
) -> Outcome<Record> {
    let job = AnalysisJob::read(fields)?;
    job.with_specs(session, &|specs| {
        let null: NullJob = fields.nested("null")?;
        let design = &null.into_design(job.sites.as_ref(), simulation::weights_for(specs)?)?;
        then(&job, SiteExperiment { specs, design, control: session.control })
    })
}

/// Returns the observed value of each site, for one measure after another.
pub fn observe(fields: &Fields, session: &Session) -> Outcome<Record> {
    let job = AnalysisJob::read(fields)?;
    job.with_specs(session, &|specs| {
        let sites = job.sites()?;
        let values = simulation::observe(specs, sites, session.control)?;
        Ok(results::observed(specs, sites, &values)?)
    })
}

/// Returns the null mean and sd of each case, by the methods that the field `request` allows.
pub fn moments(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_experiment(fields, session, &|_, experiment| {
        let analysis =
            SiteAnalysis { experiment, request: fields.nested("request")?, host: session };
        let cases = experiment.design.case_count();
        Ok(results::moments(&analysis.moments()?, experiment.specs.len(), cases)?)
    })
}

/// Tests each site against its null distribution, by the methods that the field `request` allows.
pub fn test(fields: &Fields, session: &Session) -> Outcome<Record> {
    compare_sites(fields, session, true)
}

/// Like [`test`], without the p-values.
pub fn effect_sizes(fields: &Fields, session: &Session) -> Outcome<Record> {
    compare_sites(fields, session, false)
}

fn compare_sites(fields: &Fields, session: &Session, with_p_values: bool) -> Outcome<Record> {
    with_experiment(fields, session, &|job, experiment| {
        let analysis =
            SiteAnalysis { experiment, request: fields.nested("request")?, host: session };
        let sites = job.sites()?;
        let tests =
            if with_p_values { analysis.test(sites)? } else { analysis.effect_sizes(sites)? };
        let sites = sites.site_count();
        let rows = experiment.specs.len() * sites;
        Ok(results::tests((0..rows).map(|row| tests.site(row / sites, row % sites)), rows)?)
    })
}

/// Simulates as many runs as the field `runs` says, and returns their values, run after run.
pub fn draw(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_experiment(fields, session, &|_, experiment| {
        let statistics = experiment.statistic_count();
        let runs = fields.count("runs")?;
        let wanted = vec![true; statistics];
        experiment.foresee(runs, &wanted)?;
        let request =
            &SimulationRequest { runs, seed: session.seed()?, wanted, observations: Vec::new() };
        let scale = |statistic| experiment.spec_of(statistic).prepared.scale();
        let scales = memory::collect((0..statistics).map(scale))?;
        let mut values = Runner { experiment: &experiment, request }.values(session)?;
        for (value, scale) in values.iter_mut().zip(scales.iter().cycle()) {
            *value = scale.value(*value)?;
        }
        Ok(vec![("values", Field::Numbers(values))])
    })
}

/// Simulates the blocks of runs that [`moments`], [`test`] or [`draw`] delegated to this process.
pub fn draw_blocks(fields: &Fields, session: &Session, kept: Kept) -> Outcome<Record> {
    with_experiment(fields, session, &|_, experiment| {
        workers::draw_blocks(fields, &experiment, kept)
    })
}
