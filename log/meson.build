log_dependencies = [scenario, yajl, zlib]
log_lib = static_library('log',
  files(
    'join.c',
    'lines.c',
    'parser.c',
    'reader.c',
    'schema.c',
    'writer.c',
  ),
  dependencies: log_dependencies)
log = declare_dependency(link_with: log_lib, dependencies: log_dependencies)
