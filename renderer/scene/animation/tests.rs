use super::*;
use crate::math::unit_quaternion;
use crate::scene::{Handle, Light, Material, Node, Scene, SceneError};

type Outcome = Result<(), SceneError>;

/// Moves each node along x from `from` to `to` in two seconds.
fn slide(scene: &mut Scene, nodes: &[Handle<Node>], [from, to]: [f32; 2]) -> Handle<Clip> {
    let keys = Keyframes::new(Interpolation::Linear, [0.0, 2.0], [[from, 0.0, 0.0], [to, 0.0, 0.0]]).unwrap();
    let channels = nodes.iter().map(|&node| Channel { node, track: Track::Translation(keys.clone()) });
    scene.add(Clip::new("slide", channels.collect()))
}

/// Turns `node` about y by two radians in a second. The last key is on the far side.
fn turn(scene: &mut Scene, node: Handle<Node>) -> Handle<Clip> {
    let keys =
        Keyframes::new(Interpolation::Linear, [0.0, 1.0], [[0.0, 0.0, 0.0, 1.0], [0.0, -1f32.sin(), 0.0, -1f32.cos()]]);
    scene.add(Clip::new("turn", vec![Channel { node, track: Track::Rotation(keys.unwrap()) }]))
}

/// Where the nodes are along x after the player has gone on.
#[track_caller]
fn expect(scene: &mut Scene, player: &mut Player, seconds: f64, expected: &[(Handle<Node>, f64)]) {
    scene.animate([player], seconds).unwrap();
    for &(node, x) in expected {
        let actual = scene.get(node).unwrap().transform.translation[0];
        assert!((actual - x).abs() < 1e-9, "{node:?} is at {actual}, not {x}");
    }
}

fn angle(scene: &Scene, node: Handle<Node>) -> f64 {
    unit_quaternion(scene.get(node).unwrap().transform.rotation).scaled_axis().y
}

#[test]
fn rotations_take_the_short_way_and_an_equal_pose_is_no_change() -> Outcome {
    let mut scene = Scene::new();
    let node = scene.add(Node::new());
    let clip = turn(&mut scene, node);
    scene.pose(clip, 0.25)?;
    assert!((angle(&scene, node) - 0.5).abs() < 1e-6);
    let revision = scene.nodes.revision();
    scene.pose(clip, 0.25)?;
    assert_eq!(scene.nodes.revision(), revision);
    Ok(())
}

#[test]
fn a_layer_loops_holds_seeks_and_runs_at_any_speed() {
    let mut scene = Scene::new();
    let node = scene.add(Node::new());
    let player = &mut Player::new(slide(&mut scene, &[node], [0.0, 20.0]));
    expect(&mut scene, player, 2.5, &[(node, 5.0)]);
    player.layers[0].speed = -2.0;
    expect(&mut scene, player, 0.5, &[(node, 15.0)]);
    player.layers[0].seek(0.7);
    expect(&mut scene, player, 0.0, &[(node, 7.0)]);
    (player.layers[0].speed, player.layers[0].looping) = (1.0, false);
    expect(&mut scene, player, 9.0, &[(node, 20.0)]);
    assert!(scene.animate([player], f64::NAN).unwrap_err().to_string().contains("clip 'slide'"));
}

#[test]
fn a_cross_fade_is_even_can_be_interrupted_and_returns_the_rest_to_rest() -> Outcome {
    let mut scene = Scene::new();
    let [both, first_only] = [0.0, 4.0].map(|x| scene.add(Node::new().at([x, 0.0, 0.0])));
    let player = &mut Player::new(slide(&mut scene, &[both, first_only], [8.0; 2]));
    let [second, third] = [16.0, 0.0].map(|x| slide(&mut scene, &[both], [x; 2]));
    player.layers[0].cross_fade(second, 1.0);
    expect(&mut scene, player, 0.25, &[(both, 10.0), (first_only, 7.0)]);
    expect(&mut scene, player, 0.25, &[(both, 12.0), (first_only, 6.0)]);
    player.layers[0].cross_fade(third, 1.0);
    expect(&mut scene, player, 0.0, &[(both, 12.0), (first_only, 6.0)]);
    expect(&mut scene, player, 0.5, &[(both, 6.0), (first_only, 5.0)]);
    expect(&mut scene, player, 0.6, &[(both, 0.0), (first_only, 4.0)]);
    scene.get_mut(first_only)?.transform.translation[0] = -1.0;
    expect(&mut scene, player, 0.1, &[(first_only, -1.0)]);
    Ok(())
}

#[test]
fn layers_replace_or_add_where_their_masks_let_them() -> Outcome {
    let mut scene = Scene::new();
    let body = scene.add(Node::new());
    let arm = scene.add_child(body, Node::new())?;
    let hand = scene.add_child(arm, Node::new())?;
    let [walk, wave, sway] =
        [[2.0; 2], [10.0; 2], [100.0, 104.0]].map(|ends| slide(&mut scene, &[body, arm, hand], ends));
    let player = &mut Player::new(walk);
    player.layers.push(Layer::new(wave).with_mask(JointMask::subtree(&scene, arm)?.with(arm, 0.5)));
    expect(&mut scene, player, 0.0, &[(body, 2.0), (arm, 6.0), (hand, 10.0)]);
    player.layers.push(Layer::additive(sway));
    player.layers[2].weight = 0.5;
    expect(&mut scene, player, 1.0, &[(body, 3.0), (arm, 7.0), (hand, 11.0)]);

    let turning = turn(&mut scene, body);
    player.layers = vec![Layer::new(turning), Layer::additive(turning)];
    player.layers[1].weight = 0.5;
    expect(&mut scene, player, 0.5, &[(body, 0.0)]);
    assert!((angle(&scene, body) - 1.5).abs() < 1e-6);
    Ok(())
}

#[test]
fn copies_of_a_model_each_have_their_own_time_and_looks() -> Outcome {
    let mut source = Scene::new();
    let (mesh, material) = (source.add(crate::geometry::Mesh::default()), source.add(Material::default()));
    let node = source.add(Node { light: Some(Light::point(1.0)), ..Node::mesh(mesh, material) });
    let clip = slide(&mut source, &[node], [0.0, 2.0]);
    let keys = Keyframes::new(Interpolation::Linear, [0.0, 2.0], [[0.0], [2.0]])?;
    let clip = source.get_mut(clip)?;
    clip.channels.push(Channel { node, track: Track::Property(NodeProperty::LightIntensity, keys.clone()) });
    clip.material_channels.push(MaterialChannel { material, property: MaterialProperty::Roughness, keys });

    let mut scene = Scene::new();
    let model = scene.append(source);
    let copies = (0..3000).map(|_| scene.instantiate(&model)).collect::<Result<Vec<_>, _>>()?;
    let mut players: Vec<_> = copies.iter().map(|copy| Player::new(copy.clips[0])).collect();
    (0..).zip(&mut players).for_each(|(number, player)| player.layers[0].speed = f64::from(number) / 2048.0);
    scene.animate(&mut players, 1.0)?;
    for (copy, player) in copies.iter().zip(&players) {
        let (node, time) = (scene.get(scene.children(copy.root)?.next().unwrap())?, player.layers[0].speed);
        assert_eq!((node.transform.translation[0], node.light.unwrap().intensity), (time, time as f32));
        assert_eq!(scene.get(node.parts[0].material)?.roughness, time.min(1.0) as f32);
    }
    assert_eq!(scene.iter::<crate::geometry::Mesh>().count(), 1);
    Ok(())
}
