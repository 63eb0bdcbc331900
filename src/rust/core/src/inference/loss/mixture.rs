//! The moments of a mixture of distributions, from the moments of its parts.
//!
//! If part k has the probability w_k, the mean m_k and the sd s_k, the laws of total expectation
//! and total variance give
//!
//! ```text
//! m = Σ w_k m_k      s² = Σ w_k (s_k² + (m_k - m)²).
//! ```

use crate::{
    inference::{Estimate, NullMoments, Source},
    moments::Moments,
    numeric::sum,
};

/// Mixes the `parts`, each of which comes with its probability. A moment is known only if it is
/// known for every part, and has the least precise of their sources.
pub fn mixture(parts: &[(f64, NullMoments)]) -> NullMoments {
    let (weights, parts): (Vec<f64>, Vec<NullMoments>) =
        parts.iter().copied().filter(|&(weight, _)| weight > 0.0).unzip();
    if let [only] = parts[..] {
        return only;
    }
    let means: Option<Vec<Estimate>> = parts.iter().map(|part| part.mean).collect();
    let sds: Option<Vec<Estimate>> = parts.iter().map(|part| part.sd).collect();
    let mean = means.as_ref().map(|means| weighted_sum(&weights, means.iter().copied()));
    let sd = means.zip(sds).zip(mean).map(|((means, sds), mean)| {
        let about_mean = |part: Estimate| Estimate { value: part.value - mean.value, ..part };
        let squares = means.into_iter().map(about_mean).chain(sds).map(square);
        root(weighted_sum(&weights.repeat(2), squares))
    });
    NullMoments {
        mean: mean.map(without_slight_error),
        sd: sd.map(without_slight_error),
        possible: true,
        constant: false,
        sd_over_limit: parts.iter().any(|part| part.sd_over_limit),
    }
}

fn weighted_sum(weights: &[f64], terms: impl Iterator<Item = Estimate> + Clone) -> Estimate {
    let weighted = || weights.iter().zip(terms.clone());
    Estimate {
        value: sum(weighted().map(|(weight, term)| weight * term.value)),
        error: weighted().map(|(weight, term)| Some(weight * term.error?)).sum(),
        source: terms.clone().map(|term| term.source).max().unwrap_or(Source::Exact),
    }
}

fn square(Estimate { value, error, source }: Estimate) -> Estimate {
    let error = error.map(|error| error * (2.0 * value.abs() + error));
    Estimate { value: value * value, error, source }
}

fn root(Estimate { value, error, source }: Estimate) -> Estimate {
    let error = error.map(|error| match value > error {
        true => error / (value.sqrt() + (value - error).sqrt()),
        false => error.sqrt(),
    });
    Estimate { value: value.sqrt(), error, source }
}

fn without_slight_error(estimate: Estimate) -> Estimate {
    let notable = |error| match estimate.source {
        Source::Exact => Moments::notable_error(error, estimate.value),
        _ => error,
    };
    Estimate { error: estimate.error.map(notable), ..estimate }
}
