# The log that one end would have written, from a loopback log. $part is "bs", "all" for the stations,
# or 0 or 1 for those of that parity. The link started $offset frames before, and stations wrap the
# frame number.
def is_of_stations: .event | IN("arrived", "code_sent", "entered", "gave_up", "left");

if .format then .role = (if $part == "bs" then "bs" else "ms" end)
elif $part == "bs" then
  select(is_of_stations | not) | .frame += $offset | if .code_frame then .code_frame += $offset else . end
elif $part == "all" then
  select(.event == "trial_end" or is_of_stations) | .frame = (.frame + $offset) % 16777216
else
  select(.event == "trial_end" or (is_of_stations and .station % 2 == ($part | tonumber)))
  | .frame = (.frame + $offset) % 16777216
  | if .station then .station = (.station / 2 | floor) else . end
end
