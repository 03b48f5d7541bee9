# What the admission libraries take along: it needs only libc and libm.
util_core_sources = files('array.c', 'error.c', 'heap.c', 'rng.c')

util_lib = static_library('util', util_core_sources,
  files(
    'beta.c',
    'csv.c',
    'distribution.c',
    'hash_index.c',
    'job.c',
    'json.c',
    'line_reader.c',
    'markup.c',
    'output.c',
    'realtime.c',
    'record_queue.c',
    'spool.c',
    'staged_file.c',
    'text.c',
    'text_stream.c',
    'thread_pool.c',
    'timer_wheel.c',
    'units.c',
  ),
  include_directories: includes, dependencies: [libm, threads, yajl, zlib])
util = declare_dependency(link_with: util_lib, include_directories: includes, dependencies: libm)
