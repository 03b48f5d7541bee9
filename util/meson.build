# What the admission libraries take along: it needs only libc and libm.
util_core_sources = files('array.c', 'error.c', 'heap.c', 'rng.c')

util_lib = static_library('util', util_core_sources,
  files(
    'calendar.c',
    'csv.c',
    'index.c',
    'law.c',
    'line_reader.c',
    'output.c',
    'text.c',
    'text_stream.c',
    'units.c',
  ),
  include_directories: includes, dependencies: [libm, zlib])
util = declare_dependency(link_with: util_lib, include_directories: includes, dependencies: libm)
