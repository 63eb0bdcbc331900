//! What a measure must provide.
//!
//! A [`Definition`] describes a measure. Applied to a pool, it gives a [`Measure`], which scores
//! communities and computes the moments of null distributions.
//!
//! A pool is rescaled so that its extent is about 1, and all values here are in those units.
//! [`PreparedMeasure::scale`] converts them back to the caller's.
//!
//! *Work* is a prediction of running time, made from the input alone and never from a clock. One
//! unit is roughly a nanosecond on one core of a current desktop processor.

use super::{Dimension, Exchanger, Scale, TieRule, exchange::Rescoring};
use crate::{
    Error, Result,
    community::{Scorer, whole_table::TableScorer},
    control::Control,
    moments::{Approximation, Attribution, Contrasts, Contribution, ExactWork, Moments, Tolerance},
    null::Null,
    pool::{Communities, Pool, Subpool},
};

/// A measure apart from any pool: its properties, and how to prepare it for one.
pub struct Definition {
    pub facts: Facts,
    /// Works out whatever depends on the pool alone, once for all threads and communities.
    pub prepare: for<'a> fn(&'a dyn Pool, &Control) -> Result<Box<dyn Measure + 'a>>,
}

impl Definition {
    /// Prepares the measure for `pool`. This fails if the pool has too many axes, or lacks the
    /// coordinates or the tree that the measure needs.
    ///
    /// # Example
    ///
    /// Three species lie at 0, 1 and 5 on one axis, so their distances are 1, 4 and 5.
    ///
    /// ```
    /// use ndarray::array;
    /// use traitnull_core::{
    ///     control::Control,
    ///     measure::MPD,
    ///     null::Null,
    ///     pool::{Points, AxisScaling},
    /// };
    ///
    /// let pool = Points::new(array![[0.0], [1.0], [5.0]].view(), AxisScaling::Common)?;
    /// let control = Control::default();
    /// let mpd = MPD.on(&pool, &control)?;
    ///
    /// // The mean pairwise distance of a community of the last two species.
    /// let mut scorer = mpd.measure.scorer(&control);
    /// scorer.add(&[1, 2]);
    /// let observed = scorer.value()?.expect("two species have a distance");
    /// assert!((mpd.scale().value(observed)? - 4.0).abs() < 1e-12);
    ///
    /// // Its expected value when any two species are drawn with equal chances.
    /// let moments = mpd.measure.exact(mpd.whole_pool(), &Null::uniform([2]), &control)?;
    /// let expected = mpd.scale().value(moments[0].mean)?;
    /// assert!((expected - 10.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), traitnull_core::Error>(())
    /// ```
    pub fn on<'a>(&self, pool: &'a dyn Pool, control: &Control) -> Result<PreparedMeasure<'a>> {
        let limit = self.facts.max_axes.unwrap_or(usize::MAX);
        if let Some(points) = pool.as_points().filter(|points| points.dims() > limit) {
            return Err(Error::TooManyAxes { axes: points.dims(), limit });
        }
        let ties = TieRule::new(self.facts.dimension, pool)?;
        let measure = (self.prepare)(pool, control)?;
        Ok(PreparedMeasure { facts: self.facts, pool, ties, measure })
    }
}

/// The properties of a measure that do not depend on the pool.
#[derive(Debug, Clone, Copy)]
pub struct Facts {
    /// The name that users pass.
    pub name: &'static str,
    /// Other names that users may pass. An alias of two measures is refused as ambiguous.
    pub aliases: &'static [&'static str],
    /// The name that users read.
    pub label: &'static str,
    pub dimension: Dimension,
    /// The fewest species for which the measure can have a value.
    pub defined_from: usize,
    pub needs: Needs,
    /// Whether the measure uses only the distances to near neighbours. Those shrink most when an
    /// ordination drops axes.
    pub nearest: bool,
    /// Whether there is an abundance-weighted form.
    pub weighted: bool,
    /// Whether [`Measure::can_approximate`] is ever true.
    pub approximable: bool,
    /// Whether the measure is the size of what the members cover together, and so can be shared out
    /// among them as Shapley values.
    pub has_shapley_values: bool,
    /// Whether preparing the measure computes the distance of every pair of the pool.
    pub sweeps_pool: bool,
    /// The most axes on which the measure can be computed, if there is a limit.
    pub max_axes: Option<usize>,
    /// Whether it is a function that the caller supplied. Such a function may depend on more than
    /// the pool, and gets abundances as they were counted rather than as shares.
    pub is_user_defined: bool,
}

impl Facts {
    /// The default properties: a length that needs only distances, has an abundance-weighted form,
    /// and has a value for one species.
    pub const fn new(name: &'static str, label: &'static str) -> Self {
        Self {
            name,
            aliases: &[],
            label,
            dimension: Dimension::Length,
            defined_from: 1,
            needs: Needs::Distances,
            nearest: false,
            weighted: true,
            approximable: false,
            has_shapley_values: false,
            sweeps_pool: false,
            max_axes: None,
            is_user_defined: false,
        }
    }

