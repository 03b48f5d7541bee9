test_sources += files('test_heap.c', 'test_rng.c')
test_dependencies += util
