moment_names <- c("mean", "sd", "random_mean", "random_sd")

moments_in <- function(result, row) {
  unlist(result[row, moment_names], use.names = FALSE)
}

test_that("independent loss has the moments of enumeration", {
  kept <- expected_loss(plane, measure = c("fric", "mpd"), survival = plane_survival)
  expect_relative(
    moments_in(kept, 1),
    c(2.07224, 1.33457910309, 1.66533428571, 1.21614875252),
    1e-10
  )
  expect_relative(
    moments_in(kept, 2),
    c(1.89961918739, 0.272730867362, 1.7619864618, 0.33701917601),
    1e-10
  )
  expect_equal(kept$size, c(4, 4))
  expect_equal(kept$observed[1], 4)
  expect_equal(kept$site, c("pool", "pool"))
  expect_setequal(unlist(kept[paste0(moment_names, "_method")]), "exact")
})

test_that("a loss in order has the moments of enumeration", {
  ranks <- c(1, 1, 1, 2, 2, 2, 3, 3)
  kept <- expected_loss(plane, measure = c("fric", "mpd"), order = ranks, size = c(7, 4))
  expect_relative(
    moments_in(kept, 1),
    c(3.66666666667, 0.471404520791, 3.625, 0.695970545354),
    1e-10
  )
  expect_relative(moments_in(kept, 2), c(1, 0.816496580928, 1.71428571429, 0.947068516798), 1e-10)
  expect_relative(
    moments_in(kept, 4),
    c(1.62295574642, 0.193391985086, 1.7619864618, 0.259189893917),
    1e-10
  )

  status <- data.frame(
    species = letters[8:1],
    status = ordered(4 - rev(ranks), 3:1, c("CR", "VU", "LC"))
  )
  expect_message(
    by_status <- expected_loss(plane, measure = c("fric", "mpd"), order = status, size = c(7, 4)),
    "lost in this order: \"CR\", \"VU\" and \"LC\""
  )
  expect_identical(by_status, kept)
})

test_that("random loss is the uniform model on each site's own species", {
  kept <- expected_loss(six, four_sites[1:2, ], "mntd")
  expect_equal(kept$size, c(1:4, 1:5))
  own <- expected_mntd(six[2:6, ], 2:5)
  expect_equal(kept$mean[6:9], own$mean)
  expect_equal(kept$sd[6:9], own$sd)
  expect_identical(kept$random_mean, kept$mean)
})

test_that("expected branch length is a plain sum over branches", {
  tree <- tree_with_polytomies()
  survival <- seeded(sample(c(0, 0.01, 0.3, 0.9), 30, TRUE))
  is_kept <- vapply(tips_below(tree), function(below) 1 - prod(1 - survival[below]), 1)
  kept <- expected_loss(tree, measure = "pd", survival = survival)
  expect_relative(kept$mean, sum(tree$edge.length * is_kept), 1e-12)
})

test_that("every measure gives the same rows whether it is exact or simulated", {
  pool <- cloud(12, 2)
  survival <- seq(0.3, 0.85, 0.05)
  measures <- c(
    as.list(spatial_measures),
    "cwm",
    list(count = function(species, abundance) length(species))
  )
  loss <- function(...) seeded(quietly(expected_loss(pool, measure = measures, ..., runs = 500)))
  for (scenario in list(list(survival = survival), list(order = rep(1:3, 4), size = c(5, 8)))) {
    best <- do.call(loss, scenario)
    drawn <- do.call(loss, c(scenario, method = "simulate"))
    expect_setequal(drawn$mean_method, "simulate")
    for (moment in c("mean", "random_mean")) {
      error <- fill_na(drawn[[paste0(moment, "_error")]], 0)
      expect_lte(max(abs(best[[moment]] - drawn[[moment]]) - 5 * error), 1e-9)
    }
  }
})

test_that("a site that is too poor keeps its row, with a note", {
  by_size <- expected_loss(six, four_sites, size = 5)
  fewer <- "the site has fewer species than this"
  expect_equal(by_size$note, c(fewer, NA, fewer, "empty site"))
  by_chance <- expected_loss(six, four_sites, c("mpd", "entities"), survival = 0.5)
  expect_equal(by_chance$note, c(NA, NA, "too few species", "empty site", NA, NA, NA, "empty site"))
  expect_equal(by_chance$mean[5:8], c(2, 2.5, 0.5, NA))
  expect_equal(tail(expected_loss(six, four_sites)$site, 2), c("s3", "s4"))
  expect_identical(lapply(by_size, class), lapply(by_chance, class))
})

test_that("a species without the trait is no part of a mean", {
  kept <- quietly(expected_loss(
    five_with_gaps,
    five_sites,
    "cwm:mass",
    survival = c(1, 1, 1, 0, 0)
  ))
  expect_equal(kept$richness, c(3, 4, 2))
  expect_equal(kept$mean, c(2.5, 2.5, NA))
})

