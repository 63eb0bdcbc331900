#' Where each method is explained
#'
#' @description
#' The help pages say what each function computes. The pages below say how: each gives the formulas,
#' why they hold, their cost, their limits and their sources. They are installed with the package as
#' plain Markdown, and they are also articles on its pkgdown site. To read one in R, give its name:
#'
#' ```
#' file.show(system.file("methods", "pairwise.md", package = "traitnull"))
#' ```
#'
#' | Page | What it derives |
#' |---|---|
#' | `ordination.md` | distances from traits or a tree, principal coordinates, and their quality |
#' | `pairwise.md` | the moments of MPD and of the centroid distance, and the mean of MNTD |
#' | `neighbours.md` | the variance of MNTD |
#' | `approximation.md` | the approximate moments of MPD, and the bounds on their error |
#' | `extremal.md` | the means of box, hull and disk, and the variance of the disk |
#' | `volume-variances.md` | the variances of hull and box |
#' | `additive.md` | the moments of weighted means, branch length and entities; FEve and FDiv |
#' | `occupancy.md` | the fit of the occupancy null |
#' | `simulation.md` | the random draws of each null model, their standard errors, and ties |
#' | `p-values.md` | the p-values of single sites, and the stages of `runs = "auto"` |
#' | `trend.md` | the permutation test of all sites |
#' | `between-sites.md` | the measures between two sites, and their moments |
#' | `loss.md` | diversity after a loss of species, and each species' contribution |
#'
#' For speed and memory, `benchmarks.md` in the same folder has the measurements.
#'
#' @name traitnull-methods
#' @examples
#' list.files(system.file("methods", package = "traitnull"))
NULL
