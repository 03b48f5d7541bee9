# The outcome by group where callers redial, from the whole history of each caller in a log of one
# trial with no warm-up. The flags that announce a redial are used only for a caller's last attempt.
def at_rank($share): sort_by(.setup_ms // infinite) | .[($share * length | ceil) - 1].setup_ms;
def has_failed: .setup_ms == null and .is_over and (.may_redial | not);
def summary: {
  callers: length,
  attempts: (map(.attempts) | add),
  connected: (map(select(.setup_ms)) | length),
  failed: (map(select(has_failed)) | length),
  unfinished: (map(select((.setup_ms or has_failed) | not)) | length),
  setup_ms: {p50: at_rank(0.5), p95: at_rank(0.95), p99: at_rank(0.99), max: at_rank(1)}
};
def attempt($e): .attempts += 1 | .may_redial = $e.may_redial | .is_over = false;

[.[0].scenario | scan("\nstations \"?([^ \"]+)")[0]] as $names
| reduce .[] as $e ({callers: [], of_station: [], of_cid: {}, of_call: []};
    if $e.event == "arrived" then
      .of_station[$e.station] = $e.caller
      | .callers[$e.caller] |= (attempt($e) | .group = $e.group | .first_us //= 5000 * $e.frame)
    elif $e.event == "dialled" then .of_call[$e.call] = $e.caller | .callers[$e.caller] |= attempt($e)
    elif $e.event | IN("entered", "reentered") then .of_cid["\($e.cid)"] = .of_station[$e.station]
    elif $e.event | IN("gave_up", "left") then .callers[.of_station[$e.station]].is_over = true
    elif $e.event == "call" then
      .callers[.of_call[$e.call] // .of_cid["\($e.cid)"]] |= (
        .group //= $e.group | .first_us //= $e.time_us
        | if $e.decision == "admitted" then .setup_ms //= (($e.time_us - .first_us) / 1000 | round)
          elif $e.decision == "blocked" or $e.decision == "expired" then .is_over = true
          else . end)
    else . end)
| .callers | group_by(.group) | map({key: $names[.[0].group], value: summary}) | from_entries
