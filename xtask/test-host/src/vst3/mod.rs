//! A VST3 instance.

mod objects;

use std::ffi::c_void;
use std::mem::zeroed;
use std::ptr::null_mut;
use std::sync::Mutex;

pub use objects::pointer;
use objects::{Events, Frame, Handler, Stream};
use vst3::Steinberg::Linux::IEventHandlerTrait;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use crate::block::{Block, Bus, SAMPLES};
use crate::desktop;
use crate::plugin::{Plugin, Size, Variant, path_from, symbol};

pub struct Vst3 {
    pub component: ComPtr<IComponent>,
    pub processor: ComPtr<IAudioProcessor>,
    pub controller: ComPtr<IEditController>,
    pub handler: ComWrapper<Handler>,
    pub frame: ComWrapper<Frame>,
    pub view: Mutex<Option<ComPtr<IPlugView>>>,
    /// The most bytes that a state's stream moves in one call.
    pub stream_step: usize,
}

impl Vst3 {
    pub fn factory() -> ComPtr<IPluginFactory> {
        let library = if cfg!(windows) { "win/Aliquot.vst3" } else { "linux/Aliquot.so" };
        let library = format!("Contents/{}-{library}", std::env::consts::ARCH);
        let get: extern "system" fn() -> *mut IPluginFactory =
            symbol(path_from("ALIQUOT_VST3").join(library), b"GetPluginFactory");
        unsafe { ComPtr::from_raw(get()) }.unwrap()
    }

    pub fn process_with(&self, block: &mut Block, tamper: impl FnOnce(&mut ProcessData)) {
        let raw = |bus: &mut Bus| {
            let (channels, count) = bus.raw();
            let channels = AudioBusBuffers__type0 { channelBuffers32: channels };
            AudioBusBuffers { numChannels: count as i32, silenceFlags: 0, __field0: channels }
        };
        let [mut inputs, mut outputs] =
            [&mut block.inputs, &mut block.outputs].map(|buses| buses.iter_mut().map(raw).collect::<Vec<_>>());
        let events = Events::new(&block.events);
        let mut data = ProcessData {
            numSamples: SAMPLES as i32,
            numInputs: inputs.len() as i32,
            numOutputs: outputs.len() as i32,
            inputs: inputs.as_mut_ptr(),
            outputs: outputs.as_mut_ptr(),
            inputParameterChanges: pointer(&events),
            inputEvents: pointer(&events),
            ..unsafe { zeroed() }
        };
        tamper(&mut data);
        unsafe { self.processor.process(&mut data) };
    }

    pub fn create_view(&self) -> ComPtr<IPlugView> {
        unsafe { ComPtr::from_raw(self.controller.createView(c"editor".as_ptr())) }.unwrap()
    }

    pub fn view(&self) -> ComPtr<IPlugView> {
        self.view.lock().unwrap().clone().unwrap()
    }

    fn stream(&self, bytes: &[u8]) -> ComWrapper<Stream> {
        ComWrapper::new(Stream { contents: Mutex::new((bytes.to_vec(), 0)), most: self.stream_step })
    }
}

fn string(text: &String128) -> String {
    String::from_utf16_lossy(text.split(|&unit| unit == 0).next().unwrap())
}

impl Plugin for Vst3 {
    fn new(variant: Variant) -> Self {
        let (factory, handler) = (Self::factory(), ComWrapper::new(Handler::default()));
        unsafe {
            let (mut class, mut object) = (zeroed::<PClassInfo>(), null_mut());
            factory.getClassInfo(variant as i32, &mut class);
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            component.initialize(null_mut());
            let (processor, controller) = (component.cast().unwrap(), component.cast::<IEditController>().unwrap());
            controller.setComponentHandler(pointer(&handler));
            let frame = ComWrapper::new(Frame::default());
            Self { component, processor, controller, handler, frame, view: Mutex::default(), stream_step: usize::MAX }
        }
    }

    fn choose_mono(&self) -> bool {
        let (mut input, mut outputs) = (SpeakerArr::kMono, [SpeakerArr::kStereo; 9]);
        outputs[0] = input;
        unsafe {
            let count = self.component.getBusCount(MediaTypes_::kAudio as i32, BusDirections_::kOutput as i32);
            self.processor.setBusArrangements(&mut input, 1, outputs.as_mut_ptr(), count) == kResultOk
        }
    }

    fn start_at(&self, rate: f64, largest_block: i32) {
        unsafe {
            let mut setup = ProcessSetup { maxSamplesPerBlock: largest_block, sampleRate: rate, ..zeroed() };
            self.processor.setupProcessing(&mut setup);
            self.component.setActive(1);
            self.processor.setProcessing(1);
        }
    }

    fn stop(&self) {
        unsafe { self.processor.setProcessing(0) };
        unsafe { self.component.setActive(0) };
    }

    fn process(&self, block: &mut Block) {
        self.process_with(block, |_| {});
    }

    fn tail(&self) -> u32 {
        unsafe { self.processor.getTailSamples() }
    }

    fn param_count(&self) -> u32 {
        unsafe { self.controller.getParameterCount() as u32 }
    }

    fn param(&self, index: u32) -> Option<(u32, String)> {
        let mut info: ParameterInfo = unsafe { zeroed() };
        let result = unsafe { self.controller.getParameterInfo(index as i32, &mut info) };
        (result == kResultOk).then(|| (info.id, string(&info.title)))
    }

    fn value(&self, id: u32) -> f64 {
        unsafe { self.controller.getParamNormalized(id) }
    }

    fn text(&self, id: u32, value: f64) -> Option<String> {
        let mut text = [0; 128];
        (unsafe { self.controller.getParamStringByValue(id, value, &mut text) } == kResultOk).then(|| string(&text))
    }

    fn save(&self) -> Vec<u8> {
        let stream = self.stream(&[]);
        assert_eq!(unsafe { self.component.getState(pointer(&stream)) }, kResultOk);
        stream.contents.lock().unwrap().0.clone()
    }

    fn load(&self, state: &[u8]) {
        assert_eq!(unsafe { self.component.setState(pointer(&self.stream(state))) }, kResultOk);
    }

    fn create_editor(&self) -> Size {
        let (view, mut size) = (self.create_view(), unsafe { zeroed::<ViewRect>() });
        unsafe { view.setFrame(pointer(&self.frame)) };
        unsafe { view.getSize(&mut size) };
        *self.view.lock().unwrap() = Some(view);
        (size.right as u32, size.bottom as u32)
    }

    fn attach(&self, frame: desktop::Frame) -> bool {
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        unsafe { self.view().attached(frame as *mut c_void, kind) == kResultOk }
    }

    fn close_editor(&self) {
        let view = self.view.lock().unwrap().take().unwrap();
        unsafe { view.removed() };
        unsafe { view.setFrame(null_mut()) };
    }

    fn set_size(&self, (width, height): Size) {
        unsafe { self.view().onSize(&mut ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }) };
    }

    fn set_scale(&self, scale: f64) {
        unsafe { self.view().cast::<IPlugViewContentScaleSupport>().unwrap().setContentScaleFactor(scale as f32) };
    }

    fn serve(&self) -> Option<Size> {
        let handlers = self.frame.handlers.lock().unwrap().clone();
        handlers.iter().for_each(|(handler, file)| unsafe { handler.onFDIsSet(*file) });
        self.frame.granted.lock().unwrap().take()
    }
}
