# The message before a job that is predicted to take over a minute.

# A unit of predicted work is about a nanosecond of one core.
work_per_second <- 1e9

# What would shorten each kind of long stage that the core reports.
ways_to_shorten <- list(
  long_runs = "Fewer `runs`, sites, measures or `axes` would shorten it.",
  long_exact_moments = "`method = \"simulate\"`, a smaller pool or fewer `axes` would shorten it.",
  long_pairs = "Choosing some `pairs`, or fewer `runs` or `axes`, would shorten it."
)

# `stage` holds the `kind` of the long stage, and its predicted work as `values`.
announce_wait <- function(stage, threads) {
  minutes <- stage$values / work_per_second / threads / 60
  duration <- if (minutes < 120) {
    counted(round(minutes), "minute")
  } else {
    counted(round(minutes / 60), "hour")
  }
  announce(
    sprintf("This job is predicted to take about %s on %s.", duration, counted(threads, "thread")),
    c(ways_to_shorten[[stage$kind]], "You can interrupt it at any time.")
  )
}
