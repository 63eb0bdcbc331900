//! The findings of an analysis, as columns with a row per measure and case, site or pair of sites.

use traitnull_core::{
    Result,
    inference::{
        Estimate, Note, NullMoments, SiteFindings, Source, TestResult,
        loss::{ContributionRow, LossRow},
        trend::TrendRow,
    },
    pool::Communities,
    simulation::MeasureSpec,
};

use super::columns::{Column, TextColumn};
use crate::record::{Field, Record};

pub fn observed(specs: &[MeasureSpec], sites: &Communities, values: &[Vec<f64>]) -> Result<Record> {
    let rows = specs.len() * sites.site_count();
    let mut observed = Column::new(rows);
    let mut notes = TextColumn::new(rows);
    for (MeasureSpec { prepared, .. }, values) in specs.iter().zip(values) {
        let scale = prepared.scale();
        for (site, &value) in sites.iter().zip(values) {
            observed.push(scale.value(value)?)?;
            let note = || Note::of_missing_value(site.species.len(), &prepared.facts).text();
            notes.push(value.is_nan().then(note))?;
        }
    }
    Ok(vec![observed.named("observed"), notes.named("note")])
}

pub fn moments(findings: &SiteFindings, specs: usize, cases: usize) -> Result<Record> {
    let mut columns = MomentColumns::new(specs * cases);
    for spec in 0..specs {
        (0..cases).try_for_each(|case| columns.push(findings.moments(spec, case)?))?;
    }
    let pairs = (0..specs).filter_map(|spec| findings.pairs(spec));
    let mut record = columns.into_record();
    record.push(("pairs", Field::numbers(pairs.map(|pairs| pairs as f64))));
    Ok(record)
}

pub fn tests(mut tests: impl Iterator<Item = Result<TestResult>>, rows: usize) -> Result<Record> {
    let mut columns = TestColumns::new(rows);
    tests.try_for_each(|test| columns.push(test?))?;
    Ok(columns.into_record())
}

pub fn trend_rows(rows: &[TrendRow]) -> Result<Record> {
    let numbers = |of: fn(&TrendRow) -> Option<f64>| {
        Field::numbers(rows.iter().map(|row| of(row).unwrap_or(f64::NAN)))
    };
    let mut moments = MomentColumns::new(rows.len());
    rows.iter().try_for_each(|row| moments.push(row.null))?;
    let mut record = moments.into_record();
    record.extend([
        ("estimate", numbers(|row| row.estimate)),
        ("se", numbers(|row| row.standard_error)),
        ("p_species", numbers(|row| Some(row.p_species?.value))),
        ("p_error", numbers(|row| row.p_species?.error)),
        ("p_sites", numbers(|row| row.p_sites)),
        ("p_value", numbers(TrendRow::p_value)),
        ("runs", Field::counts(rows.iter().map(|row| row.runs))),
        ("note", Field::Strings(rows.iter().map(|row| row.note.map(Note::text)).collect())),
    ]);
    Ok(record)
}

pub fn losses(rows: &[LossRow]) -> Result<Record> {
    let mut expected = MomentColumns::new(rows.len());
    let mut at_random = MomentColumns::new(rows.len());
    let mut notes = TextColumn::new(rows.len());
    for row in rows {
        expected.push(row.expected)?;
        at_random.push(row.at_random)?;
        notes.push(row.note.map(Note::text))?;
    }
    let mut record = expected.into_record();
    record.extend(at_random.mean.named(["random_mean", "random_mean_error", "random_mean_method"]));
    record.extend(at_random.sd.named(["random_sd", "random_sd_error", "random_sd_method"]));
    record.extend([
        ("site", Field::counts(rows.iter().map(|row| row.site + 1))),
        ("size", Field::numbers(rows.iter().map(|row| row.size))),
        ("observed", Field::numbers(rows.iter().map(|row| row.observed.unwrap_or(f64::NAN)))),
        notes.named("note"),
    ]);
    Ok(record)
}

