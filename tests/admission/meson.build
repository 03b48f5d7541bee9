test_sources += files('simulation.c', 'test_reference.c')
test_dependencies += admission_model
