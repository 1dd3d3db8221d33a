//! The objects that a VST3 host hands to a plugin.

use std::ffi::c_void;
use std::ptr::{null, null_mut};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, ThreadId};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

use crate::block;
use crate::plugin::Size;

pub fn pointer<I: Interface, C: Class>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

pub struct Stream {
    /// With the position.
    pub contents: Mutex<(Vec<u8>, usize)>,
    /// The most bytes that one call moves.
    pub most: usize,
}

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, wanted: i32, count: *mut i32) -> tresult {
        let (bytes, position) = &mut *self.contents.lock().unwrap();
        let length = (wanted as usize).min(self.most).min(bytes.len() - *position);
        unsafe { buffer.cast::<u8>().copy_from(bytes[*position..].as_ptr(), length) };
        unsafe { *count = length as i32 };
        *position += length;
        kResultOk
    }

    unsafe fn write(&self, buffer: *mut c_void, offered: i32, count: *mut i32) -> tresult {
        let length = (offered as usize).min(self.most);
        self.contents.lock().unwrap().0.extend(unsafe { std::slice::from_raw_parts(buffer.cast::<u8>(), length) });
        unsafe { *count = length as i32 };
        kResultOk
    }

    unsafe fn seek(&self, offset: i64, mode: i32, result: *mut i64) -> tresult {
        {
            let (bytes, position) = &mut *self.contents.lock().unwrap();
            *position = [0, *position, bytes.len()][mode as usize].saturating_add_signed(offset as isize);
        }
        if result.is_null() { kResultOk } else { unsafe { self.tell(result) } }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        unsafe { *position = self.contents.lock().unwrap().1 as i64 };
        kResultOk
    }
}

/// A queue of one point.
pub struct Point {
    id: u32,
    sample: i32,
    value: f64,
}

impl Class for Point {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Point {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> i32 {
        1
    }

    unsafe fn getPoint(&self, _: i32, sample: *mut i32, value: *mut f64) -> tresult {
        unsafe { (*sample, *value) = (self.sample, self.value) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: i32, _: f64, _: *mut i32) -> tresult {
        kNotImplemented
    }
}

/// A block's parameter changes and other events.
#[derive(Default)]
pub struct Events {
    points: Vec<ComWrapper<Point>>,
    others: Vec<block::Event>,
}

impl Events {
    pub fn new(events: &[block::Event]) -> ComWrapper<Self> {
        let mut all = Self::default();
        for &event in events {
            match event {
                block::Event::Value { id, sample, value } => {
                    all.points.push(ComWrapper::new(Point { id, sample: sample as i32, value }));
                }
                other => all.others.push(other),
            }
        }
        ComWrapper::new(all)
    }
}

impl Class for Events {
    type Interfaces = (IParameterChanges, IEventList);
}

impl IParameterChangesTrait for Events {
    unsafe fn getParameterCount(&self) -> i32 {
        self.points.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        pointer(&self.points[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        null_mut()
    }
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.others.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        let block::Event::SysExWithoutBytes = self.others[index as usize] else { return kResultFalse };
        let (r#type, data) = (Event_::EventTypes_::kDataEvent as u16, DataEvent { size: 8, r#type: 0, bytes: null() });
        unsafe { *event = Event { r#type, __field0: Event__type0 { data }, ..std::mem::zeroed() } };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// Notes what the editor sends, and sends none of it back.
#[derive(Default)]
pub struct Handler(pub Mutex<Vec<(&'static str, ThreadId)>>);

impl Handler {
    fn note(&self, call: &'static str) -> tresult {
        self.0.lock().unwrap().push((call, thread::current().id()));
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        self.note("begin")
    }

    unsafe fn performEdit(&self, _: ParamID, _: f64) -> tresult {
        self.note("perform")
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        self.note("end")
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        self.note("restart")
    }
}

/// It grants any size, and never calls `onSize` for it.
#[derive(Default)]
pub struct Frame {
    pub refuses_handlers: AtomicBool,
    pub handlers: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    pub granted: Mutex<Option<Size>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        *self.granted.lock().unwrap() = Some(unsafe { ((*size).right as u32, (*size).bottom as u32) });
        kResultOk
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, file: FileDescriptor) -> tresult {
        if self.refuses_handlers.load(Relaxed) {
            return kNotImplemented;
        }
        self.handlers.lock().unwrap().push((unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr(), file));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.handlers.lock().unwrap().retain(|known| known.0.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
