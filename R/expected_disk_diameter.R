#' Expected diameter of the smallest enclosing disk
#'
#' Computes the mean and standard deviation of the diameter of the smallest disk, or ball, that
#' holds a community drawn at random from the pool.
#'
#' The diameter is 0 for an empty draw and for one species. Like the hull it depends only on the
#' outermost species, but it does not vanish when the community is flat.
#'
#' # What is exact, and its cost
#'
#' Mean and variance are exact on one or two axes, under the uniform and the Bernoulli model. On
#' more axes, or at a fixed size with `prob` or `abundance`, they are simulated.
#'
#' For a pool of \eqn{n} species and all sizes together, the time on two axes is \eqn{O(n^3 \log n)}
#' at worst and usually \eqn{O(n^3)}: ten seconds allow about 900 species. On one axis it is
#' \eqn{O(n^2)}, and ten seconds allow 50,000 species.
#'
#' @inheritParams expected_box_volume
#' @inherit expected_mpd return references
#' @seealso The page `extremal.md` derives the moments (see [traitnull-methods]).
#' @family expected values
#' @export
#' @examples
#' expected_disk_diameter(scale(USArrests), size = c(5, 10, 20), axes = 2)
expected_disk_diameter <- function(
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
    "disk_diameter",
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
