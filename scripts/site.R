# Builds the pkgdown site. Run it through scripts/site.sh.

# pkgdown takes its articles from vignettes/, so each page of docs/ gets a copy there for the build.
write_article <- function(page, folder) {
  text <- readLines(page, encoding = "UTF-8")
  title <- sub("^# ", "", text[1])
  body <- gsub("](../CONTRIBUTING.md", "](../CONTRIBUTING.html", text[-1], fixed = TRUE)
  body <- gsub("(\\]\\([a-z-]+)\\.md", "\\1.html", body)
  header <- c("---", sprintf("title: '%s'", gsub("'", "''", title)), "---")
  writeLines(c(header, body), file.path(folder, sub("md$", "Rmd", basename(page))))
}

build_site <- function(folder = "vignettes/articles") {
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  for (page in Sys.glob("docs/*.md")) {
    write_article(page, folder)
  }
  pkgdown::build_site(install = FALSE, new_process = FALSE)
}

options(pkgdown.internet = FALSE)
build_site()
