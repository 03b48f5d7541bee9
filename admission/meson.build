policy_sources = []
foreach line : import('fs').read('policy_table.h').split('\n')
  if line.startswith('WR_POLICY(') and line.split('"')[3] not in policy_sources
    policy_sources += line.split('"')[3]
  endif
endforeach

# Each library is compiled once: as an archive for wirange itself, and from the same objects as the
# shared library that is installed for other programs.
admission_archive = static_library('admission',
  files(
    'admission.c',
    'bearer.c',
    'config.c',
    'create.c',
    'invariants.c',
    'queues.c',
    'sharing/arp_preemption.c',
    'sharing/shares.c',
    'sharing/sharing.c',
    'sharing/small_cells.c',
    'victims.c',
  ),
  files(policy_sources),
  c_args: '-fno-semantic-interposition',
  dependencies: util)
admission = declare_dependency(link_with: admission_archive, dependencies: util)

admission_shared = shared_library('wirange-admission', util_core_sources,
  objects: admission_archive.extract_all_objects(recursive: false),
  include_directories: includes,
  dependencies: libm,
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'exports.map',
  link_depends: 'exports.map',
  version: meson.project_version(),
  install: true)

public_headers = meson.project_source_root() / 'include' / 'wirange'
install_headers(public_headers / 'admission.h', public_headers / 'error.h',
  public_headers / 'rng.h', subdir: 'wirange')

pkgconfig = import('pkgconfig')
pkgconfig.generate(admission_shared, description: 'Call admission with preemption and queues')

subdir('model')
