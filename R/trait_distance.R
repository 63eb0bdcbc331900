#' Distances between species, from their traits
#'
#' Computes Gower's dissimilarity for any mixture of traits, as a `dist`. No ordination has
#' distorted these distances, so use them for measures such as MPD; [trait_space()] gives the
#' coordinates that hulls need.
#'
#' Gower's dissimilarity is the weighted mean of one difference for each trait, over the traits that
#' both species have. Each difference lies between 0 and 1.
#'
# nolint start: line_length_linter.
#' | Trait | Difference | Equals |
#' |---|---|---|
#' | numeric | the absolute difference over the trait's range | `cluster::daisy()` |
#' | ordered factor | the same, on the numbers of the levels | `daisy()` |
#' | the same, with `ordinal = "podani"` | the steps in rank between the two levels, over those between the lowest and the highest | `FD::gowdis()` |
#' | factor or text | 0 if equal, else 1 | `daisy()` |
#' | logical | the same, but two species that are both `FALSE` are not compared | `daisy()` |
#' | in `groups` | the mean of its columns' differences, over those that both have | |
#' | `fuzzy` | half the sum of the differences between the shares | `ade4::dist.prop(method = 1)` |
#' | `circular` | the shorter way round, over half the period | |
# nolint end
#'
#' Blank text is missing, and so is a fuzzy trait whose scores are all 0 or lack any. Missing cells
#' are reported. Group the columns that describe one thing, such as several lengths of the body, or
#' that thing will count several times.
#'
#' mFD's `funct.dist()` gives other values for two kinds of trait: it rescales fuzzy traits, and
#' treats circular ones as linear. See `vignette("other-packages")`.
#'
#' `"sqrt_gower"` is the square root, which suits a trait space because it is Euclidean. That can
#' fail if cells are missing, with `ordinal = "podani"`, or if a group has a logical column.
#' `"euclidean"` takes complete numeric traits, each scaled to a variance in proportion to its
#' weight, 1 on average; the columns of a group divide that variance equally.
#'
#' @param x A data frame or matrix of traits with species in rows; see [traitnull-inputs]. It may
#'   also be a [trait_space()], for the distances that it was made from.
#' @param ... Must be empty. Name every argument after it.
#' @param distance A string: `"gower"`, `"sqrt_gower"` or `"euclidean"`.
#' @param trait_weights A numeric vector of weights, or `NULL` for equal ones. With names, which may
#'   be those of groups, traits that are not named get 1. A trait of weight 0 is left out.
#' @param groups A named list of column names, or `NULL`. Each group counts as one trait.
#' @param fuzzy A named list like `groups`, for columns that hold the shares of one trait, such as
#'   the parts of a diet. `TRUE` reads them from ade4's attribute `col.blocks`.
#' @param circular A numeric vector of periods, named by column as in `c(month = 12)`, or `NULL`.
#' @param ordinal A string, `"levels"` or `"podani"`: how ordered factors are compared.
#' @param repeated A string: `"error"` refuses several rows for one species, and `"mean"` averages
#'   them. A circular trait then gets its mean direction, and a categorical one its commonest
#'   category, which is missing where two tie. The column `species` gives the species of each row.
#' @return A `dist`, which `hclust()` and vegan take. It also has the class `trait_distance`, and
#'   remembers the traits. Once you change any of its values, it counts as plain distances whose
#'   traits serve only for community-weighted means and for describing axes.
#' @references Chevenet, F., Dolédec, S. and Chessel, D. (1994). A fuzzy coding approach for the
#'   analysis of long-term ecological data. *Freshwater Biology* 31, 295-309.
#'
#'   Gower, J. C. (1971). A general coefficient of similarity and some of its properties.
#'   *Biometrics* 27, 857-871.
#'
#'   Podani, J. (1999). Extending Gower's general coefficient of similarity to ordinal characters.
#'   *Taxon* 48, 331-340.
#' @seealso The page `ordination.md` gives the formulas (see [traitnull-methods]).
#' @export
#' @examples
#' traits <- data.frame(
#'   species = c("wren", "robin", "swift", "linnet", "jay"),
#'   log_mass = log10(c(10, 18, 38, 19, 160)),
#'   insects = c(3, 2, 3, 0, 1),
#'   seeds = c(0, 1, 0, 3, 2),
#'   lays_in = c(4, 3, 5, 4, 4)
#' )
#' diet <- c("insects", "seeds")
#' d <- trait_distance(traits, fuzzy = list(diet = diet), circular = c(lays_in = 12))
#' d
#' as.matrix(d)
trait_distance <- function(
  x,
  ...,
  distance = "gower",
  trait_weights = NULL,
  groups = NULL,
  fuzzy = NULL,
  circular = NULL,
  ordinal = "levels",
  repeated = "error"
) {
  check_dots(...)
  check_given(x)
  options <- list(
    trait_weights = trait_weights,
    groups = groups,
    fuzzy = fuzzy,
    circular = circular,
    ordinal = ordinal,
    repeated = repeated
  )
  pool <- if (inherits(x, "trait_space")) {
    source_of_space(x, if (!missing(distance)) distance, options)
  } else {
    read_trait_source(x, distance, options)
  }
  if (pool$kind != "traits") {
    refuse("`x` must be a table of traits.", "It holds distances already.", "Use it as the pool.")
  }
  check_limit(choose(pool$size, 2), "distances", "It would return %s distances")
  distances <- numeric(choose(pool$size, 2))
  attributes(distances) <- list(
    Size = pool$size,
    Labels = labels_of(pool),
    Diag = FALSE,
    Upper = FALSE,
    method = pool$traits$distance,
    traits = pool$traits,
    class = c("trait_distance", "dist")
  )
  call_core(triangle_job(pool, distances), "Comparing species")
  distances
}

# The pool of the traits that a space remembers. `distance` and `options` may not change them.
source_of_space <- function(space, distance, options) {
  check_no_trait_options(options, "`x` is a trait space, whose traits are settled.")
  traits <- require_traits(space, "x")
  if (isTRUE(space[["from_distances"]])) {
    refuse("`x` was made from distances that its traits do not give.", remedy = "Use those.")
  }
  check_choice(distance %||% traits$distance, "distance", traits$distance)
  traits_pool(traits)
}
