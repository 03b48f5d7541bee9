test_sources += files(
  'abstraction/test_abstraction.c',
  'channel/test_fading.c',
  'channel/test_impairments.c',
  'channel/test_noise.c',
  'coding/test_coding.c',
  'downlink/test_downlink.c',
  'frontend/test_excisor.c',
  'frontend/test_level.c',
  'frontend/test_resampler.c',
  'ofdm/test_known_answers.c',
  'ofdm/test_rotation.c',
  'ofdm/test_uplink_tiles.c',
  'ranging/detector/test_detector.c',
  'ranging/detector/test_idle_noise.c',
  'ranging/detector/test_receiver.c',
  'ranging/kernels/test_kernels.c',
  'ranging/test_codes.c',
  'ranging/test_transmitter.c',
  'uplink/test_front_end.c',
  'uplink/test_uplink.c',
)
test_dependencies += [phy, radio, crowd, modems]

shared_module('altered-libraries', 'ofdm/altered_libraries.c',
  name_prefix: '',
  c_args: '-Wno-missing-prototypes',
  override_options: 'b_sanitize=none',
  dependencies: [fftw, liquid, dependency('dl')])
