/* Ashlar's C interface; see docs/embedding.md. Generated from renderer/c/ by
 * `UPDATE_HEADER=1 cargo test --test c_interface`.
 *
 * Each call that can fail returns a status, and gives its result through its last argument.
 * Calls may come from any thread. Strings are UTF-8. What a pointer leads to is copied. */

#ifndef ASHLAR_H
#define ASHLAR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ASHLAR_PRESENT_FIFO 0

#define ASHLAR_PRESENT_MAILBOX 1

#define ASHLAR_PRESENT_IMMEDIATE 2

#define ASHLAR_TOPOLOGY_TRIANGLES 0

#define ASHLAR_TOPOLOGY_LINES 1

#define ASHLAR_TOPOLOGY_POINTS 2

#define ASHLAR_ALPHA_OPAQUE 0

#define ASHLAR_ALPHA_MASK 1

#define ASHLAR_ALPHA_BLEND 2

#define ASHLAR_LIGHT_NONE 0

#define ASHLAR_LIGHT_DIRECTIONAL 1

#define ASHLAR_LIGHT_POINT 2

#define ASHLAR_LIGHT_SPOT 3

// The plane through the node that faces its +Y. It has no size.
#define ASHLAR_COLLIDER_PLANE 0

// `x` is its radius.
#define ASHLAR_COLLIDER_SPHERE 1

// `x`, `y` and `z` are its sides.
#define ASHLAR_COLLIDER_CUBOID 2

// `x` is its radius, and `y` the distance between the centres of its ends.
#define ASHLAR_COLLIDER_CAPSULE 3

#define ASHLAR_BACKGROUND_ENVIRONMENT 0

#define ASHLAR_BACKGROUND_TRANSPARENT 1

#define ASHLAR_BACKGROUND_COLOR 2

#define ASHLAR_TONEMAP_NEUTRAL 0

#define ASHLAR_TONEMAP_ACES 1

#define ASHLAR_TONEMAP_AGX 2

#define ASHLAR_TONEMAP_REINHARD 3

#define ASHLAR_TONEMAP_NONE 4

#define ASHLAR_AA_MSAA 0

#define ASHLAR_AA_NONE 1

#define ASHLAR_AA_FXAA 2

#define ASHLAR_AA_TAA 3

#define ASHLAR_AA_SSAA 4

#define ASHLAR_SHADOWS_ON 0

#define ASHLAR_SHADOWS_OFF 1

#define ASHLAR_SHADOWS_ALL 2

// `display` is a `Display*`, and `window` a `Window`.
#define ASHLAR_WINDOW_XLIB 0

// `display` is an `xcb_connection_t*`, and `window` an `xcb_window_t`.
#define ASHLAR_WINDOW_XCB 1

// `display` is a `wl_display*`, and `window` a `wl_surface*`.
#define ASHLAR_WINDOW_WAYLAND 2

// `display` is an `HINSTANCE`, and `window` an `HWND`.
#define ASHLAR_WINDOW_WIN32 3

// `window` is an `NSView*`.
#define ASHLAR_WINDOW_APPKIT 4

// What a call came to. After any but `ASHLAR_STATUS_OK`, `ashlar_last_error` has the message.
enum AshlarStatus
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : int32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  ASHLAR_STATUS_OK = 0,
  // A pointer is null, or a value is not allowed.
  ASHLAR_STATUS_INVALID_ARGUMENT = 1,
  // A handle is zero, was destroyed or removed, or is of another kind or scene.
  ASHLAR_STATUS_STALE_HANDLE = 2,
  // A file could not be read or written.
  ASHLAR_STATUS_FILE = 3,
  // Vulkan failed, or no device will do.
  ASHLAR_STATUS_VULKAN = 4,
  ASHLAR_STATUS_OUT_OF_MEMORY = 5,
  // Everything made from the GPU must be made anew.
  ASHLAR_STATUS_DEVICE_LOST = 6,
  // A fault in Ashlar itself.
  ASHLAR_STATUS_INTERNAL = 7,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum AshlarStatus AshlarStatus;
