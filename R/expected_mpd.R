#' Expected mean pairwise distance
#'
#' Computes the mean and standard deviation of mean pairwise distance (MPD) in a community drawn at
#' random from the pool. They are exact, so they need no random numbers, and one call gives them for
#' any or all sizes.
#'
#' MPD is the mean of the distances \eqn{d_{ij}} over all pairs of a community's species, and needs
#' two of them. With `site_abundance` it is \eqn{\sum_i \sum_j w_i w_j d_{ij}} over all \eqn{i} and
#' \eqn{j}, where the shares \eqn{w} sum to 1. That is picante's weighted MPD and fundiversity's
#' Rao's Q. It counts each species' zero distance to itself, so equal abundances give
#' \eqn{(s-1)/s} times the unweighted value for \eqn{s} species.
#'
#' # What is exact, and its cost
#'
#' The mean and variance are exact whether species have equal chances (the uniform model) or unequal
#' ones, except for the variance with both `site_abundance` and unequal chances. The uniform model
#' visits each pair of species once, in \eqn{O(n^2 d)} time and \eqn{O(nd)} memory for \eqn{n}
#' species on \eqn{d} axes, and that gives the moments at every size: 10,000 species take a fraction
#' of a second and 100,000 a few seconds. With `prob` or `abundance`, each band of neighbouring
#' sizes costs about ten times as much, so ask only for the sizes that you need.
#'
#' For larger pools on few axes, `method = "approximate"` groups distant species and returns bounds
#' that are guaranteed to hold. It needs coordinates, the uniform model and no `site_abundance`.
#' Where it would sum nearly all pairs anyway, or cannot certify a variance near 0, it gives the
#' exact result and labels it so. It does the same for a table of mixed traits, whose distances do
#' not come from coordinates.
#'
#' @param pool The species pool: a numeric matrix or data frame with species in rows, a table of
#'   mixed traits, a `dist`, a tree, a [trait_space()] or another ordination. See
#'   [traitnull-inputs].
#' @param size A numeric vector: the numbers of species in the random community. `NULL` is every
#'   size at which the measure is defined or, with `prob`, the Bernoulli model.
#' @param ... Must be empty. Name every argument after it.
#' @param prob A numeric vector of each species' probability of occurrence, or `NULL`. Without
#'   `size`, species are present independently, which is the Bernoulli model. With `size`, the draw
#'   is conditional on that size. [traitnull-null-models] explains both, and how draws with too few
#'   species count. `prob` may also be a table of sites by species, in any form that
#'   [traitnull-inputs] lists for communities, as a stack of distribution models gives. A table of
#'   one row counts as a vector. So does a data frame with one row for each species, the columns
#'   `species` and `prob`, and no column of sites.
#' @param abundance A numeric vector of each species' abundance in the pool, or `NULL`. A
#'   community's chance is then proportional to the product of its species' abundances. Like `prob`,
#'   it is matched to the pool by name if both have names, and otherwise by position.
#' @param site_abundance A numeric vector of the positive abundances at one site, or `NULL`. It asks
#'   for the abundance-weighted measure, with these abundances assigned at random to the species
#'   drawn. Its length is the size.
#' @param axes A whole number of leading axes to keep, a character vector of column names, or
#'   `NULL` for all.
#' @param method A string:
#'
#'   * `"auto"`: exact where an algorithm exists and its work is modest, otherwise approximate or
#'     simulated. The choice depends on the input alone.
#'   * `"exact"`: exact or `NA`. Too much work is refused; see [traitnull-limits].
#'   * `"approximate"`: deterministic, within `epsilon`. Only MPD has this method.
#'   * `"simulate"`: estimated from `runs` random draws, which [set.seed()] fixes.
#' @param epsilon A number between 0 and 1: the relative error allowed in an approximate mean and
#'   variance.
#' @param runs A whole number of random draws for the moments that are simulated, or `"auto"`. With
#'   0, those moments are `NA`. `"auto"` enumerates all possible communities where they are few, and
#'   otherwise draws until the standard error of each `sd` is 0.5% of it, or some seconds are spent.
#' @return A data frame of class `traitnull_moments`, with a row per size in the order given:
#'
#'   * `measure`, `null`, `size`: what was asked. `size` is `NA` under the Bernoulli model.
#'   * `mean`, `sd`, `variance`: the moments. They are `NA` where the measure is undefined or the
#'     size cannot occur. A moment that has no exact algorithm within the limit on work is also `NA`
#'     if it is not simulated, as with `method = "exact"` or `runs = 0`.
#'   * `mean_method`, `sd_method`: `"exact"`, `"approximate"` or `"simulate"`.
#'   * `mean_error`, `sd_error`: how far off each moment may be. For an exact one this is 0 if the
#'     value is right to nine digits, and otherwise a bound on the effect of rounding and of any
#'     tiny terms that were left out. For an approximate one it is a guaranteed bound. For a
#'     simulated one it is a standard error, which is `NA` where the draws show signs of having
#'     missed a rare outcome.
#'   * `site`, only if `prob` is a table: there is then a row for each of its sites and each size.
#'
#'   After an approximation, the attribute `"pairs"` counts the pairs of distant groups of species
#'   that it used.
#' @references Tsirogiannis, C., Staals, F. and Pellissier, V. (2018). Computing the expected value
#'   and variance of geometric measures. *ACM Journal of Experimental Algorithmics* 23,
#'   2.4:1-2.4:32. \doi{10.1145/3228331}. It is the journal version of the manuscript by Staals and
#'   Tsirogiannis that the pages of [traitnull-methods] cite.
#'
#'   [traitnull-measures] gives the authors of each measure.
#' @family expected values
#' @seealso [null_test()] to compare observed communities with these moments.
#'
#'   The page `pairwise.md` derives the exact moments, and `approximation.md` the approximate ones
#'   (see [traitnull-methods]).
#' @export
#' @examples
#' pool <- scale(USArrests)
#' expected_mpd(pool, size = c(5, 10, 40))
#'
#' # Common species are drawn more often.
#' expected_mpd(pool, size = 10, abundance = 1 / rank(state.area))
#'
#' # The null of abundance-weighted MPD for one site.
#' expected_mpd(pool, site_abundance = c(30, 12, 5, 1))
expected_mpd <- function(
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
  expected_moments("mpd", pool, size, prob, abundance, site_abundance, axes, method, epsilon, runs)
}
