ms_dependencies = [mac]
ms_lib = static_library('ms',
  files(
    'contention.c',
    'contention_fsm.c',
    'pool.c',
    'receivers.c',
    'session.c',
    'session_fsm.c',
  ),
  dependencies: ms_dependencies)
ms = declare_dependency(link_with: ms_lib, dependencies: ms_dependencies)
