test_sources += files('shell.c')
test_dependencies += [analysis]
