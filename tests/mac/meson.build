subdir('codec')
test_sources += files('test_ranging_plan.c')