test_that("survival may differ by site, in a wide table or a long one", {
  wide <- rbind(s2 = c(NA, 0.2, 0, 1, 0.5, 0.7), s1 = c(0.9, 0.8, 0.7, 0.6, NA, NA))
  colnames(wide) <- rownames(six)
  one_site <- function(site) {
    expected_loss(six, four_sites[site, , drop = FALSE], survival = fill_na(wide[site, ], 0))
  }
  kept <- expected_loss(six, four_sites[1:2, ], survival = wide)
  expect_equal(kept, rbind(one_site("s1"), one_site("s2")))

  long <- stats::setNames(as.data.frame.table(wide), c("site", "species", "survival"))
  expect_no_message(from_long <- expected_loss(six, four_sites[1:2, ], survival = long))
  expect_equal(from_long, kept)
  lacking <- "At site \"s2\", species \"C\" has none"
  expect_refusal(expected_loss(six, four_sites[1:2, ], survival = long[-5, ]), lacking)
  expect_refusal(expected_loss(six, four_sites[1:2, ], survival = wide[, -3]), lacking)
  expect_refusal(expected_loss(six, four_sites[1:2, ], survival = replace(wide, 5, NA)), lacking)
  expect_refusal(expected_loss(six, four_sites, survival = wide), "needs a row for each site")
})

test_that("bad scenarios are refused with their cause", {
  status <- stats::setNames(rep(c("LC", "CR"), 4), letters[1:8])
  refused <- function(pattern, ...) expect_refusal(expected_loss(plane, ...), pattern)
  refused("Species \"c\" has 1.2", survival = replace(plane_survival, 3, 1.2))
  refused("Species \"d\" has NA", survival = replace(plane_survival, 4, NA))
  refused("Missing: \"h\"", survival = plane_survival[-8])
  refused("must be from 0 to 1", survival = 50)
  refused("Species \"b\" has NA", order = replace(plane_survival, 2, NA))
  refused("categories \"LC\" and \"CR\".*ordered\\(", order = status)
  refused("categories \"LC\" and \"CR\"", order = factor(status))
  refused("look up probabilities", survival = ordered(status))
  refused("categories \"LC\" and \"CR\"", survival = data.frame(species = names(status), status))
  refused("read.csv2", survival = utils::read.csv(text = c("species;survival", "a;0.5", "b;0.25")))
  refused("`order` cannot be used with `survival`", survival = 0.5, order = 1:8)
  refused("`size` cannot be used with `survival`", survival = 0.5, size = 3)
  refused("whole number of species", size = 2.5)
})

test_that("too much work is refused, with what would shorten it", {
  pool <- cloud(3000, 6)
  expect_refusal(
    expected_loss(pool, measure = "fric", method = "exact"),
    "fewer `axes`, or `method = \"simulate\"`"
  )
  expect_refusal(expected_loss(pool, measure = "feve"), "fewer `axes`, `runs`, sizes or sites")
  expect_refusal(expected_loss(pool, rep(list("sp1"), 2000), size = 1:3000), "6,000,000 rows")
})

test_that("a seed fixes a simulated loss on any number of threads", {
  on_threads <- function(threads) {
    withr::local_options(traitnull.threads = threads)
    seeded(expected_loss(survey$traits, survey$counts, "feve", survival = 0.8, runs = 50))
  }
  expect_identical(on_threads(1), on_threads(2))
})

test_that("`unmatched = \"drop\"` also drops species from a vector of values", {
  values <- c(Z = 0.7, stats::setNames(1:6 / 10, rownames(six)))
  site <- list(wood = c("A", "B", "C", "D", "Z"))
  calls <- list(
    function(x) expected_loss(six, site, survival = x, unmatched = "drop", runs = 0),
    function(x) expected_loss(six, site, order = x, unmatched = "drop", runs = 0),
    function(x) null_test(six, site, prob = x, unmatched = "drop", runs = 0),
    function(x) null_test(six, site, abundance = x, unmatched = "drop", runs = 0)
  )
  for (call in calls) {
    expect_equal(quietly(call(values)), quietly(call(values[-1])))
  }
  expect_message(
    expected_loss(six, order = values, unmatched = "drop", runs = 0),
    "Dropped from `order` the species that the pool lacks: \"Z\""
  )
  expect_refusal(expected_loss(six, order = values), "Unknown: \"Z\"")
})

test_that("a table of species may have other columns beside their survival", {
  survival <- stats::setNames(1:6 / 10, rownames(six))
  threats <- data.frame(category = c("EN", "LC"), species = rownames(six), survival, se = 0.1)
  loss <- function(survival) expected_loss(six, four_sites, survival = survival, runs = 0)
  expect_message(found <- loss(threats[6:1, ]), "Not used: `category` and `se`")
  expect_identical(found, loss(survival))
  by_site <- data.frame(site = rownames(four_sites), t(survival), remarks = "checked")
  expect_refusal(loss(by_site), "must hold probabilities")
})

test_that("loose matches are announced once where species are dropped", {
  survival <- c(Z = 0.7, stats::setNames(1:6 / 10, tolower(rownames(six))))
  said <- capture_messages(expected_loss(six, survival = survival, unmatched = "drop", runs = 0))
  expect_length(grep("despite case", said), 1)
})
