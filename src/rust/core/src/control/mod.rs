//! Stopping a job, watching its progress, and sharing it among threads reproducibly.

mod threads;

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

pub use threads::{
    for_each_index, for_each_item, map_cases, map_each, merge_in_order, round_robin,
};

pub use crate::error::Wait;
use crate::{Error, Result};

/// The link between a running job and whoever waits for it.
///
/// Algorithms call [`check`](Self::check) or [`advance`](Self::advance) at least every 100 ms.
#[derive(Debug, Default)]
pub struct Control {
    stopped: Arc<AtomicBool>,
    stage: Mutex<Option<&'static str>>,
    done: AtomicU64,
    total: AtomicU64,
    /// The predicted work from which a stage must be announced, if any must.
    long_work: Option<f64>,
}

impl Control {
    /// A control whose job ends before any stage of more than `long_work`. The caller can then warn
    /// the user, and start the job again with a control that does not ask for that.
    pub fn announcing_from(long_work: f64) -> Self {
        Self { long_work: Some(long_work), ..Self::default() }
    }

    /// Tells of a stage that is to come. Returns [`Error::LongWait`] if it must be announced. A job
    /// calls this as early as it can, because what it has done until then is done again.
    pub fn foresee(&self, wait: Wait, work: f64) -> Result<()> {
        let is_long = self.long_work.is_some_and(|long_work| work > long_work);
        if is_long { Err(Error::LongWait { wait, work }) } else { Ok(()) }
    }

    /// Asks the job to return [`Error::Stopped`] soon.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Returns [`Error::Stopped`] if the job has been asked to stop.
    pub fn check(&self) -> Result<()> {
        if self.stopped.load(Relaxed) { Err(Error::Stopped) } else { Ok(()) }
    }

    /// A control that stops when this one does but counts its steps separately, so that a subtask
    /// does not disturb the progress of the whole job.
    pub fn quiet(&self) -> Self {
        Self { stopped: Arc::clone(&self.stopped), ..Self::default() }
    }

    /// Starts a named stage of the job, and resets the counts of steps to 0.
    pub fn begin(&self, stage: &'static str) {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = Some(stage);
        self.done.store(0, Relaxed);
        self.total.store(0, Relaxed);
    }

    /// The name of the stage that was begun last, if any.
    pub fn stage(&self) -> Option<&'static str> {
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds `steps` to the total against which progress is measured.
    pub fn expect(&self, steps: usize) {
        self.total.fetch_add(steps as u64, Relaxed);
    }

    /// Counts steps as done, then checks for a stop.
    pub fn advance(&self, steps: usize) -> Result<()> {
        self.done.fetch_add(steps as u64, Relaxed);
        self.check()
    }

    /// The share of the announced steps that is done.
    pub fn progress(&self) -> f64 {
        (self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64).min(1.0)
    }
}
