test_sources += files(
  'papers/test_reproduce.c',
  'report/test_report.c',
  'stats/test_interval.c',
  'stats/test_outcomes.c',
  'stats/test_stats.c',
  'sweep/test_sweep.c',
)
