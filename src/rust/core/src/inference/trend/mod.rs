//! One test for all the sites of a table: of their mean, or of their trend with some predictors.
//!
//! Sites share species, so their values are not independent, and least squares alone finds trends
//! in meaningless traits. Each run therefore shuffles the species' labels once for the whole table
//! and fits the model again. That gives one p-value, and least squares another; the larger is
//! reported. A run costs one scoring of the table. `docs/trend.md` has the method and its
//! calibration.
//!
//! Source of the rule of the larger p-value: ter Braak, Cormont and Dray (2012), Improved testing
//! of species traits-environment relationships in the fourth-corner problem, Ecology 93, 1525-1526.

mod exact;
mod linear_model;
mod term_test;

use std::ops::Range;

pub use linear_model::LinearModel;
use ndarray::{Array2, ArrayView1, ArrayView2, s};

use self::term_test::{RELATIVE_TIE, TermRuns, tails_among};
use super::{Estimate, Note, NullMoments, Request};
use crate::{
    Result,
    control::Wait,
    error::require,
    moments::DISTANCE_SUM_ROUNDING,
    pool::Species,
    simulation::{Experiment, Host, Runner, SimulationRequest, Summary, TableExperiment},
};

/// One row of the result: a coefficient, several of them jointly, or a statistic of the user's.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct TrendRow {
    /// A joint row has no estimate, standard error or null moments.
    pub estimate: Option<f64>,
    pub standard_error: Option<f64>,
    pub null: NullMoments,
    /// Among the shuffles of the species, and from least squares on the sites.
    pub p_species: Option<Estimate>,
    pub p_sites: Option<f64>,
    /// The shuffles in which the row had a value.
    pub runs: usize,
    pub note: Option<Note>,
}

impl TrendRow {
    /// The larger of the two p-values. One alone is never a valid test.
    pub fn p_value(&self) -> Option<f64> {
        Some(self.p_species?.value.max(self.p_sites?))
    }
}

/// The statistics of the observed table and of its shuffles.
pub struct TrendTests<'a> {
    experiment: &'a TableExperiment<'a>,
    request: Request,
    /// The observed values of all measures at one site after another, in the pools' own units.
    observed_sites: Vec<f64>,
    /// By run and statistic. The first run is the observed table.
    pub statistics: Array2<f64>,
}

impl<'a> TrendTests<'a> {
    pub fn new(
        experiment: &'a TableExperiment<'a>,
        request: Request,
        seed: u64,
        host: &dyn Host,
    ) -> Result<Self> {
        let runs = request.runs;
        experiment.control.foresee(Wait::Runs, runs as f64 * experiment.run_work())?;
        let shuffles =
            SimulationRequest { seed, runs, wanted: Vec::new(), observations: Vec::new() };
        let drawn = match runs {
            0 => Vec::new(),
            _ => Runner { experiment, request: &shuffles }.values(host)?,
        };
        Self::from_draws(experiment, request, &drawn)
    }

    /// `drawn` holds the statistics of one shuffle after another.
    pub fn from_draws(
        experiment: &'a TableExperiment<'a>,
        request: Request,
        drawn: &[f64],
    ) -> Result<Self> {
        let width = experiment.statistic_count();
        require(width > 0 && drawn.len().is_multiple_of(width), "each run needs every statistic")?;
        let own_labels: Vec<Species> = (0..experiment.classes.pool_size() as Species).collect();
        let mut statistics = crate::memory::reserve(width + drawn.len())?;
        let observed_sites = experiment.site_values(&own_labels)?;
        statistics.extend(experiment.statistics_of(&observed_sites)?);
        statistics.extend_from_slice(drawn);
        let shape = (statistics.len() / width, width);
        let statistics = Array2::from_shape_vec(shape, statistics).expect("whole runs");
        Ok(Self { experiment, request, observed_sites, statistics })
    }

    /// The rows of `model`, which is table statistic number `at` of `measure`. Each term has a row
    /// for each of its coefficients, and then a joint row if it has several. `with_centres` adds
    /// the coefficients of the sites' null means to the estimates, which makes them those of the
    /// values.
    pub fn rows_of_model(
        &self,
        measure: usize,
        at: usize,
        model: &LinearModel,
        with_centres: bool,
    ) -> Result<Vec<TrendRow>> {
        let statistics = self.columns_of(measure, at);
        let rounding = self.rounding(measure)?;
        let site_contrasts = model.site_contrasts(rounding.len());
        let exact = exact::exact_moments(
            self.experiment,
            measure,
            &site_contrasts,
            &rounding,
            self.request,
        )?;
        let shifts = model.coefficients_of(self.experiment.standardisations[measure].centres);
        let total_rounding = rounding.iter().map(|own| own * own).sum::<f64>().sqrt();
        let runs_of = |columns: Range<usize>| TermRuns {
            coefficients: statistics.slice_move(s![.., columns.clone()]),
            residual_variances: statistics.slice_move(s![.., model.coefficient_count()]),
            contrasts: model.contrasts.slice_move(s![columns, ..]),
            rounding: total_rounding,
        };
        let mut rows = Vec::new();
        for term in &model.terms {
            for column in term.clone() {
                let runs = runs_of(column..column + 1);
                let exact = exact.as_ref().map(|moments| moments[column]);
                let shift = if with_centres { shifts[column] } else { 0.0 };
                rows.push(self.coefficient_row(&runs, model, exact, shift)?);
            }
            if term.len() > 1 {
                rows.push(self.p_values(&runs_of(term.clone()), model)?);
            }
        }
        Ok(rows)
    }

