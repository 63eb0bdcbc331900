# What was written for version 0.2.0, or saved by it, still works.

then <- saved_by_release("0.2.0")
now <- run_script_of_release("0.2.0")
saved <- then$results

test_that("every function keeps its arguments, their defaults and their places", {
  expect_arguments_kept(now$arguments, then$arguments)
})

test_that("its script gives the same tables, and the same values where they were exact", {
  expect_tables_kept(now$results, saved)
  expect_equal(as.matrix(now$results$distances), as.matrix(saved$distances))
  for (name in c("space", "mixed_space")) {
    parts <- c("points", "eigenvalues", "total")
    expect_equal(now$results[[name]][parts], saved[[name]][parts], info = name)
  }
  for (name in c("quality", "axes", "turnover_dist")) {
    expect_equal(now$results[[name]], saved[[name]], info = name)
  }
})

test_that("the objects that its script saved can be printed and drawn", {
  withr::local_pdf(NULL)
  for (object in saved) {
    expect_output(print(object))
  }
  for (object in saved[setdiff(names(saved), c("distances", "ses_pd", "turnover_dist"))]) {
    expect_identical(plot(object), object)
  }
  expect_identical(plot(saved$turnover, against = 1:4), saved$turnover)
})

test_that("its saved pairs of sites give the same distances", {
  expect_equal(as_dist(saved$turnover, "ses"), saved$turnover_dist)
  expect_equal(as_dist(saved$overlap), as_dist(now$results$overlap))
})

test_that("its saved distances and spaces serve the functions of then and now", {
  expect_equal(trait_space(saved$distances, axes = 3)$points, saved$space$points)
  expect_equal(space_quality(saved$space), saved$quality)
  expect_equal(axis_traits(saved$space, axes = 2), saved$axes)
  analyses <- function(pool) {
    withr::local_seed(1)
    list(
      null_test(pool, now$counts, c("mpd", "cwm:mass"), runs = 0),
      beta_test(pool, now$counts, "beta_mntd", runs = 0),
      trend_test(pool, now$counts, runs = 19),
      expected_loss(pool, now$counts, survival = 0.9),
      species_contribution(pool, now$counts)
    )
  }
  for (name in c("distances", "space", "mixed_space")) {
    suppressMessages(expect_equal(analyses(saved[[name]]), analyses(now$results[[name]])))
  }
})
