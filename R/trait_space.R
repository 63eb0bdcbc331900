#' Place species in a trait space
#'
#' Turns a table of traits, or distances, into coordinates whose Euclidean distances reflect how
#' different the species are. No table of all distances is built, so memory, and usually time, grow
#' about linearly with the number of species.
#'
#' The result is the principal coordinates analysis (PCoA) of the distances that [trait_distance()]
#' describes. With `distance = "euclidean"` that is the principal components analysis of the scaled
#' traits. With `"gower"`, with missing values scattered over the table, or with given distances or
#' a tree, every pair must be visited, and time grows with the square of the number of species.
#'
#' Axes that are left out shrink distances, and short ones most. [space_quality()] shows by how
#' much.
#'
#' Species with the same traits get the same coordinates, bit for bit. Each axis points towards its
#' largest coordinate. Axes with equal eigenvalues are defined only up to a rotation, so there is a
#' warning when `axes` keeps some of them and not the others.
#'
#' @inheritParams trait_distance
#' @param x A data frame or matrix of traits with species in rows; see [traitnull-inputs]. It may
#'   also be distances, as a `dist`, a square table or a tree, which are ordinated as they are.
#' @param axes A whole number: the most axes to keep. Fewer come back when fewer have a positive
#'   eigenvalue.
#' @return A list of class `trait_space`:
#'
#'   * `points`: a matrix of species by axes.
#'   * `eigenvalues`: each axis's sum of squared coordinates.
#'   * `total`: the sum of all eigenvalues, kept or not. It is `NA` where some may be negative, as
#'     with missing cells or given distances, because shares of it could then exceed 100%.
#'
#'   Its other elements remember the traits, and are for the package's own use.
#' @references Gower, J. C. (1966). Some distance properties of latent root and vector methods used
#'   in multivariate analysis. *Biometrika* 53, 325-338.
#' @seealso The page `ordination.md` explains how the axes are found (see [traitnull-methods]).
#' @export
#' @examples
#' traits <- data.frame(
#'   species = c("wren", "robin", "swift", "linnet", "jay"),
#'   log_mass = log10(c(10, 18, 38, 19, 160)),
#'   diet = c("insects", "insects", "insects", "seeds", "mixed")
#' )
#' space <- trait_space(traits)
#' space
#' space$points
trait_space <- function(
  x,
  axes = 20,
  ...,
  distance = "sqrt_gower",
  trait_weights = NULL,
  groups = NULL,
  fuzzy = NULL,
  circular = NULL,
  ordinal = "levels",
  repeated = "error"
) {
  check_dots(...)
  check_given(x)
  axes <- check_count(axes, "axes", 1, limits$ordination_axes$most)
  options <- list(
    trait_weights = trait_weights,
    groups = groups,
    fuzzy = fuzzy,
    circular = circular,
    ordinal = ordinal,
    repeated = repeated
  )
  pool <- read_trait_source(x, distance, options)
  if (pool$kind == "distances" && !is.null(pool$traits)) {
    pool$traits <- renamed_traits(pool$traits, pool$species)
    # The traits give the same space sooner, and can give its distances again.
    pool$kind <- if (is_unedited(x)) "traits" else "distances"
  }
  ordinate(pool, axes)
}
