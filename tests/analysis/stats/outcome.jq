# The outcome by group, counted the slow and obvious way from a log of one trial with no warm-up.
def at_rank($share): sort_by(.setup_ms // infinite) | .[($share * length | ceil) - 1].setup_ms;
def summary: {
  callers: length,
  connected: (map(select(.setup_ms)) | length),
  failed: (map(select(.has_failed)) | length),
  unfinished: (map(select((.setup_ms or .has_failed) | not)) | length),
  setup_ms: {p50: at_rank(0.5), p95: at_rank(0.95), p99: at_rank(0.99), max: at_rank(1)}
};

[.[0].scenario | scan("\nstations \"?([^ \"]+)")[0]] as $names
| reduce .[] as $e ({callers: [], holders: {}};
    .holders["\($e.cid)"] as $holder
    | if $e.event == "arrived" then .callers += [{name: $names[$e.group], arrived_ms: (5 * $e.frame)}]
      elif $e.event == "entered" then .holders["\($e.cid)"] = $e.station
      elif $e.event == "gave_up" then .callers[$e.station].has_failed = true
      elif $e.decision == "blocked" or $e.decision == "expired" then .callers[$holder].has_failed = true
      elif $e.decision == "admitted" then
        .callers[$holder] |= . + {setup_ms: ($e.time_us / 1000 - .arrived_ms | round)}
      else . end)
| .callers | group_by(.name) | map({key: .[0].name, value: summary}) | from_entries
