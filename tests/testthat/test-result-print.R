test <- seeded(null_test(six, four_sites, c("mpd", "hull_volume")))

test_that("prints say what was computed and how", {
  expect_snapshot({
    trait_space(USArrests, 2, distance = "euclidean")
    trait_space(eurodist, 2)
    expected_centroid_distance(six)
    print(expected_mpd(six), n = 2)
    observed_diversity(six, four_sites, "fdis")
    test
    null_test(six, four_sites[c(1, 3), ], null = "bernoulli", prob = six_prob, runs = 0)
  })
})

test_that("results are data frames that survive subsetting, binding, saving and dplyr", {
  path <- withr::local_tempfile()
  saveRDS(test, path)
  expect_identical(readRDS(path), test)
  for (part in list(
    test[0, ],
    test[1, ],
    test["ses"],
    test[c("null", "runs")],
    rbind(test, test),
    test[NA, ]
  )) {
    expect_output(print(part), "Null model test")
  }
  expect_output(print(rbind(expected_mpd(six, 3), expected_mpd(six, prob = six_prob))), "bernoulli")
  skip_if_not_installed("dplyr")
  expect_output(print(dplyr::mutate(dplyr::filter(test, richness > 3), nri = -ses)), "nri")
})

printed <- function(x, ...) {
  paste(utils::capture.output(print(x, ...)), collapse = "\n")
}

test_that("a result that cannot be summarised is printed as a plain data frame", {
  edits <- list(p_value = format.pval, pool_size = factor, measure = as.list, runs = format)
  for (name in names(edits)) {
    edited <- test
    edited[[name]] <- edits[[name]](test[[name]])
    expect_identical(printed(edited), printed(as.data.frame(edited), digits = 4))
  }
  expect_match(printed(edited, n = 3), "also shows 5 more rows")
})

test_that("the header says only what holds for all the rows", {
  expect_match(printed(test[8:1, ]), "0 occur at no site")
  elsewhere <- null_test(six, list(fen = c("A", "B")), runs = 0)
  expect_false(grepl("at no site", printed(rbind(elsewhere, test))))
  expect_false(grepl("at no site", printed(test[test$site == "s3", ])))

  partly <- null_test(six, four_sites, abundance_weighted = TRUE, runs = 0)
  partly[1, c("abundance_weighted", "null", "pool_size", "n_axes")] <- NA
  expect_false(grepl("Weighted by|Null model:|Pool:|on 2 axes", printed(partly)))

  relabelled <- test
  relabelled$measure <- factor(toupper(test$measure))
  relabelled$mean_method <- "by formula"
  relabelled$p_method <- "Holm"
  expect_match(printed(relabelled), "Measure MPD.*mean by formula.*Holm")
  expect_false(grepl("P-values", printed(relabelled)))

  visits <- observed_diversity(six, four_sites)
  visits$runs <- 3
  expect_false(grepl("P-values", printed(visits)))
})

test_that("observed values say whether they are weighted, if they record it", {
  found <- observed_diversity(six, four_sites)
  found$abundance_weighted <- FALSE
  expect_match(printed(found), "On presence")
  found$abundance_weighted <- TRUE
  expect_match(printed(found), "Weighted by abundance")
  found$abundance_weighted <- NULL
  expect_false(grepl("presence|Weighted", printed(found)))
})

test_that("a long result is summarised from a sample, at a cost that does not grow", {
  sites <- seeded(replicate(500, sample(rownames(six), 3), simplify = FALSE))
  long <- beta_test(six, sites, c("beta_mpd", "rao_dissimilarity"), runs = 0)
  expect_match(printed(long), "249,500 rows\nIn the rows shown and 1,000 evenly spaced ones")
  spaced <- round(seq(1, nrow(long), length.out = 1000))
  expect_equal(first_rows(long$measure, spaced, 4), c(1, 2, 124751, 124752))

  skip_if_not(capabilities("profmem"))
  log <- withr::local_tempfile()
  # No vector is made that is as long as a column.
  utils::Rprofmem(log, threshold = 4 * nrow(long))
  printed(long)
  utils::Rprofmem(NULL)
  expect_identical(grep("^[0-9]+ :", readLines(log), value = TRUE), character())
})

test_that("a space whose coordinates were replaced claims no shares for them", {
  space <- trait_space(USArrests)
  space$points <- space$points[, 2:3]
  expect_match(printed(space), "on 2 axes")
  expect_false(grepl("%", printed(space)))
})

test_that("columns that the user picked are shown, even those that a whole result hides", {
  states <- scale(USArrests)
  sites <- list(first = rownames(states)[1:5], second = rownames(states)[4:9])
  test <- null_test(states, sites, runs = 9)
  expect_match(printed(test), "also shows p_lower")
  expect_match(printed(test[c("site", "ses", "p_lower")]), "site +ses +p_lower")
  pairs <- beta_diversity(states, sites)
  expect_match(printed(pairs), "also shows richness_1")
  expect_match(printed(pairs[c("observed", "richness_1")]), "observed +richness_1")
})
