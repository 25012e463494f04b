use std::path::{Path, PathBuf};

use nalgebra::Vector2;
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, PhysicalKey};

use super::Key;
use crate::scene::Gesture;

const HALVINGS_PER_WHEEL_STEP: f64 = 0.2;
/// Touchpads scroll by pixels, and wheels by steps.
const PIXELS_PER_WHEEL_STEP: f64 = 40.0;
/// How many pixels the pointer may slip during a click.
const CLICK_SLACK: f64 = 4.0;
/// The flying speeds without and with Shift, in focus distances per second.
const TRAVEL_SPEEDS: [f64; 2] = [0.75, 3.0];
/// Along each of the camera's axes, the keys that move back and forth. They are physical keys, not
/// letters, so they lie under the left hand in every layout.
const TRAVEL_KEYS: [[&[KeyCode]; 2]; 3] = [
    [&[KeyCode::KeyA, KeyCode::ArrowLeft], &[KeyCode::KeyD, KeyCode::ArrowRight]],
    [&[KeyCode::KeyQ], &[KeyCode::KeyE]],
    [&[KeyCode::KeyW, KeyCode::ArrowUp], &[KeyCode::KeyS, KeyCode::ArrowDown]],
];

/// One thing that the pointer did, for an interface that needs them in their order.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PointerEvent {
    /// It moved to this place, in pixels from the top left.
    Moved([f64; 2]),
    /// The left button went down, or up.
    LeftButton(bool),
    /// The wheel turned by this many steps away from the user.
    Wheel(f64),
    /// It left the window.
    Gone,
}

/// What the user did with the mouse and keyboard between two frames. The default is nothing.
#[derive(Clone, Debug, Default)]
pub struct Input {
    seconds: f64,
    size: Vector2<f64>,
    pressed: Vec<Key>,
    /// A key's meaning can change while it is down, so it is released by its physical key.
    held: Vec<(PhysicalKey, Option<Key>)>,
    dragging: Option<MouseButton>,
    /// In pixels from the top left, like the two drags.
    pointer: Option<Vector2<f64>>,
    /// Where the left button went down, while the pointer has not left there.
    pressed_at: Option<Vector2<f64>>,
    click: Option<Vector2<f64>>,
    rotate: Vector2<f64>,
    pan: Vector2<f64>,
    wheel_steps: f64,
    pointer_events: Vec<PointerEvent>,
    dropped_file: Option<PathBuf>,
    pub(super) scale: Option<f64>,
}

impl Input {
    /// What [`Self::gesture`] and the window itself answer to, each with what it does.
    pub const BINDINGS: &[(&str, &str)] = &[
        ("Left drag", "turn"),
        ("Right drag", "pan (also middle drag, or Shift and left drag)"),
        ("Wheel", "zoom"),
        ("W A S D Q E", "move forward, left, back, right, down and up; Shift is faster"),
        ("F12", "save a RenderDoc capture"),
        ("Escape", "quit"),
    ];

    /// The time since the frame before. Time spent hidden or at rest does not count.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Whether `key` went down since the frame before.
    pub fn pressed(&self, key: Key) -> bool {
        self.pressed.contains(&key)
    }

    /// Whether `key` is down now.
    pub fn held(&self, key: Key) -> bool {
        self.held.iter().any(|&(_, held)| held == Some(key))
    }

    /// Whether the left mouse button is down now. [`Gesture::pointer`] says where.
    pub fn is_pointer_down(&self) -> bool {
        self.dragging == Some(MouseButton::Left)
    }

    /// The pixel, from the top left, at which the left button was pressed and released since the frame before.
    pub fn click(&self) -> Option<[u32; 2]> {
        self.click.map(|at| [at.x as u32, at.y as u32])
    }

    /// What the pointer did since the frame before, in order.
    pub fn pointer_events(&self) -> &[PointerEvent] {
        &self.pointer_events
    }

    /// The file that was dropped on the window since the frame before.
    pub fn dropped_file(&self) -> Option<&Path> {
        self.dropped_file.as_deref()
    }

    /// How many pixels the display has for each point of an interface.
    pub fn scale(&self) -> f64 {
        self.scale.unwrap_or(1.0)
    }

    /// What it all means to [`Controls`](crate::Controls), by [`Self::BINDINGS`].
    pub fn gesture(&self) -> Gesture {
        let in_heights = |pixels: Vector2<f64>| [pixels.x, -pixels.y].map(|length| length / self.size.y.max(1.0));
        let any_held =
            |codes: &[KeyCode]| f64::from(self.held.iter().any(|(at, _)| codes.iter().any(|code| at == code)));
        let stride = self.seconds * TRAVEL_SPEEDS[usize::from(self.held(Key::Shift))];
        Gesture {
            rotate: in_heights(self.rotate),
            pointer: self.pointer.map_or([0.0; 2], |pointer| in_heights(pointer - 0.5 * self.size)),
            pan: in_heights(self.pan),
            zoom: self.wheel_steps * HALVINGS_PER_WHEEL_STEP,
            travel: TRAVEL_KEYS.map(|[back, forth]| stride * (any_held(forth) - any_held(back))),
        }
    }

