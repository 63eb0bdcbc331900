destination: site

template:
  bootstrap: 5

articles:
  - title: Articles
    navbar: ~
    contents: [traitnull, choosing, null-models, losing-species, other-packages, continental, paper]
  - title: Methods
    navbar: Methods
    contents:
      - articles/pairwise
      - articles/neighbours
      - articles/additive
      - articles/extremal
      - articles/volume-variances
      - articles/approximation
      - articles/between-sites
      - articles/loss
      - articles/simulation
      - articles/p-values
      - articles/trend
      - articles/occupancy
      - articles/ordination
  - title: The software
    contents: [articles/benchmarks, articles/architecture]

reference:
  - title: Trait spaces
    contents: [trait_distance, trait_space, space_quality, axis_traits, "`trait_space-parts`", elton_birds]
  - title: Testing communities
    contents: [null_test, trend_test, observed_diversity, ses_mpd, ses_pd]
  - title: Between sites
    contents: [beta_diversity, beta_test, as_dist]
  - title: Losing species
    contents: [expected_loss, species_contribution]
  - title: Null distributions
    contents: [starts_with("expected_"), -expected_loss, simulate_null, occurrence_prob]
  - title: Topics
    contents:
      - "`traitnull-inputs`"
      - "`traitnull-measures`"
      - "`traitnull-null-models`"
      - "`traitnull-methods`"
      - "`traitnull-limits`"
      - "`traitnull-plot`"
      - plot.traitnull_trend
      - plot.traitnull_loss
      - "`traitnull-print`"
