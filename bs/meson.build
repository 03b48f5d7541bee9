controller_sources = []
foreach line : import('fs').read('controller_table.h').split('\n')
  if line.startswith('WR_CONTROLLER')
    controller_sources += files(line.split('"')[3])
  endif
endforeach

bs_dependencies = [mac, admission, admission_model]
bs_lib = static_library('bs',
  files(
    'admission_adapter.c',
    'base_station.c',
    'controller.c',
    'load_estimator.c',
    'peer.c',
    'peer_fsm.c',
    'priority_control.c',
    'protocol.c',
    'ranging_responses.c',
    'scheduler.c',
    'station_table.c',
    'strategy.c',
  ),
  controller_sources,
  dependencies: bs_dependencies)
bs = declare_dependency(link_with: bs_lib, dependencies: bs_dependencies)
