pool <- cloud(25, 2)
ponds <- seeded(replicate(11, sample(rownames(pool), 5), simplify = FALSE))
names(ponds) <- paste0("pond", 1:11)
pairs <- beta_diversity(pool, ponds)
expected <- as_dist(pairs)
depths <- data.frame(site_1 = names(ponds), depth = 11:1)
without_indices <- function(x) x[setdiff(names(x), c("index_1", "index_2"))]

expect_same_dist <- function(x, ...) {
  expect_identical(expect_silent(as_dist(x, ...)), expected)
}

test_that("pairs end with the positions of their sites", {
  chosen <- cbind(c("pond9", "pond2"), c("pond4", "pond11"))
  for (found in list(
    beta_diversity(pool, ponds, pairs = chosen),
    beta_test(pool, ponds, pairs = chosen, runs = 0)
  )) {
    expect_identical(
      utils::tail(as.list(found), 2),
      list(index_1 = c(9L, 2L), index_2 = c(4L, 11L))
    )
  }
})

test_that("sites keep their order when rows are joined, sorted or retyped", {
  expect_identical(labels(expected), names(ponds))
  expect_identical(as.vector(expected), pairs$observed)
  for (x in list(pairs, without_indices(pairs))) {
    expect_same_dist(merge(x, depths))
    expect_same_dist(merge(x, depths, all = TRUE))
    expect_same_dist(x[order(x$observed), ])
    expect_same_dist(transform(x[55:1, ], site_1 = factor(site_1), measure = factor(measure)))
    expect_same_dist(merge(x, x, by = c("site_1", "site_2", "measure")), "observed.y")
  }
  backwards <- beta_diversity(pool, ponds, pairs = pairs[55:1, c("site_2", "site_1")])
  expect_equal(as_dist(backwards), expected)
  expect_equal(as_dist(transform(backwards, index_1 = factor(format(index_1)))), expected)
})

test_that("tibbles and data.tables give the same dist", {
  skip_if_not_installed("dplyr")
  skip_if_not_installed("data.table")
  joined <- dplyr::left_join(dplyr::as_tibble(pairs), depths, by = "site_1")
  expect_same_dist(dplyr::group_by(dplyr::arrange(joined, depth), site_2))
  expect_same_dist(dplyr::bind_rows(without_indices(pairs)[2:3, ], pairs[-(2:3), ]))
  expect_same_dist(data.table::setorderv(data.table::as.data.table(pairs), "observed"))
  kept <- dplyr::filter(joined, site_1 != "pond2", site_2 != "pond2")
  expect_identical(labels(as_dist(dplyr::arrange(kept, depth))), names(ponds)[-2])
})

test_that("calls that number their sites differently give the right values and a message", {
  last <- beta_diversity(pool, rev(ponds), pairs = cbind(names(ponds)[-11], "pond11"))
  bound <- rbind(last, beta_diversity(pool, ponds[-11]))
  expect_message(found <- as_dist(bound), "order of the sites", class = "traitnull_message")
  expect_equal(found, expected)
  expect_same_dist(
    rbind(beta_diversity(pool, rev(ponds), "beta_mntd"), pairs),
    measure = "beta_mpd"
  )
  expect_refusal(as_dist(rbind(pairs, pairs)), "each pair of different sites once")
})

test_that("relabelled measures are found, and unusable columns are named", {
  relabelled <- rbind(transform(pairs, measure = "Mean Distance"), pairs)
  for (measure in c("Mean Distance", "mean distance")) {
    expect_identical(as.vector(as_dist(relabelled, measure = measure)), pairs$observed)
  }
  expect_refusal(as_dist(transform(pairs, observed = "< 1")), "`observed`.*one number")
  expect_refusal(as_dist(pairs[c("site_1", "site_2", "observed")]), "Missing: `measure`")
  expect_refusal(as_dist(pairs[0, ]), "at least one row")
})

test_that("a site is one site in any encoding", {
  mixed <- pairs
  mixed$site_1[mixed$site_1 == "pond2"] <- "\xe9tang"
  mixed$site_2[mixed$site_2 == "pond2"] <- "\u00e9tang"
  expect_identical(labels(as_dist(mixed)), replace(names(ponds), 2, "\u00e9tang"))
})

test_that("a measure may have the other name by which it was asked for", {
  found <- beta_diversity(six_tree(), four_sites[1:3, ], c("unifrac", "beta_mpd"))
  expect_identical(as_dist(found, measure = "UniFrac"), as_dist(found, measure = "branch_jaccard"))
})
