# The kernels are built once for each instruction set, and picked at run time. Their vectors never
# cross a function that is not inlined, so the warning about the calling convention does not apply.
kernel_variants = {'portable': []}
if host_machine.cpu_family() == 'x86_64'
  kernel_variants += {'avx2': ['-mavx2']}
endif
kernel_libs = []
foreach name, flags : kernel_variants
  kernel_libs += static_library('kernels_' + name, 'simd/kernels.c',
    c_args: flags + ['-DWR_KERNELS=WR_KERNELS_' + name.to_upper(), '-Wno-psabi'],
    dependencies: util)
endforeach

phy_lib = static_library('phy',
  files(
    'codes.c',
    'coding/coder.c',
    'coding/convolutional.c',
    'detector/basis.c',
    'detector/beliefs.c',
    'detector/correlator.c',
    'detector/multiuser.c',
    'detector/observation.c',
    'detector/paths.c',
    'detector/peaks.c',
    'detector/senders.c',
    'detector/windows.c',
    'downlink/demodulator.c',
    'downlink/estimator.c',
    'downlink/modulator.c',
    'downlink/preamble.c',
    'downlink/pusc.c',
    'downlink/search.c',
    'downlink/sounding.c',
    'downlink/synchroniser.c',
    'downlink/tracker.c',
    'fading.c',
    'fft.c',
    'noise.c',
    'numerology.c',
    'propagator.c',
    'ranging_mixer.c',
    'ranging_receiver.c',
    'span.c',
    'symbol.c',
    'uplink/demodulator.c',
    'uplink/layer.c',
    'uplink/mixer.c',
    'uplink/pusc.c',
    'uplink_tiles.c',
    'workers.c',
  ),
  link_with: kernel_libs,
  dependencies: [util, fftw, liquid, threads])
phy = declare_dependency(link_with: phy_lib, dependencies: [util, fftw, liquid, threads])

subdir('radio')
