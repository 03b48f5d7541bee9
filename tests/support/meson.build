test_sources += files('network.c', 'shell.c')
test_dependencies += [analysis]
