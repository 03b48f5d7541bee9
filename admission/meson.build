admission_sources = files(
  'admission.c', 'bearer.c', 'calls.c', 'config.c', 'create.c', 'queues.c', 'victims.c',
  'policies/deadline.c', 'policies/loss.c', 'policies/probabilistic.c', 'policies/round_robin.c',
  'policies/single_preemption.c', 'policies/threshold.c', 'policies/courteous.c',
  'sharing/eviction.c', 'sharing/shares.c', 'sharing/sharing.c', 'sharing/small_cells.c')

admission = declare_dependency(
  link_with: static_library('admission', admission_sources, dependencies: util),
  dependencies: util)
