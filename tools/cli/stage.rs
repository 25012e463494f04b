//! A model, lit, posed and seen as the flags ask.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use ashlar::{Bounds, Camera, Clip, Environment, Handle, Model, Node, Projection, Scene, Transform, View};
use clap::error::ErrorKind;

use crate::flags::{Axis, CameraFlags, Flags};
use crate::values::Surroundings;
use crate::{Result, console, load};

pub struct Stage {
    pub scene: Scene,
    pub view: View,
    animation: Option<Animation>,
    /// The file's camera, if the view follows one.
    camera_node: Option<Handle<Node>>,
    near: Option<f64>,
}

#[derive(Clone, Copy)]
struct Animation {
    clip: Handle<Clip>,
    start: f64,
    duration: f64,
}

/// What the default camera must show.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    Pose,
    WholeAnimation,
}

impl Stage {
    pub fn new(flags: &Flags, framing: Framing) -> Result<Self> {
        let Flags { model: file, camera, picture, .. } = flags;
        if camera.eye.is_some() && camera.eye == camera.target {
            return Err(clap::Error::raw(ErrorKind::ArgumentConflict, "--eye and --target must differ\n").into());
        }
        let (loaded, environment) = rayon::join(|| load::load(&file.path), || environment(&picture.env));
        let (mut scene, model) = loaded?;
        for warning in &model.warnings {
            console::note(format_args!("warning: {}: {warning}", file.path.display()));
        }
        scene.set_environment(environment?);
        flags.looks.restyle(&mut scene, &model, &file.path)?;
        if file.up == Axis::Z {
            scene.get_mut(model.root)?.transform = Transform::IDENTITY.rotated([1.0, 0.0, 0.0], -FRAC_PI_2);
        }

        let animation = match find_clip(&scene, &model, file.animation.as_deref(), &file.path)? {
            Some(clip) => Some(Animation { clip, start: file.time, duration: scene.get(clip)?.duration() }),
            None => None,
        };
        let camera_node = camera.camera.map(|number| find_camera(&model, number, &file.path)).transpose()?;
        let mut view = View::new(Camera::default());
        flags.looks.configure(&mut view);
        view.background = picture.background;
        view.shadows = picture.shadows;
        view.shadow_distance = picture.shadow_distance;
        view.ambient_occlusion = picture.ao;
        view.tonemap = picture.tonemap;
        view.exposure = picture.exposure;
        view.anti_aliasing = picture.aa;
        flags.effects.apply(&mut view);

        let mut stage = Self { scene, view, animation, camera_node, near: camera.near };
        stage.pose(file.time)?;
        if camera_node.is_none() {
            let [width, height] = picture.size.map(f64::from);
            let bounds = stage.bounds(framing)?;
            stage.set_camera(aimed_camera(camera, &bounds, width / height));
        }
        Ok(stage)
    }

    pub fn is_animated(&self) -> bool {
        self.animation.is_some_and(|animation| animation.duration > 0.0)
    }

    /// Poses the looping animation `seconds` after its starting time.
    pub fn play(&mut self, seconds: f64) -> ashlar::Result<()> {
        match self.animation {
            Some(Animation { start, duration, .. }) if duration > 0.0 => {
                self.pose((start + seconds).rem_euclid(duration))
            }
            _ => Ok(()),
        }
    }

    fn pose(&mut self, time: f64) -> ashlar::Result<()> {
        if let Some(animation) = self.animation {
            self.scene.pose(animation.clip, time)?;
        }
        if let Some(node) = self.camera_node {
            self.set_camera(self.scene.camera(node)?);
        }
        Ok(())
    }

    fn set_camera(&mut self, camera: Camera) {
        self.view.camera = self.near.map_or(camera, |near| camera.with_projection(camera.projection.with_near(near)));
    }

    fn bounds(&mut self, framing: Framing) -> ashlar::Result<Bounds> {
        const POSES: u32 = 12;
        let mut bounds = self.scene.bounds();
        if let (Framing::WholeAnimation, Some(Animation { start, duration, .. })) = (framing, self.animation) {
            for pose in 0..=POSES {
                self.pose(duration * f64::from(pose) / f64::from(POSES))?;
                bounds = bounds.union(&self.scene.bounds());
            }
            self.pose(start)?;
        }
        Ok(bounds)
    }
}

fn environment(surroundings: &Surroundings) -> Result<Environment> {
    Ok(match surroundings {
        Surroundings::None => Environment::None,
        Surroundings::Sky => Environment::default(),
        Surroundings::Uniform(radiance) => Environment::Uniform(*radiance),
        Surroundings::File(path) => Environment::open(path)?,
    })
}

/// Whatever the flags leave open comes from the camera that frames `bounds`.
fn aimed_camera(flags: &CameraFlags, bounds: &Bounds, aspect: f64) -> Camera {
    let lens = flags.fov.map_or_else(Projection::default, Projection::perspective);
    let framed = Camera::default().with_projection(lens).framed(bounds, aspect);
    if flags.eye.is_none() && flags.target.is_none() {
        return framed;
    }
    let target = flags.target.unwrap_or_else(|| middle(bounds));
    Camera::look_at(flags.eye.unwrap_or(framed.position), target).with_projection(framed.projection)
}

/// The middle of `bounds`, or the origin if they are empty.
pub fn middle(bounds: &Bounds) -> [f64; 3] {
    if bounds.is_empty() { [0.0; 3] } else { bounds.center() }
}

/// A number counts before a name, so that every animation can be asked for.
fn find_clip(scene: &Scene, model: &Model, wanted: Option<&str>, path: &Path) -> Result<Option<Handle<Clip>>> {
    let Some(wanted) = wanted else { return Ok(model.clips.first().copied()) };
    let numbered = wanted.parse().ok().and_then(|number: usize| model.clips.get(number).copied());
    if let Some(clip) = numbered.or_else(|| scene.find(wanted)) {
        return Ok(Some(clip));
    }
    let clips = model.clips.iter().filter_map(|&clip| scene.get(clip).ok());
    let names: Vec<_> = clips.enumerate().map(|(number, clip)| format!("{number} '{}'", clip.name)).collect();
    let known = if names.is_empty() { "none".into() } else { names.join(", ") };
    Err(format!("{}: there is no animation '{wanted}'; the file has {known}", path.display()).into())
}

fn find_camera(model: &Model, number: usize, path: &Path) -> Result<Handle<Node>> {
    let known = match model.cameras.len() {
        0 => "none".into(),
        1 => "only camera 0".into(),
        count => format!("cameras 0 to {}", count - 1),
    };
    let missing = || format!("{}: there is no camera {number}; the file has {known}", path.display()).into();
    model.cameras.get(number).copied().ok_or_else(missing)
}
