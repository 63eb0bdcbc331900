#' Expected mean nearest taxon distance
#'
#' Computes the mean and standard deviation of mean nearest taxon distance (MNTD) in a community
#' drawn at random from the pool.
#'
#' MNTD is the mean, over a community's species, of the distance to the nearest other one, and needs
#' two species. With `site_abundance` the mean is weighted, as in picante. Species with the same
#' traits are at distance 0.
#'
#' # What is exact, and its cost
#'
#' The mean is exact under the uniform and the Bernoulli model, in \eqn{O(n^2 \log n)} time for a
#' pool of \eqn{n} species: a second or two for 10,000 species. The standard deviation is exact
#' under the uniform model, with or without abundances. That takes up to \eqn{O(n^4)} time, and less
#' for large communities: a fifth of a second for 300 species at every size. By default it is
#' simulated on pools of more than about 800 species, unless the communities are rich. The standard
#' deviation is always simulated under the Bernoulli model, and so are both moments at a fixed size
#' with `prob` or `abundance`.
#'
#' The exact standard deviation leaves out neighbours so distant that they are almost never the
#' nearest one drawn. `sd_error` bounds the effect, and is usually 0 or under a millionth of `sd`.
#'
#' With `method = "exact"`, or with fewer than two `runs`, no standard deviation is simulated. `sd`
#' is then `NA`, without a message, in these cases:
#'
#' * under the Bernoulli model, and at a fixed size with `prob` or `abundance`;
#' * where the exact algorithm would pass the limit on work in [traitnull-limits];
#' * where it would need more than 50 million neighbours in memory, as for small communities from a
#'   pool of over 7,000 species.
#'
#' In the last two cases, leaving the smallest sizes out of `size` may bring it within reach.
#'
#' @inheritParams expected_mpd
#' @inherit expected_mpd return
#' @seealso [traitnull-measures], for the definition and its source.
#'
#'   The page `pairwise.md` derives the mean, and `neighbours.md` the variance (see
#'   [traitnull-methods]).
#' @family expected values
#' @export
#' @examples
#' set.seed(1)
#' expected_mntd(scale(USArrests), size = c(5, 10))
expected_mntd <- function(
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
  expected_moments("mntd", pool, size, prob, abundance, site_abundance, axes, method, epsilon, runs)
}
