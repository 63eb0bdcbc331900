test_that("curves are drawn by site, and many sites as shares", {
  curves <- expected_loss(survey$traits, survey$counts, "fric", order = survey$optimum)
  few <- drawn(plot(curves[curves$site %in% c("plot9", "plot12"), ]))
  expect_true(all(c("plot9", "plot12", "Species left", "After random loss") %in% few))
  expect_true("Share of convex hull volume kept" %in% drawn(plot(curves)))
  expect_identical(marks(plot(curves)), marks(plot(curves[order(-curves$size), ])))
  expect_true(pure_red %in% inked(plot(curves, col = "red")))
})

test_that("sites under survival are drawn as shares, or as changes of a signed measure", {
  kept <- expected_loss(survey$traits, survey$counts, c("mntd", "cwm:size"), survival = 0.7)
  text <- drawn(plot(kept))
  expect_true("Share of mean nearest taxon distance kept" %in% text)
  expect_match(text, "^Change in .* of size", all = FALSE)
  expect_refusal(plot(expected_loss(six, four_sites[3:4, ], size = 2)), "nothing to plot")
})

test_that("contributions are ranked by size, with their names", {
  found <- species_contribution(plane, measure = "fric", survival = plane_survival)
  names_in <- function(...) intersect(drawn(plot(found, ...)), letters)
  expect_equal(names_in(n = 3), c("a", "b", "f"))
  expect_equal(sort(names_in(n = 3, value = "gain")), c("a", "e", "f"))
  expect_true("A (s1)" %in% drawn(plot(species_contribution(six, four_sites, c("mpd", "mntd")))))
})

test_that("printing says how each number was obtained", {
  kept <- seeded(expected_loss(six, measure = "mntd", survival = six_prob))
  expect_output(print(kept), "mean, random_mean and random_sd exact; sd simulated")
  expect_output(
    print(species_contribution(six)),
    "Contributions of species, 6 rows.*contribution exact"
  )
})
