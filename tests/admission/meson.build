test_sources += files('ledger.c', 'simulation.c', 'test_agreement.c', 'test_autotuner.c',
  'test_core.c', 'test_courteous.c', 'test_properties.c', 'test_reference.c')
test_dependencies += admission_model
