#' Null moments of any measure
#'
#' Computes the mean and standard deviation that a measure has over random communities. They are
#' exact where [traitnull-measures] says so, and are otherwise simulated.
#'
#' @inheritParams expected_mpd
#' @param measure A character vector of the measures in [traitnull-measures], or a list of them and
#'   of named functions of your own.
#' @return A data frame like that of [expected_mpd()], with the rows of one measure after another.
#' @seealso The page `additive.md` derives the moments of weighted means, branch length and
#'   entities, and `simulation.md` explains the simulated ones (see [traitnull-methods]).
#' @export
#' @examples
#' tree <- hclust(dist(scale(USArrests)), "average")
#' expected_diversity(tree, c(5, 10), "branch_length")
#' expected_diversity(USArrests, measure = "cwm:Murder", site_abundance = c(10, 3, 1))
expected_diversity <- function(
  pool,
  size = NULL,
  measure = "mpd",
  ...,
  prob = NULL,
  abundance = NULL,
  site_abundance = NULL,
  axes = NULL,
  method = "auto",
  epsilon = 0.05,
  runs = 999
) {
  check_dots(...)
  expected_moments(
    measure,
    pool,
    size,
    prob,
    abundance,
    site_abundance,
    axes,
    method,
    epsilon,
    runs
  )
}
