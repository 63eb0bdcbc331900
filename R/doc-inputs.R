#' What the functions take
#'
#' @description
#' Every function reads pools and communities in the same way. Whatever it has to assume, it says in
#' a message of class `traitnull_message`. Whatever is in doubt is an error of class
#' `traitnull_error` that names the column, cell, site or species. Its text gives the first few,
#' and its field `culprits` holds them all: names, or positions where there are no names. If cells
#' are at fault, it holds the species that have those cells, or else their columns.
#'
#' # Pools
#'
# nolint start: line_length_linter.
#' | Given | Read as |
#' |---|---|
#' | a numeric matrix, data frame or tibble | coordinates, species in rows, used as they are |
#' | a numeric vector | one trait |
#' | a table with categorical traits | the square roots of Gower's dissimilarities; `trait_space(pool)` where `axes` or the measure asks for coordinates |
#' | a `dist`, as from [trait_distance()] | distances |
#' | a square table with the same names on both sides or, from 4 rows up, a zero diagonal | distances, which must be symmetric |
#' | ape's `phylo`, an `hclust`, a `dendrogram` or cluster's `agnes()` | the distances of `cophenetic()`, which are never stored. Polytomies, branches of length 0, unrooted trees and branches of a dendrogram are fine |
#' | a [trait_space()] | its points |
#' | `cmdscale()`, `prcomp()`, `princomp()` | the species' scores |
#' | ape's `pcoa()` | its corrected vectors if it has them, else its vectors |
#' | ade4's `dudi.pco()`, `dudi.pca()`, `dudi.mix()`, `dudi.hillsmith()`, `dudi.acm()`, `dudi.fca()`, `dudi.fpca()`, `dudi.coa()`, `dudi.nsc()`, `dudi.dec()` | `$li`, which has only `nf` axes |
#' | vegan's `wcmdscale()`, `metaMDS()`, `monoMDS()`, `isomap()`, and `rda()`, `dbrda()` or `capscale()` without predictors | the scores that keep distances |
#' | FactoMineR's `PCA()`, `MCA()` and `FAMD()` | `$ind$coord`, which has only `ncp` axes |
#' | FD's `dbFD(print.pco = TRUE)`; mFD's `quality.fspaces()` and `tr.cont.fspace()` | their coordinates |
# nolint end
#'
#' A branch that is below 0 by less than 1.5e-8 of the longest branch is taken for rounding, and
#' counts as 0. Any other negative branch is an error, and so is a `multiPhylo`: pass one tree at a
#' time. Of a phyloseq object, pass `phy_tree()` as the pool and `otu_table()` as the communities.
#'
#' Any other ordination is an error, since its rows may be sites, groups or fitted values. If its
#' scores are the coordinates that you mean, pass them as a matrix.
#'
#' Numbers with a class of their own, such as `integer64`, `units`, `difftime` and haven's labelled
#' values, are read with their own `as.double()` and `is.na()`, here and in every other argument.
#'
#' A missing value in a numeric table matters only to a measure that uses its column. A
#' community-weighted mean then leaves that species out, and any other measure is an error.
#'
#' Coordinates are never scaled for you. If one column holds over 95% of their variance, as grams do
#' beside percentages, a message gives the [trait_space()] call that would scale them.
#'
#' # Communities
#'
#' * Sites by species, as a matrix, data frame, `table` or sparse `Matrix`, which stays sparse. One
#'   with species in its rows is transposed. Where numbered rows could be sites or species, put
#'   their names in a column `site` or `species`.
#' * An S4 object that extends a matrix or a data frame. In phyloseq's `otu_table`, `taxa_are_rows`
#'   says which side has the species.
#' * A long table of site, species and, optionally, abundance. Repeated rows are summed. Columns
#'   named `site`, `species` and `abundance` win over all others. Without those names, two columns
#'   that fit one role are an error. Years, dates, visits and ids are not abundances: a table that
#'   has only those besides site and species is an error under a weighted measure. All rows with the
#'   same site are one site. If an unused column varies among them, as `block` does when plots are
#'   numbered within blocks, a message says that they were merged.
#' * A list with a vector of names, or of named abundances, for each site.
#' * One such vector, for one site.
#'
#' A species is present where its abundance is above 0. `NA` and negative abundances are errors.
#' `site_pools` takes the same forms, and only presence counts there: values between 0 and 1 are not
#' chances, and a message says so.
#'
#' Sites without names are numbered, and another table can refer to those numbers in a column
#' `site`. Otherwise it is matched to them by position. If its row names are those numbers in
#' another order, a message says so, since they could be names or be left over from sorting.
#'
#' # Names
#'
#' Species are matched by name whenever both sides have names, and otherwise by position. Names that
#' differ only in letter case, in outer or no-break spaces, or in space against `_` against `.`
#' match if that is unambiguous. The error for an unknown species shows the nearest name in the
#' pool. Names, labels and categories are compared as normalised UTF-8, so an accent that was typed
#' as one character and one that was typed as two are the same. A name that the pool has in the
#' single quotes of a Newick file matches with or without them.
#'
#' In a table of traits, the column `species` names the rows, and must not repeat a name. Without
#' it, the row names do, or else one text column of distinct values. A numeric column does so only
#' if the table has no other names, and its header says it (`id`, `species`, `OTU_ID`, ...) or it
#' comes first and has no header. Every other column is a trait. A message points out those that
#' look like taxonomy, names, places or sources, and any categorical trait that has one category or
#' nearly as many as there are species.
#'
#' A table with a row for each species and trait must first be reshaped to a column for each trait.
#' It is recognised by a column of categories that recur among the species and divide the values
#' more than the species do. With `repeated = "mean"` such a table gets a message and not an error,
#' since such a column could also be the sex or the stage of individuals.
#'
#' # Tables from files
#'
#' Empty rows and columns, a byte-order mark and Latin-1 text are tidied away. Categories given as
#' text match whatever their case.
#'
#' | In the table | Result | Remedy |
#' |---|---|---|
#' | numbers as text: `"1,5"`, `"12 g"` | error | correct the cell, or read with `dec` |
#' | `"NA"`, `"n/a"`, `"?"` or `"-"` among text | error | set to `NA`, or read with `na.strings` |
#' | either of these in a `factor()` | message; a category | the same, unless it is meant |
#' | `"unknown"` among categories | message; a category | set to `NA`, unless it is meant |
#' | -999 or 9999, far from a trait's other values | message; a number | the same |
#' | one column, as the wrong separator leaves it | error | use the reader that the error names |
#' | a title above the header | error | read with `skip` |
#' | a last row named `Total`, `Sum` or `Mean` | error | remove it |
#' | commas or points that readr dropped from numbers | message | check readr's `locale` |
#'
#' @name traitnull-inputs
#' @examples
#' pool <- c("Parus major" = 1.3, "Pica pica" = 2.3, "Sitta europaea" = 1.4)
#' records <- data.frame(
#'   site = c("wood", "wood", "park", "park"),
#'   species = c("Parus_major", "Sitta_europaea", "Parus_major", "Pica_pica")
#' )
#' observed_diversity(pool, records)
NULL
