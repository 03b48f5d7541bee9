# What the admission libraries take along: it needs only libc and libm.
util_core_sources = files('array.c', 'error.c', 'heap.c', 'rng.c')

util_lib = static_library('util', util_core_sources,
  files(
    'calendar.c',
    'crew.c',
    'csv.c',
    'index.c',
    'json.c',
    'law.c',
    'line_reader.c',
    'output.c',
    'staged_file.c',
    'text.c',
    'text_stream.c',
    'units.c',
  ),
  include_directories: includes, dependencies: [libm, threads, yajl, zlib])
util = declare_dependency(link_with: util_lib, include_directories: includes, dependencies: libm)
