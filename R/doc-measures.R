#' The measures of diversity
#'
#' @description
#' A site has \eqn{s} species at distances \eqn{d_{ij}}, with shares \eqn{w_i} of its abundance.
#' Without `abundance_weighted`, each share is \eqn{1/s}. The name of a measure may be in upper or
#' lower case.
#'
#' # How far apart the species are
#'
#' * `"mpd"`, the mean distance over pairs (Webb 2000). Weighted, it is
#'   \eqn{\sum_i \sum_j w_i w_j d_{ij}}, which is Rao's (1982) quadratic entropy; that counts each
#'   species' zero distance to itself, so equal abundances give \eqn{(s-1)/s} times the plain value.
#'   It reflects the deep divisions among the species, and hardly notices close pairs.
#' * `"mntd"`, the mean distance to the nearest other species of the site (Webb 2000). It reflects
#'   close pairs, as limiting similarity would. It falls with richness, and it shrinks when axes of
#'   a space are left out.
#' * `"fdis"`, the mean distance to the weighted centroid (Laliberté and Legendre 2010). It says
#'   nearly what MPD does. On distances that are not Euclidean, a squared distance to the centroid
#'   can be negative, and its magnitude is taken.
#' * `"centroid_distance"`, the mean **squared** distance to that centroid: the variance of the
#'   traits. It is the form of Rao's entropy that Botta-Dukát (2005) uses. One outlier can dominate
#'   it.
#'
#' # How much of the space they fill
#'
#' * `"hull_volume"` or `"fric"`, the volume of the convex hull on 1 to 8 axes (Cornwell and others
#'   2006; Villéger and others 2008). It rests on the outermost species alone, rises with richness,
#'   and is 0 without more species than axes.
#' * `"box_volume"`, the product of the ranges along the axes. It changes when the axes are turned.
#' * `"disk_diameter"`, the diameter of the smallest enclosing ball, which may depend on only two
#'   species.
#' * `"branch_length"` or `"pd"`, the total length of the branches from the species up to the root:
#'   Faith's (1992) PD, or on a dendrogram of traits Petchey and Gaston's (2002) FD. It mostly
#'   follows richness, so read its effect size.
#'
#' A flat community has volume exactly 0. So has one that is flat up to rounding: with each axis
#' scaled to the pool's range, it is thinner than 1e-11. No axis is dropped or rescaled unasked.
#'
#' # How they are arranged
#'
#' * `"feve"`, evenness (Villéger and others 2008). Each edge of the minimum spanning tree gets
#'   \eqn{d_{ij} / (w_i + w_j)}, and these values are scaled to shares \eqn{e} that sum to 1. With
#'   \eqn{t = 1/(s-1)}, it is \eqn{(\sum \min(e, t) - t) / (1 - t)}. It is 1 for evenly spaced,
#'   equally abundant species. It mixes spacing with abundance, and small shifts can change the
#'   tree. Among equal edges the larger \eqn{w_i + w_j} goes first.
#' * `"fdiv"`, divergence (the same source). With \eqn{g_i} the distance to the mean of the hull's
#'   vertices and \eqn{\bar g} their plain mean, it is
#'   \eqn{\sum w_i g_i / (\sum w_i |g_i - \bar g| + \bar g)}. It is high where the abundant species
#'   are extreme, and it jumps when a species becomes a vertex. Species with the same coordinates
#'   count as one vertex, and a point on an edge is not a vertex. On many axes every species is a
#'   vertex, so use as few axes as for the hull's volume.
#'
#' Evenness and divergence are `NA` where all the species coincide.
#'
#' # Where they are in the pool
#'
#' Each is \eqn{\sum w_i y_i}, where \eqn{y_i} is a number for species \eqn{i} that does not depend
#' on the site.
#'
#' * `"cwm"`, the community-weighted mean of each trait as it was given (Garnier and others 2004).
#'   It shows which traits a site selects. Sites share species, so do not correlate it with a
#'   gradient as if they were independent. Results name it `"cwm:mass"`, or `"cwm:diet=seeds"` for
#'   the share of a category, and `measure` takes those names too. A fuzzy trait is averaged as each
#'   species' shares, and not as its scores. A circular trait gives `"cwm:cos(month)"` and
#'   `"cwm:sin(month)"`. Species that lack the trait leave the pool and the site for that row, and
#'   count in `n_dropped`.
#' * `"fspe"`, specialisation: the distance to the mean of the pool (Mouillot and others 2013). It
#'   is high for extreme species, even if they are alike.
#' * `"fori"`, originality: the distance to the nearest other species of the pool (the same source).
#'   It falls as the pool grows. A species with the same traits as another has 0.
#'
#' # How many of them differ
#'
#' * `"entities"`, the number of species with distinct traits (Mouillot and others 2014). Richness
#'   divided by this number is the functional redundancy. With a continuous trait it is only the
#'   richness.
#' * `"hill_0"`, `"hill_1"`, `"hill_2"`, the effective number of fully distinct species (Chao and
#'   others 2019): \eqn{(\sum w_i a_i^{q-1})^{1/(1-q)}}, where
#'   \eqn{a_i = \sum_j w_j \max(1 - d_{ij}/\tau, 0)} and \eqn{\tau} is the pool's mean distance. A
#'   higher order \eqn{q} discounts rare species more. Values from different pools cannot be
#'   compared.
#'
#' # The same measures in other packages
#'
#' Use `abundance_weighted = TRUE` to compare with a package that weights by abundance.
#' `vignette("other-packages")` has the calls, and explains where the values differ.
#'
#' | Measure | Elsewhere | The values agree |
#' |---|---|---|
#' | `"mpd"` | picante's `mpd()`; weighted, fundiversity's `Q` | from two species on |
#' | `"mntd"` | picante's `mntd()` | from two species on |
#' | `"fdis"` | FD's `FDis` | on the same distances |
#' | `"centroid_distance"` | FD's `RaoQ` | on the same distances |
#' | `"fric"` | FD's `FRic`, not standardised | on the same axes, if the hull is not flat |
#' | `"pd"` | picante's `pd()` | except at an empty site, where picante has 0 |
#' | `"feve"` | FD's `FEve` | on the same distances, if none tie, from three distinct species on |
#' | `"fdiv"` | FD's `FDiv` | on the same axes, from three distinct species on |
#' | `"cwm"` | FD's `CWM`, with `CWM.type = "all"` | unless a categorical trait has missing values |
#' | `"fspe"` | mFD's `fspe`, with `scaling = FALSE` | on the same axes |
#' | `"fori"` | mFD's `fori`, with `scaling = FALSE` | on the same axes, if no species coincide |
#' | `"entities"` | mFD's `nb_fe` | unless a site lacks exactly one species |
#' | Hill numbers | mFD's `alpha.fd.hill()`, with `tau = "mean"` | if mFD is given a `dist` |
#'
#' For mixed traits, FD takes `FDis` and `RaoQ` from `trait_distance(traits, ordinal = "podani")`,
#' and `FEve` from the square root of that. vegan's `treedive()` differs from `"pd"`, because it
#' doubles the lengths of an `hclust`, and leaves out the root.
#'
#' # A measure of your own
#'
#' In `measure = list(mine = f)`, `f(species, abundance)` gets one community and returns one number
#' or `NA`. `species` holds the names exactly as `pool` spells them, or positions if it has none.
#' `abundance` holds the counts under `abundance_weighted`, and otherwise ones. The null
#' distribution of such a measure is always simulated, in this R process. An error in `f` comes back
#' with the community in its fields `species` and `abundance`.
#'
#' # What each needs, and what is exact
#'
#' The table lists the moments that are exact under each null model, and all others are simulated.
#' The disk is exact on one or two axes only. At a fixed size with unequal chances, the hull is
#' exact on one or two axes, and the box on one. An exact moment that would take too long is
#' simulated too; see [traitnull-limits].
#'
#' `r measures_table()`
#'
#' @references Botta-Dukát, Z. (2005). Rao's quadratic entropy as a measure of functional diversity
#'   based on multiple traits. *Journal of Vegetation Science* 16, 533-540.
#'
#'   Chao, A., Chiu, C.-H., Villéger, S., et al. (2019). An attribute-diversity approach to
#'   functional diversity, functional beta diversity, and related (dis)similarity measures.
#'   *Ecological Monographs* 89, e01343.
#'
#'   Cornwell, W. K., Schwilk, D. W. and Ackerly, D. D. (2006). A trait-based test for habitat
#'   filtering: convex hull volume. *Ecology* 87, 1465-1471.
#'
#'   Faith, D. P. (1992). Conservation evaluation and phylogenetic diversity. *Biological
#'   Conservation* 61, 1-10.
#'
#'   Garnier, E., Cortez, J., Billès, G., et al. (2004). Plant functional markers capture ecosystem
#'   properties during secondary succession. *Ecology* 85, 2630-2637.
#'
#'   Laliberté, E. and Legendre, P. (2010). A distance-based framework for measuring functional
#'   diversity from multiple traits. *Ecology* 91, 299-305.
#'
#'   Mouillot, D., Graham, N. A. J., Villéger, S., Mason, N. W. H. and Bellwood, D. R. (2013). A
#'   functional approach reveals community responses to disturbances. *Trends in Ecology and
#'   Evolution* 28, 167-177.
#'
#'   Mouillot, D., Villéger, S., Parravicini, V., et al. (2014). Functional over-redundancy and high
#'   functional vulnerability in global fish faunas on tropical reefs. *Proceedings of the National
#'   Academy of Sciences* 111, 13757-13762.
#'
#'   Petchey, O. L. and Gaston, K. J. (2002). Functional diversity (FD), species richness and
#'   community composition. *Ecology Letters* 5, 402-411.
#'
#'   Rao, C. R. (1982). Diversity and dissimilarity coefficients: a unified approach. *Theoretical
#'   Population Biology* 21, 24-43.
#'
#'   Villéger, S., Mason, N. W. H. and Mouillot, D. (2008). New multidimensional functional
#'   diversity indices for a multifaceted framework in functional ecology. *Ecology* 89, 2290-2301.
#'
#'   Webb, C. O. (2000). Exploring the phylogenetic structure of ecological communities: an example
#'   for rain forest trees. *The American Naturalist* 156, 145-155.
#' @seealso `vignette("choosing")`; [beta_diversity()] for the measures between sites.
#' @name traitnull-measures
NULL
