# The rows of the deadlines script, and their targets. Each takes the two ends' results and logs,
# and gives its cells and then whether the target was met.

def row($first): "| \($first) | \(.[:-1] | map(tostring) | join(" | ")) | \(if .[-1] then "met" else "**missed**" end) |";

def percent: "\(. * 10000 | round / 100)%";

def late_share: .radio.faults.late / ([.radio.bursts // .link.frames, 1] | max);

def events($name): map(select(.event == $name));

# The frames of the codes that were sent and then heard. Only a link that works both ways has any.
def heard_frames:
    def key: "\(.frame) \(.opportunity) \(.code)";
    (.bs_log | events("code_heard") | map({key: key, value: true}) | from_entries) as $heard
    | .ms_log | events("code_sent") | map(select($heard[key]) | .frame);

def surge:
    .joined.ranging as {$emergency, $public}
    | [.bs, .ms | late_share] as $late
    | [.bs.radio.sample_rate_hz / 1e6, "\($emergency.entered) of \($emergency.stations)",
       $emergency.entry_ms.p99 // "none", ($public.entered_share // 0 | percent), ($late[] | percent),
       $emergency.entered == 200 and $emergency.entry_ms.p99 < 150 and $public.entered >= 9900
           and ($late | max) < 0.01];

# The longest time without a code heard, which the end of the run may close, less the stop itself.
def stop($name; $stopped_frames):
    (heard_frames + [.ms_log[-1].frame]) as $frames
    | ([range(1; $frames | length) | $frames[.] - $frames[. - 1]] | max) as $gap
    | ([0, (($gap // infinite) - $stopped_frames | ceil)] | max | fabs) as $back
    | (.[$name].radio.faults | to_entries | map(select(.value > 0 and (.key | test("clipping") | not))))
        as $faults
    | [($stopped_frames | round), ($faults | map("\(.key) \(.value)") | join(", ")),
       (if $gap then $back else "never" end), ($faults | length) > 0 and $back <= 20];

# Periods are in seconds from the first arrival. A few codes are lost on any link.
def hog($during; $after; $frames_per_s):
    (.ms_log | events("arrived")[0].frame) as $origin
    | def measure($period):
        def within: (. - $origin) / $frames_per_s | . >= $period[0] and . < $period[1];
        {heard: ((heard_frames | map(select(within)) | length)
                 / ([(.ms_log | events("code_sent") | map(select(.frame | within)) | length), 1] | max)),
         late: (.bs_log + .ms_log | events("radio_fault")
                | map(select(.fault == "late" and (.frame | within)) | .count) | add // 0)};
    measure($during) as $loaded | measure($after) as $relieved
    | [($loaded.heard | percent), $loaded.late, ($relieved.heard | percent), $relieved.late,
       $relieved.heard >= 0.9 and $relieved.late < 0.01 * 2 * ($after[1] - $after[0]) * $frames_per_s];
