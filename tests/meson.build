criterion = dependency('criterion', required: get_option('tests'), include_type: 'system')
if not criterion.found()
  subdir_done()
endif

# Each folder adds its files, and the libraries that they test.
test_sources = []
test_dependencies = [criterion]
subdir('support')
subdir('util')
subdir('admission')
subdir('phy')
subdir('recording')
subdir('radio')
subdir('mac')
subdir('bs')
subdir('ms')
subdir('scenario')
subdir('log')
subdir('emu')
subdir('analysis')
subdir('cli')

tests = executable('wirange-tests', test_sources,
  c_args: ['-DWR_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
           '-DWR_BUILD_ROOT="@0@"'.format(meson.project_build_root()),
           '-Wno-missing-prototypes'],
  dependencies: test_dependencies)
test('wirange', tests, depends: wirange, timeout: 600)