    /// A row for each number of table statistic `at` of `measure`, of which nothing else is known.
    pub fn rows_of_statistic(&self, measure: usize, at: usize) -> Vec<TrendRow> {
        let statistics = self.columns_of(measure, at);
        statistics.columns().into_iter().map(|values| self.plain_row(values)).collect()
    }

    fn p_values(&self, runs: &TermRuns, model: &LinearModel) -> Result<TrendRow> {
        let control = self.experiment.control;
        let shuffles = runs.coefficients.nrows() - 1;
        let p_species = if shuffles > 0 { runs.p_species(control)? } else { None };
        Ok(TrendRow {
            p_species,
            p_sites: runs.p_sites(model.residual_df(), control)?,
            runs: shuffles,
            note: p_species.is_none().then(|| why_untested(shuffles)),
            ..TrendRow::default()
        })
    }

    /// `shift` is added to the estimate and to its null mean.
    fn coefficient_row(
        &self,
        runs: &TermRuns,
        model: &LinearModel,
        exact: Option<NullMoments>,
        shift: f64,
    ) -> Result<TrendRow> {
        let row = self.p_values(runs, model)?;
        let values = runs.coefficients.column(0);
        let exact_variance = exact.and_then(|moments| moments.sd).map(|sd| sd.value.powi(2));
        let mut null = exact.unwrap_or_else(|| self.simulated_moments(values, row.p_species));
        null.mean = null.mean.map(|mean| Estimate { value: mean.value + shift, ..mean });
        Ok(TrendRow {
            estimate: Some(values[0] + shift),
            standard_error: row.p_species.map(|_| runs.standard_error(exact_variance)),
            note: if exact_variance == Some(0.0) { Some(Note::NoSpread) } else { row.note },
            null,
            ..row
        })
    }

    fn plain_row(&self, values: ArrayView1<f64>) -> TrendRow {
        let observed = values[0];
        if observed.is_nan() {
            return TrendRow { note: Some(Note::NoValue), ..TrendRow::default() };
        }
        let draws = || values.iter().skip(1).copied().filter(|value| !value.is_nan());
        let runs = draws().count();
        let sd = Summary::of_values(draws().chain([observed])).sd;
        let margin = RELATIVE_TIE * sd + DISTANCE_SUM_ROUNDING * observed.abs();
        let p_species = (sd > 0.0).then(|| tails_among(observed, draws(), margin).two_sided());
        TrendRow {
            estimate: Some(observed),
            null: self.simulated_moments(values, p_species),
            p_species,
            runs,
            note: p_species.is_none().then(|| why_untested(runs)),
            ..TrendRow::default()
        }
    }

    /// Where the shuffles gave no p-value, they differ only by rounding.
    fn simulated_moments(
        &self,
        values: ArrayView1<f64>,
        p_species: Option<Estimate>,
    ) -> NullMoments {
        let unknown = NullMoments { possible: true, ..NullMoments::default() };
        if !self.request.simulates_moments() {
            return unknown;
        }
        let mut draws = Summary::of_values(values.iter().copied().filter(|value| !value.is_nan()));
        if p_species.is_none() && !draws.sd.is_nan() {
            draws.sd = 0.0;
        }
        unknown.filled_from(draws)
    }

    fn columns_of(&self, measure: usize, at: usize) -> ArrayView2<'_, f64> {
        let all = &self.experiment.statistics;
        let earlier = all[..measure].iter().flatten().chain(&all[measure][..at]);
        let first: usize = earlier.map(|statistic| statistic.width()).sum();
        self.statistics.slice(s![.., first..first + all[measure][at].width()])
    }

    /// How far rounding may move each site's z. It is 0 for a site that is left out.
    fn rounding(&self, measure: usize) -> Result<Vec<f64>> {
        let prepared = &self.experiment.specs[measure].prepared;
        let unit = prepared.scale().spread(1.0)?;
        let own = self.experiment.standardisations[measure];
        let values = self.observed_sites[measure..].iter().step_by(self.experiment.specs.len());
        let of_site = |((&value, centre), spread): ((&f64, &f64), &f64)| {
            let margin = unit * prepared.ties.margin(value) + DISTANCE_SUM_ROUNDING * centre.abs();
            if margin.is_nan() { 0.0 } else { margin / spread }
        };
        Ok(values.zip(own.centres).zip(own.spreads).map(of_site).collect())
    }
}

fn why_untested(runs: usize) -> Note {
    if runs == 0 { Note::NoShuffles } else { Note::DrawsAllAlike }
}
