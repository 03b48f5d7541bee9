run_target('bench-stats', command: [files('stats'), wirange])