#else
typedef int32_t AshlarStatus;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A window of the host's. It must outlive its surface.
typedef struct AshlarWindow {
  // One of `ASHLAR_WINDOW_*`.
  uint32_t system;
  void *display;
  size_t window;
} AshlarWindow;

// A GPU, renderer, canvas, surface or scene. Zero is none.
typedef uint64_t AshlarObject;

// A Vulkan device of the host's, which must outlive all that is made from it.
typedef struct AshlarHostDevice {
  // A `VkInstance`.
  void *instance;
  // The `apiVersion` that it was created with.
  uint32_t api_version;
  // A `VkPhysicalDevice`.
  void *physical_device;
  // A `VkDevice`.
  void *device;
  // The family of the queue that frames are submitted to.
  uint32_t queue_family;
  // The names of the features that are enabled.
  const char *const *features;
  size_t feature_count;
  // The names of the instance's and the device's extensions.
  const char *const *extensions;
  size_t extension_count;
  // `vkGetInstanceProcAddr`, or null for the system's loader.
  const void *get_instance_proc_addr;
} AshlarHostDevice;

// It looks along its own -Z, with +Y at the top of the picture.
typedef struct AshlarCamera {
  double position[3];
  // A quaternion as x, y, z, w.
  double rotation[4];
  // The vertical field of view in radians, or 0 for an orthographic camera.
  double fov;
  // The height of an orthographic view, in metres.
  double height;
  double near_plane;
  // The far plane of an orthographic camera. A perspective one reaches to infinity.
  double far_plane;
} AshlarCamera;

// A camera, and how its picture is made. Start from `ashlar_view_default`.
typedef struct AshlarView {
  struct AshlarCamera camera;
  // Caches and history are kept under this number, so give each view of a frame its own.
  uint32_t id;
  // The left, top, width and height of its part of the target. With no width, it has the whole.
  uint32_t viewport[4];
  // The layer mask: a bit for each layer that it shows.
  uint32_t layers;
  // One of `ASHLAR_BACKGROUND_*`.
  uint32_t background;
  float background_color[3];
  float exposure;
  // One of `ASHLAR_TONEMAP_*`.
  uint32_t tonemap;
  // One of `ASHLAR_AA_*`.
  uint32_t anti_aliasing;
  // One of `ASHLAR_SHADOWS_*`.
  uint32_t shadows;
  bool ambient_occlusion;
  bool bloom;
  bool grid;
  // Whether it is blended over what the target holds, and tested against the host's depth.
  bool over;
  // Whether the frame also finds what is at `pick_pixel` of the viewport, for `ashlar_collect_pick`.
  bool pick;
  uint32_t pick_pixel[2];
} AshlarView;

// What one frame draws.
typedef struct AshlarFrame {
  AshlarObject scene;
  const struct AshlarView *views;
  size_t view_count;
} AshlarFrame;

// A 2D, single-sampled attachment of the host's.
typedef struct AshlarHostImage {
  // A `VkImage`.
  uint64_t image;
  // Its `VkFormat`.
  int32_t format;
  uint32_t size[2];
  // The `VkImageLayout` that it is in. `UNDEFINED` gives up its contents.
  int32_t initial_layout;
  // The `VkImageLayout` to leave it in.
  int32_t final_layout;
} AshlarHostImage;

// A node, mesh, material, texture, clip, emitter, cloth or collider in a scene. Zero is none.
typedef uint64_t AshlarItem;

// What is seen at a pixel.
typedef struct AshlarPick {
  // Whether the answer has come. Until then the rest is zero.
  bool arrived;
  // Zero where there is nothing, or a simulation that follows no node.
  AshlarItem node;
  size_t part;
  size_t instance;
  // In the world.
  double position[3];
} AshlarPick;

// Arrays of `count` vertices. All but the positions may be null.
typedef struct AshlarVertices {
  size_t count;
  // Three floats each.
  const float *positions;
  // Three floats each.
  const float *normals;
  // Two floats each.
  const float *uvs;
  // Four floats each, linear.
  const float *colors;
} AshlarVertices;

