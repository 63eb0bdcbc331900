//! A measure that is the user's own R function. R's thread calls it, through the service `measure`.

use crate::{record::Field, session::Session};
use ndarray::ArrayView2;
use traitnull_core::{
    Result,
    community::Scorer,
    control::Control,
    error::require,
    measure::{Dimension, Facts, Measure, PreparedMeasure, TieRule},
    pool::{Pool, Species},
};

/// The predicted work of one round trip to R's thread with a call of a simple function there.
const CALL_WORK: f64 = 1e5;

pub fn prepare<'a>(pool: &'a dyn Pool, session: &'a Session) -> PreparedMeasure<'a> {
    let facts = Facts {
        dimension: Dimension::Unknown,
        is_user_defined: true,
        ..Facts::new("own", "a function in R")
    };
    let ties = TieRule::of_exact_input(facts.dimension);
    PreparedMeasure {
        facts,
        pool,
        ties,
        measure: Box::new(RFunction { session, members: Vec::new() }),
    }
}

struct RFunction<'a> {
    session: &'a Session<'a>,
    members: Vec<Species>,
}

impl RFunction<'_> {
    /// Has R compute `values` for the current members. `abundances` holds a row for each value, and
    /// is empty if only presence counts.
    fn evaluate(&self, abundances: Vec<f64>, values: &mut [Option<f64>]) -> Result<()> {
        let species = ("species", Field::counts(self.members.iter().map(|&i| i as usize + 1)));
        let found = self
            .session
            .call_r("measure", vec![species, ("abundances", Field::Numbers(abundances))])?;
        require(found.len() == values.len(), "R must give a value for each community")?;
        values.iter_mut().zip(found).for_each(|(value, x)| *value = (!x.is_nan()).then_some(x));
        Ok(())
    }
}

impl Measure for RFunction<'_> {
    fn scorer<'a>(&'a self, _: &'a Control) -> Box<dyn Scorer + 'a> {
        Box::new(RFunction { session: self.session, members: Vec::new() })
    }

    fn score_work(&self, _: usize) -> f64 {
        CALL_WORK
    }

    fn value_work(&self, _: usize, _: bool) -> f64 {
        CALL_WORK
    }

    fn constant_up_to(&self) -> usize {
        0
    }
}

impl Scorer for RFunction<'_> {
    fn clear(&mut self) {
        self.members.clear();
    }

    fn add(&mut self, species: &[Species]) {
        self.members.extend_from_slice(species);
    }

    fn value(&mut self) -> Result<Option<f64>> {
        let mut value = [None];
        self.evaluate(Vec::new(), &mut value).map(|()| value[0])
    }

    fn weighted_values(
        &mut self,
        abundances: ArrayView2<f64>,
        values: &mut [Option<f64>],
    ) -> Result<()> {
        self.evaluate(abundances.iter().copied().collect(), values)
    }
}
