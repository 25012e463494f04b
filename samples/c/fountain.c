// Ashlar from C, without a window: a cloth falls over a ball beside a fountain of sparks.
//
//     tools/install-c ~/.local
//     cc samples/c/fountain.c $(pkg-config --cflags --libs ashlar) -o fountain
//     ./fountain fountain.png [MODEL]

#include <ashlar.h>
#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 640, HEIGHT = 360, FRAMES = 45 };

static void check(AshlarStatus status) {
    if (status != ASHLAR_STATUS_OK) {
        fprintf(stderr, "error: %s\n", ashlar_last_error());
        exit(1);
    }
}

static AshlarItem add_material(AshlarObject scene, float red, float green, float blue, float metallic, float roughness) {
    AshlarMaterial described = ashlar_material_default();
    described.base_color[0] = red;
    described.base_color[1] = green;
    described.base_color[2] = blue;
    described.metallic = metallic;
    described.roughness = roughness;
    AshlarItem material;
    check(ashlar_material_add(scene, &described, &material));
    return material;
}

// Returns the golden ball.
static AshlarItem fill(AshlarObject scene) {
    AshlarItem mesh, node, ball, other;
    check(ashlar_scene_set_sky(scene, -0.6f, 0.5f, 0.6f));
    check(ashlar_mesh_grid(scene, 400, 400, 1, 1, &mesh));
    check(ashlar_node_add(scene, 0, mesh, add_material(scene, 0.1f, 0.12f, 0.16f, 0, 0.8f), ashlar_transform_at(0, 0, 0), &node));
    check(ashlar_collider_add(scene, node, ASHLAR_COLLIDER_PLANE, 0, 0, 0, &other));

    AshlarItem gold = add_material(scene, 1, 0.72f, 0.3f, 1, 0.25f);
    check(ashlar_mesh_sphere(scene, 0.5f, &mesh));
    check(ashlar_node_add(scene, 0, mesh, gold, ashlar_transform_at(0, 0.5, 0), &ball));
    check(ashlar_node_add(scene, 0, mesh, gold, ashlar_transform_at(-1.6, 0.5, 0), &node));
    check(ashlar_collider_add(scene, node, ASHLAR_COLLIDER_SPHERE, 0.5f, 0, 0, &other));

    check(ashlar_mesh_grid(scene, 1.5f, 1.5f, 32, 32, &mesh));
    check(ashlar_node_add(scene, 0, 0, 0, ashlar_transform_at(-1.6, 1.1, 0), &node));
    check(ashlar_cloth_add(scene, node, mesh, add_material(scene, 0.6f, 0.02f, 0.03f, 0, 0.7f), NULL, 0, &other));

    check(ashlar_node_add(scene, 0, 0, 0, ashlar_transform_at(1.6, 0.15, 0), &node));
    AshlarLight glow = {.kind = ASHLAR_LIGHT_POINT, .color = {1, 0.5f, 0.15f}, .intensity = 3, .range = 4};
    check(ashlar_node_set_light(scene, node, &glow));
    AshlarEmitter sparks = {
        .node = node, .rate = 3000, .capacity = 5000, .lifetime = {0.8f, 1.4f}, .speed = {3.5f, 5.5f}, .angle = 0.2f,
        .sizes = {0.025f, 0.015f}, .colors = {{6, 3, 0.8f, 1}, {3, 0.4f, 0.05f, 0}}, .additive = true,
        .gravity_scale = 1, .restitution = 0.4f,
    };
    check(ashlar_emitter_add(scene, &sparks, &other));
    return ball;
}

int main(int count, char **arguments) {
    if (count < 2) {
        fprintf(stderr, "usage: fountain PICTURE.png [MODEL]\n");
        return 2;
    }
    AshlarObject gpu, renderer, canvas, scene;
    check(ashlar_gpu_open(NULL, NULL, false, &gpu));
    check(ashlar_renderer_create(gpu, &renderer));
    check(ashlar_canvas_create(gpu, WIDTH, HEIGHT, &canvas));
    check(ashlar_scene_create(&scene));
    AshlarItem ball = fill(scene), root, clip;
    if (count > 2) {
        check(ashlar_scene_load(scene, arguments[2], &root));
        check(ashlar_node_set_transform(scene, root, ashlar_transform_at(0, 1, -2)));
    }
    check(ashlar_scene_clip(scene, 0, &clip));

    AshlarView view = ashlar_view_default(ashlar_camera_look_at(0, 2.4, 4.6, 0, 0.5, 0));
    view.pick_pixel[0] = WIDTH / 2;
    view.pick_pixel[1] = HEIGHT / 2;
    for (int number = 1; number <= FRAMES; number++) {
        check(ashlar_scene_set_time(scene, number / 60.0));
        if (clip) check(ashlar_scene_pose(scene, clip, number / 60.0));
        // The simulations step in every frame, but only the last has a view to draw.
        view.pick = number == FRAMES;
        AshlarFrame frame = {.scene = scene, .views = &view, .view_count = number == FRAMES};
        check(ashlar_render(renderer, &frame, canvas, false));
    }
    check(ashlar_canvas_save(renderer, canvas, arguments[1]));

    AshlarPick pick;
    check(ashlar_collect_pick(renderer, &pick));
    printf("The middle pixel shows %s, at %.2f %.2f %.2f\n", pick.node == ball ? "the ball" : "something else",
           pick.position[0], pick.position[1], pick.position[2]);

    AshlarObject objects[] = {scene, canvas, renderer, gpu};
    for (int index = 0; index < 4; index++) check(ashlar_destroy(objects[index]));
    return 0;
}