// A surface, in glTF's terms, with linear colours. Start from `ashlar_material_default`.
typedef struct AshlarMaterial {
  float base_color[4];
  float metallic;
  float roughness;
  float emissive[3];
  float transmission;
  float ior;
  float clearcoat;
  // One of `ASHLAR_ALPHA_*`.
  uint32_t alpha;
  float alpha_cutoff;
  // In pixels.
  float line_width;
  float point_size;
  bool double_sided;
  bool unlit;
  // Textures, or zero.
  AshlarItem base_color_map;
  AshlarItem metallic_roughness_map;
  AshlarItem normal_map;
  AshlarItem emissive_map;
} AshlarMaterial;

// Scale, then rotation, then translation.
typedef struct AshlarTransform {
  double translation[3];
  // A quaternion as x, y, z, w.
  double rotation[4];
  double scale[3];
} AshlarTransform;

typedef struct AshlarMatrix {
  double columns[4][4];
} AshlarMatrix;

// A light, which points along its node's -Z.
typedef struct AshlarLight {
  // One of `ASHLAR_LIGHT_*`.
  uint32_t kind;
  float color[3];
  // Lux for a directional light, and candela for the others.
  float intensity;
  // Where it has faded to nothing, or 0 for nowhere.
  float range;
  // The angles from a spot's axis between which it fades, in radians.
  float inner;
  float outer;
  bool casts_shadows;
} AshlarLight;

// A source of sprites. Each pair is the least and the most, or the first and the last.
typedef struct AshlarEmitter {
  // The node that it follows, or zero for the origin.
  AshlarItem node;
  // Particles a second.
  float rate;
  // The most that live at once.
  uint32_t capacity;
  float lifetime[2];
  float speed[2];
  // How far from +Y they leave, in radians.
  float angle;
  float sizes[2];
  // Linear colour and opacity.
  float colors[2][4];
  // Whether they add light, or are blended and sorted.
  bool additive;
  float gravity_scale;
  float drag;
  float restitution;
} AshlarEmitter;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The message of this thread's last failed call. It is valid until the next one fails.
const char *ashlar_last_error(void);

// Opens a device. `name` is its index or a part of its name, or null for the fastest. With a
// `window`, it is one that can present to that. `validate` turns on the Khronos layer.
AshlarStatus ashlar_gpu_open(const char *name, const struct AshlarWindow *window, bool validate, AshlarObject *gpu);

// Like `ashlar_gpu_open`, and leaves off the capabilities that `disabled` names. "all" leaves the baseline.
AshlarStatus ashlar_gpu_open_without(const char *name,
                                     const struct AshlarWindow *window,
                                     bool validate,
                                     const char *const *disabled,
                                     size_t disabled_count,
                                     AshlarObject *gpu);

// How many faults the validation layer has found.
AshlarStatus ashlar_gpu_findings(AshlarObject gpu, size_t *count);

// Whether the capability with this name is enabled. One that this release does not know is not.
AshlarStatus ashlar_gpu_has_capability(AshlarObject gpu, const char *name, bool *is_enabled);

// The name of a capability, or null past the last.
const char *ashlar_capability(size_t capability);

// The name of a Vulkan feature that a capability needs, or null past the last. A host declares the
// capability by listing all its features and extensions in `AshlarHostDevice`.
const char *ashlar_capability_feature(size_t capability, size_t index);

// The name of a device extension that a capability needs, or null past the last.
const char *ashlar_capability_extension(size_t capability, size_t index);

// The name of a feature that a host's device must have, or null past the last.
const char *ashlar_required_feature(size_t index);

// The name of a feature that is used where a host's device has it, or null past the last.
const char *ashlar_optional_feature(size_t index);

// The name of an extension that a host's device of this Vulkan version must have, or null past the last.
const char *ashlar_required_extension(uint32_t api_version, size_t index);

