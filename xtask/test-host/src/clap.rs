//! A CLAP instance.

use std::ffi::{CStr, c_char, c_void};
use std::io::Read;
use std::mem::zeroed;
use std::ptr::{null, null_mut};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::entry::clap_plugin_entry;
use clap_sys::events::*;
use clap_sys::ext::audio_ports_config::{CLAP_EXT_AUDIO_PORTS_CONFIG, clap_plugin_audio_ports_config};
use clap_sys::ext::gui::*;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_plugin_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::*;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::clap_process;
use clap_sys::stream::{clap_istream, clap_ostream};
use clap_sys::version::CLAP_VERSION;

use crate::block::{Block, Bus, Event, SAMPLES};
use crate::desktop::Frame;
use crate::plugin::{Plugin, Size, Variant, path_from, symbol};

/// Calls a function of the plugin or of one of its extensions.
macro_rules! call {
    ($clap:expr, $table:expr, $function:ident $(, $argument:expr)*) => {
        unsafe { ($table.$function.unwrap())($clap.0 $(, $argument)*) }
    };
}
pub(crate) use call;

const WINDOW_API: &CStr = if cfg!(windows) { CLAP_WINDOW_API_WIN32 } else { CLAP_WINDOW_API_X11 };

static GRANTED: Mutex<Option<Size>> = Mutex::new(None);
static IGNORES_CALLBACKS: AtomicBool = AtomicBool::new(false);
pub static TIMER_RUNS: AtomicBool = AtomicBool::new(false);