    /// Whether a site that has lost all its species has the value 0, rather than no value.
    pub fn is_zero_when_empty(&self) -> bool {
        self.defined_from == 0 || self.has_shapley_values
    }
}

/// What a measure must know of the species.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Needs {
    Distances,
    Coordinates,
    Tree,
    /// The values of one trait, as the one axis of the pool.
    Trait,
}

/// A measure with the pool that it was prepared for.
pub struct PreparedMeasure<'a> {
    pub facts: Facts,
    pub pool: &'a dyn Pool,
    pub ties: TieRule,
    pub measure: Box<dyn Measure + 'a>,
}

impl PreparedMeasure<'_> {
    /// The conversion of the measure's values to the caller's units.
    pub fn scale(&self) -> Scale {
        self.facts.dimension.scale(self.pool)
    }

    /// All species of the pool, as the candidates of a null model.
    pub fn whole_pool(&self) -> Subpool<'_> {
        Subpool { pool: self.pool, species: None }
    }
}

/// A measure on one pool.
pub trait Measure: Sync {
    /// A scorer with an empty community, for use on one thread.
    fn scorer<'a>(&'a self, control: &'a Control) -> Box<dyn Scorer + 'a>;

    /// A scorer of all the `sites` under several shuffles, if that is faster than one at a time.
    fn table_scorer(
        &self,
        _pool: &dyn Pool,
        _sites: &Communities,
        _weighted: bool,
        _: &Control,
    ) -> Result<Option<Box<dyn TableScorer + '_>>> {
        Ok(None)
    }

    /// The work of scoring one community of `size` species.
    fn score_work(&self, size: usize) -> f64;

    /// The work of one more value once `size` members are in place. That value is either for one
    /// row of shares, or unweighted and taken on the way to a larger community.
    fn value_work(&self, size: usize, _weighted: bool) -> f64 {
        size as f64
    }

    /// An evaluator of communities that differ from one another by one species.
    fn exchanger<'a>(&'a self, control: &'a Control) -> Box<dyn Exchanger + 'a> {
        Box::new(Rescoring(self.scorer(control)))
    }

    /// The work of trying one exchange in a community of `size` species.
    fn exchange_work(&self, size: usize) -> f64 {
        self.score_work(size)
    }

    /// The largest size at which all communities have one value, whatever their species.
    fn constant_up_to(&self) -> usize {
        1
    }

    /// The reason that users are given at sizes up to [`Self::constant_up_to`], if there is more to
    /// say than that the null distribution has no spread.
    fn why_constant(&self) -> Option<&'static str> {
        None
    }

    /// The predicted work of the exact mean and sd, for draws from the species in `among`. A moment
    /// without an exact algorithm has no prediction.
    fn exact_work(&self, _among: Subpool, _null: &Null) -> ExactWork {
        ExactWork::NONE
    }

    /// The exact moments of each case of `null`. The caller ensures that [`Self::exact_work`] has a
    /// prediction, that there is at least one case, and that every case can occur and can have a
    /// value.
    fn exact(&self, _among: Subpool, _null: &Null, _control: &Control) -> Result<Vec<Moments>> {
        Err(Error::Invalid("the measure has no exact algorithm"))
    }

    /// The exact means, for when the sd would cost too much. A measure that predicts less work for
    /// its mean than for its sd must override this method.
    fn exact_means(&self, among: Subpool, null: &Null, control: &Control) -> Result<Vec<Moments>> {
        self.exact(among, null, control)
    }

    /// The predicted work of [`Self::exact_contrasts`], or `None` if there is no such algorithm.
    fn contrast_work(&self, _among: Subpool, _contrasts: Contrasts) -> Option<f64> {
        None
    }

    /// The exact moments of each contrast of sites, when the species in `among` trade their labels.
    fn exact_contrasts(&self, _among: Subpool, _: Contrasts, _: &Control) -> Result<Vec<Moments>> {
        Err(Error::Invalid("the measure has no exact moments for contrasts"))
    }

    /// The predicted work of [`Self::contributions`], or `None` if no algorithm gives those of all
    /// species at once.
    fn contribution_work(&self, _among: Subpool, _: Attribution) -> Option<f64> {
        None
    }

    /// The exact contribution of each species of a site that holds those in `among`.
    fn contributions(
        &self,
        _among: Subpool,
        _: Attribution,
        _: &Control,
    ) -> Result<Vec<Contribution>> {
        Err(Error::Invalid("the measure has no algorithm for contributions"))
    }

    /// Whether [`approximate`](Self::approximate) applies.
    fn can_approximate(&self, _null: &Null) -> bool {
        false
    }

    /// The moments of each case, with guaranteed bounds on their error, if those can be brought
    /// within the tolerance and its budget of work.
    fn approximate(
        &self,
        _: Subpool,
        _: &Null,
        _: Tolerance,
        _: &Control,
    ) -> Result<Approximation> {
        Err(Error::NoApproximation)
    }
}
