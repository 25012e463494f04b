//! Wide lines, clip planes, and the wireframe, selection and grid overlays.

use ashlar::{AntiAliasing, Camera, Grid, GridPlane, Material, Mesh, Node, Projection, Topology, Transform, shapes};

use crate::support::*;

const PIXEL: f32 = 2.0 / SIZE as f32;

fn red_pixels(picture: &Picture) -> f32 {
    picture.0.iter().map(|pixel| pixel[0]).sum()
}

#[test]
fn lines_and_points_have_their_width_in_pixels_at_any_distance() {
    with_stage(|stage| {
        stage.view.camera.projection = Projection::default();
        // It crosses the whole picture, from behind the camera.
        let line = stage.add(
            shapes::polyline(&[[-8.0, 0.0, 4.0], [400.0, 0.0, -400.0]]),
            Material::line(RED, 1.0),
            Transform::IDENTITY,
        );
        for (width, method) in [(1.0, AntiAliasing::Msaa), (7.0, AntiAliasing::Msaa), (7.0, AntiAliasing::Ssaa)] {
            (stage.material(line).line_width, stage.view.anti_aliasing) = (width, method);
            let found = red_pixels(&stage.draw()) / SIZE as f32;
            assert!((found - width).abs() < 0.1, "{found} for {width} by {method:?}");
        }
        stage.scene.remove(line).unwrap();
        let mut dots = Mesh::new(vec![[-0.5, 0.0, 0.0], [9.0, 0.0, -90.0]], vec![0, 1]);
        dots.topology = Topology::Points;
        let dots = stage.add(dots, Material::unlit(RED), Transform::IDENTITY);
        (stage.material(dots).point_size, stage.view.anti_aliasing) = (6.0, AntiAliasing::None);
        assert_eq!(red_pixels(&stage.draw()), 2.0 * 36.0);
    });
}

#[test]
fn a_slanted_line_is_a_rectangle_with_square_ends() {
    with_stage(|stage| {
        stage.add(
            shapes::polyline(&[[-0.3, -0.4, 0.0], [0.3, 0.4, 1.0]]),
            Material::line(RED, 6.0),
            Transform::IDENTITY,
        );
        assert!((red_pixels(&stage.draw()) - 6.0 * (1.0 / PIXEL + 6.0)).abs() < 3.0);
    });
}

#[test]
fn clipping_planes_cut_surfaces_and_their_shadows() {
    with_stage(|stage| {
        stage.wall(Material::matte(WHITE));
        stage.sun_from([0.0, 0.0, 1.0]);
        stage.add(shapes::quad([2.0; 2]), Material::unlit(RED), Transform::at([0.0, 0.0, 1.0]));
        stage.draw();
        // The first takes the red sheet's right half, and leaves the wall.
        stage.view.clip_planes[..2].copy_from_slice(&[Some([-1.0, 0.0, -2.0, 2.0]), Some([0.0, 3.0, 0.0, 1.5])]);
        let picture = stage.draw();
        for (point, expected) in
            [([-0.05, 0.0], RED), ([0.05, 0.0], WHITE), ([0.5, -0.45], WHITE), ([0.5, -0.55], BLACK)]
        {
            picture.expect(point, expected);
        }
        stage.view.clip_planes[5] = Some([0.0, 0.0, 0.0, 1.0]);
        assert!(stage.refusal().contains("has no normal"));
    });
}

#[test]
fn each_of_the_six_clipping_planes_cuts() {
    with_each_renderer(|stage| {
        stage.wall(Material::unlit(RED));
        // They leave a hexagon whose sides are 0.6 from the middle.
        let outwards: [_; 6] = std::array::from_fn(|side| (side as f32 * std::f32::consts::FRAC_PI_3).sin_cos());
        stage.view.clip_planes = outwards.map(|(x, y)| Some([-x, -y, 0.0, 0.6].map(f64::from)));
        let picture = stage.draw_still();
        for (x, y) in outwards {
            picture.expect([0.52 * x, 0.52 * y], RED);
            picture.expect([0.68 * x, 0.68 * y], BLACK);
        }
    });
}

#[test]
fn a_wireframe_shows_the_edges_that_are_not_hidden() {
    with_stage(|stage| {
        stage.add(shapes::quad([1.0 + PIXEL; 2]), Material::unlit(BLUE), Transform::IDENTITY);
        stage.add(shapes::quad([0.5; 2]), Material::unlit(BLUE), Transform::at([0.0, 0.0, -1.0]));
        (stage.view.wireframe, stage.view.anti_aliasing) = (Some([1.0, 0.0, 0.0, 1.0]), AntiAliasing::None);
        let picture = stage.draw();
        picture.expect([0.5, 0.1], RED);
        picture.expect([0.25, 0.0], BLUE);
        // Four sides and a diagonal, each of 33 pixels.
        assert!((red_pixels(&picture) - 5.0 * 33.0).abs() < 6.0, "{}", red_pixels(&picture));
    });
}

#[test]
fn a_selection_and_its_descendants_are_outlined_through_what_hides_them() {
    with_stage(|stage| {
        let group = stage.scene.add(Node::new());
        let square = stage.add(shapes::quad([1.0; 2]), Material::unlit(BLUE), Transform::IDENTITY);
        stage.scene.set_parent(square, Some(group)).unwrap();
        stage.add(shapes::quad([2.0, 1.0]), Material::unlit(GREEN), Transform::at([0.0, 0.5, 1.0]));
        (stage.view.selection.color, stage.view.selection.width, stage.view.exposure) = (RED, 3.0, 0.5);
        assert_eq!(red_pixels(&stage.draw()), 0.0);
        stage.node(group).selected = true;
        let picture = stage.draw();
        for (point, expected) in [
            ([0.0, -0.48], [0.0, 0.0, 0.5]),
            ([0.0, 0.52], RED),
            ([0.5 + 2.5 * PIXEL, -0.2], RED),
            ([0.5 + 3.5 * PIXEL, -0.2], BLACK),
        ] {
            picture.expect(point, expected);
        }
    });
}

#[test]
fn a_grid_has_its_lines_at_whole_cells_even_far_from_the_origin() {
    with_stage(|stage| {
        let mut grid = Grid::default();
        (grid.plane, grid.spacing, grid.color) = (GridPlane::Xy, 0.5, [1.0, 1.0, 1.0, 1.0]);
        stage.view.grid = Some(grid);
        stage.add(shapes::quad([0.4; 2]), Material::unlit(BLUE), Transform::at([0.5, 0.7, 1.0]));
        for far in [0.0, 7e6] {
            let [x, y] = [far + 0.5 * f64::from(PIXEL), 0.5 * f64::from(PIXEL)];
            stage.view.camera = Camera::look_at([x, y, 3.0], [x, y, 0.0]).with_projection(stage.view.camera.projection);
            let picture = stage.draw();
            assert!(picture.at([0.49, 0.25])[1] > 0.2);
            picture.expect([0.4, 0.25], BLACK);
            let [red, green, ..] = picture.at([0.25, -0.01]);
            assert!(red > 4.0 * green, "the X axis is red");
            assert_eq!(picture.at([0.49, 0.7])[1] == 0.0, far == 0.0, "the square hides it");
        }
    });
}
