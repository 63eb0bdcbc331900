test_that("chances as `site_pools` are said to count as presences", {
  test <- function(pools) null_test(six, four_sites, site_pools = pools, runs = 0)
  chances <- ifelse(four_sites > 0, 0.8, 0.02)
  expect_message(found <- test(chances), "`site_pools` as 1, including 0.02")
  expect_identical(found, expect_no_message(test(chances > 0)))
  expect_no_message(test(four_sites + 1))
})

test_that("sites without names are matched by their numbers only where a table says so", {
  pool <- c(a = 0, b = 1, c = 3, d = 7, e = 8)
  counts <- utils::read.csv(text = "plot,a,b,c,d,e\n1,1,1,1,0,0\n2,0,0,1,1,1", row.names = 1)
  wide <- data.frame(site = 2:1, a = c(0.1, 0.9), b = c(0.1, 0.9), c = 0.5, d = 0.2, e = 0.2)
  long <- data.frame(site = 2:1, species = rep(names(pool), each = 2), p = unlist(wide[-1]))
  sizes <- function(survival) expected_loss(pool, counts, survival = survival, runs = 0)$size
  expect_equal(sizes(wide), c(2.3, 0.9))
  expect_equal(quietly(sizes(long)), c(2.3, 0.9))

  in_doubt <- "by position, though they are numbered differently"
  expect_message(by_position <- sizes(data.frame(wide[-1], row.names = 2:1)), in_doubt)
  expect_equal(by_position, c(0.7, 0.9))
  sites <- as_communities(counts, as_pool(pool))
  expect_message(site_table(data.frame(x = 1:2, row.names = 2:1), sites, "data"), in_doubt)
  expect_message(site_vector(c("2" = 5, "1" = 6), sites, "blocks"), in_doubt)
  expect_message(site_regions(c("2" = "wet", "1" = "dry"), sites), in_doubt)
  expect_silent(site_vector(c("1" = 5, "2" = 6), sites, "blocks"))
  reversed <- as_communities(counts[2:1, ], as_pool(pool))
  expect_message(site_table(data.frame(x = 1:2), reversed, "data"), in_doubt)
})
