#!/usr/bin/env bash
# Builds the pkgdown site in site/, with the pages of docs/ among its articles.
source "$(dirname "$0")/setup.sh"
need_for_check r:pkgdown
install_package
Rscript scripts/site.R
