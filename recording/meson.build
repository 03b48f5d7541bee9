recording_dependencies = [phy, yajl, zlib, dependency('libarchive')]
recording_lib = static_library('recording',
  files(
    'byte_source.c',
    'captures.c',
    'container.c',
    'dataset.c',
    'reader.c',
    'recorder.c',
    'sample_format.c',
    'sigmf.c',
    'sigmf_archive.c',
    'sigmf_meta.c',
    'sigmf_writer.c',
    'wav.c',
  ),
  dependencies: recording_dependencies)
recording = declare_dependency(link_with: recording_lib, dependencies: recording_dependencies)
