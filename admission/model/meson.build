# SuiteSparse has pkg-config files only from version 7. KLU uses no BLAS, so it starts no threads.
klu = dependency('KLU', required: false, include_type: 'system')
if not klu.found()
  klu = declare_dependency(dependencies: cc.find_library('klu'),
    compile_args: '-isystem/usr/include/suitesparse')
endif

admission_model_archive = static_library('admission_model',
  files(
    'autotuner.c',
    'call_outcomes.c',
    'describe.c',
    'linear_system.c',
    'solve.c',
    'state_space.c',
    'stationary.c',
    'transitions.c',
    'tune.c',
    'waiting_times.c',
  ),
  c_args: '-fno-semantic-interposition',
  dependencies: [admission, klu])
admission_model = declare_dependency(link_with: admission_model_archive,
  dependencies: [admission, klu])

# It takes its own hidden copy of the little that it shares with the core.
admission_model_shared = shared_library('wirange-admission-model',
  objects: admission_model_archive.extract_all_objects(recursive: false),
  dependencies: [admission, klu],
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  version: meson.project_version(),
  install: true)

install_headers(public_headers / 'admission_model.h', subdir: 'wirange')
pkgconfig.generate(name: 'wirange-admission-model',
  description: 'Markov chains and tuners for wirange-admission',
  libraries: ['-L${libdir}', '-lwirange-admission-model'],
  requires: admission_shared)

# scripts/check-install builds the examples as a user would. These targets are for the linters.
foreach example : ['preempt', 'tune_threshold']
  executable('example-' + example, meson.project_source_root() / 'examples' / example + '.c',
    dependencies: admission_model, build_by_default: false)
endforeach
