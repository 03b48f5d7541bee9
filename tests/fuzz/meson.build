# libFuzzer targets, which scripts/fuzz builds with clang. To add one, write NAME.c, list it here
# with the least that it needs to link, and give it seeds/NAME.hex (one input a line) or a folder
# seeds/NAME/ of files.
codec_alone = declare_dependency(
  link_with: static_library('codec', codec_sources, util_core_sources,
    files('../../mac/frame.c', '../../mac/message.c', '../../mac/ranging_plan.c',
          '../../phy/ofdm/numerology.c', '../../phy/ranging/opportunity.c'),
    include_directories: includes, build_by_default: false),
  include_directories: includes, dependencies: libm)

fuzz_targets = {
  'map': codec_alone,
  'pdu': codec_alone,
  'tlv': codec_alone,
  'container': recording,
  'log': analysis,
  'scenario': emu,
  'sigmf': recording,
  'trace': scenario,
}

foreach name, needs : fuzz_targets
  executable(name, name + '.c',
    dependencies: needs, link_args: '-fsanitize=fuzzer', build_by_default: false)
endforeach
