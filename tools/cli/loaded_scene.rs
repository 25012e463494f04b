//! The scene and the view that the flags describe: the model, its environment, its pose and the camera.

use std::f64::consts::FRAC_PI_2;
use std::path::Path;

use ashlar::animation::{Clip, Player};
use ashlar::{Bounds, Camera, Environment, Handle, Model, Node, Projection, Scene, Transform, View};
use clap::error::ErrorKind;

use crate::flags::{Axis, CameraFlags, Flags};
use crate::values::EnvironmentSource;
use crate::{Result, console, load};

pub struct LoadedScene {
    pub scene: Scene,
    pub view: View,
    pub root: Handle<Node>,
    pub warnings: Vec<String>,
    pub clips: Vec<Handle<Clip>>,
    /// What the camera looks at.
    pub subject: [f64; 3],
    animation: Option<Animation>,
    /// The file's camera, if the view follows one.
    camera_node: Option<Handle<Node>>,
    near: Option<f64>,
    /// In a window, it takes over from `animation` once that has been framed.
    pub player: Option<Player>,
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
    /// The whole animation, in a viewer that may switch clips.
    Interactive,
    /// The whole animation, from every side.
    AllAround,
}

impl LoadedScene {
    pub fn new(flags: &Flags, framing: Framing) -> Result<Self> {
        let Flags { model: file, camera, picture, .. } = flags;
        let path = &file.file.path;
        if camera.eye.is_some() && camera.eye == camera.target {
            return Err(clap::Error::raw(ErrorKind::ArgumentConflict, "--eye and --target must differ\n").into());
        }
        let (loaded, environment) = rayon::join(|| load::load(&file.file), || environment(&picture.env));
        let (mut scene, model) = loaded?;
        for warning in &model.warnings {
            console::note(format_args!("warning: {}: {warning}", path.display()));
        }
        scene.set_environment(environment?);
        flags.materials.override_materials(&mut scene, &model, path)?;
        if file.up == Axis::Z {
            scene.get_mut(model.root)?.transform = Transform::IDENTITY.rotated([1.0, 0.0, 0.0], -FRAC_PI_2);
        }

        let wanted = file.animation.as_deref().map(|wanted| scene.clip(&model, wanted)).transpose();
        let clip = wanted.map_err(|error| format!("{}: {error}", path.display()))?.or(model.clips.first().copied());
        let animation =
            clip.map(|clip| scene.get(clip).map(|it| Animation { clip, start: file.time, duration: it.duration() }));
        let animation = animation.transpose()?;
        let camera_node = camera.camera.map(|number| find_camera(&model, number, path)).transpose()?;
        flags.geometry.mark_lod_meshes(&mut scene)?;

        let mut loaded = Self {
            scene,
            view: flags.view(),
            root: model.root,
            warnings: model.warnings,
            clips: model.clips,
            subject: [0.0; 3],
            animation,
            camera_node,
            near: camera.near,
            player: None,
        };
        loaded.player = loaded.rest_player(framing)?;
        loaded.pose(file.time)?;
        if camera_node.is_none() || framing == Framing::Interactive {
            let [width, height] = picture.size.map(f64::from);
            let bounds = loaded.bounds(framing)?;
            loaded.subject = camera.target.unwrap_or_else(|| center(&bounds));
            if camera_node.is_none() {
                loaded.set_camera(aimed_camera(camera, &bounds, width / height));
            }
        }
        Ok(loaded)
    }

    /// A player that has seen the rest pose, so that it can go back there when the clip changes.
    fn rest_player(&mut self, framing: Framing) -> ashlar::Result<Option<Player>> {
        let Some(Animation { clip, start, .. }) = self.animation.filter(|_| framing == Framing::Interactive) else {
            return Ok(None);
        };
        let mut player = Player::new(clip);
        self.scene.animate([&mut player], start)?;
        Ok(Some(player))
    }

    /// Advances the animation player.
    pub fn advance(&mut self, seconds: f64) -> ashlar::Result<()> {
        self.scene.animate(&mut self.player, seconds)?;
        self.follow_camera()
    }

    /// Poses the animation `seconds` after its starting time.
    pub fn seek(&mut self, seconds: f64, looping: bool) -> ashlar::Result<()> {
        let Some(Animation { start, duration, .. }) = self.animation else { return Ok(()) };
        self.pose(if looping && duration > 0.0 { (start + seconds).rem_euclid(duration) } else { start + seconds })
    }

    /// Puts the camera `angle` radians around the subject from `first`.
    pub fn orbit(&mut self, first: Camera, angle: f64) {
        let place = Transform { rotation: first.rotation, ..Transform::at(first.position) };
        let place = place.rotated_about(self.subject, [0.0, 1.0, 0.0], -angle);
        (self.view.camera.position, self.view.camera.rotation) = (place.translation, place.rotation);
    }

    fn pose(&mut self, time: f64) -> ashlar::Result<()> {
        if let Some(animation) = self.animation {
            self.scene.pose(animation.clip, time)?;
        }
        self.follow_camera()
    }

    fn follow_camera(&mut self) -> ashlar::Result<()> {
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
        if let Some(Animation { start, duration, .. }) = self.animation.filter(|_| framing != Framing::Pose) {
            for pose in 0..=POSES {
                self.pose(duration * f64::from(pose) / f64::from(POSES))?;
                bounds = bounds.union(&self.scene.bounds());
            }
            self.pose(start)?;
        }
        if framing == Framing::AllAround && !bounds.is_empty() {
            let ([width, _, depth], center) = (bounds.size(), bounds.center());
            for axis in [0, 2] {
                [bounds.min[axis], bounds.max[axis]] = [-0.5, 0.5].map(|side| center[axis] + side * width.hypot(depth));
            }
        }
        Ok(bounds)
    }
}

fn environment(source: &EnvironmentSource) -> Result<Environment> {
    Ok(match source {
        EnvironmentSource::None => Environment::None,
        EnvironmentSource::Sky => Environment::default(),
        EnvironmentSource::Uniform(radiance) => Environment::Uniform(*radiance),
        EnvironmentSource::File(path) => Environment::open(path)?,
    })
}

/// Whatever the flags leave open comes from the camera that frames `bounds`.
fn aimed_camera(flags: &CameraFlags, bounds: &Bounds, aspect: f64) -> Camera {
    let lens = flags.fov.map_or_else(Projection::default, Projection::perspective);
    let framed = Camera::default().with_projection(lens).framed(bounds, aspect);
    if flags.eye.is_none() && flags.target.is_none() {
        return framed;
    }
    let target = flags.target.unwrap_or_else(|| center(bounds));
    Camera::look_at(flags.eye.unwrap_or(framed.position), target).with_projection(framed.projection)
}

/// The middle of `bounds`, or the origin if they are empty.
pub fn center(bounds: &Bounds) -> [f64; 3] {
    if bounds.is_empty() { [0.0; 3] } else { bounds.center() }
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
