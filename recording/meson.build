recording_dependencies = [phy, yajl]
recording_lib = static_library('recording',
  files(
    'reader.c',
    'recorder.c',
    'sample_format.c',
    'sigmf.c',
    'sigmf_meta.c',
    'sigmf_writer.c',
  ),
  dependencies: recording_dependencies)
recording = declare_dependency(link_with: recording_lib, dependencies: recording_dependencies)
