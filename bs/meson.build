bs_lib = static_library('bs',
  files('answers.c', 'base_station.c', 'control.c', 'gauge.c', 'governor.c', 'peer.c', 'roster.c',
        'strategy.c', 'switchboard.c', 'trigger.c'),
  dependencies: [mac, admission, admission_model])
bs = declare_dependency(link_with: bs_lib, dependencies: [mac, admission, admission_model])
