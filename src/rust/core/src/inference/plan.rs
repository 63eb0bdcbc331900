//! Choosing how a moment is obtained, from predicted work and so from the input alone.

use crate::moments::Budget;

/// Up to this work, some ten seconds of one core, an exact answer is always worth waiting for.
pub const MODEST_WORK: f64 = 1e10;

/// One table of moments serves all pairs of sites, so it is worth a longer wait.
pub const MODEST_WORK_FOR_PAIRS: f64 = 3.0 * MODEST_WORK;

/// An approximate sd for pairs of sites is worth this much work, or as much as the runs take.
pub const LEAST_WORK_BESIDE_RUNS: f64 = 1e9;

/// The share of the exact work that an approximation may spend before it gives way.
const APPROXIMATION_SHARE: f64 = 0.3;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Exact,
    Approximate,
    Simulate,
}

/// How the caller wants moments and p-values to be obtained.
#[derive(Debug, Clone, Copy)]
pub struct Request {
    /// `None` leaves the choice to the predicted work.
    pub method: Option<Method>,
    /// The relative error that is allowed in an approximate mean or variance.
    pub epsilon: f64,
    pub runs: usize,
    /// Whether to enumerate where that is cheap, and to go on where the runs leave a site in doubt.
    pub adaptive: bool,
    /// No algorithm may take more work than this.
    pub max_work: f64,
}

impl Request {
    /// Whether the moments that are not derived are to come from the runs.
    pub fn simulates_moments(self) -> bool {
        self.runs > 0 && matches!(self.method, None | Some(Method::Simulate))
    }

    /// What may be spent on deriving moments, or `None` if all are to be simulated. Deriving is
    /// worth `modest` work in any case, and beyond that the `simulation_work` that it would save.
    pub fn budget(self, modest: f64, simulation_work: f64) -> Option<Budget> {
        let modest = modest.min(self.max_work);
        let most = match self.method {
            Some(Method::Simulate) => return None,
            // Fewer than two runs give no sd, and so are no alternative.
            None if self.runs >= 2 => simulation_work.clamp(modest, self.max_work),
            _ => self.max_work,
        };
        let may_approximate = self.method != Some(Method::Exact);
        Some(Budget { modest, most, may_approximate, beside_runs: f64::INFINITY })
    }
}

/// The predicted work of one moment by each method.
#[derive(Debug, Clone, Copy)]
pub struct Work {
    /// `None` if there is no exact algorithm.
    pub exact: Option<f64>,
    /// An approximation learns its work only as it goes.
    pub can_approximate: bool,
    pub simulate: f64,
}

/// The algorithms to run for one moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Plan {
    /// The work that an approximation may take, if one is tried first.
    pub approximation: Option<f64>,
    /// What follows if none is tried, or if it gives up.
    pub fallback: Fallback,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Fallback {
    Exact,
    /// Nothing is derived. That leaves the moment to simulation, or unknown.
    Nothing,
    /// The caller insists on the exact algorithm, which has this much work and is over the limit.
    Refuse(f64),
}

impl Plan {
    pub fn new(request: Request, work: Work) -> Self {
        let Some((exact, budget)) = work.exact.zip(request.budget(MODEST_WORK, work.simulate))
        else {
            return Self { approximation: None, fallback: Fallback::Nothing };
        };
        let approximation = match request.method {
            Some(Method::Approximate) => Some(request.max_work),
            None if exact > budget.modest => {
                Some((APPROXIMATION_SHARE * exact).min(request.max_work))
            }
            _ => None,
        };
        let fallback = match request.method {
            _ if exact <= budget.most => Fallback::Exact,
            None => Fallback::Nothing,
            Some(_) => Fallback::Refuse(exact),
        };
        Self { approximation: approximation.filter(|_| work.can_approximate), fallback }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    use Fallback::*;

    fn plan(method: Option<Method>, exact: Option<f64>, simulate: f64) -> (Option<f64>, Fallback) {
        let request = Request { method, epsilon: 0.05, runs: 999, adaptive: false, max_work: 1e12 };
        let plan = Plan::new(request, Work { exact, can_approximate: true, simulate });
        (plan.approximation, plan.fallback)
    }

    #[test]
    fn modest_work_is_exact_however_cheap_the_alternatives() {
        assert_eq!(plan(None, Some(MODEST_WORK), 1.0), (None, Exact));
    }

    #[test]
    fn heavy_work_tries_the_approximation_and_then_the_cheaper_of_the_rest() {
        assert_eq!(plan(None, Some(1e11), 1.0), (Some(3e10), Nothing));
        assert_eq!(plan(None, Some(1e11), 1e13), (Some(3e10), Exact));
    }

    #[test]
    fn without_runs_any_work_within_the_limit_is_exact() {
        assert_eq!(plan(None, Some(9e11), f64::INFINITY).1, Exact);
    }

    #[test]
    fn work_over_the_limit_is_simulated_or_refused() {
        assert_eq!(plan(None, Some(1e14), 1e15), (Some(1e12), Nothing));
        assert_eq!(plan(Some(Method::Exact), Some(1e14), 1.0), (None, Refuse(1e14)));
        assert_eq!(plan(Some(Method::Approximate), Some(1e14), 1.0), (Some(1e12), Refuse(1e14)));
    }

    #[test]
    fn without_an_algorithm_nothing_is_derived() {
        assert_eq!(plan(Some(Method::Exact), None, 1.0), (None, Nothing));
    }
}
