height <- c(fescue = 1, sedge = 3, rush = 8, reed = 15)
said <- function(code) gsub("\\s+", " ", paste(capture_messages(code), collapse = " "))
survey <- data.frame(
  meadow = rep(c("east", "west"), each = 4),
  quadrat = c(1, 1, 2, 2),
  species = names(height)[c(1, 2, 1, 2, 3, 4, 3, 4)],
  cover = 5
)

test_that("an unused column that varies within a site is said to have merged sites", {
  merged <- "same `quadrat` are merged into one site, though they differ in `meadow`"
  expect_match(said(observed_diversity(height, survey)), merged)
  expect_match(said(observed_diversity(height, survey)), "paste\\(quadrat, meadow\\)")
  islands <- data.frame(meadow = rep(1:2, each = 40), survey[rep(c(1, 5), each = 40) + 0:3, -1])
  expect_match(said(observed_diversity(height, islands)), merged)
  years <- data.frame(site = "fen", year = c(2001, 2001, 2002), species = names(height)[c(1, 2, 1)])
  expect_match(said(observed_diversity(height, years)), "differ in `year`")
  expect_refusal(observed(height, years, abundance_weighted = TRUE), "merged")
})

test_that("the advice separates the sites", {
  mended <- transform(survey, site = paste(quadrat, meadow))
  expect_no_match(said(found <- observed_diversity(height, mended)), "merged")
  expect_equal(found$observed, c(2, 2, 7, 7))
})

test_that("columns that describe the sites or the species merge nothing", {
  plots <- data.frame(site = rep(1:20, each = 4), species = names(height), cover = 1)
  plots <- cbind(plots, soil = plots$site %% 3, code = 1:4, tufted = c("yes", "yes", "no", "no"))
  expect_no_match(said(observed_diversity(height, plots)), "merged")
  few <- cbind(plots[1:4, 1:3], family = c("Poaceae", "Cyperaceae", "Juncaceae", "Poaceae"))
  expect_no_match(said(observed_diversity(height, few)), "merged")
})

test_that("the uncertainty of each estimate merges nothing", {
  fitted <- data.frame(site = rep(c("fen", "bog"), each = 4), species = names(height))
  fitted <- cbind(fitted, cover = 1:8, se = 1:8 / 10, cover.lower = 0:7, upper95 = 2:9)
  expect_no_match(said(observed_diversity(height, fitted)), "merged")
  expect_match(said(observed_diversity(height, cbind(fitted, season = 1:8))), "differ in `season`")
})
