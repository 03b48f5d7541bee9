test_sources += files('test_capture.c', 'test_ends.c', 'test_full.c', 'test_recorded.c')
test_dependencies += [air_rig]
