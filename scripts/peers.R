# Records what other packages compute, for the tests to compare with. Run it from the project's root
# with an R that has them, such as this one from conda-forge:
#
#   micromamba create -y -n peers -c conda-forge r-base r-picante r-fd r-ade4 r-betapart
#   micromamba run -n peers Rscript scripts/peers.R
#
# To add a value, add an entry to `peers`, and read it in a test with `peer_value("its_name")`.

# The tests' own inputs. The rest of their helper may need traitnull, which this R need not have.
inputs <- c(
  "six",
  "four_sites",
  "five",
  "five_with_gaps",
  "five_sites",
  "bushy_newick",
  "bushy_sites"
)
for (definition in parse("tests/testthat/helper-fixtures.R")) {
  if (identical(definition[[1]], as.name("<-")) && all(all.vars(definition[[2]]) %in% inputs)) {
    eval(definition)
  }
}
six_distances <- as.matrix(dist(six))
bushy_tree <- ape::read.tree(text = bushy_newick)
# FD refuses an empty site.
occupied <- four_sites[1:3, ]

# The mean of the abundance-weighted MPD at three of aviurba's sites, over 20,000 shuffled tables.
aviurba_null_mean <- function(model, times = 1) {
  birds <- get(utils::data("aviurba", package = "ade4", envir = environment()))
  distances <- as.matrix(sqrt(FD::gowdis(birds$traits)))
  one_run <- function() {
    table <- as.matrix(birds$fau)
    for (time in seq_len(times)) {
      table <- picante::randomizeMatrix(table, model, iterations = 200)
    }
    picante::mpd(table[c(1, 20, 40), ], distances, abundance.weighted = TRUE)
  }
  # The frequency shuffle can leave a site without a pair, and ses.mpd() drops such runs too.
  rowMeans(replicate(20000, one_run()), na.rm = TRUE)
}

alps <- get(utils::data("tarentaise", package = "ade4", envir = environment()))
alps_sites <- as.matrix(alps$ecol)[c(1, 90, 200), ] * rep(1:98, each = 3)
# The sines break the ties, on which FD's evenness depends on the order of the species.
alps_traits <- alps$traits[c("di.inv", "fo.fol", "ne.foi")] +
  outer(1:98, 1:3, function(i, j) sin(i * j))
alps_tree <- ape::as.phylo(stats::hclust(dist(alps_traits), "average"))

# FD writes Qhull's output into the working directory.
db_fd <- function(...) {
  root <- setwd(tempdir())
  on.exit(setwd(root))
  FD::dbFD(..., messages = FALSE)
}

# Each entry has its own seed, so that a new one changes no other.
entry <- function(package, value) {
  set.seed(1)
  list(source = paste(package, utils::packageVersion(package)), value = unname(value))
}

peers <- list(
  mpd = entry("picante", picante::mpd(four_sites, six_distances)),
  mpd_weighted = entry("picante", picante::mpd(four_sites, six_distances, TRUE)),
  mntd = entry("picante", picante::mntd(four_sites, six_distances)),
  mntd_weighted = entry("picante", picante::mntd(four_sites, six_distances, TRUE)),
  fdis = entry("FD", FD::fdisp(dist(six), sign(occupied))$FDis),
  fdis_weighted = entry("FD", FD::fdisp(dist(six), occupied)$FDis),
  rao_q = entry("FD", FD::dbFD(dist(six), occupied, calc.FRic = FALSE, messages = FALSE)$RaoQ),
  fric = entry("FD", db_fd(dist(six), occupied[1:2, ])$FRic),
  alps_dbfd = entry("FD", {
    seen <- colSums(alps_sites) > 0
    found <- db_fd(alps_traits[seen, ], alps_sites[, seen], stand.x = FALSE)
    unlist(found[c("FRic", "FEve", "FDiv", "FDis", "CWM")])
  }),
  alps_pd_TRUE = entry("picante", picante::pd(alps_sites, alps_tree)$PD),
  alps_pd_FALSE = entry("picante", picante::pd(alps_sites, alps_tree, include.root = FALSE)$PD),
  alps_comdist = entry(
    "picante",
    vapply(
      c(FALSE, TRUE),
      function(weighted) {
        distances <- as.matrix(dist(alps_traits))
        c(
          picante::comdist(alps_sites, distances, weighted),
          picante::comdistnt(alps_sites, distances, weighted)
        )
      },
      numeric(6)
    )
  ),
  alps_betapart = entry(
    "betapart",
    vapply(
      c("sorensen", "jaccard"),
      function(family) {
        unlist(betapart::functional.beta.pair(sign(alps_sites), as.matrix(alps_traits), family)[c(
          3,
          1,
          2
        )])
      },
      numeric(9)
    )
  ),
  bushy_betapart = entry(
    "betapart",
    vapply(
      c("sorensen", "jaccard"),
      function(family) {
        unlist(betapart::phylo.beta.pair(bushy_sites, bushy_tree, family)[c(3, 1, 2)])
      },
      numeric(30)
    )
  ),
  bushy_unifrac = entry("picante", as.vector(picante::unifrac(bushy_sites, bushy_tree))),
  five_gowdis = entry("FD", as.vector(FD::gowdis(five_with_gaps, w = c(2, 1, 1, 3, 1, 1)))),
  five_fdisp = entry("FD", FD::fdisp(FD::gowdis(five_with_gaps), five_sites)$FDis),
  aviurba_independentswap = entry("picante", aviurba_null_mean("independentswap")),
  aviurba_trialswap = entry("picante", aviurba_null_mean("trialswap")),
  # One pass of picante's frequency shuffle is biased.
  aviurba_frequency = entry("picante", aviurba_null_mean("frequency", times = 3))
)

records <- data.frame(
  Name = names(peers),
  Source = vapply(peers, function(peer) peer$source, ""),
  Value = vapply(peers, function(peer) deparse1(peer$value), "")
)
write.dcf(records, "tests/testthat/fixtures/peers.dcf", width = 100, indent = 2)
