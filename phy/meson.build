# SIMD kernels are built once for each instruction set, and picked at run time: see util/simd.h.
# Their vectors never cross a function that is not inlined, so the warning about the calling
# convention does not apply.
kernel_sources = files(
  'channel/noise_kernel.c',
  'coding/viterbi.c',
  'ofdm/rotation_kernel.c',
  'ranging/kernels/kernels.c',
  'ranging/kernels/scan.c',
)
kernel_variants = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_variants += {'avx2': ['-mavx2', '-DWR_SIMD_BUILD_AVX2']}
endif
kernel_libs = []
foreach name, flags : kernel_variants
  kernel_libs += static_library('kernels_' + name, kernel_sources,
    c_args: flags + ['-Wno-psabi'], dependencies: util)
endforeach

phy_lib = static_library('phy',
  files(
    'abstraction/bler.c',
    'abstraction/curves.c',
    'abstraction/downlink_blocks.c',
    'abstraction/eesm.c',
    'abstraction/sinr.c',
    'channel/emulator.c',
    'channel/fading.c',
    'channel/impairments.c',
    'channel/noise.c',
    'channel/path_loss.c',
    'coding/burst_coder.c',
    'coding/convolutional.c',
    'coding/interleaver.c',
    'coding/mapping.c',
    'coding/randomiser.c',
    'downlink/cell_search.c',
    'downlink/channel_estimator.c',
    'downlink/demodulator.c',
    'downlink/fine_sync.c',
    'downlink/modulator.c',
    'downlink/preamble.c',
    'downlink/pusc.c',
    'downlink/slip_detector.c',
    'downlink/synchroniser.c',
    'downlink/timing_tracker.c',
    'frontend/envelope_fit.c',
    'frontend/excisor.c',
    'frontend/findings.c',
    'frontend/frequency_shift.c',
    'frontend/level.c',
    'frontend/power_profile.c',
    'frontend/resampler.c',
    'frontend/tone_frequency.c',
    'frontend/tone_mixer.c',
    'frontend/tone_search.c',
    'ofdm/fft.c',
    'ofdm/known_answers.c',
    'ofdm/numerology.c',
    'ofdm/prbs.c',
    'ofdm/span.c',
    'ofdm/symbol.c',
    'ofdm/uplink_tiles.c',
    'ranging/codes.c',
    'ranging/detector/basis.c',
    'ranging/detector/cfar.c',
    'ranging/detector/correlator.c',
    'ranging/detector/fft_windows.c',
    'ranging/detector/idle_noise.c',
    'ranging/detector/leakage.c',
    'ranging/detector/message_passing.c',
    'ranging/detector/multiuser.c',
    'ranging/detector/observation.c',
    'ranging/detector/paths.c',
    'ranging/detector/peak_search.c',
    'ranging/detector/receiver.c',
    'ranging/detector/user_estimates.c',
    'ranging/opportunity.c',
    'ranging/transmitter.c',
    'uplink/demodulator.c',
    'uplink/front_end.c',
    'uplink/pusc.c',
    'uplink/resource_grid.c',
    'uplink/transmitter.c',
  ),
  link_with: kernel_libs,
  dependencies: [util, fftw, liquid, threads])
phy = declare_dependency(link_with: phy_lib, dependencies: [util, fftw, liquid, threads])
