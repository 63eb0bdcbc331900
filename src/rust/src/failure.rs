//! Why a job gave no value, and how R is told.

use traitnull_core::{Error, control::Wait};

use crate::record::{Field, Record};

pub type Outcome<T> = Result<T, Failure>;

pub enum Failure {
    Core(Error),
    /// A field of the job is missing, or does not hold what it should.
    Field {
        name: &'static str,
        wanted: &'static str,
    },
    /// A string field holds none of the values that are allowed for it.
    UnknownChoice {
        name: &'static str,
        choice: String,
    },
    Panic(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Core(error)
    }
}

impl Failure {
    /// The failure as R receives it: the `kind` by which `R/engine-failures.R` chooses a message,
    /// and the `text` and `values` that go into that message.
    pub fn describe(self) -> Record {
        let (kind, values) = match &self {
            Self::Core(error) => classify(error),
            _ => DEFECT,
        };
        let text = match self {
            Self::Core(error) => error.to_string(),
            Self::Field { name, wanted } => format!("the field `{name}` must be {wanted}"),
            Self::UnknownChoice { name, choice } => {
                format!("the field `{name}` cannot be {choice:?}")
            }
            Self::Panic(text) => text,
        };
        vec![
            ("kind", Field::Text(kind.into())),
            ("text", Field::Text(text)),
            ("values", Field::Numbers(values)),
        ]
    }
}

/// The kind and values of a failure that is a bug in the package, not a fault of the input.
const DEFECT: (&str, Vec<f64>) = ("defect", Vec::new());

/// The kind of an error and the numbers that its message needs, with indices counted from 1.
fn classify(error: &Error) -> (&'static str, Vec<f64>) {
    let from_one = |indices: &[usize]| indices.iter().map(|&index| index as f64 + 1.0).collect();
    match *error {
        Error::TooMuchWork { work, limit } => ("too_much_work", vec![work, limit]),
        Error::TooManyPairs { work, limit } => ("too_many_pairs", vec![work, limit]),
        Error::TooManyPools { work, limit } => ("too_many_pools", vec![work, limit]),
        Error::TooManyLosses { work, limit } => ("too_many_losses", vec![work, limit]),
        Error::LongWait { wait: Wait::Runs, work } => ("long_runs", vec![work]),
        Error::LongWait { wait: Wait::ExactMoments, work } => ("long_exact_moments", vec![work]),
        Error::LongWait { wait: Wait::Pairs, work } => ("long_pairs", vec![work]),
        Error::NothingToCompare { ref species } => ("nothing_to_compare", from_one(species)),
        Error::TooLarge(_) | Error::OutOfMemory { .. } => ("too_large", vec![]),
        Error::OutOfRange => ("out_of_range", vec![]),
        Error::NotATree => ("not_a_tree", vec![]),
        Error::NoFit => ("no_fit", vec![]),
        Error::NoSwap { ref regions } => ("no_swap", from_one(regions)),
        Error::NoConvergence => ("no_convergence", vec![]),
        // R rules these out before it calls.
        Error::Stopped
        | Error::Invalid(_)
        | Error::NeedsPoints
        | Error::TooManyAxes { .. }
        | Error::NoApproximation => DEFECT,
    }
}
