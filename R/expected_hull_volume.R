#' Expected convex hull volume
#'
#' Computes the mean and standard deviation of the convex hull's volume, or functional richness
#' (FRic), in a community drawn at random from the pool.
#'
#' The hull is the smallest convex shape that holds the community, in 1 to 8 dimensions. Its volume
#' is 0 for a community that is flat, or flat up to rounding, as is any with no more species than
#' axes. Such draws stay in the null distribution. Duplicate, collinear and coplanar species are
#' ordinary input.
#'
#' # What is exact, and its cost
#'
#' Both moments are exact under the uniform and the Bernoulli model. On one or two axes they are
#' also exact at a fixed size with `prob` or `abundance`, and so under the occupancy null. Under any
#' model, all subsets are scored where that is less work.
#'
#' For a pool of \eqn{n} species on \eqn{d} axes, the mean takes \eqn{O(n^d \log n)} at worst and
#' usually \eqn{O(n^d)}, for all sizes together. Ten seconds allow about 20,000 species in 2D, 900
#' in 3D, 200 in 4D, 55 in 6D and 28 in 8D. From 4D up, the many ties of categorical traits can make
#' it fifty times slower. If the pool is so nearly flat that the mean keeps fewer than nine digits,
#' `mean_error` says how far off it may be.
#'
#' The standard deviation costs more. Where it is too much, the mean stays exact.
#'
#' | Axes | Model | Time | Species in about ten seconds |
#' |---|---|---|---|
#' | 2 | uniform, every size | \eqn{O(n^3)} | 1,700; some 8,000 if a twentieth or more is drawn |
#' | 2 | Bernoulli | \eqn{O(n^2 \log n)} | 9,000 |
#' | 2 | fixed size, unequal chances | \eqn{O(n^2 \log n)} | 1,000 |
#' | more | uniform or Bernoulli | \eqn{O(n^{2d})} | 75 in 3D; 40 in 4D; never over 128 |
#'
#' The default method spends about that long. `method = "exact"` and `runs = 0` give it up to a
#' tenth of `options(traitnull.max_work)`, which is about a minute on two cores. Raise that option
#' for a larger pool, or lower it to get the mean alone quickly. The variance is a difference, which
#' loses digits where the volume hardly varies, as when nearly all species are drawn. `sd_error`
#' then bounds the loss, and a variance below its bound is given as 0.
#'
#' A simulated hull costs about five times more with each axis, so above six axes only small
#' communities are practical.
#'
#' @inheritParams expected_box_volume
#' @inherit expected_mpd return references
#' @seealso The page `extremal.md` derives the mean, and `volume-variances.md` the variance (see
#'   [traitnull-methods]).
#' @family expected values
#' @export
#' @examples
#' set.seed(1)
#' expected_hull_volume(scale(USArrests), size = c(5, 10, 20), axes = 3)
expected_hull_volume <- function(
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
    "hull_volume",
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
