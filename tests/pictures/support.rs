use std::f32::consts::PI;

use ashlar::{
    Camera, Canvas, CanvasFormat, Environment, Gpu, GpuOptions, Handle, Image, Light, Material, Mesh, Node,
    PathTracing, Pixels, Projection, Renderer, Scene, Tonemap, Transform, View, shapes,
};

pub const SIZE: u32 = 64;
pub const BLACK: [f32; 3] = [0.0; 3];
pub const GREY: [f32; 3] = [0.5; 3];
pub const WHITE: [f32; 3] = [1.0; 3];
pub const RED: [f32; 3] = [1.0, 0.0, 0.0];
pub const GREEN: [f32; 3] = [0.0, 1.0, 0.0];
pub const BLUE: [f32; 3] = [0.0, 0.0, 1.0];

/// Runs `test` on a new device, and fails on any finding of the validation layer, up to and
/// including the device's destruction.
pub fn with_gpu(test: impl FnOnce(&Gpu)) {
    let mut options = GpuOptions::default();
    (options.validate, options.pipeline_cache) = (true, None);
    let gpu = Gpu::new(&options).unwrap();
    let validation = gpu.validation();
    test(&gpu);
    drop(gpu);
    assert_eq!(validation.findings(), [""; 0]);
}

/// A dark scene, seen from +Z by parallel rays that span -1 to 1.
pub struct Stage {
    pub scene: Scene,
    pub view: View,
    pub renderer: Renderer,
    pub canvas: Canvas,
}

pub fn with_stage(test: impl FnOnce(&mut Stage)) {
    with_gpu(|gpu| test(&mut Stage::new(gpu)));
}

/// Runs `test` under the rasteriser and then under the path tracer, which read the scene by different code.
pub fn with_each_renderer(test: impl Fn(&mut Stage)) {
    let mut direct_light = PathTracing::new(16);
    direct_light.max_bounces = Some(0);
    with_gpu(|gpu| {
        for path_tracing in [None, Some(direct_light)] {
            // This is shown only if the test fails.
            println!("path tracing: {}", path_tracing.is_some());
            let stage = &mut Stage::new(gpu);
            stage.view.path_tracing = path_tracing;
            test(stage);
        }
    });
}

impl Stage {
    pub fn new(gpu: &Gpu) -> Self {
        let mut scene = Scene::new();
        scene.set_environment(Environment::None);
        let projection = Projection::Orthographic { height: 2.0, near: 0.0, far: 10.0 };
        let mut view = View::new(Camera::look_at([0.0, 0.0, 3.0], [0.0; 3]).with_projection(projection));
        view.tonemap = Tonemap::None;
        let canvas = Canvas::new(gpu, [SIZE; 2], CanvasFormat::LinearFloat).unwrap();
        Self { scene, view, renderer: Renderer::new(gpu).unwrap(), canvas }
    }

    pub fn add(&mut self, mesh: Mesh, material: Material, transform: Transform) -> Handle<Node> {
        let node = Node::mesh(self.scene.add(mesh), self.scene.add(material));
        self.scene.add(node.with_transform(transform))
    }

    /// A square that fills the picture.
    pub fn wall(&mut self, material: Material) -> Handle<Node> {
        self.add(shapes::quad([2.0; 2]), material, Transform::IDENTITY)
    }

    /// A light under which a matte surface that faces it shows its albedo.
    pub fn sun_from(&mut self, direction: [f64; 3]) -> Handle<Node> {
        self.scene.add(Node::light(Light::directional(PI)).with_transform(Transform::at(direction).facing([0.0; 3])))
    }

    pub fn material(&mut self, node: Handle<Node>) -> &mut Material {
        let material = self.scene.get(node).unwrap().parts[0].material;
        self.scene.get_mut(material).unwrap()
    }

    pub fn node(&mut self, node: Handle<Node>) -> &mut Node {
        self.scene.get_mut(node).unwrap()
    }

    pub fn draw(&mut self) -> Picture {
        self.renderer.render(&self.scene, &self.view, &self.canvas).unwrap();
        Picture::new(&self.renderer.read(&self.canvas).unwrap())
    }

    /// A finished picture, for which a path-traced view takes all its samples.
    pub fn draw_still(&mut self) -> Picture {
        self.renderer.render_still(&self.scene, &self.view, &self.canvas).unwrap();
        Picture::new(&self.renderer.read(&self.canvas).unwrap())
    }

    /// A still picture, as a display would show it.
    pub fn draw_srgb(&mut self) -> Vec<[u8; 4]> {
        let image = self.renderer.render_image(&self.scene, &self.view, [SIZE; 2]).unwrap();
        let Pixels::Rgba8(pixels) = image.pixels() else { panic!("the picture has 8-bit pixels") };
        pixels.to_vec()
    }

    /// The text of the error that drawing must give.
    pub fn refusal(&mut self) -> String {
        self.renderer.render(&self.scene, &self.view, &self.canvas).unwrap_err().to_string()
    }
}

/// Linear light.
#[derive(PartialEq)]
pub struct Picture(pub Vec<[f32; 4]>);

impl Picture {
    pub fn new(image: &Image) -> Self {
        let Pixels::Float(pixels) = image.pixels() else { panic!("the canvas holds floats") };
        assert!(pixels.as_flattened().iter().all(|value| value.is_finite()));
        Self(pixels.to_vec())
    }

    /// The pixel at a point from -1 to 1, with y up. Its centre is [`pixel_center`] of the point.
    pub fn at(&self, [x, y]: [f32; 2]) -> [f32; 4] {
        let [column, row] = [x, -y].map(|value| ((value + 1.0) * 0.5 * SIZE as f32) as u32);
        self.0[(row * SIZE + column) as usize]
    }

    #[track_caller]
    pub fn expect(&self, point: [f32; 2], expected: [f32; 3]) {
        self.expect_within(point, expected, 0.004);
    }

    #[track_caller]
    pub fn expect_within(&self, point: [f32; 2], expected: [f32; 3], tolerance: f32) {
        let actual = self.at(point);
        let is_close = actual.iter().zip(expected).all(|(actual, expected)| (actual - expected).abs() <= tolerance);
        assert!(is_close, "at {point:?} there is {actual:?}, not {expected:?}");
    }
}

pub fn pixel_center([x, y]: [f32; 2]) -> [f32; 2] {
    let snap = |value: f32| (((value + 1.0) * 0.5 * SIZE as f32).floor() + 0.5) * 2.0 / SIZE as f32 - 1.0;
    [snap(x), -snap(-y)]
}
