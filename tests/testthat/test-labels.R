test_that("rare outcomes beside tied or coincident likely ones keep their digits", {
  # The four common species are a square's corners, so their triples tie.
  points <- rbind(as.matrix(expand.grid(0:1, 0:1)), unname(cloud(15, 2)))
  weights <- rep(c(1, 1e-15), c(4, 15))
  gaps <- utils::combn(19, 3, function(at) mean(dist(points[at, ]))) - (2 + sqrt(2)) / 3
  chances <- proportions(utils::combn(19, 3, function(at) prod(weights[at])))
  found <- expected_mpd(points, 3, abundance = weights)
  expect_relative(found$sd, sqrt(sum(chances * gaps^2)), 1e-9)
  expect_lt(found$sd_error, 1e-6 * found$sd)

  found <- expected_centroid_distance(c(0, 1e-8, 2), 2, abundance = c(1, 1, 1e-17))
  expect_relative(found$mean, 1e-16 / 4 + 2e-17 * (1 - 1e-8 / 2), 1e-9)
  expect_identical(found$mean_error, 0)
})

test_that("an sd that rounding has swamped is bounded, said so, and gives no effect size", {
  pool <- stats::setNames(rep(0:2, c(5, 5, 300)), sprintf("sp%d", 1:310))
  weights <- rep(c(1, 1e-40), c(10, 300))
  found <- null_test(pool, names(pool)[2:11], abundance = weights, runs = 0)
  expect_identical(
    c(found$note, found$sd_method),
    c("the null's spread is lost in rounding", "exact")
  )
  expect_identical(found$ses, NA_real_)
  expect_gt(found$sd_error, 1e-20)
  expect_output(print(found), "where an exact value lost digits")
})

test_that("draws that are all alike are not taken for a null without spread", {
  pool <- stats::setNames(rep(0:1, c(5000, 1)), sprintf("sp%d", 1:5001))
  found <- seeded(null_test(pool, c("sp1", "sp5001"), c("fdis", "mntd"), runs = 20))
  expect_identical(found$note, rep("all draws had the same value", 2))
  expect_identical(c(found$mean_error, found$sd_error), c(NA, 0, NA, NA))
  alike <- seeded(null_test(pool[1:9], c("sp1", "sp2"), c("fdis", "mntd")))
  expect_identical(alike$note, rep("the null has no spread", 2))
})

test_that("draws whose mean is far from the exact one claim no precision", {
  pool <- c(seq(0, 1, length.out = 3000), 1e6)
  found <- seeded(expected_mntd(pool, 3, runs = 60))
  expect_lt(found$sd, 1)
  expect_identical(found$sd_error, NA_real_)
})

test_that("a row left empty for want of runs says whether the work limit was the cause", {
  test <- function(...) null_test(six, four_sites[1, ], c("mpd", "fdis"), ...)$note
  withr::local_options(traitnull.max_work = 0)
  expect_identical(
    test(runs = 0),
    c(
      "the exact sd is past the work limit, and none was simulated",
      "no exact sd, and none was simulated"
    )
  )
  expect_identical(test(runs = 1), rep("too few draws for an sd", 2))
})
