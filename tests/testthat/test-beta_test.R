moments_of_pair <- function(sites, measure, weighted) {
  found <- beta_test(six, sites, measure, abundance_weighted = weighted, runs = 0)
  expect_identical(c(found$mean_method, found$sd_method), c("exact", "exact"))
  c(found$observed, found$null_mean, found$null_sd)
}

test_that("the exact moments are those of all 720 shuffles", {
  sites <- four_sites[1:2, ]
  expect_relative(
    moments_of_pair(sites, "beta_mpd", FALSE),
    c(2.5261211893, 2.5227165228, 0.1412678949),
    1e-9
  )
  expect_relative(
    moments_of_pair(sites, "beta_mpd", TRUE),
    c(2.6019950714, 2.448518978, 0.3038753176),
    1e-9
  )
  expect_relative(
    moments_of_pair(sites, "beta_mntd", FALSE),
    c(0.5825156319, 0.6061213553, 0.0926691754),
    1e-9
  )
  expect_relative(
    moments_of_pair(sites, "beta_mntd", TRUE),
    c(0.4624789557, 0.3963759683, 0.0767372727),
    1e-9
  )
  expect_relative(
    moments_of_pair(sites, "rao_dissimilarity", TRUE),
    c(0.3665004066, 0.3380110374, 0.1460749967),
    1e-9
  )
  sites[] <- rbind(c(1, 2, 3, 0, 0, 0), c(0, 0, 1, 2, 4, 0))
  expect_relative(
    moments_of_pair(sites, "beta_mntd", TRUE),
    c(1.2581838963, 1.3599276816, 0.2349462583),
    1e-9
  )

  hulls <- seeded(beta_test(
    six,
    four_sites[1:2, ],
    c("hull_sorensen", "hull_jaccard_turnover"),
    runs = 5000
  ))
  expect_equal(hulls$observed, c(6 / 13, 4 / 11))
  expect_lt(max(abs(hulls$null_mean - c(0.4577859359, 0.3383908201)) / hulls$mean_error), 4)
})

test_that("the values are those of picante and betapart", {
  birds <- alps()
  of <- function(measures, ...) {
    quietly(beta_diversity(birds$traits, birds$sites, measures, ...))$observed
  }
  found <- c(
    of(c("beta_mpd", "beta_mntd")),
    of(c("beta_mpd", "beta_mntd"), abundance_weighted = TRUE)
  )
  expect_relative(found, c(peer_value("alps_comdist")), 1e-12)
  hulls <- paste0(
    rep(c("hull_sorensen", "hull_jaccard"), each = 3),
    c("", "_turnover", "_nestedness")
  )
  expect_equal(of(hulls), c(peer_value("alps_betapart")), tolerance = 1e-8)
})

test_that("pairs drawn from the null have standard effect sizes and uniform p-values", {
  withr::local_seed(3)
  pool <- cloud(25, 2)
  sites <- replicate(
    4000,
    stats::setNames(1 + stats::rgeom(8, 0.3), sample(rownames(pool), 8)),
    FALSE
  )
  pairs <- matrix(seq_along(sites), ncol = 2)
  measures <- c("beta_mpd", "beta_mntd", "rao_dissimilarity")
  tests <- rbind(
    beta_test(pool, sites, c(measures, "hull_jaccard"), pairs = pairs, runs = 1999),
    beta_test(pool, sites, measures, pairs = pairs, abundance_weighted = TRUE, runs = 199),
    beta_test(pool, sites, "beta_mntd", pairs = pairs, null = "curveball", runs = 199)
  )
  for (test in split(tests, tests[c("measure", "abundance_weighted", "null")], drop = TRUE)) {
    expect_lt(abs(mean(test$ses)), 0.1)
    expect_lt(abs(stats::sd(test$ses) - 1), 0.1)
    expect_lt(abs(mean(test$p_value <= 0.05) - 0.05), 0.02)
  }
})

test_that("shuffles on a tree give the draws that its distances give", {
  withr::local_seed(4)
  tree <- tree_with_polytomies(150)
  sites <- lapply(c(0, 1, 150, 40:75), function(richness) {
    stats::setNames(1 + stats::rgeom(richness, 0.3), sample(tree$tip.label, richness))
  })
  simulated <- function(pool, ...) {
    found <- seeded(beta_test(pool, sites, "beta_mntd", method = "simulate", runs = 49, ...))
    as.data.frame(found)[c("observed", "null_mean", "null_sd", "p_lower", "p_upper")]
  }
  distances <- stats::as.dist(stats::cophenetic(tree))
  for (pairs in list(NULL, cbind(c(39, 2, 1, 20), c(5, 33, 7, 3)))) {
    for (weighted in c(FALSE, TRUE)) {
      expect_equal(
        simulated(tree, pairs = pairs, abundance_weighted = weighted),
        simulated(distances, pairs = pairs, abundance_weighted = weighted),
        tolerance = 1e-10
      )
    }
  }
})

test_that("empty sites, flat hulls and equal sites keep their rows, with a note", {
  sites <- rbind(four_sites, twin = 2 * four_sites[1, ])
  pairs <- cbind("s1", c("s4", "s3", "twin"))
  found <- seeded(beta_test(six, sites, c("beta_mntd", "hull_jaccard"), pairs = pairs, runs = 9))
  same <- "the two sites have the same species"
  expect_identical(
    found$note,
    c("empty site", NA, same, "empty site", "a site's hull is flat", same)
  )
  expect_identical(is.na(found$ses), !is.na(found$note))
  expect_identical(found$observed[-2], c(NA, 0, NA, 1, 0))
  expect_identical(found$shared, rep(c(0L, 0L, 4L), 2))
})

test_that("as_dist() takes the pairs in any order, and says what it lacks", {
  sites <- split(rownames(cloud(20, 2)), 1:5)
  found <- beta_diversity(cloud(20, 2), sites, c("beta_mpd", "beta_mntd"))
  expect_identical(as.vector(as_dist(found, measure = "beta_mntd")), found$observed[11:20])
  expect_identical(
    as.matrix(as_dist(found[10:1, ]))[names(sites), names(sites)],
    as.matrix(as_dist(found[1:10, ]))
  )
  expect_refusal(as_dist(found), "must say which")
  expect_refusal(as_dist(found[2:10, ]), "9 of the 10 pairs")
  expect_refusal(as_dist(found[c(1, 1:10), ]), "once")
})

test_that("unknown sites and hopeless jobs are refused", {
  expect_refusal(beta_diversity(six, four_sites, pairs = cbind("s1", "s9")), "Unknown: \"s9\"")
  expect_refusal(beta_test(six, four_sites, null = "occupancy"), "\"curveball\"")
  pool <- cloud(60, 5)
  sites <- seeded(replicate(300, sample(rownames(pool), 40), FALSE))
  expect_refusal(beta_test(pool, sites, "hull_sorensen"), "`pairs`.*`runs = 0`.*`axes`")
  expect_refusal(beta_diversity(pool, rep(sites, 30)), "Choose some `pairs`")
})

test_that("few pairs and many can be printed and drawn", {
  withr::local_pdf(NULL)
  for (count in c(4, 12, 450)) {
    sites <- seeded(replicate(count, sample(rownames(six), 3), FALSE))
    found <- seeded(beta_test(six, sites, runs = 9))
    expect_identical(plot(found), found)
    expect_output(print(found), "mean and sd exact")
  }
})