    /// Takes note of `event`, and says whether it calls for a frame.
    pub(super) fn record(&mut self, event: &WindowEvent) -> bool {
        match *event {
            // Synthetic events tell of keys that were pressed for another window.
            WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. } if !event.repeat => {
                let KeyEvent { physical_key, logical_key, state, .. } = event;
                self.set_key(*physical_key, Key::from_winit(logical_key), state.is_pressed());
            }
            WindowEvent::MouseInput { button, state, .. } => {
                self.pointer_events
                    .extend((button == MouseButton::Left).then_some(PointerEvent::LeftButton(state.is_pressed())));
                self.dragging = state.is_pressed().then_some(button);
                self.click = self.pressed_at.take().filter(|_| !state.is_pressed()).or(self.click);
                self.pressed_at = self.pointer.filter(|_| self.is_pointer_down());
            }
            WindowEvent::CursorMoved { position, .. } => {
                self.move_pointer(Vector2::new(position.x, position.y));
                // Only the last of a run of moves matters, and a resting window may see any number.
                self.pointer_events.pop_if(|last| matches!(last, PointerEvent::Moved(_)));
                self.pointer_events.push(PointerEvent::Moved(position.into()));
                return self.dragging.is_some();
            }
            WindowEvent::MouseWheel { delta, .. } => {
                let steps = match delta {
                    MouseScrollDelta::LineDelta(_, steps) => steps.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_WHEEL_STEP,
                };
                self.wheel_steps += steps;
                self.pointer_events.push(PointerEvent::Wheel(steps));
            }
            WindowEvent::CursorLeft { .. } => self.pointer_events.push(PointerEvent::Gone),
            WindowEvent::DroppedFile(ref path) => self.dropped_file = Some(path.clone()),
            WindowEvent::ScaleFactorChanged { scale_factor, .. } => self.scale = Some(scale_factor),
            // The releases will go to another window.
            WindowEvent::Focused(false) => (self.held, self.dragging) = (Vec::new(), None),
            _ => return false,
        }
        true
    }

    pub(super) fn is_any_key_held(&self) -> bool {
        !self.held.is_empty()
    }

    pub(super) fn begin_frame(&mut self, seconds: f64, size: [u32; 2]) {
        (self.seconds, self.size) = (seconds, Vector2::from(size).cast());
    }

    pub(super) fn end_frame(&mut self) {
        self.pressed.clear();
        self.pointer_events.clear();
        (self.click, self.dropped_file) = (None, None);
        (self.rotate, self.pan, self.wheel_steps) = Default::default();
    }

    fn set_key(&mut self, place: PhysicalKey, key: Option<Key>, down: bool) {
        self.held.retain(|&(held, _)| held != place);
        if down {
            self.held.push((place, key));
            self.pressed.extend(key);
        }
    }

    fn move_pointer(&mut self, to: Vector2<f64>) {
        self.pressed_at.take_if(|start| (to - *start).norm() > CLICK_SLACK);
        let step = to - self.pointer.replace(to).unwrap_or(to);
        match self.dragging {
            Some(MouseButton::Left) if !self.held(Key::Shift) => self.rotate += step,
            Some(MouseButton::Left | MouseButton::Middle | MouseButton::Right) => self.pan += step,
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use winit::event::{DeviceId, ElementState};

    use super::*;

    fn dragged(button: MouseButton) -> Input {
        let device_id = DeviceId::dummy();
        let mut input = Input::default();
        input.record(&WindowEvent::CursorMoved { device_id, position: (400.0, 200.0).into() });
        input.record(&WindowEvent::MouseInput { device_id, state: ElementState::Pressed, button });
        input.record(&WindowEvent::CursorMoved { device_id, position: (600.0, 100.0).into() });
        input.begin_frame(0.1, [800, 400]);
        input
    }

    #[test]
    fn drags_are_measured_in_heights_with_y_up_and_count_once() {
        let mut input = dragged(MouseButton::Left);
        assert_eq!(input.gesture(), Gesture { rotate: [0.5, 0.25], pointer: [0.5, 0.25], ..Gesture::default() });
        input.end_frame();
        assert_eq!(input.gesture().rotate, [0.0; 2]);
        assert_eq!(dragged(MouseButton::Right).gesture().pan, [0.5, 0.25]);
    }

    #[test]
    fn keys_move_by_their_place_until_the_focus_is_lost() {
        let mut input = Input::default();
        // On a French keyboard.
        input.set_key(KeyCode::KeyW.into(), Some(Key::Character('z')), true);
        input.begin_frame(2.0, [800, 400]);
        assert_eq!(input.gesture().travel, [0.0, 0.0, -1.5]);
        input.record(&WindowEvent::Focused(false));
        assert_eq!(input.gesture().travel, [0.0; 3]);
    }

    #[test]
    fn a_dropped_file_calls_for_a_frame_and_is_seen_once() {
        let mut input = Input::default();
        assert!(input.record(&WindowEvent::DroppedFile("a.glb".into())));
        assert_eq!(input.dropped_file(), Some(Path::new("a.glb")));
        input.end_frame();
        assert_eq!(input.dropped_file(), None);
    }

    #[test]
    fn a_tap_between_two_frames_is_seen_once() {
        let mut input = Input::default();
        input.set_key(KeyCode::Digit1.into(), Some(Key::Character('1')), true);
        input.set_key(KeyCode::Digit1.into(), Some(Key::Character('!')), false);
        assert!(input.pressed(Key::Character('1')) && !input.is_any_key_held());
        input.end_frame();
        assert!(!input.pressed(Key::Character('1')));
    }
}
