test_sources += files('test_join.c', 'test_report.c', 'test_reproduce.c', 'test_stats.c',
  'test_sweep.c')
