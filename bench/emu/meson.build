bench_program = declare_dependency(link_with: static_library('program', 'program.c',
  c_args: ['-DWR_SOURCE_ROOT="@0@"'.format(meson.project_source_root()),
           '-DWR_BUILD_ROOT="@0@"'.format(meson.project_build_root())],
  include_directories: includes, build_by_default: false))

foreach name : ['run', 'detect']
  run_target('bench-' + name, depends: wirange, command: executable(name, name + '.c',
    dependencies: [bench_program, fft_baseline], build_by_default: false))
endforeach

subdir('modem')
