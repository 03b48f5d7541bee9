# Not dependency('uhd'): its .pc file names a Boost library that libuhd-dev does not bring.
uhd = cc.find_library('uhd', has_headers: 'uhd.h', required: get_option('uhd'))
zmq = dependency('libzmq', include_type: 'system')
module_folder = get_option('libdir') / 'wirange'

radio_sources = files(
  'address.c',
  'burst_buffer.c',
  'calibration.c',
  'radio.c',
  'uhd/messages.c',
  'threaded_device.c',
  'zmq/pacer.c',
  'zmq/peer.c',
  'zmq/protocol.c',
  'zmq/server.c',
)
foreach line : import('fs').read('device_table.h').split('\n')
  if line.startswith('WR_RADIO_DRIVER(')
    radio_sources += files(line.split('"')[3])
  endif
endforeach

radio_dependencies = [recording, zmq, dependency('dl')]
radio_lib = static_library('radio', radio_sources,
  c_args: ['-DWR_HAS_UHD=@0@'.format(uhd.found().to_int()),
           '-DWR_PREFIX="@0@"'.format(get_option('prefix')),
           '-DWR_MODULE_FOLDER="@0@"'.format(module_folder)],
  dependencies: radio_dependencies)
radio = declare_dependency(link_with: radio_lib, dependencies: radio_dependencies)

# Only this module links libuhd.
if uhd.found()
  uhd_module = shared_module('wirange-uhd',
    files('uhd/arguments.c', 'uhd/choices_and_sensors.c', 'uhd/configure.c', 'uhd/errors.c',
          'uhd/rate.c', 'uhd/streams.c'),
    name_prefix: '',
    gnu_symbol_visibility: 'hidden',
    link_args: ['-Wl,--exclude-libs,ALL', '-Wl,--as-needed'],
    dependencies: [phy, uhd, threads],
    install: true,
    install_dir: module_folder)
endif
