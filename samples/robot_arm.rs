//! Four arms reach for one ball, each with a different IK solver: two-bone in red, CCD in yellow, FABRIK in
//! green and damped least squares in blue. An arm's lamp goes out while it falls short.

pub mod support;

use std::f64::consts::{FRAC_PI_2, PI};

use ashlar::animation::{IkChain, IkSolver, JointLimit};
use ashlar::window::Key;
use ashlar::{Camera, Handle, Light, Material, Node, Result, Scene, Transform, color, shapes};
use support::{NoFlags, Sample, studio};

const TAKE_OVER: Key = Key::Character('m');
const FOV: f64 = 28.0;
const MIDDLE: [f64; 3] = [0.0, 1.0, 0.0];
const BALL_RADIUS: f64 = 0.14;
const LAMP: [f32; 3] = [3.0, 2.6, 1.8];

const SWIVEL: JointLimit = JointLimit::Hinge { axis: [0.0, 1.0, 0.0], range: [-PI, PI] };
const SOCKET: JointLimit = JointLimit::Cone { swing: 1.5, twist: PI };
/// Makes a hinge limit. A positive angle bends forwards, towards -Z.
const fn bend(least: f64, most: f64) -> JointLimit {
    JointLimit::Hinge { axis: [-1.0, 0.0, 0.0], range: [least, most] }
}
/// Each joint's limit, and the length of the link after it.
const TWO_LINKS: &[(JointLimit, f64)] = &[(SOCKET, 1.15), (bend(0.0, 2.7), 1.1)];
const FOUR_LINKS: &[(JointLimit, f64)] =
    &[(SWIVEL, 0.25), (bend(-0.9, 1.4), 0.9), (bend(0.1, 2.4), 0.75), (bend(-0.3, 1.6), 0.5)];

struct Arm {
    chain: IkChain,
    solver: IkSolver,
    base: [f64; 3],
    lamp: Handle<Material>,
}

fn main() -> std::process::ExitCode {
    support::run("Four solvers of inverse kinematics chase a ball", build)
}

fn build(_: NoFlags) -> Result<Sample> {
    let mut scene = studio::scene(color::hex(0x4d566b))?;
    let arms = [
        add_arm(&mut scene, [-1.7, 0.0, 0.5], 0xd93a2b, IkSolver::TwoBone { pole: [-2.5, 5.0, 0.7] })?,
        add_arm(&mut scene, [-0.8, 0.0, -1.4], 0xf2a812, IkSolver::Ccd)?,
        add_arm(&mut scene, [0.8, 0.0, -1.4], 0x1fa371, IkSolver::Fabrik)?,
        add_arm(&mut scene, [1.7, 0.0, 0.5], 0x2772d9, IkSolver::DampedLeastSquares)?,
    ];
    let glow = scene.add(Material::unlit([6.0, 4.6, 2.6]));
    let mut ball = Node::mesh(scene.add(shapes::sphere(BALL_RADIUS as f32)), glow);
    ball.light = Some(Light::point(1.5).with_color([1.0, 0.8, 0.5]));
    let ball = scene.add(ball);

    let mut follows_mouse = false;
    let sample = Sample::new(scene, [0.6, 3.0, 6.4], [0.0, 0.75, 0.0]).with_fov(FOV);
    Ok(sample.with_key(TAKE_OVER, "move the ball with the mouse, or let it go").each_frame(move |step| {
        follows_mouse ^= step.input.pressed(TAKE_OVER);
        let time = step.time;
        let wandering = [0.75 * (0.9 * time).sin(), 1.0 + 0.45 * (1.3 * time).sin(), 0.6 * (0.7 * time).sin()];
        let goal =
            if follows_mouse { under_pointer(&step.view.camera, step.input.gesture().pointer) } else { wandering };
        step.view.bloom = Some(Default::default());
        step.scene.get_mut(ball)?.transform.translation = goal;
        for arm in &arms {
            // Each arm touches its own side of the ball.
            let side = Transform::at(goal).facing([arm.base[0], goal[1] + 1.0, arm.base[2]]);
            let outcome = step.scene.reach(&arm.chain, side.apply([0.0, 0.0, -BALL_RADIUS - 0.06]), arm.solver)?;
            step.scene.get_mut(arm.lamp)?.emissive = if outcome.arrived { LAMP } else { [0.0; 3] };
        }
        Ok(())
    }))
}

/// Returns the point under the pointer at the depth of the stage's centre, kept above the floor.
fn under_pointer(camera: &Camera, [right, up]: [f64; 2]) -> [f64; 3] {
    let depth: f64 = (0..3).map(|axis| (MIDDLE[axis] - camera.position[axis]) * camera.forward()[axis]).sum();
    let height = 2.0 * depth * (0.5 * FOV.to_radians()).tan();
    let eye = Transform { rotation: camera.rotation, ..Transform::at(camera.position) };
    let [x, y, z] = eye.apply([right * height, up * height, -depth]);
    [x, y.max(BALL_RADIUS), z]
}

fn add_arm(scene: &mut Scene, base: [f64; 3], tint: u32, solver: IkSolver) -> Result<Arm> {
    let links = if matches!(solver, IkSolver::TwoBone { .. }) { TWO_LINKS } else { FOUR_LINKS };
    let paint = scene.add(Material::dielectric(color::hex(tint), 0.3));
    let steel = scene.add(Material::metal([0.62, 0.63, 0.66], 0.32));
    let lamp = scene.add(Material::dielectric([0.1; 3], 0.2));
    let plinth = Node::mesh(scene.add(shapes::cylinder(0.3, 0.24)), steel);
    let mut parent = scene.add(plinth.with_transform(Transform::at(base).facing([0.0; 3])));

    let (mut joints, mut rise, mut width) = (Vec::new(), 0.16, 0.2);
    for &(limit, length) in links {
        parent = scene.add_child(parent, Node::new().at([0.0, rise, 0.0]))?;
        let (hub, tilt) = match limit {
            JointLimit::Hinge { axis: [x, ..], .. } => (shapes::cylinder(0.66 * width, 1.25 * width), x * FRAC_PI_2),
            _ => (shapes::sphere(0.85 * width), 0.0),
        };
        let hub = Node::mesh(scene.add(hub), steel).with_transform(Transform::IDENTITY.rotated([0.0, 0.0, 1.0], tilt));
        let beam = scene.add(shapes::rounded_cuboid([width, length as f32 - 0.04, 0.85 * width], 0.2 * width));
        scene.add_child(parent, hub)?;
        scene.add_child(parent, Node::mesh(beam, paint).at([0.0, 0.5 * length - 0.02, 0.0]))?;
        joints.push((parent, limit));
        (rise, width) = (length, width * 0.8);
    }
    let bulb = scene.add(shapes::sphere(0.06));
    let tip = scene.add_child(parent, Node::mesh(bulb, lamp).at([0.0, rise, 0.0]))?;
    let mut chain = IkChain::new(scene, joints[0].0, tip)?;
    joints.into_iter().try_for_each(|(joint, limit)| chain.set_limit(joint, Some(limit)))?;
    Ok(Arm { chain, solver, base, lamp })
}
