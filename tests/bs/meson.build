test_sources += files('test_base_station.c', 'test_control.c')
