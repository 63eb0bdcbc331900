#' Limits, options and long runs
#'
#' @description
#' Past any of these limits a call is refused at once, before it allocates much memory.
#'
#' `r limits_table()`
#'
#' One hull may have 2,000,000 facets, which some hundreds of species reach in eight dimensions.
#'
#' Within the limits, a job for which the system has no memory stops with an error, and the session
#' goes on. That is a `traitnull_error`, unless it is R itself that runs out.
#'
#' A volume or a variance that a double cannot hold (beyond about 1e308 or below about 1e-308) is an
#' error too. Effect sizes do not depend on the units, so rescale the traits.
#'
#' # Options
#'
#' * `traitnull.threads`, a whole number: the threads to use. The default is the cores that the
#'   process may use, and 2 under `R CMD check`. No result depends on it, down to the last bit.
#' * `traitnull.max_work`, a number: the most work that an exact algorithm may take. One unit is
#'   roughly a nanosecond on one core, so the default of `1e12` is about a quarter of an hour.
#'   Within that limit, `method = "auto"` uses the exact algorithm if its work is at most `1e10`
#'   (`3e10` for pairs of sites), or if no other method is cheaper, as with `runs = 0`. Over the
#'   limit, `method = "exact"` is refused, unless the mean alone is within it, in which case the
#'   standard deviation is `NA`. That of a hull or a box may take only a tenth of the limit. The
#'   limit also holds for the whole of [beta_diversity()] and [space_quality()], and for the
#'   simulations of [beta_test()], [expected_loss()] and [species_contribution()].
#'
#' # Long runs
#'
#' A job that is predicted to take over a minute says so before its long stage starts, with what
#' would shorten it. The prediction is usually right within a factor of three. For a function of
#' your own it assumes a tenth of a millisecond for each call.
#'
#' In an interactive session, work that lasts more than two seconds shows a progress bar. Ctrl-C
#' stops it and leaves the session intact. Calls work inside [parallel::mclapply()].
#'
#' Under a plan of the \pkg{future} package other than `sequential`, simulation runs are spread over
#' the workers, which need traitnull installed. The exceptions are [expected_loss()],
#' [species_contribution()], [beta_test()] with `site_pools`, and any call with a function of your
#' own. After the same [set.seed()] the result is that of one process: bit for bit on one kind of
#' processor, and up to rounding between kinds. A worker uses the cores that future allots to it,
#' unless `traitnull.threads` is set. A lost worker is an error. After Ctrl-C, each worker first
#' finishes the chunk of runs that it has started.
#'
#' @name traitnull-limits
#' @examples
#' old <- options(traitnull.threads = 1)
#' expected_mpd(scale(iris[1:4]), size = 10)
#' options(old)
NULL
