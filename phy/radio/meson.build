radio_lib = static_library('radio',
  files(
    'recording.c',
    'resampler.c',
    'sample_format.c',
    'sigmf.c',
    'sigmf_meta.c',
    'sigmf_writer.c',
  ),
  dependencies: [util, liquid, yajl])
radio = declare_dependency(link_with: radio_lib, dependencies: [util, liquid, yajl])
