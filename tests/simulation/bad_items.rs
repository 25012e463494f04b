//! A bad item is reported and suspended, and every other simulation runs as if nothing had happened.

use ashlar::simulation::*;
use ashlar::{Camera, Handle, Item, Material, Mesh, Node, Pixels, Scene, View, noise, shapes};

use crate::{Lab, STEP, with_lab};

const EMITTER: usize = 0;
const CLOTH: usize = 1;
const SPHERES: usize = 2;

/// One simulation of each kind. They share no mesh, material or node, so each can go bad alone.
struct Items {
    emitter: Handle<Emitter>,
    cloth: Handle<Cloth>,
    spheres: Handle<Spheres>,
    meshes: [Handle<Mesh>; 3],
    materials: [Handle<Material>; 3],
    nodes: [Handle<Node>; 3],
    /// One corner of the cloth is pinned to this node.
    hook: Handle<Node>,
}

/// The bodies of each kind of simulation.
type State = [Vec<Body>; 3];

impl Items {
    fn new(scene: &mut Scene) -> Self {
        let meshes = [shapes::cuboid([0.2; 3]), shapes::grid([0.8; 2], [7, 7]), shapes::sphere(1.0)];
        let meshes = meshes.map(|mesh| scene.add(mesh));
        let materials = [(); 3].map(|()| scene.add(Material::default()));
        let nodes = [-2.0, 0.0, 2.0].map(|x| scene.add(Node::new().at([x, 0.05, 0.0])));
        let hook = scene.add(Node::new());
        scene.add(Collider::plane());

        let look = ParticleLook::Mesh { mesh: meshes[EMITTER], materials: vec![materials[EMITTER]] };
        let emitter = Emitter::new(600.0, [0.5, 1.0]).with_shape(EmitterShape::Mesh(meshes[EMITTER])).with_look(look);
        let mut cloth = Cloth::new(meshes[CLOTH], materials[CLOTH]).at(nodes[CLOTH]).with_pins([7]);
        cloth.pins.push(Pin::new(0, Hold::Following(hook)));
        let ball = |index| Ball::new([0, 1, 2].map(|axis| 0.3 * noise::random(index, axis)), 0.04, materials[SPHERES]);
        Self {
            emitter: scene.add(emitter.with_sizes([1.0]).at(nodes[EMITTER])),
            cloth: scene.add(cloth),
            spheres: scene.add(Spheres::new(meshes[SPHERES], (0..40).map(ball)).at(nodes[SPHERES])),
            meshes,
            materials,
            nodes,
            hook,
        }
    }

    fn read(&self, lab: &mut Lab) -> State {
        let all: [Simulation; 3] = [self.emitter.into(), self.cloth.into(), self.spheres.into()];
        all.map(|simulation| lab.renderer.read_bodies(simulation).unwrap())
    }

    /// Resets the scene and takes `steps` steps. The hook moves after the start, so that the pin's offset matters.
    fn restart(&self, lab: &mut Lab, steps: usize) {
        lab.scene.get_mut(self.hook).unwrap().transform.translation = [0.0; 3];
        lab.scene.reset_simulations();
        lab.advance(0.0);
        lab.scene.get_mut(self.hook).unwrap().transform.translation = [0.0, 0.02, 0.0];
        (0..steps).for_each(|_| lab.advance(STEP));
    }

    /// The state after each of 0 to 6 steps in which nothing is bad.
    fn undisturbed(&self, lab: &mut Lab) -> Vec<State> {
        self.restart(lab, 0);
        let mut states = vec![self.read(lab)];
        for _ in 0..6 {
            lab.advance(STEP);
            states.push(self.read(lab));
        }
        assert!(states.windows(2).all(|pair| (0..3).all(|kind| pair[0][kind] != pair[1][kind])));
        states
    }
}

