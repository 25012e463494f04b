//! An editor's four views of one scene: from the top, the front and the side, and in perspective.
//! Each has its own camera, settings and layer mask. A click picks and selects what is under the pointer.

pub mod support;

use std::f64::consts::{FRAC_PI_2, TAU};

use ashlar::color::hex;
use ashlar::window::Key;
use ashlar::{
    Background, Camera, Environment, Frame, Grid, GridPlane, Handle, Material, Mesh, Node, Pending, Pick, Projection,
    Result, Scene, Shadows, Sky, Target, Transform, View, shapes,
};
use support::{Drawing, NoFlags, Sample};

const MODEL: u32 = 1;
const STAGE: u32 = 2;
const GUIDES: u32 = 4;
const MIDDLE: [f64; 3] = [0.0, 0.75, 0.0];
const SECTION: Key = Key::Character('1');

fn main() -> std::process::ExitCode {
    support::run("A flanged valve from the top, the front, the side and in perspective", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = Scene::new();
    scene.set_environment(Environment::Sky(Sky::with_sun([-0.5, 0.8, 0.6])));
    let wheel = add_valve(&mut scene)?;
    let frame = Node::mesh(scene.add(shapes::wire_box(&scene.bounds())), scene.add(Material::line(hex(0x4fd0e8), 1.5)));
    scene.add(frame.with_layers(GUIDES));
    let floor = Node::mesh(scene.add(shapes::plane([200.0; 2])), scene.add(Material::matte(hex(0x7b8089))));
    scene.add(floor.with_layers(STAGE));
    let axes = Node::mesh(scene.add(shapes::axes(0.4)), scene.add(Material::line([1.0; 3], 3.0)));
    scene.add(axes.at([-1.5, 0.01, 0.8]));
    scene.get_mut(wheel)?.selected = true;

    let mut editor = Editor { selected: Some(wheel), is_cut: true, click: None };
    let sample =
        Sample::new(scene, [3.0, 2.7, 4.6], MIDDLE).with_fov(26.0).with_key(SECTION, "cut the front view open");
    Ok(sample.drawn_by(move |step, frame, target| editor.draw(step, frame, target)))
}

struct Editor {
    selected: Option<Handle<Node>>,
    is_cut: bool,
    /// The last click's pick result, which arrives a frame or two later.
    click: Option<Pending<Option<Pick>>>,
}

impl Editor {
    fn draw(&mut self, step: Drawing, frame: &mut Frame, target: &Target) -> Result<()> {
        self.is_cut ^= step.input.pressed(SECTION);
        if let Some(pick) = self.click.as_ref().and_then(Pending::get) {
            self.select(step.scene, pick.and_then(|pick| pick.node))?;
        }
        frame.update(step.scene)?;

        // A pixel is left clear between the views.
        let size = target.size().map(|side| (side.saturating_sub(1) / 2).max(1));
        let [right, bottom] = [0, 1].map(|axis| target.size()[axis] - size[axis]);
        for (view, corner) in self.views(step.view).iter().zip([[0, 0], [0, bottom], [right, bottom], [right, 0]]) {
            frame.draw(view, &target.viewport(corner, size)?)?;
            let within = |at: [u32; 2]| [0, 1].map(|axis| at[axis].wrapping_sub(corner[axis]));
            if let Some(pixel) = step.input.click().map(within).filter(|at| at[0] < size[0] && at[1] < size[1]) {
                self.click = Some(frame.pick(view, size, pixel)?);
            }
        }
        Ok(())
    }

    fn select(&mut self, scene: &mut Scene, node: Option<Handle<Node>>) -> Result<()> {
        self.click = None;
        for (node, selected) in [(std::mem::replace(&mut self.selected, node), false), (node, true)] {
            if let Some(node) = node {
                scene.get_mut(node)?.selected = selected;
            }
        }
        Ok(())
    }

    fn views(&self, steered: &View) -> [View; 4] {
        let drawing = |id, [x, y, z]: [f64; 3], plane| {
            let lens = Projection::Orthographic { height: 2.1, near: 0.0, far: 20.0 };
            let mut view = View::new(Camera::look_at([x, y + MIDDLE[1], z], MIDDLE).with_projection(lens));
            let mut grid = Grid::default();
            (grid.plane, grid.spacing, grid.offset, grid.color) = (plane, 0.1, -2.0, [0.16, 0.18, 0.22, 0.8]);
            (view.id, view.layers, view.grid, view.shadows) = (id, MODEL | GUIDES, Some(grid), Shadows::Off);
            view.background = Background::Color(hex(0x353a44));
            view
        };
        let top = drawing(1, [0.0, 9.0, 0.0], GridPlane::Xz);
        let mut front = drawing(2, [0.0, 0.0, 9.0], GridPlane::Xy);
        front.clip_planes[0] = self.is_cut.then_some([0.0, 0.0, -1.0, 0.0]);
        let mut side = drawing(3, [9.0, 0.0, 0.0], GridPlane::Yz);
        side.wireframe = Some([0.6, 0.8, 1.0, 0.3]);
        let mut perspective = *steered;
        (perspective.layers, perspective.grid) = (MODEL | STAGE, Some(Grid::default()));
        [top, front, side, perspective]
    }
}

/// Returns the handwheel.
fn add_valve(scene: &mut Scene) -> Result<Handle<Node>> {
    let paint = scene.add(Material::dielectric(hex(0x2b6cc4), 0.35).with_double_sided(true));
    let steel = scene.add(Material::metal([0.75, 0.76, 0.8], 0.35).with_double_sided(true));
    let red = scene.add(Material::dielectric(hex(0xd0342c), 0.3).with_double_sided(true));
    let lying = |x| Transform::at([x, 0.55, 0.0]).rotated([0.0, 0.0, 1.0], FRAC_PI_2);
    let circle = |count: u32, radius: f64| {
        let angles = (0..count).map(move |index| TAU * f64::from(index) / f64::from(count));
        angles.map(move |angle| {
            Transform::at([radius * angle.cos(), 0.0, radius * angle.sin()]).rotated([0.0, 1.0, 0.0], -angle)
        })
    };

    let half = [[0.24, 1.0], [0.55, 1.0], [0.55, 0.88], [0.32, 0.88], [0.32, 0.5], [0.46, 0.25]];
    let mut outline = Vec::from(half);
    outline.extend(half.iter().rev().map(|&[radius, along]| [radius, -along]));
    outline.push(half[0]);
    let body = Node::mesh(scene.add(turned(&outline)), paint);
    scene.add(body.with_transform(lying(0.0)));
    let bolt = Node::mesh(scene.add(shapes::Tessellation::new(6).cylinder(0.05, 0.22)), steel);
    for x in [-0.94, 0.94] {
        scene.add(bolt.clone().with_instances(circle(8, 0.44)).with_transform(lying(x)));
    }
    let bonnet = [[0.0, 1.25], [0.12, 1.25], [0.14, 1.12], [0.3, 1.12], [0.3, 1.04], [0.2, 1.04], [0.24, 0.9]];
    let (bonnet, stem) = (scene.add(turned(&bonnet)), scene.add(shapes::Tessellation::new(8).cylinder(0.04, 1.1)));
    scene.add(Node::mesh(bonnet, paint));
    scene.add(Node::mesh(stem, steel).at([0.0, 1.03, 0.0]));

    let (rim, spoke) =
        (scene.add(shapes::Tessellation::new(24).torus(0.5, 0.045)), scene.add(shapes::cuboid([0.48, 0.035, 0.06])));
    let wheel = scene.add(Node::mesh(rim, red).at([0.0, 1.52, 0.0]));
    scene.add_child(wheel, Node::mesh(spoke, red).with_instances(circle(5, 0.25)))?;
    Ok(wheel)
}

/// Makes a surface of revolution from a profile with sharp corners.
fn turned(corners: &[[f32; 2]]) -> Mesh {
    shapes::Tessellation::new(32).revolve(&shapes::creased_profile(corners))
}
