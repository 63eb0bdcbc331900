test_that("marginal contributions are those of enumeration", {
  found <- species_contribution(
    plane,
    measure = c("fric", "mpd", "mntd"),
    survival = plane_survival
  )
  hull <- c(1.33552, 1.33676, 0.3928, 0.1592, 0.8347, 1.9796, 0.20976, 0.4776)
  expect_relative(found$contribution[1:8], hull, 1e-12)
  expect_relative(found$gain[1:8], hull * (1 - plane_survival), 1e-12)
  expect_relative(
    found$contribution[c(10, 15, 18, 23)],
    c(0.176609425050, -0.213765532093, 0.095260077406, -0.206369449341),
    1e-10
  )
  expect_equal(found$species, rep(letters[1:8], 3))
  expect_setequal(found$method, "exact")
})

test_that("Shapley values are those of enumeration, and sum to each site's value", {
  solid <- rbind(
    0,
    c(2, 0, 0),
    c(0, 2, 0),
    c(2, 2, 0),
    c(1, 1, 0),
    c(0, 0, 3),
    c(1, 2, 1),
    c(2, 0, 0)
  )
  found <- species_contribution(solid, measure = "fric", type = "shapley")
  shares <- c(
    0.871825396825,
    0.213095238095,
    0.741666666667,
    0.559126984127,
    0.079761904762,
    1.470238095238,
    0.517857142857,
    0.213095238095
  )
  expect_relative(found$contribution, shares, 1e-10)
  expect_equal(found$species, as.character(1:8))
  expect_identical(c(found$survival, found$gain), rep(NA_real_, 16))

  found <- species_contribution(survey$traits, survey$counts, "fric", type = "shapley")
  totals <- tapply(found$contribution, factor(found$site, rownames(survey$counts)), sum)
  expect_equal(as.vector(totals), observed(survey$traits, survey$counts, "fric"))
})

test_that("on a tree, contributions are plain sums over branches", {
  tree <- tree_with_polytomies()
  survival <- seeded(sample(c(0, 0.01, 0.3, 1), 30, TRUE))
  over_branches <- function(share) {
    of_tip <- function(tip) {
      sum(
        tree$edge.length *
          vapply(tips_below(tree), function(below) below[tip] * share(below, tip), 1)
      )
    }
    vapply(1:30, of_tip, 1)
  }
  heightened <- over_branches(function(below, tip) prod(1 - survival[-tip][below[-tip]]))
  expect_equal(
    species_contribution(tree, measure = "pd", survival = survival)$contribution,
    heightened
  )
  fair <- over_branches(function(below, tip) 1 / sum(below))
  expect_equal(species_contribution(tree, measure = "pd", type = "shapley")$contribution, fair)
})

test_that("by default, a contribution is the change from leaving the species out", {
  pool <- cloud(9, 2)
  measures <- c(
    as.list(spatial_measures),
    "cwm",
    list(count = function(species, abundance) length(species))
  )
  found <- quietly(species_contribution(pool, measure = measures))
  whole <- observed(pool, rownames(pool), measures)
  without <- observed(pool, lapply(1:9, function(at) rownames(pool)[-at]), measures)
  expect_equal(found$contribution, rep(whole, each = 9) - without)
  expect_setequal(found$method, "exact")
})

test_that("the gain is what securing a species adds to the expected measure", {
  for (measure in c("box_volume", "entities", "centroid_distance")) {
    found <- species_contribution(plane, measure = measure, survival = plane_survival)
    kept <- function(survival) expected_loss(plane, measure = measure, survival = survival)$mean
    expect_equal(found$gain[6], kept(replace(plane_survival, 6, 1)) - kept(plane_survival))
  }
})

test_that("a measure without an exact mean is simulated, or says that it was not", {
  found <- seeded(species_contribution(six, measure = "feve", survival = 0.8))
  expect_setequal(found$method, "simulate")
  expect_true(all(found$error > 0))
  found <- species_contribution(six, measure = "feve", survival = 0.8, runs = 0)
  expect_setequal(found$note, "no exact mean, and none was simulated")
})

test_that("where few runs have a value, a stated error is still true", {
  withr::local_seed(1)
  subsets <- as.matrix(expand.grid(rep(list(0:1), 6)))
  colnames(subsets) <- rownames(six)
  values <- observed_diversity(six, subsets, "feve")$observed
  deviations <- function(survival) {
    chance <- (survival / (1 - survival))^rowSums(subsets)
    mean_of <- function(rows) stats::weighted.mean(values[rows], chance[rows], na.rm = TRUE)
    truth <- apply(subsets == 1, 2, function(has) mean_of(has) - mean_of(!has))
    replicate(60, {
      found <- species_contribution(six, measure = "feve", survival = survival)
      (found$contribution - truth) / found$error
    })
  }
  found <- unlist(lapply(c(0.05, 0.1, 0.15, 0.2), deviations))
  expect_gt(sum(!is.na(found)), 400)
  expect_lt(mean(abs(found) > 1.96, na.rm = TRUE), 0.08)
  expect_lt(max(abs(found), na.rm = TRUE), 5)
  rare <- species_contribution(six, measure = "feve", survival = 1e-4)
  expect_setequal(rare$note, "no run left species that have a value")
})

test_that("the species of a poor site keep their rows", {
  found <- species_contribution(
    six,
    list(pair = c("A", "B"), none = NULL),
    c("mpd", "entities"),
    survival = 0.5
  )
  expect_equal(found$note, c("too few species", "too few species", NA, NA))
  expect_equal(found$contribution, c(NA, NA, 1, 1))
  expect_equal(nrow(species_contribution(six, four_sites[4, , drop = FALSE])), 0)
})

test_that("Shapley values are refused where they have no meaning", {
  expect_refusal(species_contribution(six, type = "shapley"), "`measure` has \"mpd\"")
  expect_refusal(
    species_contribution(six, measure = "fric", type = "shapley", survival = 0.5),
    "`survival` cannot be used"
  )
  expect_refusal(
    species_contribution(cloud(3000, 6), measure = "fric", type = "shapley", method = "exact"),
    "Use fewer `axes`"
  )
})
