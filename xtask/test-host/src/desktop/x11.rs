//! On an X server with no window manager.

use std::collections::HashSet;
use std::path::Path;
use std::process::Command;

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use crate::plugin::{Plugin, Size};

/// A colour that the editor does not use.
const MARK: [u8; 3] = [0xff, 0x00, 0xff];

pub type Frame = Window;

pub struct Desktop {
    server: RustConnection,
    pub frame: Frame,
    root: Window,
}

impl Desktop {
    pub fn new() -> Self {
        let (server, screen) = x11rb::connect(None).unwrap();
        let (root, frame) = (server.setup().roots[screen].root, server.generate_id().unwrap());
        let options = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        server.create_window(0, frame, root, 0, 0, 1, 1, 0, WindowClass::INPUT_OUTPUT, 0, &options).unwrap();
        let desktop = Self { server, frame, root };
        desktop.show();
        desktop
    }

    pub fn set_dpi(&self, dpi: u32) {
        let (name, text) = (AtomEnum::RESOURCE_MANAGER, format!("Xft.dpi: {dpi}\n"));
        let change =
            self.server.change_property8(PropMode::REPLACE, self.root, name, AtomEnum::STRING, text.as_bytes());
        change.unwrap().check().unwrap();
    }

    pub fn show(&self) {
        self.server.map_window(self.frame).unwrap();
        self.server.set_input_focus(InputFocus::PARENT, self.frame, x11rb::CURRENT_TIME).unwrap().check().unwrap();
    }

    pub fn hide(&self) {
        self.server.unmap_window(self.frame).unwrap().check().unwrap();
    }

    pub fn resize(&self, (width, height): Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.server.configure_window(self.frame, &size).unwrap().check().unwrap();
    }

    pub fn destroy(&self) {
        self.server.destroy_window(self.frame).unwrap().check().unwrap();
    }

    #[track_caller]
    pub fn wait_for_picture(&self, plugin: &impl Plugin) {
        plugin.wait_until("the editor was drawn", |_| self.colours().len() > 30);
    }

    pub fn editor(&self) -> Option<Window> {
        self.server.query_tree(self.frame).unwrap().reply().unwrap().children.last().copied()
    }

    pub fn editor_size(&self) -> Size {
        let geometry = self.server.get_geometry(self.editor().unwrap()).unwrap().reply().unwrap();
        (geometry.width.into(), geometry.height.into())
    }

    /// As a frame does that manages its child, such as GTK's in Ardour.
    pub fn size_editor(&self, (width, height): Size) {
        let size = ConfigureWindowAux::new().width(width).height(height);
        self.server.configure_window(self.editor().unwrap(), &size).unwrap().check().unwrap();
    }

    /// Draws over the editor, where it stays until the next painting.
    pub fn mark(&self) {
        let (editor, pen) = (self.editor().unwrap(), self.server.generate_id().unwrap());
        let colour = u32::from_le_bytes([MARK[0], MARK[1], MARK[2], 0xff]);
        self.server.create_gc(pen, editor, &CreateGCAux::new().foreground(colour)).unwrap();
        let spot = Rectangle { x: 0, y: 0, width: 20, height: 20 };
        self.server.poly_fill_rectangle(editor, pen, &[spot]).unwrap().check().unwrap();
    }

    pub fn is_marked(&self) -> bool {
        self.colours().contains(&MARK)
    }

    /// How many have reached the frame since the last call.
    pub fn key_presses(&self) -> usize {
        let events = std::iter::from_fn(|| self.server.poll_for_event().unwrap());
        events.filter(|event| matches!(event, Event::KeyPress(_))).count()
    }

    pub fn has_focus(&self) -> bool {
        self.server.get_input_focus().unwrap().reply().unwrap().focus == self.frame
    }

    /// Does a file manager's part of the XDND protocol.
    pub fn drop_file(&self, path: &Path) {
        let (server, editor, now) = (&self.server, self.editor().unwrap(), x11rb::CURRENT_TIME);
        let atom = |name: &str| server.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let tell = |name: &str, [a, b, c, d]: [u32; 4]| {
            let message = ClientMessageEvent::new(32, editor, atom(name), [self.frame, a, b, c, d]);
            server.send_event(false, editor, EventMask::NO_EVENT, message).unwrap().check().unwrap();
        };
        server.set_selection_owner(self.frame, atom("XdndSelection"), now).unwrap();
        tell("XdndEnter", [5 << 24, atom("text/uri-list"), 0, 0]);
        tell("XdndPosition", [0, 300 << 16 | 300, now, atom("XdndActionCopy")]);
        let SelectionRequestEvent { time, requestor, selection, target, property, .. } = loop {
            if let Event::SelectionRequest(request) = server.wait_for_event().unwrap() {
                break request;
            }
        };
        let list = format!("file://{}\r\n", path.display()).replace(' ', "%20");
        server.change_property8(PropMode::REPLACE, requestor, property, target, list.as_bytes()).unwrap();
        let (response_type, sequence) = (SELECTION_NOTIFY_EVENT, 0);
        let notice = SelectionNotifyEvent { response_type, sequence, time, requestor, selection, target, property };
        server.send_event(false, requestor, EventMask::NO_EVENT, notice).unwrap();
        tell("XdndDrop", [0, now, 0, 0]);
    }

    /// Of the top left corner, where the editor has its name.
    fn colours(&self) -> HashSet<[u8; 3]> {
        let image =
            self.server.get_image(ImageFormat::Z_PIXMAP, self.root, 0, 0, 240, 80, !0).unwrap().reply().unwrap();
        image.data.chunks(4).map(|pixel| [pixel[0], pixel[1], pixel[2]]).collect()
    }
}

/// In the words of xdotool.
pub fn act(script: &str) {
    assert!(Command::new("xdotool").args(script.split(' ')).status().expect("xdotool is needed").success());
}
