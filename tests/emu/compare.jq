# Sets what tshark read in a capture (`packets`, from -T json -e ...) beside the event log (`log`).
# Prints a line for each kind of event: its name, how many there are, and whether the two agree.

def number:
  if startswith("0x")
  then .[2:] | explode | reduce .[] as $digit (0; 16 * . + ($digit - 48) % 39)
  else tonumber end;
def field($name): .["wmx." + $name][0] | number;
def frame: .["m2m.frame_number"][0] | number;
def having($name): $packets[0][]._source.layers | select(has("wmx." + $name));
def events($name): $log[] | select(.event == $name);
def compare($name; captured; logged):
  ([captured] | sort) as $captured | ([logged] | sort) as $logged
  | "\($name) \($captured | length) \(if $captured == $logged then "equal" else [$captured - $logged, $logged - $captured] end)";

# Wireshark shows both adjustments as unsigned quarters. That of the timing is a float, too coarse
# for a negative number, so `timings` lists that field's bytes, answer by answer.
def signed($bits): if . >= pow(2; $bits - 1) then . - pow(2; $bits) else . end;
def timing($index): "0x" + ($timings | split("\n")[$index]) | number | signed(32);
def power: 4 * field("rng_rsp.power_level_adjust") | signed(8);

def heard_as($answer): first(events("code_heard")
  | select([.frame, .opportunity, .code] == [$answer.code_frame, $answer.opportunity, $answer.code]));
def answers: events("answered") | heard_as(.) + .;
def decisions($names): events("call") | select(.decision | IN($names[]));
def of_type($type; $sender): having("macmgtmsgtype")
  | select(field("macmgtmsgtype") == $type and (.["eth.dst"][0] == "ff:ff:ff:ff:ff:ff") == ($sender == "bs"));
# The primary CID is 320 above the basic one. A message is acted on two frames after it is sent.
def caller: field("genericCid") - 320;

compare("frames";
  having("dlmap.phy_fnum") | field("dlmap.phy_fnum") | signed(24) | select(. >= 0);
  range(events("trial_end").frame)),
compare("codes";
  having("cdma.ranging_code")
  | [frame, field("cdma.ranging_symbol_offset", "cdma.ranging_subchannel_offset", "cdma.ranging_code")];
  events("code_heard") | [.frame, .symbol, .subchannel, .code]),
compare("answers";
  [having("rng_rsp.ranging_code_index")] | keys[] as $index | .[$index]
  | [frame, timing($index), power, field("rng_rsp." + ("offset_freq_adjust", "ranging_status",
     "eight_bit_frame_num", "time_symbol_reference", "subchannel_reference", "ranging_code_index"))];
  answers | select(.purpose != "request")
  | [.frame, .timing_adjust_samples, .power_adjust_quarter_db, .frequency_adjust_hz,
     {continue: 1, success: 3}[.status], .code_frame % 256, .symbol, .subchannel, .code]),
compare("allocations";
  having("ulmap.uiuc14.code") | frame as $frame
  | [.["wmx.ulmap.uiuc14." + ("idx", "sym", "sub", "code")] | map(number)] | transpose[] | [$frame] + .;
  answers | select(.status == "success" and .purpose != "periodic")
  | [.frame, .code_frame % 16, .symbol, .subchannel, .code]),
compare("entries";
  having("rng_rsp.basic_cid") | [frame + 2, field("rng_rsp.basic_cid")];
  events("entered") | [.frame, .cid]),
compare("requests";
  of_type(11; "ms") | [frame + 2, caller];
  events("call") | select(.first) | [.frame, .cid]),
compare("decisions";
  of_type(12; "bs") | [frame, caller, field("dsa.confirmation_code")];
  events("call") | select(.first) | [.frame, .cid, if .decision == "admitted" then 0 else 3 end]),
compare("preemptions"; of_type(17; "bs") | caller; decisions(["preempted", "terminated"]).cid),
compare("resumptions";
  of_type(11; "bs") | caller;
  decisions(["admitted", "resumed"]) | select(.first | not).cid),
compare("hang-ups"; of_type(17; "ms") | [frame + 2, caller]; decisions(["completed"]) | [.frame, .cid])