/// Its host never calls `flush`, and has no extension but `gui`. That grants any size, and never calls `set_size`.
pub struct Clap(pub &'static clap_plugin);

unsafe extern "C" fn gui_only(_: *const clap_host, id: *const c_char) -> *const c_void {
    unsafe extern "C" fn grant(_: *const clap_host, width: u32, height: u32) -> bool {
        *GRANTED.lock().unwrap() = Some((width, height));
        true
    }
    static GUI: clap_host_gui = clap_host_gui { request_resize: Some(grant), ..unsafe { zeroed() } };
    if unsafe { CStr::from_ptr(id) } == CLAP_EXT_GUI { (&raw const GUI).cast() } else { null() }
}

#[cfg(not(windows))]
unsafe extern "C" fn gui_and_timer(host: *const clap_host, id: *const c_char) -> *const c_void {
    unsafe extern "C" fn start(_: *const clap_host, _: u32, _: *mut u32) -> bool {
        !TIMER_RUNS.swap(true, Relaxed)
    }
    unsafe extern "C" fn stop(_: *const clap_host, _: u32) -> bool {
        TIMER_RUNS.swap(false, Relaxed)
    }
    static TIMER: clap_host_timer_support =
        clap_host_timer_support { register_timer: Some(start), unregister_timer: Some(stop) };
    unsafe { if CStr::from_ptr(id) == CLAP_EXT_TIMER_SUPPORT { (&raw const TIMER).cast() } else { gui_only(host, id) } }
}

impl Clap {
    pub fn in_host(variant: Variant, tamper: impl FnOnce(&mut clap_host)) -> Self {
        unsafe extern "C" fn ignore(_: *const clap_host) {}
        let host = Box::leak(Box::new(clap_host {
            clap_version: CLAP_VERSION,
            get_extension: Some(gui_only),
            request_restart: Some(ignore),
            request_process: Some(ignore),
            request_callback: Some(ignore),
            ..unsafe { zeroed() }
        }));
        tamper(host);
        let id = if variant == Variant::Multi { c"aliquot.multi" } else { c"aliquot.plain" };
        let clap = unsafe {
            let entry = &*symbol::<*const clap_plugin_entry>(path_from("ALIQUOT_CLAP"), b"clap_entry");
            entry.init.unwrap()(c"Aliquot.clap".as_ptr());
            let factory = entry.get_factory.unwrap()(CLAP_PLUGIN_FACTORY_ID.as_ptr()).cast::<clap_plugin_factory>();
            Self(&*(*factory).create_plugin.unwrap()(factory, host, id.as_ptr()))
        };
        call!(clap, clap.0, init);
        clap
    }

    #[cfg(not(windows))]
    pub fn with_a_timer_and_no_callbacks() -> Self {
        IGNORES_CALLBACKS.store(true, Relaxed);
        Self::in_host(Variant::Plain, |host| host.get_extension = Some(gui_and_timer))
    }

    pub fn gui(&self) -> &clap_plugin_gui {
        self.extension(CLAP_EXT_GUI)
    }

    pub fn flush(&self, events: &[Event]) {
        with_events(events, |events| call!(self, self.params(), flush, events, null()));
    }

    pub fn extension<T>(&self, id: &CStr) -> &T {
        let extension = call!(self, self.0, get_extension, id.as_ptr());
        unsafe { &*extension.cast() }
    }

    fn params(&self) -> &clap_plugin_params {
        self.extension(CLAP_EXT_PARAMS)
    }
}

fn with_events(events: &[Event], work: impl FnOnce(&clap_input_events)) {
    /// A modulation has the same layout as a value, and the zeros of either make a SysEx message with no bytes.
    type Raw = Vec<Option<clap_event_param_value>>;
    unsafe extern "C" fn size(list: *const clap_input_events) -> u32 {
        unsafe { &*(*list).ctx.cast::<Raw>() }.len() as u32
    }
    unsafe extern "C" fn get(list: *const clap_input_events, index: u32) -> *const clap_event_header {
        let events = unsafe { &*(*list).ctx.cast::<Raw>() };
        events[index as usize].as_ref().map_or(null(), |event| std::ptr::from_ref(event).cast())
    }
    let raw = |type_, time, param_id, value| {
        let header =
            clap_event_header { size: size_of::<clap_event_param_value>() as u32, time, type_, space_id: 0, flags: 0 };
        Some(clap_event_param_value { header, param_id, value, note_id: -1, ..unsafe { zeroed() } })
    };
    let mut events: Raw = Vec::from_iter(events.iter().map(|event| match *event {
        Event::Value { id, sample, value } => raw(CLAP_EVENT_PARAM_VALUE, sample, id, value),
        Event::Modulation { id, amount } => raw(CLAP_EVENT_PARAM_MOD, 0, id, amount),
        Event::SysExWithoutBytes => raw(CLAP_EVENT_MIDI_SYSEX, 0, 0, 0.0),
        Event::Missing => None,
    }));
    work(&clap_input_events { ctx: (&raw mut events).cast(), size: Some(size), get: Some(get) });
}

fn string(text: &[c_char]) -> String {
    unsafe { CStr::from_ptr(text.as_ptr()) }.to_string_lossy().into_owned()
}

impl Drop for Clap {
    fn drop(&mut self) {
        call!(self, self.0, destroy);
    }
}

impl Plugin for Clap {
    fn new(variant: Variant) -> Self {
        Self::in_host(variant, |_| {})
    }

    fn choose_mono(&self) -> bool {
        call!(self, self.extension::<clap_plugin_audio_ports_config>(CLAP_EXT_AUDIO_PORTS_CONFIG), select, 1)
    }

    fn start_at(&self, rate: f64, largest_block: i32) {
        call!(self, self.0, activate, rate, 1, largest_block as u32);
        call!(self, self.0, start_processing);
    }

    fn stop(&self) {
        call!(self, self.0, stop_processing);
        call!(self, self.0, deactivate);
    }

    fn process(&self, block: &mut Block) {
        let raw = |bus: &mut Bus| {
            let (data32, count) = bus.raw();
            clap_audio_buffer { data32, data64: null_mut(), channel_count: count as u32, latency: 0, constant_mask: 0 }
        };
        let [inputs, mut outputs] =
            [&mut block.inputs, &mut block.outputs].map(|buses| buses.iter_mut().map(raw).collect::<Vec<_>>());
        with_events(&block.events, |in_events| {
            let process = clap_process {
                frames_count: SAMPLES as u32,
                audio_inputs_count: inputs.len() as u32,
                audio_outputs_count: outputs.len() as u32,
                audio_inputs: inputs.as_ptr(),
                audio_outputs: outputs.as_mut_ptr(),
                in_events,
                ..unsafe { zeroed() }
            };
            call!(self, self.0, process, &process);
        });
    }

    fn tail(&self) -> u32 {
        call!(self, self.extension::<clap_plugin_tail>(CLAP_EXT_TAIL), get)
    }

    fn param_count(&self) -> u32 {
        call!(self, self.params(), count)
    }

    fn param(&self, index: u32) -> Option<(u32, String)> {
        let mut info: clap_param_info = unsafe { zeroed() };
        call!(self, self.params(), get_info, index, &mut info).then(|| (info.id, string(&info.name)))
    }

    fn value(&self, id: u32) -> f64 {
        let mut value = f64::NAN;
        call!(self, self.params(), get_value, id, &mut value);
        value
    }

    fn text(&self, id: u32, value: f64) -> Option<String> {
        let mut text = [0; 64];
        call!(self, self.params(), value_to_text, id, value, text.as_mut_ptr(), 64).then(|| string(&text))
    }

    fn save(&self) -> Vec<u8> {
        unsafe extern "C" fn write(stream: *const clap_ostream, bytes: *const c_void, count: u64) -> i64 {
            let bytes = unsafe { std::slice::from_raw_parts(bytes.cast::<u8>(), count as usize) };
            unsafe { &mut *(*stream).ctx.cast::<Vec<u8>>() }.extend(bytes);
            count as i64
        }
        let mut bytes = Vec::<u8>::new();
        let stream = clap_ostream { ctx: (&raw mut bytes).cast(), write: Some(write) };
        assert!(call!(self, self.extension::<clap_plugin_state>(CLAP_EXT_STATE), save, &stream));
        bytes.split_off(size_of::<u64>())
    }

    fn load(&self, state: &[u8]) {
        unsafe extern "C" fn read(stream: *const clap_istream, buffer: *mut c_void, count: u64) -> i64 {
            let buffer = unsafe { std::slice::from_raw_parts_mut(buffer.cast(), count as usize) };
            unsafe { &mut *(*stream).ctx.cast::<&[u8]>() }.read(buffer).unwrap() as i64
        }
        let bytes = [&(state.len() as u64).to_le_bytes(), state].concat();
        let mut rest = bytes.as_slice();
        let stream = clap_istream { ctx: (&raw mut rest).cast(), read: Some(read) };
        assert!(call!(self, self.extension::<clap_plugin_state>(CLAP_EXT_STATE), load, &stream));
    }

    fn create_editor(&self) -> Size {
        let mut size = (0, 0);
        assert!(call!(self, self.gui(), create, WINDOW_API.as_ptr(), false));
        call!(self, self.gui(), get_size, &mut size.0, &mut size.1);
        size
    }

    fn attach(&self, frame: Frame) -> bool {
        let window = clap_window { api: WINDOW_API.as_ptr(), specific: clap_window_handle { ptr: frame as *mut _ } };
        call!(self, self.gui(), set_parent, &window) && call!(self, self.gui(), show)
    }

    fn close_editor(&self) {
        call!(self, self.gui(), destroy);
    }

    fn set_size(&self, (width, height): Size) {
        call!(self, self.gui(), set_size, width, height);
    }

    fn set_scale(&self, scale: f64) {
        call!(self, self.gui(), set_scale, scale);
    }

    fn serve(&self) -> Option<Size> {
        if !IGNORES_CALLBACKS.load(Relaxed) {
            call!(self, self.0, on_main_thread);
        } else if TIMER_RUNS.load(Relaxed) {
            call!(self, self.extension::<clap_plugin_timer_support>(CLAP_EXT_TIMER_SUPPORT), on_timer, 0);
        }
        GRANTED.lock().unwrap().take()
    }
}
