use std::f64::consts::PI;

use nalgebra::{UnitQuaternion, Vector2, Vector3};

use crate::math::{Projection, look_rotation};
use crate::scene::Camera;

/// The pitch stops short of straight up, where yaw is undefined.
const MAX_PITCH: f64 = 89.5 * PI / 180.0;
/// How many times nearer or further than at first the focus can be zoomed.
const ZOOM_RANGE: f64 = 1e4;

/// What a user did in one frame, whatever the device.
///
/// Places and drags on the picture are measured in picture heights, with x right and y up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Gesture {
    /// A drag that turns the view.
    pub rotate: [f64; 2],
    /// Where that drag ended, from the middle of the picture. Only the arcball needs it.
    pub pointer: [f64; 2],
    /// A drag that slides the view.
    pub pan: [f64; 2],
    /// How many times to halve the distance to the focus. Negative values move away.
    pub zoom: f64,
    /// A move along the camera's own axes (right, up, back), in distances to the focus.
    pub travel: [f64; 3],
}

impl Gesture {
    /// Whether it would move a camera at all.
    pub fn moves(&self) -> bool {
        *self != Self { pointer: self.pointer, ..Self::default() }
    }
}

/// How [`Controls`] respond to a drag.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ControlMode {
    /// Circles the focus, and keeps the horizon level.
    #[doc(alias = "turntable")]
    #[default]
    Orbit,
    /// Rolls the scene about the focus like a ball under the pointer, any way up.
    #[doc(alias = "trackball")]
    Arcball,
    /// Turns about the eye, and keeps the horizon level. Zooming moves on past the focus.
    #[doc(alias = "first person")]
    Fly,
}

/// A camera controller that is driven by gestures.
///
/// Every move is in proportion to the distance to the focus, a point straight ahead, so a molecule
/// and a planet handle alike.
///
/// ```
/// # use ashlar::{Camera, Controls, Gesture};
/// let mut controls = Controls::new(Camera::look_at([0.0, 0.0, 8.0], [0.0; 3]), [0.0; 3]);
/// let mut gesture = Gesture::default();
/// gesture.zoom = 1.0;
/// controls.apply(&gesture);
/// assert_eq!(controls.camera().position, [0.0, 0.0, 4.0]);
/// ```
#[doc(alias("camera controller", "orbit controls"))]
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Controls {
    /// How a drag moves the camera. Changing it leaves the camera where it is.
    pub mode: ControlMode,
    camera: Camera,
    distance: f64,
    magnification: f64,
}

impl Controls {
    /// Orbit controls that start at `camera`, with the focus as far ahead as `subject` is away.
    pub fn new(camera: Camera, subject: [f64; 3]) -> Self {
        let distance = (Vector3::from(subject) - Vector3::from(camera.position)).norm();
        let distance = if distance.is_normal() { distance } else { 1.0 };
        Self { mode: ControlMode::default(), camera, distance, magnification: 1.0 }
    }

    /// The camera as it is now.
    pub fn camera(&self) -> Camera {
        self.camera
    }

    /// The point that the camera circles and zooms towards.
    pub fn focus(&self) -> [f64; 3] {
        (Vector3::from(self.camera.position) + Vector3::from(self.camera.forward()) * self.distance).into()
    }

    /// Moves the camera. A gesture that is not finite is ignored.
    pub fn apply(&mut self, gesture: &Gesture) {
        let Gesture { rotate, pointer, pan, zoom, travel } = *gesture;
        if ![rotate, pointer, pan].as_flattened().iter().chain(&travel).chain(&[zoom]).all(|value| value.is_finite()) {
            return;
        }
        if rotate != [0.0; 2] {
            self.rotate(rotate.into(), pointer.into());
        }
        self.shift(Vector2::from(pan).push(0.0) * -self.height_at_focus() + Vector3::from(travel) * self.distance);
        self.zoom(zoom);
    }

    fn rotate(&mut self, drag: Vector2<f64>, pointer: Vector2<f64>) {
        let focus = Vector3::from(self.focus());
        let orientation = match self.mode {
            ControlMode::Orbit => self.yawed_and_pitched(drag * PI),
            ControlMode::Fly => self.yawed_and_pitched(drag * 0.5 * PI),
            ControlMode::Arcball => self.camera.orientation() * arcball_rotation(pointer - drag, pointer).inverse(),
        };
        self.camera.rotation = orientation.coords.into();
        if self.mode != ControlMode::Fly {
            self.camera.position = (focus - Vector3::from(self.camera.forward()) * self.distance).into();
        }
    }

    /// The orientation after turning right and up by `angles`, with any roll taken out.
    fn yawed_and_pitched(&self, angles: Vector2<f64>) -> UnitQuaternion<f64> {
        let forward = Vector3::from(self.camera.forward());
        let pitch = forward.y.atan2(forward.xz().norm());
        let rise = (pitch + angles.y).clamp(-MAX_PITCH, MAX_PITCH) - pitch;
        UnitQuaternion::from_axis_angle(&Vector3::y_axis(), -angles.x)
            * look_rotation(forward, Vector3::y())
            * UnitQuaternion::from_axis_angle(&Vector3::x_axis(), rise)
    }

    fn zoom(&mut self, halvings: f64) {
        let magnification = (self.magnification * halvings.exp2()).clamp(1.0 / ZOOM_RANGE, ZOOM_RANGE);
        let factor = self.magnification / magnification;
        if let Projection::Orthographic { height, .. } = &mut self.camera.projection {
            // Moving along parallel rays would change nothing but what the planes cut off.
            *height *= factor;
        } else {
            self.shift(Vector3::z() * self.distance * (factor - 1.0));
            if self.mode == ControlMode::Fly {
                return;
            }
            self.distance *= factor;
        }
        self.magnification = magnification;
    }

