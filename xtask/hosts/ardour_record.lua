-- Opens a session, plays it in real time, and records what its track puts out on a new one, "mix".
-- Arguments: folder, channels, and samples to play.
local folder, channels, samples = arg[1], tonumber(arg[2]), tonumber(arg[3])
AudioEngine:set_backend("None (Dummy)", "", "")
local session = load_session(folder, "song")
local guitar = session:route_by_name("guitar")
local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local mix = session:new_audio_track(channels, 2, nil, 1, "mix", order, mode, false):front()

local function wait_until(has_happened)
  repeat ARDOUR.LuaAPI.usleep(50000) until has_happened()
end

for side = 0, channels - 1 do
  mix:input():audio(side):connect(guitar:output():audio(side):name())
end
mix:rec_enable_control():set_value(1, PBD.GroupControlDisposition.NoGroup)
wait_until(function() return mix:rec_enable_control():get_value() == 1 end)
session:maybe_enable_record(false)
session:request_roll(ARDOUR.TransportRequestSource.TRS_UI)
wait_until(function() return session:transport_sample() > samples end)
session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
wait_until(function() return mix:playlist():n_regions() > 0 end)
session:save_state("", false, false, false, false, false)
close_session()
