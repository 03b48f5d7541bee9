executable('bench-core', 'bench_core.c', dependencies: admission, build_by_default: false)
executable('bench-model', 'bench_model.c', dependencies: admission_model, build_by_default: false)
