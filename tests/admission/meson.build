test_sources += files(
  'model/test_agreement.c',
  'model/test_autotuner.c',
  'random_scenario.c',
  'rule_checker.c',
  'simulation.c',
  'test_core.c',
  'test_courteous.c',
  'test_differential.c',
  'test_known_cases.c',
  'test_policy_table.c',
  'test_properties.c',
  'test_reference.c',
)
