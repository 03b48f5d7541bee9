test_sources += files('test_lossy_link.c', 'test_scenario.c', 'test_trace.c')
