project('wirange', 'c',
  version: '0.3.0',
  meson_version: '>= 1.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_XOPEN_SOURCE=700',
  '-DWR_VERSION="@0@"'.format(meson.project_version()),
  '-Wconversion', '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
  '-fno-math-errno',
  language: 'c')

includes = include_directories('.', 'include')

libm = cc.find_library('m')
threads = dependency('threads')
fftw = [dependency('fftw3f'), cc.find_library('fftw3f_threads')]
liquid = cc.find_library('liquid', has_headers: 'liquid/liquid.h')
confuse = dependency('libconfuse')
yajl = dependency('yajl', include_type: 'system')
zlib = dependency('zlib')

# In dependency order: a folder uses only those above it.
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

wirange = executable('wirange', cli_sources, dependencies: analysis, install: true)

subdir('packaging')
subdir('bench')
subdir('tests/fuzz')
subdir('tests')
