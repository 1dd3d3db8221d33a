-- Saves a new session with a plugin on one track, after the engine has run it for a moment.
-- Arguments: folder, plugin, channels, "strict" or "flexible", and then parameters as INDEX=VALUE.
local folder, name, channels, io_mode = table.unpack(arg)
AudioEngine:set_backend("None (Dummy)", "", "")
local session = create_session(folder, "song", 48000)
local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
local track = session:new_audio_track(tonumber(channels), 2, nil, 1, "guitar", order, mode, true):front()
track:set_strict_io(io_mode == "strict")
local plugin = ARDOUR.LuaAPI.new_plugin(session, name, ARDOUR.PluginType.VST3, "")
assert(not plugin:isnil(), "the plugin was not found")
assert(track:add_processor_by_index(plugin, 0, nil, true) == 0, "the plugin was refused")
for place = 5, #arg do
  local index, value = arg[place]:match("(.*)=(.*)")
  assert(ARDOUR.LuaAPI.set_processor_param(plugin, tonumber(index), tonumber(value)))
end
track:panner_shell():set_bypassed(true)
ARDOUR.LuaAPI.usleep(300000)
session:save_state("", false, false, false, false, false)
close_session()
