# Checks of what was written for an earlier release. The fixtures hold a script for each, and what
# that script left in `results` and `arguments` under its own release.

saved_by_release <- function(version) {
  readRDS(test_path("fixtures", sprintf("script-%s.rds", version)))
}

# Runs a release's script under this version, and returns its environment.
run_script_of_release <- function(version) {
  script <- test_path("fixtures", sprintf("script-%s.R", version))
  variables <- new.env()
  withr::with_preserve_seed(suppressMessages(sys.source(script, variables)))
  variables
}

# Each old function keeps its arguments, their defaults and their places. `now` and `then` have an
# entry for each function, which holds the defaults as text and is named by the arguments.
expect_arguments_kept <- function(now, then) {
  by_place <- function(arguments) names(arguments)[cumsum(names(arguments) == "...") == 0]
  for (name in names(then)) {
    old <- then[[name]]
    expect_identical(now[[name]][names(old)], old, info = name)
    expect_identical(utils::head(by_place(now[[name]]), length(by_place(old))), by_place(old))
  }
}

# Each old table keeps its class, rows and columns, and every value that no random number decided.
expect_tables_kept <- function(now, then) {
  not_random <- "^(site|site_1|site_2|measure|null|size|richness|observed|ntaxa)$|obs$|rand.mean$"
  for (name in names(Filter(is.data.frame, then))) {
    old <- then[[name]]
    new <- now[[name]]
    expect_identical(class(new), class(old))
    expect_identical(lapply(new, class)[seq_along(old)], lapply(old, class), info = name)
    expect_identical(row.names(new), row.names(old))
    fixed <- grep(not_random, names(old))
    expect_equal(as.list(new)[fixed], as.list(old)[fixed], info = name)
    for (moment in intersect(c("mean", "null_mean", "sd", "null_sd"), names(old))) {
      exact <- old[[paste0(sub("null_", "", moment), "_method")]] %in% "exact"
      expect_equal(new[[moment]][exact], old[[moment]][exact], info = name)
    }
  }
}
