# All pairs of sites, against shuffling in R and against betapart.

counts <- survey_counts()
local <- bird_points()[colnames(counts), ]
distances <- as.matrix(dist(local))
shares <- counts / rowSums(counts)
members <- apply(counts > 0, 1, which, simplify = FALSE)
exact <- function(measure, sites = counts) {
  beta_test(local, sites, measure, abundance_weighted = TRUE, runs = 0)
}

# The time of 999 shuffles, each added to the sums from which the moments would come.
shuffling <- function(of_distances) {
  sums <- squares <- 0
  999 *
    seconds({
      order <- sample(nrow(distances))
      values <- of_distances(distances[order, order])
      sums <- sums + values
      squares <- squares + values^2
    })
}
nearest <- shuffling(function(distances) {
  table <- vapply(
    members,
    function(site) apply(distances[, site, drop = FALSE], 1, min),
    numeric(ncol(shares))
  )
  one_way <- shares %*% table
  (one_way + t(one_way)) / 2
})
all_pairs <- seconds(exact("beta_mntd"), 2)
faster("Exact weighted betaNTI, 2.7 million pairs", all_pairs, "999 shuffles in R", nearest, 200)
takes(
  "The same",
  most = 1500,
  megabytes(
    local <- bird_points()[colnames(counts <- survey_counts()), ],
    beta_test(local, counts, "beta_mntd", abundance_weighted = TRUE, runs = 0)
  )
)
costs(
  "The same",
  all_pairs,
  "a tenth of the pairs",
  seconds(exact("beta_mntd", counts[1:739, ])),
  12
)
products <- shuffling(function(distances) tcrossprod(shares %*% distances, shares))
all_pairs <- seconds(exact("beta_mpd"))
faster("Exact weighted betaNRI, 2.7 million pairs", all_pairs, "999 shuffles in R", products, 200)
costs(
  "The same",
  all_pairs,
  "a tenth of the pairs",
  seconds(exact("beta_mpd", counts[1:739, ])),
  12
)
tests <- exact("beta_mpd")
few <- tests[1:1000, ]
costs(
  "Printing those 2.7 million pairs",
  seconds(capture.output(print(tests)), 5),
  "printing 1,000 of them",
  seconds(capture.output(print(few)), 5),
  3
)
rm(tests)
takes(
  "The same",
  most = 20,
  megabytes(
    tests <- beta_test(bird_points(), survey_counts(), runs = 0),
    capture.output(print(tests))
  )
)

for (peer in c("ape", "betapart")) {
  if (!requireNamespace(peer, quietly = TRUE)) {
    skip(paste(peer, "is not installed"))
  }
}
microbes <- quote({
  set.seed(1)
  tree <- ape::rtree(10000)
  samples <- lapply(sample(1300:1700, 200, TRUE), function(count) {
    setNames(rlnorm(count), sample(tree$tip.label, count))
  })
})
eval(microbes)
job <- "Weighted betaNTI, 200 samples of 1,500 taxa, a tree of 10,000"
time <- seconds(
  found <- beta_test(tree, samples, "beta_mntd", abundance_weighted = TRUE, runs = 0),
  1
)
add_row(
  job,
  paste(figure(time), "s"),
  sprintf("sd within %.1g%% at worst", 100 * max(found$sd_error / found$null_sd))
)
takes(
  "The same",
  most = 1000,
  eval(bquote(megabytes(
    .(microbes),
    beta_test(tree, samples, "beta_mntd", abundance_weighted = TRUE, runs = 0)
  )))
)

shared <- c("branch_sorensen", "branch_sorensen_turnover", "branch_sorensen_nestedness")
job <- "Shared branches, 200 samples of 1,500 taxa, a tree of 10,000"
add_row(job, paste(figure(seconds(beta_diversity(tree, samples, shared))), "s"))
add_row("The same, tested", paste(figure(seconds(beta_test(tree, samples, shared), 1)), "s"))
takes("The same", eval(bquote(megabytes(.(microbes), beta_test(tree, samples, .(shared))))))

dendrogram <- ape::as.phylo(hclust(dist(local), "average"))
routes <- sign(counts[seq(1, nrow(counts), length.out = 500), ])
faster(
  "Shared branches, 500 routes",
  seconds(beta_diversity(dendrogram, routes, shared)),
  "betapart",
  seconds(betapart::phylo.beta.pair(routes[seq(1, 500, 10), ], dendrogram), 1) *
    choose(500, 2) /
    choose(50, 2),
  500
)

routes <- counts[rowSums(counts > 0) >= 10, ]
routes <- sign(routes[seq(1, nrow(routes), length.out = 200), ])
some <- routes[seq(1, 200, by = 8), ]
add_row(
  "Hull overlap, 4 axes, 100 routes",
  paste(figure(seconds(beta_diversity(local, routes[1:100, ], "hull_sorensen", axes = 4), 1)), "s")
)
faster(
  "Hull overlap, 3 axes, 200 routes",
  seconds(beta_diversity(local, routes, c("hull_sorensen", "hull_sorensen_turnover"), axes = 3)),
  "betapart",
  seconds(betapart::functional.beta.pair(some, local[, 1:3]), 1) * choose(200, 2) / choose(25, 2),
  50
)