// Works on the host's device, which Ashlar never destroys or submits to. Draw with `ashlar_record`.
AshlarStatus ashlar_gpu_adopt(const struct AshlarHostDevice *host, AshlarObject *gpu);

// A swapchain for `window`, on a GPU that was opened with a window. `present_mode` is one of `ASHLAR_PRESENT_*`.
AshlarStatus ashlar_surface_create(AshlarObject gpu,
                                   const struct AshlarWindow *window,
                                   uint32_t present_mode,
                                   AshlarObject *surface);

// A renderer keeps a copy of the last scene that it drew, so give each scene its own.
AshlarStatus ashlar_renderer_create(AshlarObject gpu, AshlarObject *renderer);

// An image to draw into and read back, in 8-bit sRGB with alpha.
AshlarStatus ashlar_canvas_create(AshlarObject gpu, uint32_t width, uint32_t height, AshlarObject *canvas);

// Submits a frame that draws into `canvas`, and returns without waiting for it. With `copy_back`,
// the picture is then on its way to `ashlar_collect_picture`.
AshlarStatus ashlar_render(AshlarObject renderer, const struct AshlarFrame *frame, AshlarObject canvas, bool copy_back);

// Draws a frame into a window that is this many pixels wide and high. `shown` is false if the
// window cannot show a picture now, as when it is minimised.
AshlarStatus ashlar_present(AshlarObject renderer,
                            const struct AshlarFrame *frame,
                            AshlarObject surface,
                            uint32_t width,
                            uint32_t height,
                            bool *shown);

// Records a frame into the host's `VkCommandBuffer`. `depth` may be null.
//
// The buffer must be a primary one that is recording, outside any render pass. It must then be submitted
// once, to the same queue as every other frame and before any later one, even if this fails. The
// images and the renderer must live until the frame has finished.
//
// `finished` is the number of the latest frame that the device has finished, or 0. `number` is set to
// this frame's, even on failure, unless nothing was recorded.
AshlarStatus ashlar_record(AshlarObject renderer,
                           const struct AshlarFrame *frame,
                           void *command_buffer,
                           const struct AshlarHostImage *color,
                           const struct AshlarHostImage *depth,
                           uint64_t finished,
                           uint64_t *number);

// Waits for the frames that the renderer has submitted.
AshlarStatus ashlar_finish(AshlarObject renderer);

// Takes the oldest picture that was copied back from `canvas`, if it has arrived. It never waits.
// `pixels` has room for `size` bytes, which must be four for each pixel.
AshlarStatus ashlar_collect_picture(AshlarObject renderer,
                                    AshlarObject canvas,
                                    uint8_t *pixels,
                                    size_t size,
                                    bool *arrived);

// Waits for the device, and writes what `canvas` holds as a PNG or JPEG file.
AshlarStatus ashlar_canvas_save(AshlarObject renderer, AshlarObject canvas, const char *path);

// Takes the answer to the last view that asked for a pick, if it has arrived. It never waits.
AshlarStatus ashlar_collect_pick(AshlarObject renderer, struct AshlarPick *pick);

// Copies a mesh into the scene. `topology` is one of `ASHLAR_TOPOLOGY_*`.
AshlarStatus ashlar_mesh_add(AshlarObject scene,
                             uint32_t topology,
                             const struct AshlarVertices *vertices,
                             const uint32_t *indices,
                             size_t index_count,
                             AshlarItem *mesh);

// Replaces some of a mesh's vertices, from number `first`. `positions` must be given. Another array
// that is null leaves its attribute alone.
AshlarStatus ashlar_mesh_write(AshlarObject scene,
                               AshlarItem mesh,
                               size_t first,
                               const struct AshlarVertices *vertices);

// Adds a sphere.
AshlarStatus ashlar_mesh_sphere(AshlarObject scene, float radius, AshlarItem *mesh);

// Adds a box.
AshlarStatus ashlar_mesh_cuboid(AshlarObject scene, float width, float height, float depth, AshlarItem *mesh);

