test_sources += files(
  'test_hash_index.c',
  'test_heap.c',
  'test_rng.c',
  'test_record_queue.c',
  'test_thread_pool.c',
  'test_timer_wheel.c',
  'test_units.c',
)
