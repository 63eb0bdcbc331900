# The jobs that users wait for, against another commit. Run it through bench/compare.sh.

source("bench/tools.R")
arguments <- commandArgs(trailingOnly = TRUE)
other_library <- arguments[1]
commit <- arguments[2]
pattern <- arguments[3]

counts <- survey_counts()
local <- bird_points()[colnames(counts), ]

set.seed(1)
small_tree <- ape::rtree(1000)
large_tree <- ape::rtree(10000)
samples_of <- function(tree, count, richness) {
  lapply(sample(richness, count, TRUE), function(size) {
    setNames(rlnorm(size), sample(tree$tip.label, size))
  })
}
rich <- samples_of(small_tree, 147, 150:300)
poor <- samples_of(small_tree, 147, 5:40)
deep <- samples_of(large_tree, 200, 1300:1700)

birds <- bird_points()
pools <- replicate(10, sample(rownames(birds), 500), FALSE)
in_pools <- lapply(pools, head, 100)
beta_nti <- function(...) beta_test(..., measure = "beta_mntd", abundance_weighted = TRUE)

curveball <- function(measure, axes = NULL) {
  null_test(local, counts, measure, axes = axes, null = "curveball")
}
inputs <- tempfile(fileext = ".RData")
save(list = ls(), file = inputs)

# One session cannot load both versions, so each takes turns in a process of its own. A small first
# call loads the package's code. `least` is the factor by which this checkout is to beat commit
# 9c04c92.
compare <- function(name, job, least, turns = 2) {
  if (!grepl(pattern, name)) {
    return(invisible())
  }
  steps <- c(
    sprintf("load('%s')", inputs),
    "invisible(null_test(local, counts[1:2, ], runs = 9))",
    "cat(seconds(times = 1, threads = 1,",
    deparse(substitute(job)),
    "))"
  )
  turn <- function() c(in_new_process(steps), in_new_process(steps, other_library))
  best <- apply(replicate(turns, turn()), 1, min)
  faster(name, best[1], commit, best[2], if (startsWith(commit, "9c04c92")) least else NA)
}

cat("| Job | This checkout | Other | Ratio | Target | Met |\n|---|---|---|---|---|---|\n")
compare("Curveball: FRic, 2 axes", curveball("fric", 2), 3)
compare("Curveball: FRic, 3 axes", curveball("fric", 3), 2, 1)
compare("Curveball: FRic, 4 axes", curveball("fric", 4), 1.5, 1)
compare("Curveball: FEve, 3 axes", curveball("feve", 3), 3, 1)
compare("Curveball: FEve, 20 axes", curveball("feve"), 3, 1)
compare("Curveball: MNTD", curveball("mntd"), 3)
compare("Curveball: FDiv, 3 axes", curveball("fdiv", 3), 1.6, 1)
compare("Curveball: MPD", curveball("mpd"), NA, 1)
compare(
  "Simulated betaNTI, 147 rich samples, 1,000 tips",
  beta_nti(small_tree, rich, method = "simulate"),
  8
)
compare(
  "Simulated betaNTI, 200 samples, 10,000 tips",
  beta_nti(large_tree, deep, method = "simulate", runs = 19),
  25,
  1
)
compare("Exact betaNTI, rich samples", beta_nti(small_tree, rich, runs = 0), 4)
compare("Exact betaNTI, poor samples", beta_nti(small_tree, poor, runs = 0), 15, 1)
compare("Default betaNTI, poor samples", beta_nti(small_tree, poor), 20)
compare(
  "Exact MNTD, a pool of 500 for each site",
  null_test(birds, in_pools, "mntd", site_pools = pools, runs = 0),
  3
)
compare(
  "A trivial function of the user's",
  null_test(local, counts[1:5, ], list(count = function(species, abundance) length(species))),
  10
)
compare("Exact MPD, 20,000 species, 3 axes", expected_mpd(cube(20000, 3)), NA, 5)
compare("Exact MPD, 20,000 species, 20 axes", expected_mpd(cube(20000, 20)), NA, 5)
