# What a column's header says about its role.

site_headers <- "^(site|plot|sample|community|route|station|quadrat|transect|locality|region)s?"
species_headers <- "^(species|sp|spp|taxon|taxa|scientific|binomial|otu|asv)"

# When, where and by whom a row was recorded.
record_headers <- paste0(
  "^(year|yr|month|week|day|doy|date|time|visit|survey|round|rep|replicate|block|observer|",
  "individual|specimen|record|lat|latitude|lon|long|longitude)"
)

# What a trait table says about a species besides its traits.
catalogue_headers <- paste0(
  "^(kingdom|phylum|class|order|family|subfamily|tribe|genus|subgenus|subspecies|epithet|",
  "author|authority|authorship|synonym|common|english|vernacular|latin|",
  "source|reference|citation|note|comment|remark)s?"
)

# The uncertainty that a model's output gives beside each estimate, as in "se" or "cover_lower".
uncertainty_headers <- "(^|_)(se|sd|std|cv|var|variance|error|ci|lower|upper|lwr|upr)(_.*|[0-9]*)"

# Whether each of the column `names` matches `pattern`, which may be followed by a suffix such as
# "id" or "name".
has_header <- function(names, pattern) {
  grepl(paste0(pattern, "_?(id|name|code|no|number)?$"), name_key(names))
}

# The position of the column that is named `role`, such as "site", or NA if there is none. The help
# documents these names, so they take precedence over every guess.
documented_column <- function(names, role) {
  c(which(names == role), which(name_key(names) == role), NA_integer_)[1]
}

# Whether each header names an identifier, as `tree_id` and `AphiaID` do and `lipid` does not.
is_id_header <- function(names) {
  grepl("(^|_)id$", name_key(names)) | grepl("[a-z]I[Dd]$", names)
}

# Whether each header suggests a column that names sites, species or rows.
is_label_header <- function(names) {
  has_header(names, site_headers) |
    has_header(names, species_headers) |
    has_header(names, "^(id|name|code|label|row|row_names|rowname|tsn)") |
    is_id_header(names)
}

is_abundance_header <- function(names) {
  amounts <- "^(abund(ance)?|count|n|number|individual|cover|biomass|density|freq|value)s?"
  has_header(names, amounts) & !grepl("(id|name|code|^individual_?(no|number)?)$", name_key(names))
}

is_record_header <- function(names) {
  has_header(names, record_headers) |
    grepl("^(survey|sampl(e|ing)|census|event|visit)_?(year|date)$", name_key(names))
}

# Whether each name is empty, or is one that `read.csv()`, readr or readxl gives to a column whose
# header is empty.
is_unnamed <- function(names) {
  is.na(names) | grepl("^(X|X\\.[0-9]*|X\\.\\.\\.|\\.\\.\\.[0-9]+|X__[0-9]+|)$", names)
}
