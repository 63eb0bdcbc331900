pool <- cloud(40, 3)
sites <- split(rownames(pool), rep(1:4, 10))

# Evaluates `code` as if the machine were so slow that every job took hours.
on_slow_machine <- function(code) {
  usual <- work_per_second
  utils::assignInNamespace("work_per_second", 1e-3, "traitnull")
  on.exit(utils::assignInNamespace("work_per_second", usual, "traitnull"))
  code
}

test_that("a long job says so before it starts, and names what would shorten it", {
  first_message <- function(code) tryCatch(code, message = conditionMessage)
  large <- cloud(3000, 6)
  rich <- split(rownames(large), rep(1:10, 300))
  expect_match(
    first_message(null_test(large, rich, "hull_volume", runs = 1e6)),
    "predicted to take about [0-9]+ (minutes|hours).*Fewer `runs`"
  )
  expect_match(on_slow_machine(first_message(expected_mpd(pool, 5))), "method = \"simulate\"")
  expect_match(on_slow_machine(first_message(beta_test(pool, sites))), "some `pairs`")
})

test_that("a short job says nothing, and announcing a job does not change its result", {
  survival <- stats::setNames(rep(0.7, 40), rownames(pool))
  calls <- alist(
    null_test(pool, sites, "fdis", runs = 50),
    null_test(pool, sites, "mpd", null = "frequency", runs = 50),
    beta_test(pool, sites, "beta_mntd", runs = 50),
    trend_test(pool, sites, "fdis", runs = 50),
    expected_loss(pool, sites, "fdis", survival = survival, runs = 50)
  )
  for (call in calls) {
    with_next_number <- function() seeded(list(eval(call), stats::runif(1)))
    expect_no_message(expected <- with_next_number(), message = "predicted")
    found <- evaluate_promise(on_slow_machine(with_next_number()))
    expect_match(found$messages, "predicted to take", all = FALSE)
    expect_identical(found$result, expected)
  }
})
