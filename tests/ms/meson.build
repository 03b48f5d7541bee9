test_sources += files('test_pool.c')
