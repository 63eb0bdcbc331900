chance_fixture <- function() {
  withr::local_seed(3)
  species <- paste0("sp", 1:9)
  sites <- c("north", "south", "east", "west")
  prob <- matrix(stats::runif(36), 4, dimnames = list(sites, species))
  prob[cbind(c(1, 1, 2, 3, 4), c(2, 5, 1, 9, 9))] <- c(0, 1, 0, 0, 1)
  list(
    pool = matrix(stats::rnorm(18), 9, dimnames = list(species, NULL)),
    prob = prob,
    sites = (prob > 0.45) + 0
  )
}

test_that("each site is tested as it would be alone, with its own row of `prob`", {
  f <- chance_fixture()
  columns <- c("site", "observed", "null_mean", "null_sd", "ses")
  for (null in c("fixed_size", "bernoulli")) {
    for (measure in c("mpd", "hull_volume")) {
      test <- function(sites, prob) {
        as.data.frame(null_test(f$pool, sites, measure, null = null, prob = prob, runs = 0))
      }
      alone <- lapply(1:4, function(at) test(f$sites[at, , drop = FALSE], f$prob[at, ]))
      together <- test(f$sites, f$prob[4:1, 9:1])
      expect_equal(together[columns], do.call(rbind, alone)[columns], ignore_attr = TRUE)
      expect_false(anyNA(together$null_sd))
      expect_identical(together$pool_size, c(8L, 8L, 8L, 9L))
    }
  }
})

test_that("every form of table gives the same chances", {
  skip_if_not_installed("Matrix")
  f <- chance_fixture()
  long <- data.frame(
    site = rownames(f$prob)[row(f$prob)],
    species = colnames(f$prob)[col(f$prob)],
    probability = c(f$prob)
  )
  forms <- list(
    Matrix::Matrix(f$prob, sparse = TRUE),
    data.frame(site = rownames(f$prob), f$prob),
    long,
    long[long$probability > 0, ],
    asplit(f$prob, 1)
  )
  means <- function(prob) null_test(f$pool, f$sites, prob = prob, runs = 0)$null_mean
  for (form in forms) {
    expect_equal(suppressMessages(means(form)), means(f$prob))
  }
  one_for_all <- data.frame(species = colnames(f$prob), p = f$prob[4, ], row.names = NULL)
  expect_equal(means(one_for_all), means(f$prob[4, ]))
})

test_that("regions pick rows of `prob`, and site pools take species out of them", {
  f <- chance_fixture()
  means <- function(...) {
    quietly(null_test(f$pool, f$sites, null = "bernoulli", runs = 0, ...))$null_mean
  }
  region <- c("west", "north", "west", "north")
  by_site <- `rownames<-`(f$prob[region, ], rownames(f$sites))
  expect_equal(means(prob = f$prob, region = region), means(prob = by_site))
  pools <- (f$prob > 0.2) + 0
  expect_equal(means(prob = f$prob, site_pools = pools), means(prob = f$prob * pools))
})

test_that("simulated draws follow each site's own row", {
  f <- chance_fixture()
  exact <- expected_mpd(f$pool, 3, prob = f$prob)
  withr::local_seed(1)
  drawn <- expected_mpd(f$pool, 3, prob = f$prob, method = "simulate", runs = 20000)
  expect_lt(max(abs(drawn$mean - exact$mean) / drawn$mean_error), 4)
  expect_gt(stats::sd(exact$mean), 10 * max(drawn$mean_error))
})

test_that("expected values get a row for each site and size, and then a column `site`", {
  f <- chance_fixture()
  prob <- rbind(f$prob, nowhere = 0)
  found <- expected_hull_volume(f$pool, c(4, 3), prob = prob)
  expect_identical(names(found), c(names(expected_mpd(f$pool, 3)), "site"))
  expect_identical(found$site, rep(rownames(prob), each = 2))
  expect_equal(found$sd[3:4], expected_hull_volume(f$pool, c(4, 3), prob = prob[2, ])$sd)
  expect_identical(found$mean[9:10], c(NA_real_, NA_real_))
  independent <- expected_hull_volume(f$pool, prob = prob)
  expect_equal(independent$mean[c(3, 5)], c(expected_hull_volume(f$pool, prob = prob[3, ])$mean, 0))
})

test_that("a wrong table of chances is refused with its culprit", {
  f <- chance_fixture()
  test <- function(prob, ...) null_test(f$pool, f$sites, prob = prob, runs = 0, ...)
  expect_error(test(replace(f$prob, 6, 1.5)), "site \"south\", species \"sp2\" has 1.5")
  expect_error(test(replace(f$prob, 6, NA)), "species \"sp2\" has NA")
  expect_error(test(f$prob[-3, ]), "Missing: \"east\"")
  expect_error(test(f$prob, abundance = 1:9), "not both")
  twice <- data.frame(site = c("north", "north", "south"), species = "sp1", probability = 0.2)
  expect_error(test(twice), "more than one")
})

test_that("a species that a table gives no chance is pointed out", {
  f <- chance_fixture()
  expect_message(expected_mpd(f$pool, 3, prob = f$prob[, -5]), "that `prob` lacks: \"sp5\"")
  expect_message(
    null_test(f$pool, f$sites, prob = replace(f$prob, cbind(1, 5), 0), runs = 0),
    "At 1 site, `prob` is 0 for species that are present: \"sp5\""
  )
  expect_silent(null_test(f$pool, f$sites, prob = f$prob, runs = 0))
  expect_refusal(expected_mpd(f$pool[-1, ], prob = f$prob), "Add them to the pool, or remove them")
})

test_that("one site's row serves all sites only with a message", {
  f <- chance_fixture()
  row <- f$prob["east", , drop = FALSE]
  said <- "named \"east\", for every site"
  expect_message(null_test(f$pool, f$sites, prob = row, runs = 0), said)
  expect_message(expected_loss(f$pool, f$sites, survival = row, runs = 0), said)
})

test_that("a long table of survival needs no row for an empty site", {
  survival <- data.frame(site = "wood", species = c("A", "B"), survival = c(0.5, 0.25))
  sites <- list(none = character(), wood = c("A", "B"))
  expect_equal(quietly(expected_loss(six, sites, survival = survival))$size, c(0, 0.75))
})

test_that("further columns of a table of species are not taken for sites", {
  f <- chance_fixture()
  prob <- f$prob["east", ]
  moments <- function(prob) expected_mpd(f$pool, prob = prob)
  test <- function(prob) null_test(f$pool, f$sites, "mpd", prob = prob, runs = 0)
  for (call in list(moments, test)) {
    for (other in list(list(family = rep(c("x", "y", "z"), 3)), list(mass = 1:9 / 10))) {
      species <- data.frame(species = names(prob), other, prob = unname(prob))
      expect_message(found <- call(species[9:1, ]), paste0("Not used: `", names(other), "`"))
      expect_identical(found, call(prob))
      with_blank_rows <- rbind(species, NA, NA)
      expect_identical(quietly(call(with_blank_rows)), found)
    }
  }
})
