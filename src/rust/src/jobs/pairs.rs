//! Comparing pairs of sites, and testing them against a null model.

use traitnull_core::{
    beta::{self, PairDefinition, SitePairs},
    control::Wait,
    inference::{Note, PairTests, PooledPairs},
    memory,
    null::Design,
    pool::{AbundanceForm, Communities},
    simulation::{Kept, PairComparison, PairExperiment},
};

use super::{
    columns::{Column, TextColumn},
    nulls::NullJob,
    pools::PoolJob,
    results::{self, TestColumns},
    workers,
};
use crate::{
    failure::{Failure, Outcome},
    fields::{Fields, FromFields},
    record::{Field, Record},
    session::Session,
};

/// The fields that the jobs which compute measures between sites have in common.
struct PairsJob<'r> {
    pool: PoolJob<'r>,
    /// The measures, which must all be of one family.
    measures: Vec<PairDefinition>,
    weighted: bool,
    sites: Communities,
    pairs: SitePairs,
}

impl<'r> FromFields<'r> for PairsJob<'r> {
    fn read(job: &Fields<'r>) -> Outcome<Self> {
        let sites: Communities = job.nested("sites")?;
        let pairs = read_pairs(job, &sites)?;
        Ok(Self {
            pool: job.nested("pool")?,
            measures: job.nested_list("measures")?,
            weighted: job.flag("weighted")?,
            sites,
            pairs,
        })
    }
}

impl FromFields<'_> for PairDefinition {
    fn read(job: &Fields) -> Outcome<Self> {
        beta::by_name(job.string("name")?).map_or_else(|| job.unknown_choice("name"), Ok)
    }
}

/// Reads the `first` and the `second` site of each pair.
impl FromFields<'_> for SitePairs {
    fn read(job: &Fields) -> Outcome<Self> {
        let pairs = job.indices("first")?.zip(job.indices("second")?);
        Ok(Self::Listed(memory::collect(
            pairs.map(|(first, second)| [first as u32, second as u32]),
        )?))
    }
}

/// Reads the field `pairs`, where `NULL` stands for all pairs of sites.
fn read_pairs(job: &Fields, sites: &Communities) -> Outcome<SitePairs> {
    Ok(job.optional("pairs", Fields::nested)?.unwrap_or(SitePairs::All(sites.site_count())))
}

fn with_comparison(
    fields: &Fields,
    session: &Session,
    then: impl FnOnce(&PairComparison) -> Outcome<Record>,
) -> Outcome<Record> {
    let job = PairsJob::read(fields)?;
    let first =
        job.measures.first().ok_or(Failure::Field { name: "measures", wanted: "at least one" })?;
    let pool = job.pool.build(first.family.scaling(), session.control)?;
    then(&PairComparison::new(&job.measures, &*pool, job.weighted, &job.sites, &job.pairs)?)
}

/// Reads the field `null`, which must draw whole tables, since a pair needs its sites drawn
/// jointly.
fn design(fields: &Fields, comparison: &PairComparison) -> Outcome<Design> {
    let weights = if comparison.weighted { AbundanceForm::Abundances } else { AbundanceForm::None };
    match fields.nested::<NullJob>("null")?.into_design(Some(comparison.sites), weights)? {
        Design::EachSite(_) => Err(Failure::Field { name: "null", wanted: "a null of tables" }),
        tables => Ok(tables),
    }
}

/// Counts the species that each pair of sites shares. The field `size` is the size of the pool.
pub fn count_shared(job: &Fields, session: &Session) -> Outcome<Record> {
    let sites: Communities = job.nested("sites")?;
    let size = job.count("size")?;
    let pairs = read_pairs(job, &sites)?;
    sites.require_within(size).and(pairs.require_within(sites.site_count()))?;
    let overlaps = pairs.overlaps(&sites, size, session.control)?;
    Ok(vec![(
        "shared",
        Field::Integers(memory::collect(overlaps.iter().map(|counts| counts[2] as i32))?),
    )])
}

/// Returns the value of each pair, for one measure after another. It fails if the predicted work is
/// above the field `max_work`.
pub fn observe(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_comparison(fields, session, |comparison| {
        let work = comparison.affordable_work(0.0, fields.number("max_work")?)?;
        session.control.foresee(Wait::Pairs, work)?;
        let found = comparison.observe(session.control)?;
        let count = comparison.measures.len();
        let scale = comparison.measures[0].facts.dimension.scale(comparison.pool);
        let mut values = Column::new(found.values.len());
        let mut notes = TextColumn::new(found.values.len());
        for measure in 0..count {
            for (pair, value) in comparison.pairs.iter().zip(found.values.chunks(count)) {
                values.push(scale.value(value[measure])?)?;
                notes.push(comparison.note(&found, pair).map(Note::text))?;
            }
        }
        Ok(vec![values.named("observed"), notes.named("note")])
    })
}

/// Tests each pair against its null distribution, by the methods that the field `request` allows.
pub fn test(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_comparison(fields, session, |comparison| {
        let design = design(fields, comparison)?;
        let tests = PairTests::new(
            comparison,
            &design,
            fields.nested("request")?,
            session,
            session.control,
        )?;
        Ok(results::tests(tests.iter(), comparison.measures.len() * comparison.pairs.count())?)
    })
}

/// Like [`test`], with the labels shuffled within the field `site_pools`. The rows come in no
/// particular order, and the column `row` says where each belongs.
pub fn test_within_pools(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_comparison(fields, session, |comparison| {
        let analysis = PooledPairs {
            comparison,
            pools: &fields.nested("site_pools")?,
            request: fields.nested("request")?,
            host: session,
            control: session.control,
        };
        let count = comparison.measures.len() * comparison.pairs.count();
        let mut tests = TestColumns::new(count);
        let mut rows = Column::new(count);
        let mut pool_sizes = Column::new(count);
        analysis.test(&mut |found| {
            rows.push(found.row as i32 + 1)?;
            pool_sizes.push(found.pool_size as i32)?;
            tests.push(found.test)
        })?;
        let mut record = tests.into_record();
        record.extend([rows.named("row"), pool_sizes.named("pool_size")]);
        Ok(record)
    })
}

/// Simulates the blocks of runs that [`test`] delegated to this process.
pub fn draw_blocks(fields: &Fields, session: &Session) -> Outcome<Record> {
    with_comparison(fields, session, |comparison| {
        let design = design(fields, comparison)?;
        let experiment = PairExperiment::new(comparison, &design, session.control)?;
        workers::draw_blocks(fields, &experiment, Kept::Tally)
    })
}
