//! Ashlar as the guest of an application that owns the device. That application is the `embed_ash` sample's.
#![allow(unsafe_code, dead_code)]

#[path = "../../samples/embed_ash/guest.rs"]
mod guest;
#[allow(clippy::module_inception)]
#[path = "../../samples/embed_ash/host.rs"]
mod host;
#[path = "../../samples/embed_ash/picture.rs"]
mod picture;
#[path = "../../samples/embed_ash/triangle.rs"]
mod triangle;

use std::sync::atomic::Ordering;

use ash::vk::{self, AttachmentLoadOp, Handle, ImageAspectFlags, ImageLayout};
use ashlar::{
    Background, Camera, HostImage, Material, Node, Projection, Scene, Target, Tonemap, Transform, View, shapes,
};

use self::{guest::Guest, host::Host, picture::Picture, triangle::Triangle};
use crate::support::{BLUE, GREY, WHITE};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Fails on any finding, up to and including the host's destruction of its device.
fn with_host(test: impl FnOnce(&mut Host, &Picture, &Triangle) -> Result<()>) {
    let mut host = Host::new(true, false, &[]).unwrap();
    let (picture, triangle) = (Picture::new(&host, [64; 2]).unwrap(), Triangle::new(&host.device).unwrap());
    test(&mut host, &picture, &triangle).unwrap();
    let findings = host.findings.clone();
    drop((picture, triangle, host));
    assert_eq!(findings.load(Ordering::Relaxed), 0, "the validation layer has findings");
}

/// It shows x from -2 to 2 and y from -0.5 to 3.5. The host's triangle is in the middle, at z = 0.
fn view() -> View {
    let lens = Projection::Orthographic { height: 4.0, near: 0.0, far: 10.0 };
    let mut view = View::new(Camera::look_at([0.0, 1.5, 5.0], [0.0, 1.5, 0.0]).with_projection(lens));
    (view.tonemap, view.background) = (Tonemap::None, Background::Transparent);
    view
}

/// A sheet through the triangle's middle, in front of it on the left and behind it on the right.
fn slanted_sheet(color: [f32; 3]) -> Scene {
    let mut scene = Scene::new();
    let sheet = Node::mesh(scene.add(shapes::quad([9.0, 0.5])), scene.add(Material::unlit(color)));
    scene.add(sheet.with_transform(Transform::at([0.0, 1.5, 0.0]).rotated([0.0, 1.0, 0.0], 0.5)));
    scene
}

/// Records a frame that has only the triangle.
fn triangle_alone(host: &mut Host, picture: &Picture, triangle: &Triangle) -> Result<vk::CommandBuffer> {
    let commands = host.begin()?;
    for (image, aspect) in
        [(picture.color.image, ImageAspectFlags::COLOR), (picture.depth.image, ImageAspectFlags::DEPTH)]
    {
        host.change_layout(commands, image, aspect, [ImageLayout::UNDEFINED, ImageLayout::ATTACHMENT_OPTIMAL]);
    }
    triangle.draw(commands, picture, AttachmentLoadOp::CLEAR, view().camera.matrix(1.0), 0.0);
    Ok(commands)
}

/// What is seen along the middle row: S for the sheet and T for the triangle.
fn middle_row(host: &mut Host, picture: &Picture, sheet: [u8; 4]) -> Result<String> {
    let pixels = picture.read(host)?;
    let name = |pixel: [u8; 4]| {
        if pixel == sheet {
            'S'
        } else if pixel[..3].iter().all(|&part| part > 20) {
            'T'
        } else {
            '-'
        }
    };
    Ok([4, 26, 38, 60].map(|x| name(pixels[32 * 64 + x])).iter().collect())
}

#[test]
fn a_host_with_three_frames_in_flight_can_make_use_and_drop_ashlar_twice_and_go_on() {
    with_host(|host, picture, triangle| {
        for _ in 0..2 {
            let mut guest = Guest::new(host)?;
            let target = guest.target(picture, ImageLayout::UNDEFINED)?;
            // Each scene replaces the last while frames that draw that one are still in flight.
            for color in [GREY, WHITE, GREY, WHITE, GREY, WHITE, BLUE] {
                let commands = host.begin()?;
                guest.draw(commands, &slanted_sheet(color), &view(), &target)?;
                triangle.draw(commands, picture, AttachmentLoadOp::LOAD, view().camera.matrix(1.0), 0.0);
                host.submit(&[], &[])?;
            }
            drop((target, guest));
            assert_eq!(middle_row(host, picture, [0, 0, 255, 255])?, "SSTS");
            triangle_alone(host, picture, triangle)?;
            host.submit(&[], &[])?;
            assert_eq!(middle_row(host, picture, [0, 0, 255, 255])?, "-TT-");
        }
        Ok(())
    });
}

#[test]
fn a_view_can_go_over_what_the_host_drew_and_behind_its_depth() {
    with_host(|host, picture, triangle| {
        let mut guest = Guest::new(host)?;
        let commands = triangle_alone(host, picture, triangle)?;
        let target = guest.target(picture, ImageLayout::ATTACHMENT_OPTIMAL)?.over();
        guest.draw(commands, &slanted_sheet(BLUE), &view(), &target)?;
        host.submit(&[], &[])?;
        assert_eq!(middle_row(host, picture, [0, 0, 255, 255])?, "SSTS");
        Ok(())
    });
}

#[test]
fn ashlar_does_not_submit_for_a_host_or_take_images_that_cannot_be_right() {
    with_host(|host, picture, _| {
        let mut guest = Guest::new(host)?;
        let refusal = guest.renderer.render_image(&Scene::new(), &view(), [4, 4]).unwrap_err().to_string();
        assert!(refusal.contains("the device is the host's"), "{refusal}");

        let (image, format) = (picture.color.image.as_raw(), picture::COLOR_FORMAT.as_raw());
        let color = HostImage::new(image, format, [64; 2], [0, 1]);
        for (color, depth, cause) in [
            (HostImage::new(0, format, [64; 2], [0, 1]), None, "null"),
            (HostImage::new(image, format, [64; 2], [0, 0]), None, "final layout"),
            (color, Some(color), "depth image: it cannot have the format R8G8B8A8_SRGB"),
            (color, Some(HostImage::new(image, format, [8; 2], [0, 1])), "[8, 8]"),
        ] {
            // SAFETY: nothing is drawn.
            let refusal = unsafe { Target::from_host(&guest.gpu, color, depth) }.unwrap_err().to_string();
            assert!(refusal.contains(cause), "{refusal}");
        }
        Ok(())
    });
}

#[test]
#[should_panic(expected = "the validation layer has findings")]
fn a_missing_barrier_on_the_hosts_device_fails_a_test() {
    with_host(|host, _, _| {
        crate::validation::record_two_writes(&host.device, host.queue_family, false);
        Ok(())
    });
}
