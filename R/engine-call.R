# The one function that calls the Rust core, and what it does for a running job: progress, seeds and
# interrupts.

# Runs a `job` from engine-jobs.R, and returns its result as a list of vectors. `doing` labels the
# progress bar. `services` is a named list of R functions that the core may call while it runs. Each
# of them must return numbers.
call_core <- function(job, doing = "Computing", services = list()) {
  job$threads <- job[["threads"]] %||% thread_count()
  job$long_work <- 60 * work_per_second * job$threads
  seeds <- new_seeds()
  services <- c(services, list(seed = seeds$draw))
  outcome <- run_job(job, doing, services)
  # The core stops before a long stage, because a message from within the job could not reach the
  # user's handlers, such as `suppressMessages()`.
  if (isTRUE(outcome$failure$kind %in% names(ways_to_shorten))) {
    announce_wait(outcome$failure, job$threads)
    job$long_work <- Inf
    seeds$rewind()
    outcome <- run_job(job, doing, services)
  }
  if (!is.null(outcome$failure)) {
    refuse_failure(outcome$failure, job)
  }
  # A text column arrives as its distinct values and integer codes into them.
  lapply(outcome$value, function(field) if (is.list(field)) field$words[field$codes] else field)
}

# One attempt at a job. Returns `list(value = )` or `list(failure = )`.
run_job <- function(job, doing, services) {
  bar <- new_progress(doing)
  on.exit(bar$close())
  services <- c(services, list(progress = bar$show))

  # An R error or interrupt must not jump over Rust's stack frames. It is therefore caught, and
  # raised again after the job has stopped.
  caught <- NULL
  keep <- function(condition) {
    caught <<- condition
    NULL
  }
  serve <- function(service, arguments) {
    tryCatch(
      allowInterrupts({
        if (service == "progress") {
          notice_interrupts()
        }
        as.double(do.call(services[[service]], arguments))
      }),
      interrupt = keep,
      error = keep
    )
  }
  outcome <- suspendInterrupts(run_(job, serve))

  if (inherits(caught, "interrupt")) {
    signalCondition(caught)
    invokeRestart("abort")
  } else if (!is.null(caught)) {
    stop(caught)
  }
  outcome
}

# Gives R the chance to notice a pending interrupt, which it looks for about once in a thousand
# steps of evaluation. `Sys.sleep(0)` would not cause that check on Windows.
notice_interrupts <- function() {
  for (step in seq_len(2000)) {
    force(step)
  }
}

# The core's seed comes from R's generator, so that `set.seed()` fixes the core's draws.
draw_seed <- function() {
  sample.int(.Machine$integer.max, 2, replace = TRUE)
}

# The seeds of one job, as the functions `draw()` and `rewind()`. A job that starts again gets the
# same seeds again, so its result does not depend on whether it was announced.
new_seeds <- function() {
  drawn <- list()
  used <- 0
  draw <- function() {
    used <<- used + 1
    if (used > length(drawn)) {
      drawn[[used]] <<- draw_seed()
    }
    drawn[[used]]
  }
  list(draw = draw, rewind = function() used <<- 0)
}

# A progress bar, as the functions `show(share, stage)` and `close()`. The bar is created at the
# first call of `show()`, and cli draws it two seconds later, so short jobs show nothing. Each stage
# of a job gets a new bar.
new_progress <- function(doing) {
  id <- NULL
  home <- parent.frame()
  close <- function() {
    if (!is.null(id)) {
      cli::cli_progress_done(id, .envir = home)
    }
    id <<- NULL
  }
  show <- function(share, stage = NA) {
    if (!is.na(stage) && stage != doing) {
      close()
      doing <<- stage
    }
    if (rlang::is_interactive()) {
      id <<- id %||%
        cli::cli_progress_bar(
          doing,
          total = 1000,
          current = FALSE,
          auto_terminate = FALSE,
          .auto_close = FALSE,
          .envir = home
        )
      cli::cli_progress_update(set = floor(1000 * share), id = id, .envir = home)
    }
    invisible()
  }
  list(show = show, close = close)
}

# The number of threads for a job: the user's option, or else all cores. Under `R CMD check` the
# default is at most two.
thread_count <- function() {
  checking <- nzchar(Sys.getenv("_R_CHECK_PACKAGE_NAME_"))
  default <- min(available_cores_(), if (checking) 2 else limits$threads$most)
  chosen <- getOption("traitnull.threads", default)
  check_count(chosen, "options(traitnull.threads)", 1, limits$threads$most)
}

# Splits the core's `columns`, which hold one measure after another, into a list of `parts` measures
# with `rows` rows each. A column of length 1 applies to every row, so it is not split.
split_columns <- function(columns, parts, rows) {
  if (parts == 1) {
    return(list(columns))
  }
  part <- function(before) {
    lapply(columns, function(x) if (length(x) == 1) x else x[before * rows + seq_len(rows)])
  }
  lapply(seq_len(parts) - 1, part)
}
