# Three regions of a pool of 30, which overlap, and sites that are random draws from their own.
regional_survey <- function(sites) {
  species <- sprintf("t%d", 1:30)
  pools <- list(north = species[1:14], south = species[10:24], coast = species[c(1:9, 15:24)])
  region <- rep_len(names(pools), sites)
  draw <- function(pool) {
    richness <- sample(2:9, 1)
    stats::setNames(1 + stats::rgeom(richness, 0.3), sample(pool, richness))
  }
  list(pools = pools, region = region, sites = unname(lapply(pools[region], draw)))
}

test_that("the moments are those of all shuffles within the union of two pools", {
  pools <- list(s1 = c("A", "B", "C"), s2 = c("B", "C", "D", "F"))
  sites <- list(s1 = c(A = 1, B = 3), s2 = c(B = 2, D = 1, F = 4))
  union <- c("A", "B", "C", "D", "F")
  orders <- expand.grid(rep(list(1:5), 5))
  orders <- orders[apply(orders, 1, anyDuplicated) == 0, ]
  measures <- c("beta_mpd", "beta_mntd", "rao_dissimilarity")
  shuffled <- apply(orders, 1, function(order) {
    pool <- `rownames<-`(six[union[order], ], union)
    beta_diversity(pool, sites, measures, abundance_weighted = TRUE)$observed
  })
  found <- beta_test(six, sites, measures, site_pools = pools, abundance_weighted = TRUE, runs = 0)
  expect_relative(found$null_mean, rowMeans(shuffled), 1e-12)
  expect_relative(found$null_sd, sqrt(rowMeans((shuffled - rowMeans(shuffled))^2)), 1e-10)
  expect_equal(found$pool_size, rep(5, 3))
  expect_setequal(found$sd_method, "exact")
})

test_that("each pair is tested as if the tree had been pruned by hand", {
  tree <- tree_with_polytomies()
  survey <- seeded(regional_survey(9))
  measures <- c("beta_mntd", "beta_mpd")
  found <- beta_test(
    tree,
    survey$sites,
    measures,
    site_pools = survey$pools,
    region = survey$region,
    runs = 0
  )
  expect_equal(found$observed, beta_diversity(tree, survey$sites, measures)$observed)
  for (row in seq(1, nrow(found), 5)) {
    pair <- c(found$index_1[row], found$index_2[row])
    pruned <- ape::keep.tip(tree, unique(unlist(survey$pools[survey$region[pair]])))
    by_hand <- beta_test(pruned, survey$sites[pair], found$measure[row], runs = 0)
    columns <- c("null_mean", "null_sd", "ses", "pool_size")
    expect_equal(found[row, columns], by_hand[columns], ignore_attr = TRUE)
  }
})

test_that("pairs drawn from their region's pool have uniform p-values", {
  tree <- tree_with_polytomies()
  withr::local_seed(4)
  survey <- regional_survey(3000)
  tests <- beta_test(
    tree,
    survey$sites,
    c("beta_mntd", "branch_sorensen"),
    pairs = matrix(1:3000, ncol = 2),
    site_pools = survey$pools,
    region = survey$region
  )
  for (test in split(tests, tests$measure)) {
    expect_lt(abs(mean(test$ses, na.rm = TRUE)), 0.1)
    expect_lt(abs(mean(test$p_value <= 0.05) - 0.05), 0.02)
  }
})

test_that("a seed fixes the result on any number of threads", {
  tree <- tree_with_polytomies()
  survey <- seeded(regional_survey(12))
  on_threads <- function(threads) {
    withr::local_options(traitnull.threads = threads)
    seeded(beta_test(
      tree,
      survey$sites,
      "unifrac",
      site_pools = survey$pools,
      region = survey$region
    ))
  }
  expect_identical(on_threads(1), on_threads(2))
})

test_that("an empty site keeps its rows, even with an empty pool", {
  sites <- rbind(four_sites, s5 = 0)
  found <- seeded(beta_test(six, sites, "beta_mntd", site_pools = sites, runs = 9))
  expect_identical(found$note %in% "empty site", found$index_2 >= 4)
  expect_equal(found$pool_size[c(1, 3, 10)], c(6, 4, 0))
})

test_that("a species outside its pool is named, and other nulls take no pools", {
  expect_refusal(beta_test(six, four_sites, site_pools = LETTERS[1:5]), "Site \"s2\" has \"F\"")
  expect_refusal(beta_test(six, four_sites, region = 1:4), "`region` needs `site_pools`")
  expect_refusal(
    beta_test(six, four_sites, site_pools = LETTERS[1:6], null = "curveball"),
    "`site_pools` cannot"
  )
})

test_that("too many pools for exact moments are simulated, or refused", {
  pool <- cloud(200, 2)
  pools <- seeded(replicate(12, sample(rownames(pool), 100), FALSE))
  test <- function(...) {
    seeded(quietly(beta_test(pool, lapply(pools, head, 4), "beta_mntd", site_pools = pools, ...)))
  }
  withr::local_options(traitnull.max_work = 2e8)
  expect_setequal(test(runs = 99)$sd_method, "simulate")
  expect_refusal(test(method = "exact"), "so many different pools")
})
