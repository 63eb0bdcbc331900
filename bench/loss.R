# Losses of species, their contributions, and chances that differ by site.

birds <- bird_points()
counts <- survey_counts()
local <- birds[colnames(counts), ]

# Five classes of risk, with 78% of the species in the safest.
survival_by_class <- function(n) {
  set.seed(1)
  sample(c(0.9999, 0.99, 0.9, 0.33, 0.001), n, TRUE, c(78, 9, 7, 4, 2))
}
survival <- survival_by_class(nrow(local))

through_qhull <- function(route) {
  here <- which(counts[route, ] > 0)
  replicate(1000, {
    points <- local[here[runif(length(here)) < survival[here]], 1:3, drop = FALSE]
    tryCatch(geometry::convhulln(points, "FA")$vol, error = function(flat) 0)
  })
}
sampled <- round(seq(1, nrow(counts), length.out = 20))
faster(
  "Expected FRic of 2,336 routes, 3 axes, with random loss",
  seconds(expected_loss(local, counts, "fric", axes = 3, survival = survival), 1),
  "1,000 draws a route through Qhull",
  seconds(lapply(sampled, through_qhull), 1) * nrow(counts) / length(sampled),
  10
)
faster(
  "The same, exact means alone",
  seconds(expected_loss(local, counts, "fric", axes = 3, survival = survival, runs = 0), 1),
  "the same",
  seconds(lapply(sampled, through_qhull), 1) * nrow(counts) / length(sampled)
)

at_risk <- 0.1 + 5 * spread_prob(nrow(local))
costs(
  "Contributions to the hull, 303 birds, 3 axes",
  seconds(species_contribution(local, measure = "fric", axes = 3, survival = at_risk)),
  "its exact mean",
  seconds(expected_hull_volume(local, prob = at_risk, axes = 3, runs = 0)),
  2
)

set.seed(1)
tree <- ape::rtree(50000)
of_tips <- survival_by_class(50000)
costs(
  "Gains on a tree of 50,000 tips",
  seconds(species_contribution(tree, measure = "pd", survival = of_tips)),
  "`expected_diversity()`, for draws of 240 tips",
  seconds(expected_diversity(tree, measure = "pd", prob = spread_prob(50000) / 10, runs = 0)),
  2
)
takes(
  "The same",
  megabytes(
    tree <- ape::rtree(50000),
    species_contribution(tree, measure = "pd", survival = runif(50000))
  ),
  200
)

thousand <- birds[round(seq(1, nrow(birds), length.out = 1000)), 1:5]
loss_curve <- function(...) expected_loss(thousand, measure = "fric", ..., runs = 500)
costs(
  "An ordered curve of FRic, 1,000 birds, 5 axes, 500 runs, with the random one",
  seconds(loss_curve(order = survival_by_class(1000)), 2),
  "the random curve",
  seconds(loss_curve(), 2),
  2
)

routes <- counts[1:2000, ]
set.seed(1)
prob <- 0.02 + 0.4 * (routes > 0) + matrix(runif(length(routes), 0, 0.1), nrow(routes))
one_at_a_time <- function(sites) {
  for (site in sites) {
    null_test(local, routes[site, , drop = FALSE], prob = prob[site, ], runs = 0)
  }
}
faster(
  "MPD test with a `prob` for each of 2,000 sites, `runs = 0`",
  seconds(null_test(local, routes, prob = prob, runs = 0)),
  "a call for each site",
  seconds(one_at_a_time(seq(1, 2000, 10))) * 10,
  5
)
