use super::dynamics::SIGNED;
use crate::scene::error::check_range;
use crate::scene::{Scene, SceneError};

/// The settings that all of a scene's simulations share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Physics {
    /// The acceleration of gravity, in m/s². The default is the Earth's, along -Y.
    pub gravity: [f32; 3],
    /// The air's velocity. Bodies feel it through their drag.
    pub wind: [f32; 3],
    /// The fixed time step in seconds, whatever the frame rate. The default is 1/60.
    #[doc(alias("fixed timestep", "dt"))]
    pub step: f32,
    /// The most steps that one update takes. The rest of a longer gap is skipped. The default is 8.
    pub max_steps: u32,
    /// While this is set, passing time causes no steps.
    pub paused: bool,
}

impl Physics {
    pub(crate) fn check(&self) -> Result<(), SceneError> {
        check_range("gravity", &self.gravity, SIGNED)
            .and_then(|()| check_range("wind", &self.wind, SIGNED))
            .and_then(|()| check_range("step", &[self.step], 1e-5..=0.1))
            .and_then(|()| check_range("max_steps", &[self.max_steps as f32], 1.0..=1000.0))
            .map_err(|cause| SceneError::invalid("the physics", cause))
    }
}

impl Default for Physics {
    fn default() -> Self {
        Self { gravity: [0.0, -9.81, 0.0], wind: [0.0; 3], step: 1.0 / 60.0, max_steps: 8, paused: false }
    }
}

/// The fixed-timestep accumulator. It lives in the scene, so that all renderers of the scene take the same steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    /// The number of steps since the last reset.
    pub steps: u64,
    pub resets: u64,
    time: f64,
    /// The fraction of a step that has accumulated since the last one.
    remainder: f64,
}

impl Scene {
    /// The settings that all simulations share.
    pub fn physics(&self) -> &Physics {
        &self.simulated.physics
    }

    /// The settings that all simulations share, for changing them.
    pub fn physics_mut(&mut self) -> &mut Physics {
        &mut self.simulated.physics
    }

    /// The seconds last given to [`Self::set_time`], or 0.
    pub fn time(&self) -> f64 {
        self.simulated.clock.time
    }

    /// Moves the scene's clock. Simulations take one fixed step for each that has passed, at the
    /// next update. They never run backwards: going back in time takes no steps.
    pub fn set_time(&mut self, seconds: f64) -> Result<(), SceneError> {
        /// Rounding must not put a step off to the next frame.
        const TOLERANCE: f64 = 1e-2;
        if !seconds.is_finite() {
            return Err(SceneError::invalid("the scene", format!("time is {seconds}, but must be finite")));
        }
        let (physics, clock) = (&self.simulated.physics, &mut self.simulated.clock);
        physics.check()?;
        let passed = seconds - std::mem::replace(&mut clock.time, seconds);
        if !physics.paused && passed > 0.0 {
            let due = (clock.remainder + passed / f64::from(physics.step)).min(u32::MAX.into());
            let whole = (due + TOLERANCE).floor();
            (clock.steps, clock.remainder) = (clock.steps + whole as u64, due - whole);
        }
        Ok(())
    }

    /// Makes the simulations take one more step at the next update, even while they are paused.
    pub fn step_simulations(&mut self) {
        self.simulated.clock.steps += 1;
    }

    /// Restarts every simulation at the next update.
    pub fn reset_simulations(&mut self) {
        let clock = &mut self.simulated.clock;
        *clock = Clock { resets: clock.resets + 1, time: clock.time, ..Clock::default() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_of_steps_does_not_depend_on_the_frame_rate() {
        for rate in [7, 30, 60, 144] {
            let mut scene = Scene::new();
            for frame in 0..=600 * rate {
                scene.set_time(f64::from(frame) / f64::from(rate)).unwrap();
                assert!(rate != 60 || scene.simulated.clock.steps == frame as u64);
            }
            assert_eq!(scene.simulated.clock.steps, 36_000);
        }
    }

    #[test]
    fn paused_and_reversed_time_takes_no_steps() {
        let mut scene = Scene::new();
        scene.physics_mut().paused = true;
        scene.set_time(5.0).unwrap();
        scene.physics_mut().paused = false;
        scene.set_time(1.0).unwrap();
        scene.set_time(1.5).unwrap();
        assert_eq!(scene.simulated.clock.steps, 30);
    }
}
