pool <- cloud(600, 3)
sites <- split(rownames(pool), rep(1:30, 6:35)[1:600])

analyses <- function() {
  seeded(list(
    null_test(pool, sites, c("mpd", "fdis"), null = "occupancy", runs = 300),
    simulate_null(pool, c(5, 9), "hull_volume", runs = 300),
    expected_mntd(pool, 9, runs = 3),
    null_test(pool, sites, c("feve", "cwm"), null = "curveball", runs = 100),
    null_test(pool, list(names(sort(pool[, 1]))[1:5 * 9]), "cwm:V1", runs = "auto"),
    beta_test(pool, sites[1:6], c("beta_mpd", "hull_jaccard"), axes = 2, runs = 50)
  ))
}

test_that("the seed fixes every number, and the thread count changes none", {
  one <- withr::with_options(list(traitnull.threads = 1), analyses())
  expect_identical(withr::with_options(list(traitnull.threads = 2), analyses()), one)
  expect_false(identical(
    withr::with_seed(2, simulate_null(pool, c(5, 9), "hull_volume", runs = 300)),
    one[[2]]
  ))
})

test_that("calls work in a fork of a process that has used threads", {
  skip_on_os("windows")
  expected <- analyses()
  expect_identical(
    parallel::mclapply(1:2, function(i) analyses(), mc.cores = 2),
    list(expected, expected)
  )
})

test_that("a cluster gives the result of one process, and leaves the random stream as that does", {
  with_next <- function() seeded(list(simulate_null(pool, 5), stats::runif(1)))
  expected <- list(analyses(), with_next())
  local_workers()
  expect_identical(list(analyses(), with_next()), expected)
})

test_that("a lost worker is an error", {
  skip_on_os("windows")
  local_workers()
  worker <- future::value(future::future(Sys.getpid()))
  system2("sh", c("-c", shQuote(sprintf("sleep 1; kill -9 %d", worker))), wait = FALSE)
  expect_refusal(
    suppressWarnings(expected_mpd(pool, 600, method = "simulate", runs = 1e5)),
    "worker was lost"
  )
})

test_that("a job over the plan's limit of size is not taken for a lost worker", {
  withr::local_options(future.globals.maxSize = 1000)
  local_workers()
  if ("maxSizeOfObjects" %in% attr(future::multisession, "tweakable")) {
    expect_refusal(simulate_null(pool, 5, runs = 20), "larger than the future plan")
  } else {
    expect_length(simulate_null(pool, 5, runs = 20), 20)
  }
})

test_that("an interrupt stops a long job and leaves the session intact", {
  skip_on_os("windows")
  system2("sh", c("-c", shQuote(sprintf("sleep 1; kill -INT %d", Sys.getpid()))), wait = FALSE)
  outcome <- tryCatch(
    suppressMessages(expected_mpd(pool, 600, method = "simulate", runs = 1e8)),
    interrupt = function(condition) "stopped"
  )
  expect_identical(outcome, "stopped")
  expect_equal(expected_mpd(six, 3)$mean, 2.96790179151)
})

test_that("progress is shown in interactive use only", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  shown <- function(interactive) {
    bar <- new_progress("Simulating")
    rlang::with_interactive(
      utils::capture.output(bar$show(0.5), invisible(bar$close())),
      interactive
    )
  }
  expect_identical(shown(FALSE), character())
  expect_match(shown(TRUE), "500/1000", all = FALSE)
})

test_that("a job that the memory cannot hold is an error, and the session goes on", {
  skip_on_cran()
  skip_if_not(file.exists("/proc/self/status"))
  skip_if_not(dir.exists(file.path(find.package("traitnull"), "Meta")))
  script <- shQuote(c(
    file.path(R.home("bin"), "Rscript"),
    test_path("fixtures", "scarce-memory.R")
  ))
  command <- paste("ulimit -v 2048000 &&", script[1], script[2], "2000 40 130 260 1200")
  endings <- system2("sh", c("-c", shQuote(command)), stdout = TRUE, env = "OPENBLAS_NUM_THREADS=1")
  expect_null(attr(endings, "status"))
  expect_setequal(setdiff(endings, "R's own error"), c("The job does not fit in memory.", "done"))
  expect_identical(utils::tail(endings, 10), rep("done", 10))
})
