#' Expected squared distance to the centroid
#'
#' Computes the mean and standard deviation of the centroid distance in a community drawn at random
#' from the pool.
#'
#' The centroid distance is the mean **squared** distance from a community's species to their
#' centroid, and is 0 for one species. With `site_abundance`, both the centroid and the mean are
#' weighted, which gives FD's `RaoQ`. It is not functional dispersion, which does not square: that
#' is the measure `"fdis"` of [null_test()].
#'
#' # What is exact, and its cost
#'
#' The same moments are exact as in [expected_mpd()]. From coordinates the cost is only
#' \eqn{O(n d^2)} for \eqn{n} species on \eqn{d} axes, so a million species are practical; from
#' distances it is \eqn{O(n^2)}.
#'
#' @inheritParams expected_mpd
#' @inherit expected_mpd return references
#' @seealso The page `pairwise.md` derives the moments (see [traitnull-methods]).
#' @family expected values
#' @export
#' @examples
#' expected_centroid_distance(scale(USArrests), size = c(1, 5, 10))
expected_centroid_distance <- function(
  pool,
  size = NULL,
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
    "centroid_distance",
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
