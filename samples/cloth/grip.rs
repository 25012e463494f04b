//! Dragging a cloth: a pin that is added under the pointer, and follows it.

use ashlar::simulation::{Cloth, Hold, Pin};
use ashlar::{Handle, Result};

use crate::support::Step;

#[derive(Default)]
pub struct Grip {
    was_down: bool,
    /// The vertex, and how far along the pointer's ray it is held.
    held: Option<(u32, f64)>,
}

impl Grip {
    pub fn follow(&mut self, step: &mut Step, cloth: Handle<Cloth>) -> Result<()> {
        // The pointer is in window heights from the centre, so a 1 × 1 viewport gives the same ray.
        let ([x, y], is_down) = (step.input.gesture().pointer, step.input.is_pointer_down());
        let ray = step.view.ray([0.5 + x, 0.5 - y], [1, 1]);

        if self.held.is_some() {
            step.scene.get_mut(cloth)?.pins.pop();
        }
        if !is_down {
            self.held = None;
        } else if !self.was_down {
            // This is the only read-back of the cloth's state.
            let vertices = step.renderer.read_bodies(cloth)?;
            let hits = vertices.iter().zip(0..).filter_map(|(body, vertex)| {
                Some((vertex, ray.hit_sphere(body.position, 2.0 * f64::from(body.radius))?))
            });
            self.held = hits.min_by(|a, b| a.1.total_cmp(&b.1));
        }
        if let Some((vertex, distance)) = self.held {
            let [x, y, z] = ray.at(distance);
            let above_floor = [x, y.max(0.02), z];
            step.scene.get_mut(cloth)?.pins.push(Pin::new(vertex, Hold::At(above_floor.into())));
        }
        (self.was_down, *step.holds_pointer) = (is_down, self.held.is_some());
        Ok(())
    }
}
