//! Running a job on worker threads, so that R can still show progress, be interrupted and fork.
//!
//! Only R's own thread may call R. That thread therefore computes nothing: it waits for messages
//! from the job, and runs the *services* that the job requests, such as drawing a seed or calling
//! the user's function.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    time::{Duration, Instant},
};

use extendr_api::prelude::{Function, List, Robj, pairlist};
use traitnull_core::{Error, control::Control, memory};

use crate::{
    failure::{Failure, Outcome},
    fields::Fields,
    record::{Field, Record, to_list},
};

/// How often R gets to show progress and notice an interrupt.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

/// How long a thread polls for an answer from the other before it sleeps. Waking a sleeping thread
/// can take longer than a whole call of a quick function of the user's.
const POLLING_TIME: Duration = Duration::from_micros(200);

pub type Job = fn(&Fields, &Session) -> Outcome<Record>;

/// A running job's link to R.
pub struct Session<'a> {
    pub control: &'a Control,
    to_r: Sender<Message>,
}

/// What a job sends to R's thread: a request for a service, or its outcome.
enum Message {
    CallR { service: &'static str, arguments: Record, reply: Sender<Vec<f64>> },
    Done(Outcome<Record>),
}

impl Session<'_> {
    /// Has R's thread run one of the services of `call_core()`, and waits for the result. If the
    /// service fails, R keeps the condition to raise later, and this returns [`Error::Stopped`].
    pub fn call_r(&self, service: &'static str, arguments: Record) -> Result<Vec<f64>, Error> {
        let (reply, answer) = mpsc::channel();
        self.to_r.send(Message::CallR { service, arguments, reply }).map_err(|_| Error::Stopped)?;
        poll(&answer).map_or_else(|| answer.recv(), Ok).map_err(|_| Error::Stopped)
    }
}

/// The next message, if one comes within the [`POLLING_TIME`].
fn poll<T>(messages: &Receiver<T>) -> Option<T> {
    let start = Instant::now();
    while start.elapsed() < POLLING_TIME {
        if let Ok(message) = messages.try_recv() {
            return Some(message);
        }
        // On a single core, this lets the other thread run.
        std::thread::yield_now();
    }
    None
}

/// Runs `job` and returns `list(value = )` or `list(failure = )`. The R function `serve(service,
/// arguments)` must return doubles, or `NULL` to stop the job.
pub fn run(arguments: &List, serve: &Function, job: Job) -> List {
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        run_on_worker_threads(&Fields::new(arguments), serve, job)
    }));
    let outcome = outcome.unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        Err(Failure::Panic(text.into()))
    });
    let (name, record) = match outcome {
        Ok(value) => ("value", value),
        Err(failure) => ("failure", failure.describe()),
    };
    List::from_pairs([(name, Robj::from(to_list(record)))])
}

/// Runs `job` in a thread pool that lasts for this call only, because a pool that outlived it would
/// hang in a forked child process.
fn run_on_worker_threads(arguments: &Fields, serve: &Function, job: Job) -> Outcome<Record> {
    let control = &Control::announcing_from(arguments.number("long_work")?);
    let wait = |pool: &rayon::ThreadPool| {
        pool.in_place_scope(|scope| {
            let (to_r, messages) = mpsc::channel();
            scope.spawn(move |_| {
                let session = Session { control, to_r };
                drop(
                    session
                        .to_r
                        .send(Message::Done(run_with_memory_checks(job, arguments, &session))),
                );
            });
            let _stop = StopOnDrop(control);
            serve_until_done(messages, serve, control)
        })
    };
    let threads = arguments.count("threads")?;
    memory::require_room_for_threads(threads)?;
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_scoped(rayon::ThreadBuilder::run, wait)
        .map_err(|_| Error::TooLarge("that many threads"))?
}

/// Runs the services that the job requests and reports its progress, until the job ends or a
/// service fails. Returning drops `messages`, which wakes any thread that waits for a reply.
fn serve_until_done(
    messages: Receiver<Message>,
    serve: &Function,
    control: &Control,
) -> Outcome<Record> {
    let mut next_report = Instant::now() + PROGRESS_INTERVAL;
    loop {
        let wait = || messages.recv_timeout(next_report.saturating_duration_since(Instant::now()));
        match poll(&messages).map_or_else(wait, Ok) {
            Ok(Message::Done(outcome)) => return outcome,
            Ok(Message::CallR { service, arguments, reply }) => {
                drop(reply.send(call_service(serve, service, arguments)?));
            }
            Err(RecvTimeoutError::Timeout) => {}
            // The job panicked, and the scope raises that panic instead.
            Err(RecvTimeoutError::Disconnected) => return Err(Error::Stopped.into()),
        }
        if Instant::now() >= next_report {
            let share = ("share", Field::numbers([control.progress()]));
            call_service(
                serve,
                "progress",
                vec![share, ("stage", Field::Strings(vec![control.stage()]))],
            )?;
            next_report = Instant::now() + PROGRESS_INTERVAL;
        }
    }
}

fn call_service(serve: &Function, service: &str, arguments: Record) -> Result<Vec<f64>, Error> {
    let answer = serve.call(pairlist!(service, to_list(arguments))).map_err(|_| Error::Stopped)?;
    memory::collect(answer.as_real_slice().ok_or(Error::Stopped)?.iter().copied())
}

/// Runs `job`, and checks that there is memory for R's copy of the result. If R failed to allocate
/// that copy, its error would jump over Rust's stack frames without running their destructors.
fn run_with_memory_checks(job: Job, arguments: &Fields, session: &Session) -> Outcome<Record> {
    // Starting the threads took memory, so their headroom is checked again.
    memory::require_room_for_threads(rayon::current_num_threads())?;
    let record = job(arguments, session)?;
    memory::require_room(record.iter().map(|(_, field)| field.len()).sum())?;
    Ok(record)
}

/// Stops the job when it is dropped. The thread scope waits for the job, so the job must be stopped
/// however R's thread leaves the scope.
struct StopOnDrop<'a>(&'a Control);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}
