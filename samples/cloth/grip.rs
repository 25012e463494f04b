//! Dragging a cloth: a pin that is added under the pointer, and follows it.

use ashlar::simulation::{Cloth, Hold, Pin};
use ashlar::{Handle, Result};
use nalgebra::{Quaternion, UnitQuaternion, Vector3};

use crate::FOV_DEGREES;
use crate::support::Step;

#[derive(Default)]
pub struct Grip {
    was_down: bool,
    /// The vertex, and how far along the pointer's ray it is held.
    held: Option<(u32, f64)>,
}

impl Grip {
    pub fn follow(&mut self, step: &mut Step, cloth: Handle<Cloth>) -> Result<()> {
        let ([x, y], camera) = (step.input.gesture().pointer, step.view.camera);
        let through = Vector3::new(x, y, -0.5 / (0.5 * FOV_DEGREES.to_radians()).tan());
        let ray = UnitQuaternion::from_quaternion(Quaternion::from(camera.rotation)) * through.normalize();
        let (eye, is_down) = (Vector3::from(camera.position), step.input.is_pointer_down());

        if self.held.is_some() {
            step.scene.get_mut(cloth)?.pins.pop();
        }
        if !is_down {
            self.held = None;
        } else if !self.was_down {
            // The one time that the state comes to the CPU.
            let vertices = step.renderer.read_bodies(cloth)?;
            let hits = vertices.iter().zip(0..).filter_map(|(body, vertex)| {
                let offset = Vector3::from(body.position) - eye;
                (offset.cross(&ray).norm() < 2.0 * f64::from(body.radius)).then_some((vertex, offset.dot(&ray)))
            });
            self.held = hits.min_by(|a, b| a.1.total_cmp(&b.1));
        }
        if let Some((vertex, distance)) = self.held {
            let target = eye + ray * distance;
            let above_floor = [target.x, target.y.max(0.02), target.z];
            step.scene.get_mut(cloth)?.pins.push(Pin { vertex, hold: Hold::At(above_floor.into()) });
        }
        (self.was_down, *step.holds_pointer) = (is_down, self.held.is_some());
        Ok(())
    }
}
