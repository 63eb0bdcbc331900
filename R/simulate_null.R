#' Draw from a null distribution
#'
#' Draws random communities from the pool and returns the measure of each, to show the whole shape
#' of a null distribution. [set.seed()] fixes the draws, on any number of threads or workers.
#'
#' Under the uniform model the communities of one run are nested: each holds the smaller ones. Every
#' column is an unbiased sample, but the columns are not independent of each other.
#'
#' @inheritParams expected_mpd
#' @param measure A string from [traitnull-measures], or a list with one named function.
#' @param prob A numeric vector of each species' probability of occurrence, or `NULL`, as in
#'   [expected_mpd()].
#' @param runs A whole number of random draws.
#' @return A numeric matrix of runs by sizes, with the sizes as column names. The Bernoulli model
#'   gives one column, without a name. A column is `NA` where the measure is undefined or the size
#'   cannot occur.
#' @seealso The page `simulation.md` explains how the communities are drawn (see
#'   [traitnull-methods]).
#' @export
#' @examples
#' set.seed(1)
#' draws <- simulate_null(scale(USArrests), size = c(5, 20), measure = "fdis")
#' boxplot(draws, xlab = "Richness", ylab = "Functional dispersion")
simulate_null <- function(
  pool,
  size = NULL,
  measure = "mpd",
  ...,
  prob = NULL,
  abundance = NULL,
  site_abundance = NULL,
  axes = NULL,
  runs = 999
) {
  check_dots(...)
  check_given(pool)
  runs <- check_count(runs, "runs", 1, limits$runs$most)
  measures <- check_measures(measure, weighted = !is.null(site_abundance))
  measures <- plan_measures(as_pool(pool), measures, axes)
  if (length(measures) > 1) {
    names <- vapply(measures, `[[`, "", "name")
    refuse(
      "`measure` must be one measure.",
      sprintf("It is %s.", listing(quoted(names))),
      culprits = names
    )
  }
  design <- design_for_sizes(measures[[1]], size, prob, abundance, site_abundance)
  check_limit(as.double(runs) * length(design$sizes), "draws", "It would return %s values")

  measures <- list(design$measure)
  draws <- run_analysis(
    analysis_job("draw", measures, NULL, null = design$job, runs = runs),
    measures
  )$values
  draws <- matrix(draws, runs, length(design$sizes), byrow = TRUE)
  colnames(draws) <- if (design$name != "bernoulli") design$sizes
  draws
}
