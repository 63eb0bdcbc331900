# What was written for version 0.1.0, or saved by it, still works.

then <- saved_by_release("0.1.0")
now <- run_script_of_release("0.1.0")

test_that("every function keeps its arguments, their defaults and their places", {
  expect_arguments_kept(now$arguments, then$arguments)
})

test_that("its script gives the same tables, and the same values where they were exact", {
  expect_equal(
    now$results$space[c("points", "eigenvalues", "total")],
    then$results$space[c("points", "eigenvalues", "total")]
  )
  expect_equal(now$results$prob, then$results$prob)
  expect_identical(attributes(now$results$draws), attributes(then$results$draws))
  expect_tables_kept(now$results, then$results)
})

test_that("the objects that its script saved can be printed, drawn and used", {
  withr::local_pdf(NULL)
  for (saved in then$results) {
    expect_output(print(saved))
    if (inherits(saved, c("trait_space", "traitnull_moments", "traitnull_test"))) {
      expect_identical(plot(saved), saved)
    }
  }
  expect_identical(plot(then$results$test, against = 1:4), then$results$test)
  expect_equal(
    beta_test(then$results$space, now$counts, runs = 0),
    beta_test(now$results$space$points, now$counts, runs = 0)
  )
})

test_that("what the first release saved still opens", {
  saved <- readRDS(test_path("fixtures", "saved-0.1.0.rds"))
  expect_equal(expected_mpd(saved$space, 3), saved$moments)
  # New columns come after the old ones.
  expect_starts_with <- function(found, old) {
    expect_equal(as.list(found)[seq_along(old)], as.list(old)[seq_along(old)])
  }
  expect_starts_with(null_test(saved$space, four_sites, runs = 0), saved$test)
  expect_starts_with(observed_diversity(saved$space, four_sites), saved$observed)
  expect_refusal(axis_traits(saved$space), "It holds none for its species")
  expect_identical(as.matrix(saved$space[2:3, ]), saved$space$points[2:3, ])
  expect_output(print(saved), "A trait space of 6 species")
})
