#' The null models
#'
#' @description
#' A null model says what a community would look like if traits did not matter. An effect size
#' answers only the question that its null model asks, so choose the model before looking.
#'
# nolint start: line_length_linter.
#' | Model | Keeps | Asks whether the site differs from | Equals |
#' |---|---|---|---|
#' | `null = "fixed_size"` | richness | any set of as many species | picante's `taxa.labels`; vegan's `r0`; PhyloMeasures' `uniform` |
#' | `null = "occupancy"` | richness, and each species' expected number of sites | a typical site of its richness | on presence data, nearly vegan's `curveball` |
#' | `abundance =` | richness | a draw that favours abundant species | PhyloMeasures' `frequency.by.richness`, if `abundance` is `q / (1 - q)` for its shares `q` |
#' | `prob =` | richness | independent arrivals that came to this richness | the same, with `prob = q` |
#' | `null = "bernoulli"` with `prob =` | each species' chance | independent arrivals, of any richness | vegan's `c0` at any one site, if `prob` is each species' share of the sites |
#' | `site_pools =` | the above, and geography | a draw from the species that could reach it | |
#' | `null = "curveball"`, `"independentswap"`, `"trialswap"` | richness, and each species' number of sites | a table with the same margins | vegan's `curveball`; picante's swaps |
#' | `null = "frequency"` | each species' number of sites | species placed independently, at any richness | picante's `frequency`, except that its shuffle is not uniform; see [ses_mpd()] |
#' | `null = "abundance_shuffle"` | the site's species and abundances | the same species, with other ones abundant | |
#' | an array as `null` | what its method keeps | those tables | vegan's `oecosimu()` |
# nolint end
#'
#' The table has the arguments of [null_test()]. [expected_mpd()] and its relatives have no argument
#' `null`: they hold richness at `size`, and use the Bernoulli model if they get `prob` without a
#' size.
#'
#' Start with `"fixed_size"`. It treats a vagrant and a ubiquitous species alike, so if common
#' species share traits, every site will look clustered. `"occupancy"` removes that effect. Total
#' counts as `abundance` are a poor way to do so, because they overrate flocking species.
#'
#' # The occupancy null
#'
#' Each species gets odds, fitted so that over all sites, each with its own richness and candidates,
#' it is expected at exactly as many sites as hold it. With `region` they are fitted within each
#' region. With `site_pools` alone they are fitted once, and each site draws from its own pool. A
#' species that is at no site is never drawn. Where the table's margins leave a site no choice, as
#' among nested sites, its null has no spread.
#'
#' On presence data this nearly agrees with a curveball null, which keeps both margins of the table.
#' It is a draw of fixed size with unequal chances, so some measures have exact moments under it,
#' and [traitnull-measures] lists which. It needs a fair number of sites, since each site helps to
#' fit its own null. It does **not** stand in for picante's swaps on abundances: those keep each
#' abundance with its species, and this null keeps it with its site.
#'
#' # Shuffled tables
#'
#' Gotelli (2000) compares the models that hold one margin of a table or both, and Hardy (2008)
#' their errors in tests like these. Independent swaps favour tables that allow many swaps. Trial
#' swaps (Miklós and Podani 2004) and curveball (Strona and others 2014) make every table equally
#' likely, and curveball needs the fewest steps to do so. Under the swaps each abundance stays with
#' its species, and under curveball with its site. Under all these models, the moments and p-values
#' are simulated.
#'
#' # Unequal chances
#'
#' With `abundance`, the chance of a set of species is proportional to the product of their
#' abundances, among the sets of its size: conditional Poisson sampling (Chen and others 1994). With
#' `prob` and a size, the same holds for the odds `prob / (1 - prob)`. [occurrence_prob()] turns
#' abundances into such probabilities. A species with an abundance or a probability of 0 is never
#' drawn, and one with a probability of 1 always is. A size that then cannot occur gives `NA`.
#'
#' This is **not** `sample(species, size, prob = abundance)`, which draws one species after another.
#' That is another distribution, PhyloMeasures' `sequential`, and it has no exact moments.
#'
#' Under the Bernoulli model a rich site has a large hull whatever its traits are, so the effect
#' size mixes richness with traits.
#'
#' # Sites that are flat or empty
#'
#' A site is scored by the same rule as its draws. Where the null holds richness, a site with no
#' more species than axes has a hull of 0 in every draw, and so no effect size.
#'
#' Where richness varies, as under `"bernoulli"` and `"frequency"`, a draw may have few species or
#' none. What happens then depends on the measure:
#'
#' | Measure | The null distribution |
#' |---|---|
#' | hull volume, box volume, disk diameter | includes every draw, and an empty one counts as 0 |
#' | MPD, MNTD | is conditional on at least two species |
#' | evenness, divergence | is conditional on at least three species that do not all coincide |
#' | all others, including branch length and entities | is conditional on a draw that is not empty |
#'
#' For hull, box and disk, an empty site counts as 0 too. Keep flat and empty sites in the
#' table, or the others will seem too large on average. For the other measures, a site with too few
#' species gets no test. Branch length and entities are 0 for an empty draw in [expected_loss()] and
#' [species_contribution()], and so is PD in [ses_pd()] under `"frequency"`.
#'
#' # Abundances at a site
#'
#' `prob` and `abundance` describe the pool. `abundance_weighted` and `site_abundance` change the
#' measure instead: the site keeps its abundances, which are assigned at random to the species
#' drawn. In an array of tables, and in picante's shuffles of a table, each table's own abundances
#' count. So null tables that hold only presences are refused beside observed abundances, and the
#' reverse.
#'
#' @references Chen, X.-H., Dempster, A. P. and Liu, J. S. (1994). Weighted finite population
#'   sampling to maximize entropy. *Biometrika* 81, 457-469.
#'
#'   Gotelli, N. J. (2000). Null model analysis of species co-occurrence patterns. *Ecology* 81,
#'   2606-2621.
#'
#'   Hardy, O. J. (2008). Testing the spatial phylogenetic structure of local communities:
#'   statistical performances of different null models and test statistics on a locally neutral
#'   community. *Journal of Ecology* 96, 914-926.
#'
#'   Miklós, I. and Podani, J. (2004). Randomization of presence-absence matrices: comments and new
#'   algorithms. *Ecology* 85, 86-92.
#'
#'   Strona, G., Nappo, D., Boccacci, F., Fattorini, S. and San-Miguel-Ayanz, J. (2014). A fast and
#'   unbiased procedure to randomize ecological binary matrices with fixed row and column totals.
#'   *Nature Communications* 5, 4114.
#' @seealso `vignette("choosing")`; `vignette("null-models")`.
#' @name traitnull-null-models
#' @examples
#' pool <- c(wren = 1, robin = 1.3, blackbird = 2, crow = 2.7, swan = 4)
#' counts <- c(wren = 500, robin = 300, blackbird = 250, crow = 40, swan = 1)
#' rbind(
#'   expected_mpd(pool, size = 3),
#'   expected_mpd(pool, size = 3, abundance = counts),
#'   expected_mpd(pool, prob = occurrence_prob(counts, richness = 3))
#' )
NULL
