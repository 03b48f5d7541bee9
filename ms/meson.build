ms_lib = static_library('ms', files('contention.c', 'pool.c', 'session.c'), dependencies: mac)
ms = declare_dependency(link_with: ms_lib, dependencies: mac)