// Adds a sheet that faces +Y, with up to 4,096 cells along X and along Z.
AshlarStatus ashlar_mesh_grid(AshlarObject scene,
                              float width,
                              float depth,
                              uint32_t columns,
                              uint32_t rows,
                              AshlarItem *mesh);

// Adds a texture from an image's file.
AshlarStatus ashlar_texture_load(AshlarObject scene, const char *path, AshlarItem *texture);

// Copies a texture, of four bytes for each pixel, into the scene. It can be written again in part.
AshlarStatus ashlar_texture_add(AshlarObject scene,
                                uint32_t width,
                                uint32_t height,
                                const uint8_t *pixels,
                                AshlarItem *texture);

// Replaces a rectangle of a texture from `ashlar_texture_add`.
AshlarStatus ashlar_texture_write(AshlarObject scene,
                                  AshlarItem texture,
                                  uint32_t left,
                                  uint32_t top,
                                  uint32_t width,
                                  uint32_t height,
                                  const uint8_t *pixels);

// Light grey plastic.
struct AshlarMaterial ashlar_material_default(void);

// Copies a material into the scene.
AshlarStatus ashlar_material_add(AshlarObject scene, const struct AshlarMaterial *described, AshlarItem *material);

// Replaces a material, for every node that uses it.
AshlarStatus ashlar_material_set(AshlarObject scene, AshlarItem material, const struct AshlarMaterial *described);

// A transform that only moves.
struct AshlarTransform ashlar_transform_at(double x, double y, double z);

// The same transform, turned so that its -Z points at this place, as a light's or a camera's does.
struct AshlarTransform ashlar_transform_facing(struct AshlarTransform transform, double x, double y, double z);

// Adds a node under `parent`, or at the top if that is zero. It draws `mesh` with `material`,
// unless `mesh` is zero.
AshlarStatus ashlar_node_add(AshlarObject scene,
                             AshlarItem parent,
                             AshlarItem mesh,
                             AshlarItem material,
                             struct AshlarTransform transform,
                             AshlarItem *node);

// Moves a node under `parent`, or to the top if that is zero.
AshlarStatus ashlar_node_set_parent(AshlarObject scene, AshlarItem node, AshlarItem parent);

// Places a node relative to its parent.
AshlarStatus ashlar_node_set_transform(AshlarObject scene, AshlarItem node, struct AshlarTransform transform);

// A node's place relative to its parent.
AshlarStatus ashlar_node_transform(AshlarObject scene, AshlarItem node, struct AshlarTransform *transform);

// The matrix from a node to the world, column by column.
AshlarStatus ashlar_node_world_matrix(AshlarObject scene, AshlarItem node, struct AshlarMatrix *matrix);

// Draws a node's mesh once at each of `count` transforms, relative to the node.
AshlarStatus ashlar_node_set_instances(AshlarObject scene,
                                       AshlarItem node,
                                       const struct AshlarTransform *transforms,
                                       size_t count);

// Shows or hides a node and its descendants.
AshlarStatus ashlar_node_set_visible(AshlarObject scene, AshlarItem node, bool visible);

// Draws an outline around a node and its descendants, or stops that.
AshlarStatus ashlar_node_set_selected(AshlarObject scene, AshlarItem node, bool selected);

// Puts a node and its descendants in the layers whose bits are set.
AshlarStatus ashlar_node_set_layers(AshlarObject scene, AshlarItem node, uint32_t layers);

// Sets or removes a node's light.
AshlarStatus ashlar_node_set_light(AshlarObject scene, AshlarItem node, const struct AshlarLight *light);

// Destroys a GPU, renderer, canvas, surface or scene. They may go in any order, but a renderer that
// `ashlar_record` used must live until its frames have finished.
AshlarStatus ashlar_destroy(AshlarObject object);

// An empty scene under the built-in sky.
AshlarStatus ashlar_scene_create(AshlarObject *scene);

// Adds a model's file under a new node. Other threads can go on drawing the scene while it is read.
AshlarStatus ashlar_scene_load(AshlarObject scene, const char *path, AshlarItem *root);

