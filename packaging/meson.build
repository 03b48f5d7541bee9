datadir = get_option('datadir')
root = meson.project_source_root()

install_subdir(root / 'configs', install_dir: datadir / 'wirange')
install_subdir(root / 'docs', install_dir: datadir / 'doc' / 'wirange')
install_subdir(root / 'examples', install_dir: datadir / 'doc' / 'wirange')
install_data(root / 'README.md', install_dir: datadir / 'doc' / 'wirange')
install_data('completion.bash', rename: 'wirange',
  install_dir: datadir / 'bash-completion' / 'completions')

if meson.can_run_host_binaries()
  custom_target('wirange.1', output: 'wirange.1', capture: true,
    command: [find_program('make-manual'), wirange, get_option('prefix') / datadir],
    install: true, install_dir: get_option('mandir') / 'man1')
endif
