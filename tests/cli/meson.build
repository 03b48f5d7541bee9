test_sources += files('test_run.c', 'test_solve.c', 'test_usage.c')
