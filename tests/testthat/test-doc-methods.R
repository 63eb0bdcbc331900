# The text of each help topic, named by its file.
help_texts <- function() {
  root <- system.file(package = "traitnull")
  # Under `pkgload::load_all()` that is `inst/` in the sources, and no help is installed.
  topics <- if (dir.exists(file.path(root, "help"))) {
    tools::Rd_db("traitnull", lib.loc = dirname(root))
  } else {
    tools::Rd_db(dir = testthat::test_path("..", ".."))
  }
  vapply(topics, function(topic) paste(as.character(topic), collapse = ""), "")
}

pages_named_in <- function(text) {
  unique(unlist(regmatches(text, gregexpr("[[:alnum:]_-]+[.]md\\b", text, perl = TRUE))))
}

installed_pages <- list.files(system.file("methods", package = "traitnull"), "[.]md$")

test_that("every page that the help names is installed", {
  named <- pages_named_in(help_texts())
  expect_true("pairwise.md" %in% named)
  expect_identical(setdiff(named, installed_pages), character())
})

test_that("the table of methods has every page that explains one", {
  topic <- help_texts()[["traitnull-methods.Rd"]]
  rows <- grep("\\tab ", strsplit(topic, "\n")[[1]], fixed = TRUE, value = TRUE)
  methods <- setdiff(installed_pages, c("architecture.md", "benchmarks.md"))
  expect_setequal(pages_named_in(rows), methods)
})