// One of the things that this thread's last `ashlar_scene_load` repaired or ignored, or null past the
// last. It is valid until the next model is loaded.
const char *ashlar_last_warning(size_t index);

// Lights the scene by a panorama's file, or a folder of six faces.
AshlarStatus ashlar_scene_load_environment(AshlarObject scene, const char *path);

// Lights the scene by the built-in sky, with its sun in this direction.
AshlarStatus ashlar_scene_set_sky(AshlarObject scene, float x, float y, float z);

// Lights the scene by the same radiance from all around.
AshlarStatus ashlar_scene_set_uniform_environment(AshlarObject scene, float red, float green, float blue);

// Takes out an item of any kind. A node's descendants go with it.
AshlarStatus ashlar_scene_remove(AshlarObject scene, AshlarItem item);

// The first node with this name, or zero.
AshlarStatus ashlar_scene_find_node(AshlarObject scene, const char *name, AshlarItem *node);

// The first clip with this name, or zero.
AshlarStatus ashlar_scene_find_clip(AshlarObject scene, const char *name, AshlarItem *clip);

// The scene's clip with this number, from 0, or zero past the last.
AshlarStatus ashlar_scene_clip(AshlarObject scene, size_t index, AshlarItem *clip);

// The time of a clip's last key, in seconds.
AshlarStatus ashlar_clip_duration(AshlarObject scene, AshlarItem clip, double *seconds);

// Poses what a clip animates as it is at this time. Past its ends, it holds.
AshlarStatus ashlar_scene_pose(AshlarObject scene, AshlarItem clip, double seconds);

// Simulations run up to this time, in seconds, in the next frame.
AshlarStatus ashlar_scene_set_time(AshlarObject scene, double seconds);

// In metres a second, each second.
AshlarStatus ashlar_scene_set_gravity(AshlarObject scene, float x, float y, float z);

// In metres a second.
AshlarStatus ashlar_scene_set_wind(AshlarObject scene, float x, float y, float z);

// Starts every simulation anew.
AshlarStatus ashlar_scene_reset_simulations(AshlarObject scene);

// Adds an emitter.
AshlarStatus ashlar_emitter_add(AshlarObject scene, const struct AshlarEmitter *described, AshlarItem *emitter);

// Has an emitter give off this many particles at once.
AshlarStatus ashlar_emitter_fire(AshlarObject scene, AshlarItem emitter, uint32_t count);

// Adds a cloth that starts as a triangle mesh at `node`, or at the origin if that is zero. The
// `pin_count` vertices in `pins` stay with the node.
AshlarStatus ashlar_cloth_add(AshlarObject scene,
                              AshlarItem node,
                              AshlarItem mesh,
                              AshlarItem material,
                              const uint32_t *pins,
                              size_t pin_count,
                              AshlarItem *cloth);

// Adds an obstacle, one of `ASHLAR_COLLIDER_*`, that follows `node`, or stays at the origin if that is zero.
AshlarStatus ashlar_collider_add(AshlarObject scene,
                                 AshlarItem node,
                                 uint32_t shape,
                                 float x,
                                 float y,
                                 float z,
                                 AshlarItem *collider);

// A camera at a point that looks at another, with the default perspective.
struct AshlarCamera ashlar_camera_look_at(double x, double y, double z, double at_x, double at_y, double at_z);

// A camera that shows the whole scene in a picture that is `aspect` times as wide as it is high.
AshlarStatus ashlar_camera_framing(AshlarObject scene, double aspect, struct AshlarCamera *camera);

// The camera that a node of a loaded file holds, where it is now.
AshlarStatus ashlar_camera_of_node(AshlarObject scene, AshlarItem node, struct AshlarCamera *camera);

// The matrix from the world to Vulkan's clip space with reversed depth, column by column.
AshlarStatus ashlar_camera_matrix(struct AshlarCamera camera, double aspect, struct AshlarMatrix *matrix);

// The default settings, seen through `camera`.
struct AshlarView ashlar_view_default(struct AshlarCamera camera);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* ASHLAR_H */