    /// Moves the eye, and the focus with it, along the camera's own axes.
    fn shift(&mut self, offset: Vector3<f64>) {
        self.camera.position = (Vector3::from(self.camera.position) + self.camera.orientation() * offset).into();
    }

    /// How many metres the picture shows from bottom to top, at the focus.
    fn height_at_focus(&self) -> f64 {
        match self.camera.projection {
            Projection::Perspective { fov, .. } => 2.0 * (0.5 * fov).tan() * self.distance,
            Projection::OffCenter { bottom, top, .. } => (top - bottom) * self.distance,
            Projection::Orthographic { height, .. } => height,
        }
    }
}

/// How a drag turns a ball that fills the picture's height (Shoemake, "ARCBALL", 1992). Towards
/// its rim the ball gives way to Bell's hyperbolic sheet, so that drags beyond it stay smooth.
fn arcball_rotation(from: Vector2<f64>, to: Vector2<f64>) -> UnitQuaternion<f64> {
    let on_ball = |place: Vector2<f64>| {
        let squared = (2.0 * place).norm_squared();
        (2.0 * place).push(if squared <= 0.5 { (1.0 - squared).sqrt() } else { 0.5 / squared.sqrt() })
    };
    // The rotation is twice the arc, as in the paper, so that one drag across the ball shows every side.
    UnitQuaternion::scaled_rotation_between(&on_ball(from), &on_ball(to), 2.0).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Controls that look down -Z at the origin with an angle of 90 degrees, after `gestures`.
    fn steered(mode: ControlMode, distance: f64, gestures: &[Gesture]) -> Controls {
        let camera = Camera::look_at([0.0, 0.0, distance], [0.0; 3]).with_projection(Projection::perspective(0.5 * PI));
        let mut controls = Controls { mode, ..Controls::new(camera, [0.0; 3]) };
        gestures.iter().for_each(|gesture| controls.apply(gesture));
        controls
    }

    fn drag(rotate: [f64; 2], pointer: [f64; 2]) -> Gesture {
        Gesture { rotate, pointer, ..Gesture::default() }
    }

    fn assert_close(actual: [f64; 3], expected: [f64; 3]) {
        assert!((Vector3::from(actual) - Vector3::from(expected)).norm() < 1e-9, "{actual:?} is not {expected:?}");
    }

    #[test]
    fn dragging_right_orbits_to_the_left_side() {
        let controls = steered(ControlMode::Orbit, 2.0, &[drag([0.5, 0.0], [0.0; 2])]);
        assert_close(controls.camera().position, [-2.0, 0.0, 0.0]);
        assert_close(controls.focus(), [0.0; 3]);
    }

    #[test]
    fn an_orbit_stops_short_of_the_pole_and_stays_level() {
        let camera = steered(ControlMode::Orbit, 1.0, &[drag([0.1, -0.3], [0.0; 2]); 9]).camera();
        assert!((camera.position[1] - MAX_PITCH.sin()).abs() < 1e-9);
        assert!((camera.orientation() * Vector3::x()).y.abs() < 1e-9);
    }

    #[test]
    fn the_arcball_turns_by_twice_the_arc_and_can_go_upside_down() {
        // From the middle to 30 degrees up the ball, three times.
        let camera = steered(ControlMode::Arcball, 1.0, &[drag([0.0, 0.25], [0.0, 0.25]); 3]).camera();
        assert_close(camera.position, [0.0, 0.0, -1.0]);
        assert_close((camera.orientation() * Vector3::y()).into(), [0.0, -1.0, 0.0]);
    }

    #[test]
    fn a_closed_drag_brings_the_arcball_back() {
        let triangle = [drag([0.3, 0.0], [0.3, 0.0]), drag([0.4, 0.6], [0.7, 0.6]), drag([-0.7, -0.6], [0.0; 2])];
        let camera = steered(ControlMode::Arcball, 1.0, &triangle).camera();
        assert!(camera.orientation().angle() < 1e-6);
    }

    #[test]
    fn flying_turns_about_the_eye_and_moves_where_it_looks() {
        let forward = Gesture { travel: [0.0, 0.0, -1.5], ..Gesture::default() };
        let controls = steered(ControlMode::Fly, 2.0, &[drag([1.0, 0.0], [0.0; 2]), forward]);
        assert_close(controls.camera().position, [3.0, 0.0, 2.0]);
    }

    #[test]
    fn panning_keeps_the_focus_under_the_pointer_at_any_scale() {
        for scale in [1e-9, 1.0, 1e9] {
            let gesture = Gesture { pan: [0.5, 0.25], zoom: 1.0, ..Gesture::default() };
            let position = steered(ControlMode::Orbit, scale, &[gesture]).camera().position;
            assert_close(position.map(|value| value / scale), [-1.0, -0.5, 0.5]);
        }
    }

    #[test]
    fn zooming_never_reaches_the_focus_and_nonsense_is_ignored() {
        let gestures = [1e9, f64::NAN].map(|zoom| Gesture { zoom, ..Gesture::default() });
        assert_close(steered(ControlMode::Orbit, 1.0, &gestures).camera().position, [0.0, 0.0, 1.0 / ZOOM_RANGE]);
    }

    #[test]
    fn an_orthographic_camera_zooms_by_its_height() {
        let lens = |height| Projection::Orthographic { height, near: 0.0, far: 9.0 };
        let mut controls = Controls::new(Camera::default().with_projection(lens(4.0)), [0.0; 3]);
        controls.apply(&Gesture { zoom: 2.0, ..Gesture::default() });
        assert_eq!(controls.camera(), Camera::default().with_projection(lens(1.0)));
    }
}
