# Some of the summary, counted the slow and obvious way from a log of one trial with no warm-up.
def events($name): map(select(.event == $name));
def public: map(select(.class == "public"));
def entry: map(select(.purpose == "initial" or .purpose == "handover"));
def pair: "\(.frame) \(.opportunity) \(.code)";
def quantile($share): sort | .[($share * length | ceil) - 1];

(events("code_heard") | map({(pair): true}) | add) as $heard
| (events("code_sent") | entry) as $sent
| ($sent | group_by(pair)) as $pairs
| (events("entered") | public | map(5 * .entry_frames)) as $entry_ms
| (events("call") | public) as $calls
| .[-1].time_us as $end_us
| (.[0].scenario | capture("\n  channels = (?<n>[0-9]+)").n | tonumber) as $channels
| {
  ranging: {public: {
    attempts: ($sent | public | length),
    collided: ($pairs | map(select(length > 1)[]) | public | length),
    collided_cross_class: ($pairs | map(select(unique_by(.class) | length > 1)[]) | public | length),
    missed: ($pairs | map(select(length == 1)[] | select($heard[pair] | not)) | public | length),
    gave_up: (events("gave_up") | public | length),
    entry_ms: ($entry_ms | {mean: (add / length), p50: quantile(0.5), p95: quantile(0.95)})
  }},
  zones: {open: {attempts: ($sent | map(select(.zone == "open")) | length)}},
  admission: {public: ($calls | {
    loss: ((map(select(.decision == "blocked" or .decision == "expired")) | length)
           / (map(select(.first)) | length)),
    wait_s: (map(select(.decision == "admitted") | .time_us - .arrived_us) | add / length / 1e6),
    occupancy: (map(.units_change * ($end_us - .time_us)) | add / $end_us / $channels)
  })}
}
