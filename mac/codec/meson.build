pcap = dependency('libpcap', include_type: 'system')

# All but the capture writer, which the fuzzers have no use for.
codec_sources = files(
  'bits.c',
  'bursts.c',
  'capacity.c',
  'descriptors.c',
  'dl_map.c',
  'flows.c',
  'messages.c',
  'pdu.c',
  'safety_zones.c',
  'tlv.c',
  'ul_map.c',
)
capture_sources = files('capture.c')
