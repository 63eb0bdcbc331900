six_job <- function(task) {
  pool <- as_pool(six)
  analysis_job(
    task,
    plan_measures(pool, check_measures(c("mpd", "fdis"), TRUE), NULL),
    as_communities(four_sites, pool),
    null = null_of_sites_job(as_chances(pool, six_prob, NULL)),
    request = as_request("auto", 0.05, 9),
    threads = 1L
  )
}

test_that("the binding survives a collection at every allocation", {
  serve <- function(service, arguments) if (service == "seed") c(1, 2) else 0
  jobs <- lapply(c("observe", "moments", "test"), function(task) c(six_job(task), long_work = Inf))
  calls <- function() c(lapply(jobs, run_, serve), list(measure_facts_()))
  expected <- calls()
  expect_identical(expected[[3]]$value$observed, expected[[1]]$value$observed)
  expect_identical(expected[[3]]$value$runs[1:2], c(9L, 9L))
  gctorture(TRUE)
  found <- calls()
  gctorture(FALSE)
  expect_identical(found, expected)
})

test_that("a word that the core does not know is named", {
  words <- list("task", c("request", "method"), c("null", "kind"), c("null", "chances", "model"))
  for (path in words) {
    job <- six_job("test")
    job[[path]] <- "exakt"
    expect_refusal(run_analysis(job), sprintf("`%s` cannot be \"exakt\"", utils::tail(path, 1)))
  }
})

test_that("a field that is missing is named, even one that may be NULL", {
  fields <- list(
    "sites",
    c("request", "runs"),
    c("null", "site_pools"),
    c("null", "chances", "values")
  )
  for (path in fields) {
    job <- six_job("test")
    job[[path]] <- NULL
    expect_refusal(run_analysis(job), sprintf("`%s` must be", utils::tail(path, 1)))
  }
})
