test_sources += files(
  'test_codes.c',
  'test_coding.c',
  'test_detector.c',
  'test_downlink.c',
  'test_fading.c',
  'test_kernels.c',
  'test_noise.c',
  'test_ranging_mixer.c',
  'test_ranging_receiver.c',
  'test_recording.c',
  'test_resampler.c',
  'test_uplink.c',
  'test_uplink_tiles.c',
)
test_dependencies += [phy, radio, crowd]
