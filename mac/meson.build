subdir('codec')

mac_lib = static_library('mac',
  files('follow_up.c', 'frame.c', 'fsm.c', 'message.c', 'ranging_plan.c', 'timers.c', 'ucd.c'),
  codec_sources, capture_sources,
  dependencies: [phy, pcap])
mac = declare_dependency(link_with: mac_lib, dependencies: phy)