/// Takes `steps` steps, each of which must report an error that contains `expected`.
#[track_caller]
fn step_with_error(lab: &mut Lab, steps: usize, expected: &str) {
    for _ in 0..steps {
        lab.scene.step_simulations();
        let error = lab.renderer.simulate(&lab.scene).unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

type Mend = Box<dyn FnOnce(&mut Lab)>;

/// Edits an item, and returns a function that undoes the edit.
fn spoil<T: Item + Clone>(lab: &mut Lab, handle: Handle<T>, edit: impl FnOnce(&mut T)) -> Mend {
    let good = lab.scene.get(handle).unwrap().clone();
    edit(lab.scene.get_mut(handle).unwrap());
    Box::new(move |lab| *lab.scene.get_mut(handle).unwrap() = good)
}

fn stale<T: Item>(lab: &mut Lab, item: T) -> Handle<T> {
    let handle = lab.scene.add(item);
    lab.scene.remove(handle).unwrap();
    handle
}

/// A way to make the simulation of the kind `victim` bad.
struct Case<'a> {
    victim: usize,
    error: &'static str,
    spoil: &'a dyn Fn(&mut Lab) -> Mend,
}

/// Each case takes 2 good steps, 2 bad ones and 2 more good ones. The victim must miss just the bad ones.
fn assert_suspends(lab: &mut Lab, items: &Items, cases: &[Case]) {
    let states = items.undisturbed(lab);
    for (number, case) in cases.iter().enumerate() {
        let expected =
            |steps: usize| [0, 1, 2].map(|kind| states[steps - 2 * usize::from(kind == case.victim)][kind].clone());
        items.restart(lab, 2);
        let mend = (case.spoil)(lab);
        step_with_error(lab, 2, case.error);
        assert!(items.read(lab) == expected(4), "case {number}, while it is bad");
        mend(lab);
        (0..2).for_each(|_| lab.advance(STEP));
        assert!(items.read(lab) == expected(6), "case {number}, once it is mended");
    }
}

#[test]
fn a_bad_simulation_is_suspended_and_resumes_while_the_others_go_on() {
    with_lab(|lab| {
        let items = Items::new(&mut lab.scene);
        let Items { emitter, cloth, spheres, .. } = items;
        let (node, mesh) = (stale(lab, Node::new()), stale(lab, Mesh::default()));
        let (material, empty) = (stale(lab, Material::default()), lab.scene.add(Mesh::default()));
        let ball = Ball::new([0.0; 3], 0.1, material);
        #[rustfmt::skip]
        assert_suspends(lab, &items, &[
            Case { victim: EMITTER, error: "rate is NaN", spoil: &|lab| spoil(lab, emitter, |it| it.rate = f32::NAN) },
            Case { victim: EMITTER, error: "at most", spoil: &|lab| spoil(lab, emitter, |it| it.capacity = u32::MAX) },
            Case { victim: EMITTER, error: "anchor", spoil: &|lab| spoil(lab, emitter, |it| it.anchor = node.into()) },
            Case { victim: CLOTH, error: "mesh handle", spoil: &|lab| spoil(lab, cloth, |it| it.mesh = mesh) },
            Case { victim: CLOTH, error: "no triangles", spoil: &|lab| spoil(lab, cloth, |it| it.mesh = empty) },
            Case { victim: CLOTH, error: "material", spoil: &|lab| spoil(lab, cloth, |it| it.material = material) },
            Case { victim: CLOTH, error: "pin 0", spoil: &|lab| spoil(lab, cloth, |it| it.pins[0].vertex = 999) },
            Case { victim: CLOTH, error: "thickness", spoil: &|lab| spoil(lab, cloth, |it| it.thickness = Some(1e6)) },
            Case { victim: SPHERES, error: "mesh handle", spoil: &|lab| spoil(lab, spheres, |it| it.mesh = mesh) },
            Case { victim: SPHERES, error: "material", spoil: &|lab| spoil(lab, spheres, |it| it.balls.push(ball)) },
        ]);
    });
}

#[test]
fn an_invalid_node_mesh_or_material_suspends_only_the_simulation_that_uses_it() {
    with_lab(|lab| {
        let items = Items::new(&mut lab.scene);
        let Items { meshes, materials, nodes, hook, .. } = items;
        let nan_rotation = |node: &mut Node| node.transform.rotation[0] = f64::NAN;
        let nan_roughness = |material: &mut Material| material.roughness = f32::NAN;
        let bad_index = |mesh: &mut Mesh| mesh.indices[0] = 99_999;
        #[rustfmt::skip]
        assert_suspends(lab, &items, &[
            Case { victim: SPHERES, error: "not finite", spoil: &|lab| spoil(lab, nodes[SPHERES], nan_rotation) },
            Case { victim: CLOTH, error: "not finite", spoil: &|lab| spoil(lab, hook, nan_rotation) },
            Case { victim: EMITTER, error: "99999", spoil: &|lab| spoil(lab, meshes[EMITTER], bad_index) },
            Case { victim: SPHERES, error: "99999", spoil: &|lab| spoil(lab, meshes[SPHERES], bad_index) },
            Case { victim: EMITTER, error: "material", spoil: &|lab| spoil(lab, materials[EMITTER], nan_roughness) },
            Case { victim: CLOTH, error: "material", spoil: &|lab| spoil(lab, materials[CLOTH], nan_roughness) },
            Case { victim: SPHERES, error: "material", spoil: &|lab| spoil(lab, materials[SPHERES], nan_roughness) },
        ]);

        // Mending a cloth's mesh edits it, and that restarts the cloth.
        let states = items.undisturbed(lab);
        let mend = spoil(lab, meshes[CLOTH], bad_index);
        step_with_error(lab, 2, "99999");
        assert!(items.read(lab)[CLOTH] == states[6][CLOTH]);
        mend(lab);
        lab.advance(0.0);
        assert!(items.read(lab)[CLOTH] == states[0][CLOTH]);
    });
}

#[test]
fn bad_colliders_and_attractors_are_left_out_and_bad_physics_takes_no_steps() {
    with_lab(|lab| {
        let items = Items::new(&mut lab.scene);
        let states = items.undisturbed(lab);
        items.restart(lab, 1);
        let collider = lab.scene.add(Collider::sphere(5.0).with_friction(-1.0));
        step_with_error(lab, 2, "friction is -1");
        lab.scene.remove(collider).unwrap();
        let attractor = lab.scene.add(Attractor::new(100.0, 1.0).at([f64::NAN; 3]));
        step_with_error(lab, 2, "attractor 0: its anchor");
        lab.scene.remove(attractor).unwrap();
        assert!(items.read(lab) == states[5]);

        let good = *lab.scene.physics();
        lab.scene.physics_mut().step = f32::NAN;
        step_with_error(lab, 2, "the physics: step is NaN");
        assert!(items.read(lab) == states[5]);
        *lab.scene.physics_mut() = good;
        lab.advance(STEP);
        assert!(items.read(lab) == states[6]);
    });
}

#[test]
fn a_reset_reaches_a_suspended_simulation_once_it_is_mended() {
    with_lab(|lab| {
        let items = Items::new(&mut lab.scene);
        let states = items.undisturbed(lab);
        let mend = spoil(lab, items.spheres, |it| it.rolling_friction = -1.0);
        lab.scene.reset_simulations();
        step_with_error(lab, 2, "rolling_friction");
        mend(lab);
        lab.advance(STEP);
        assert!(items.read(lab)[SPHERES] == states[1][SPHERES]);
    });
}

/// Whether anything is drawn in the third of the picture that each kind of simulation is in.
fn drawn(lab: &mut Lab) -> [bool; 3] {
    let mut view = View::default();
    view.camera = Camera::look_at([0.0, 2.0, 2.0], [0.0; 3]);
    let pending = lab.renderer.submit(|frame| frame.read_depth(&view, [96, 32])).unwrap();
    lab.renderer.finish().unwrap();
    let image = pending.get().unwrap();
    let Pixels::Float(depths) = image.pixels() else { panic!("depth is read as floats") };
    let is_hit = |x: usize, y: usize| depths[96 * y + x][0].is_finite();
    [0, 32, 64].map(|left| (left..left + 32).any(|x| (0..32).any(|y| is_hit(x, y))))
}

#[test]
fn a_suspended_simulation_is_not_drawn_and_leaks_nothing() {
    with_lab(|lab| {
        let items = Items::new(&mut lab.scene);
        let used_bytes = [(); 5].map(|()| {
            items.restart(lab, 2);
            for victim in [EMITTER, CLOTH, SPHERES] {
                let mend = match victim {
                    EMITTER => spoil(lab, items.emitter, |it| it.rate = -1.0),
                    CLOTH => spoil(lab, items.cloth, |it| it.density = -1.0),
                    _ => spoil(lab, items.spheres, |it| it.rolling_friction = -1.0),
                };
                step_with_error(lab, 1, "is -1");
                assert_eq!(drawn(lab), [0, 1, 2].map(|kind| kind != victim));
                mend(lab);
                lab.advance(0.0);
                assert_eq!(drawn(lab), [true; 3]);
            }
            // This cloth starts, is suspended by its pin, and is removed while it is suspended.
            let cloth = lab.scene.add(Cloth::new(items.meshes[CLOTH], lab.paint).with_pins([999]));
            step_with_error(lab, 2, "pin 0");
            lab.scene.remove(cloth).unwrap();
            for _ in 0..3 {
                lab.advance(0.0);
                lab.renderer.finish().unwrap();
            }
            lab.gpu.memory().used_bytes
        });
        // The allocator's padding varies by less than one copy of the cloth's 64 positions and normals.
        assert!(used_bytes[4] < used_bytes[2] + 64 * (12 + 8), "{used_bytes:?}");
    });
}