pub fn contributions(rows: &[ContributionRow]) -> Result<Record> {
    let mut estimates = EstimateColumns::new(rows.len());
    let mut notes = TextColumn::new(rows.len());
    for row in rows {
        estimates.push(row.ok())?;
        notes.push(row.err().map(Note::text))?;
    }
    let mut record = Vec::from(estimates.named(["contribution", "error", "method"]));
    record.push(notes.named("note"));
    Ok(record)
}

/// The columns of tests, which are filled row by row.
pub struct TestColumns {
    moments: MomentColumns,
    p_value: EstimateColumns,
    numbers: [Column<f64>; Self::NUMBERS.len()],
    notes: TextColumn,
    runs: Column<i32>,
}

impl TestColumns {
    const NUMBERS: [&str; 7] =
        ["observed", "ses", "p_lower", "p_upper", "ses_probit", "below", "above"];

    pub fn new(rows: usize) -> Self {
        Self {
            moments: MomentColumns::new(rows),
            p_value: EstimateColumns::new(rows),
            numbers: Self::NUMBERS.map(|_| Column::new(rows)),
            notes: TextColumn::new(rows),
            runs: Column::new(rows),
        }
    }

    #[inline]
    pub fn push(&mut self, test: TestResult) -> Result<()> {
        let values = [
            test.observed,
            test.ses.ok(),
            test.tails.map(|tails| tails.lower.value),
            test.tails.map(|tails| tails.upper.value),
            test.tails.and_then(|tails| tails.probit),
            test.ranks.map(|ranks| ranks.below),
            test.ranks.map(|ranks| ranks.above),
        ];
        for (column, value) in self.numbers.iter_mut().zip(values) {
            column.push(value.unwrap_or(f64::NAN))?;
        }
        self.moments.push(test.null)?;
        self.p_value.push(test.tails.map(|tails| tails.two_sided()))?;
        self.notes.push(test.note().map(Note::text))?;
        self.runs.push(test.draws as i32)
    }

    pub fn into_record(self) -> Record {
        let mut record = self.moments.into_record();
        record.extend(
            self.numbers.into_iter().zip(Self::NUMBERS).map(|(column, name)| column.named(name)),
        );
        record.extend(self.p_value.named(["p_value", "p_error", "p_method"]));
        record.extend([self.notes.named("note"), self.runs.named("runs")]);
        record
    }
}

struct MomentColumns {
    mean: EstimateColumns,
    sd: EstimateColumns,
}

impl MomentColumns {
    fn new(rows: usize) -> Self {
        Self { mean: EstimateColumns::new(rows), sd: EstimateColumns::new(rows) }
    }

    fn push(&mut self, moments: NullMoments) -> Result<()> {
        self.mean.push(moments.mean)?;
        self.sd.push(moments.sd)
    }

    fn into_record(self) -> Record {
        let mean = self.mean.named(["mean", "mean_error", "mean_method"]);
        mean.into_iter().chain(self.sd.named(["sd", "sd_error", "sd_method"])).collect()
    }
}

/// The three columns that describe an estimate: its value, its error and its method.
struct EstimateColumns {
    values: Column<f64>,
    errors: Column<f64>,
    sources: TextColumn,
}

impl EstimateColumns {
    fn new(rows: usize) -> Self {
        Self {
            values: Column::new(rows),
            errors: Column::new(rows),
            sources: TextColumn::new(rows),
        }
    }

    #[inline]
    fn push(&mut self, estimate: Option<Estimate>) -> Result<()> {
        self.values.push(estimate.map_or(f64::NAN, |known| known.value))?;
        self.errors.push(estimate.and_then(|known| known.error).unwrap_or(f64::NAN))?;
        self.sources.push(estimate.map(|known| match known.source {
            Source::Exact => "exact",
            Source::Approximate => "approximate",
            Source::Simulate => "simulate",
            Source::Splitting => "splitting",
        }))
    }

    fn named(self, [value, error, source]: [&'static str; 3]) -> [(&'static str, Field); 3] {
        [self.values.named(value), self.errors.named(error), self.sources.named(source)]
    }
}
