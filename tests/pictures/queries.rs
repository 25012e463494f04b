use ashlar::{Alpha, Camera, Material, Part, Projection, Transform, shapes};

use crate::support::*;

const PICTURE: [u32; 2] = [200, 100];

#[test]
fn a_pick_gives_the_node_part_instance_and_position_far_from_the_origin() {
    with_stage(|stage| {
        let far = 6.4e6;
        let row = stage.add(shapes::quad([0.5; 2]), Material::default(), Transform::at([far, 0.0, -1.0]));
        let (mesh, material) = (stage.scene.add(shapes::cuboid([0.2; 3])), stage.scene.add(Material::default()));
        stage.node(row).parts.push(Part::new(mesh, material));
        stage.node(row).instances = [-2.0, 0.0, 2.0].map(|x| Transform::at([x, 0.0, 0.0])).into();
        // At a depth of 2, a pixel is 4 cm wide.
        let lens = Projection::perspective(90f64.to_radians());
        stage.view.camera = Camera::look_at([far, 0.0, 1.0], [far, 0.0, 0.0]).with_projection(lens);
        let mut pick = |pixel| stage.renderer.pick(&stage.scene, &stage.view, PICTURE, pixel);

        for (pixel, part, instance, position) in
            [([154, 45], 0, 2, [2.18, 0.18, -1.0]), ([100, 50], 1, 1, [0.019, -0.019, -0.9])]
        {
            let found = pick(pixel).unwrap().unwrap();
            assert_eq!((found.node, found.part, found.instance), (Some(row), part, instance));
            let error = [
                found.position[0] - far - position[0],
                found.position[1] - position[1],
                found.position[2] - position[2],
            ];
            assert!(error.iter().all(|it| it.abs() < 1e-4), "{found:?}");
        }
        assert_eq!(pick([125, 50]).unwrap(), None);
        assert!(pick([200, 0]).unwrap_err().to_string().contains("[200, 0] is outside"));
    });
}

#[test]
fn picking_goes_by_what_is_drawn() {
    with_stage(|stage| {
        let wall = stage.wall(Material::default());
        let pane =
            stage.add(shapes::quad([2.0; 2]), Material::default().with_opacity(0.2), Transform::at([0.0, 0.0, 1.0]));
        let picked =
            |stage: &mut Stage, y| stage.renderer.pick(&stage.scene, &stage.view, PICTURE, [100, y]).unwrap()?.node;
        assert_eq!(picked(stage, 50), Some(pane));
        stage.view.clip_planes[3] = Some([0.0, 0.0, -1.0, 0.5]);
        assert_eq!(picked(stage, 50), Some(wall));
        stage.view.clip_planes[3] = None;
        stage.material(pane).alpha = Alpha::Mask(0.5);
        assert_eq!(picked(stage, 50), Some(wall));

        let line = shapes::polyline(&[[-1.0, 0.0, 0.5], [1.0, 0.0, 0.5]]);
        let line = stage.add(line, Material::line(WHITE, 10.0), Transform::IDENTITY);
        assert_eq!([44, 45, 54, 55].map(|y| picked(stage, y)), [wall, line, line, wall].map(Some));
    });
}

#[test]
fn depth_is_the_distance_along_the_views_axis() {
    with_stage(|stage| {
        stage.add(shapes::quad([1.0; 2]), Material::default(), Transform::at([0.0, 0.0, 0.5]));
        stage.add(shapes::quad([9.0; 2]), Material::default().with_opacity(0.2), Transform::at([0.0, 0.0, 1.0]));
        for projection in [stage.view.camera.projection, Projection::default()] {
            stage.view.camera.projection = projection;
            let image = stage.renderer.read_depth(&stage.scene, &stage.view, [SIZE; 2]).unwrap();
            let ashlar::Pixels::Float(pixels) = image.pixels() else { panic!("depth is in floats") };
            let depths = Picture(pixels.into());
            depths.expect_within([0.3, 0.3], [2.5; 3], 1e-5);
            assert_eq!(depths.at([0.9, 0.9])[0], f32::INFINITY);
        }
    });
}
