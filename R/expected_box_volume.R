#' Expected bounding box volume
#'
#' Computes the mean and standard deviation of the bounding box's volume in a community drawn at
#' random from the pool.
#'
#' The bounding box is the smallest box along the axes that holds the community, so its volume is
#' the product of the community's ranges. It depends on how the axes are turned. It is 0 for an
#' empty draw, and where a range is 0 up to rounding.
#'
#' # What is exact, and its cost
#'
#' Both moments are exact under the uniform and the Bernoulli model. At a fixed size with `prob` or
#' `abundance`, they are exact on one axis. Under any model, all subsets are scored where that is
#' less work. The table is for a pool of \eqn{n} species on \eqn{d} axes.
#'
#' | Moment | Model | Time | Species in about ten seconds |
#' |---|---|---|---|
#' | mean | Bernoulli | \eqn{O(n^{d-1} \log n)} | millions in 2D; 7,000 in 3D; 300 in 4D |
#' | mean | uniform, every size | \eqn{O(n^d)} | 100,000 in 2D; 3,000 in 3D; 400 in 4D |
#' | sd | Bernoulli | \eqn{O(n^{2d-2} \log n)} | 10,000 in 2D; 200 in 3D; 60 in 4D |
#' | sd | uniform, every size | \eqn{O(n^{2d})} | 800 in 2D; 130 in 3D; 60 in 4D |
#'
#' Where the standard deviation is too much work, the mean stays exact. The default method spends
#' about ten seconds. `method = "exact"` and `runs = 0` give it up to a tenth of
#' `options(traitnull.max_work)`, which is about a minute on two cores. Raise that option for a
#' larger pool, or lower it to get the mean alone quickly.
#'
#' Terms that are too small to change the result are left out, so large draws allow far larger
#' pools: what counts is not \eqn{n} but about \eqn{45 n / s}, for the smallest size \eqn{s} that
#' you ask for.
#'
#' The sum has terms of both signs. If they cancel so far that the mean keeps fewer than nine
#' digits, as on three or more axes when most draws are empty, `mean_error` says how far off it may
#' be. `sd_error` does the same for the standard deviation.
#'
#' @inheritParams expected_mpd
#' @param site_abundance Must be `NULL`: this measure has no abundance-weighted form.
#' @inherit expected_mpd return references
#' @seealso The page `extremal.md` derives the mean, and `volume-variances.md` the variance (see
#'   [traitnull-methods]).
#' @family expected values
#' @export
#' @examples
#' pool <- scale(USArrests)
#' expected_box_volume(pool, size = c(5, 10), axes = 2, method = "exact")
#' expected_box_volume(pool, prob = rep(0.2, 50), axes = 3, method = "exact")
expected_box_volume <- function(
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
    "box_volume",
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
