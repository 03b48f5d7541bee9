# The codes of a log that follow an RNG-RSP "continue" to their station's code before, each with
# whether it was sent in the periodic region, and with the frames that its own answer took.
def key: "\(.code_frame // .frame) \(.opportunity) \(.code)";

(.[0].scenario | capture("opportunities = (?<n>\\d+)").n | tonumber) as $initial_opportunities
| (map(select(.event == "answered") | {(key): .}) | add) as $answers
| map(select(.event == "code_sent") | .answer = $answers[key]
      | .is_periodic = (.opportunity >= $initial_opportunities))
| group_by(.station)
| map(. as $codes | range(1; length) | select($codes[. - 1].answer.status == "continue") | $codes[.]
      | .wait = (if .answer then .answer.frame - .frame else null end))
