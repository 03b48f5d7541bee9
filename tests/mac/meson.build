subdir('codec')
test_sources += files('test_fsm.c', 'test_ranging_plan.c')
