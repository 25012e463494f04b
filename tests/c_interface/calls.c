// Misuse is refused by code and message, and the ways in that the sample leaves out work.
// It needs an X display.

#undef NDEBUG
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <ashlar.h>
#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <vulkan/vulkan.h>

#define OK(call) assert((call) == ASHLAR_STATUS_OK || !puts(ashlar_last_error()))
#define REFUSED(call, code, words) assert((call) == ASHLAR_STATUS_##code && strstr(ashlar_last_error(), words))

static AshlarObject scene;
static AshlarItem mesh, texture, material, node;
static AshlarView view;
static AshlarFrame frame = {.views = &view, .view_count = 1};
static const float CORNERS[] = {-9, -9, 0, 9, -9, 0, 0, 9, 0};

static bool has_capability(AshlarObject gpu, const char *name) {
    bool is_enabled;
    OK(ashlar_gpu_has_capability(gpu, name, &is_enabled));
    return is_enabled;
}

static void capabilities(void) {
    size_t rays = 0;
    while (strcmp(ashlar_capability(rays), "ray_query")) rays++;
    assert(!strcmp(ashlar_capability_feature(rays, 2), "rayQuery") && !ashlar_capability_feature(rays, 3));
    assert(!strcmp(ashlar_capability_extension(rays, 2), "VK_KHR_ray_query") && !ashlar_capability_extension(rays, 3));
    assert(!ashlar_capability(999) && !ashlar_capability_feature(999, 0) && !ashlar_capability_extension(999, 0));

    AshlarObject gpu;
    const char *disabled[] = {"large_points", "warp_drive"};
    REFUSED(ashlar_gpu_open_without(NULL, NULL, true, disabled, 2, &gpu), INVALID_ARGUMENT, "'warp_drive'");
    REFUSED(ashlar_gpu_open_without(NULL, NULL, true, NULL, 1, &gpu), INVALID_ARGUMENT, "is null");
    OK(ashlar_gpu_open_without(NULL, NULL, true, disabled, 1, &gpu));
    assert(!has_capability(gpu, "large_points") && has_capability(gpu, "depth_clamp") && !has_capability(gpu, "warp_drive"));
    OK(ashlar_destroy(gpu));
}

// A red triangle that fills the picture.
static void build_scene(void) {
    OK(ashlar_scene_create(&scene));
    AshlarVertices vertices = {.count = 3, .positions = CORNERS};
    REFUSED(ashlar_mesh_add(scene, ASHLAR_TOPOLOGY_TRIANGLES, &vertices, (uint32_t[]){0, 1, 7}, 3, &mesh), INVALID_ARGUMENT, "7");
    REFUSED(ashlar_mesh_add(scene, 9, &vertices, NULL, 0, &mesh), INVALID_ARGUMENT, "topology is 9");
    REFUSED(ashlar_mesh_add(scene, ASHLAR_TOPOLOGY_TRIANGLES, &vertices, NULL, 3, &mesh), INVALID_ARGUMENT, "indices is null");
    OK(ashlar_mesh_add(scene, ASHLAR_TOPOLOGY_TRIANGLES, &vertices, (uint32_t[]){0, 1, 2}, 3, &mesh));
    OK(ashlar_texture_add(scene, 1, 1, (uint8_t[]){255, 0, 0, 255}, &texture));
    AshlarMaterial described = ashlar_material_default();
    described.base_color[0] = described.base_color[1] = described.base_color[2] = 1;
    described.unlit = true;
    described.base_color_map = mesh;
    REFUSED(ashlar_material_add(scene, &described, &material), STALE_HANDLE, "texture");
    described.base_color_map = texture;
    OK(ashlar_material_add(scene, &described, &material));
    REFUSED(ashlar_node_add(scene, 0, mesh, material, ashlar_transform_at(NAN, 0, 0), &node), INVALID_ARGUMENT, "finite");
    OK(ashlar_node_add(scene, 0, mesh, material, ashlar_transform_at(0, 0, 0), &node));
    REFUSED(ashlar_node_set_parent(scene, node, node), INVALID_ARGUMENT, "under itself");
    REFUSED(ashlar_scene_load(scene, "no such.glb", &node), FILE, "no such.glb");
    FILE *model = fopen("unlit.obj", "w");
    assert(model && fputs("mtllib absent.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", model) >= 0 && !fclose(model));
    AshlarItem root;
    OK(ashlar_scene_load(scene, "unlit.obj", &root));
    assert(strstr(ashlar_last_warning(0), "absent.mtl") && !ashlar_last_warning(9));
    OK(ashlar_scene_remove(scene, root));
    view = ashlar_view_default(ashlar_camera_look_at(0, 0, 2, 0, 0, 0));
    view.tonemap = ASHLAR_TONEMAP_NONE;
    frame.scene = scene;
}

static void close_gpu(AshlarObject gpu) {
    size_t findings;
    OK(ashlar_gpu_findings(gpu, &findings));
    assert(findings == 0);
    OK(ashlar_destroy(gpu));
}

static void draw_without_a_window(void) {
    AshlarObject gpu, renderer, canvas;
    REFUSED(ashlar_gpu_open(NULL, NULL, true, NULL), INVALID_ARGUMENT, "null");
    REFUSED(ashlar_gpu_open("no such device", NULL, false, &gpu), VULKAN, "no such device");
    OK(ashlar_gpu_open(NULL, NULL, true, &gpu));
    REFUSED(ashlar_renderer_create(scene, &renderer), STALE_HANDLE, "no GPU");
    OK(ashlar_renderer_create(gpu, &renderer));
    OK(ashlar_canvas_create(gpu, 4, 4, &canvas));
    REFUSED(ashlar_render(renderer, NULL, canvas, true), INVALID_ARGUMENT, "frame is null");

    OK(ashlar_render(renderer, &frame, canvas, true));
    OK(ashlar_texture_write(scene, texture, 0, 0, 1, 1, (uint8_t[]){0, 0, 255, 255}));
    OK(ashlar_render(renderer, &frame, canvas, true));
    uint8_t pixels[64];
    bool arrived;
    REFUSED(ashlar_collect_picture(renderer, canvas, pixels, 63, &arrived), INVALID_ARGUMENT, "not 64");
    OK(ashlar_finish(renderer));
    for (int channel = 0; channel <= 2; channel += 2) {
        OK(ashlar_collect_picture(renderer, canvas, pixels, 64, &arrived));
        assert(arrived && pixels[channel] == 255 && pixels[2 - channel] == 0);
    }
    OK(ashlar_collect_picture(renderer, canvas, pixels, 64, &arrived));
    assert(!arrived);

    close_gpu(gpu);
    OK(ashlar_destroy(canvas));
    REFUSED(ashlar_render(renderer, &frame, canvas, false), STALE_HANDLE, "no canvas");
    REFUSED(ashlar_destroy(canvas), STALE_HANDLE, "no object");
    OK(ashlar_destroy(renderer));
}

static void draw_into_a_window(void) {
    Display *display = XOpenDisplay(NULL);
    assert(display);
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 32, 32, 0, 0, 0);
    XMapWindow(display, window);
    XSync(display, False);
    AshlarWindow described = {.system = ASHLAR_WINDOW_XLIB, .display = display, .window = window};
    AshlarObject gpu, renderer, surface;
    OK(ashlar_gpu_open(NULL, &described, true, &gpu));
    OK(ashlar_renderer_create(gpu, &renderer));
    OK(ashlar_surface_create(gpu, &described, ASHLAR_PRESENT_MAILBOX, &surface));
    unsigned long seen = 0;
    for (int tries = 0; tries < 500 && seen != 0x0000ff; tries++) {
        bool shown;
        OK(ashlar_present(renderer, &frame, surface, 32, 32, &shown));
        XImage *image = XGetImage(display, window, 16, 16, 1, 1, AllPlanes, ZPixmap);
        seen = XGetPixel(image, 0, 0) & 0xffffff;
        XDestroyImage(image);
    }
    assert(seen == 0x0000ff);
    OK(ashlar_destroy(renderer));
    OK(ashlar_destroy(surface));
    close_gpu(gpu);
}

static void draw_on_the_hosts_device(void) {
    VkApplicationInfo application = {VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = VK_API_VERSION_1_3};
    VkInstance instance;
    assert(!vkCreateInstance(&(VkInstanceCreateInfo){VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO, .pApplicationInfo = &application}, NULL, &instance));
    VkPhysicalDevice physical;
    assert(vkEnumeratePhysicalDevices(instance, &(uint32_t){1}, &physical) >= 0);
    VkPhysicalDeviceVulkan13Features features = {VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VULKAN_1_3_FEATURES, .dynamicRendering = 1, .synchronization2 = 1};
    VkPhysicalDeviceFeatures core = {.largePoints = 1, .multiDrawIndirect = 1};
    VkDeviceQueueCreateInfo queues = {VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, .queueCount = 1, .pQueuePriorities = &(float){1}};
    VkDevice device;
    assert(!vkCreateDevice(physical, &(VkDeviceCreateInfo){VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO, &features, .queueCreateInfoCount = 1, .pQueueCreateInfos = &queues, .pEnabledFeatures = &core}, NULL, &device));

    const char *enabled[] = {ashlar_required_feature(0), ashlar_required_feature(1), "largePoints", "multiDrawIndirect"};
    assert(!ashlar_required_feature(2) && !ashlar_required_extension(VK_API_VERSION_1_3, 0) && ashlar_optional_feature(0));
    AshlarHostDevice host = {instance, VK_API_VERSION_1_3, physical, device, 0, enabled, 1, NULL, 0, (const void *)vkGetInstanceProcAddr};
    AshlarObject gpu, renderer, canvas;
    REFUSED(ashlar_gpu_adopt(&host, &gpu), VULKAN, "without synchronization2");
    host.feature_count = 2;
    OK(ashlar_gpu_adopt(&host, &gpu));
    assert(!has_capability(gpu, "large_points"));
    OK(ashlar_destroy(gpu));
    host.feature_count = 4;
    OK(ashlar_gpu_adopt(&host, &gpu));
    // The second also needs drawIndirectFirstInstance.
    assert(has_capability(gpu, "large_points") && !has_capability(gpu, "multi_draw_indirect"));
    OK(ashlar_renderer_create(gpu, &renderer));
    OK(ashlar_canvas_create(gpu, 4, 4, &canvas));
    REFUSED(ashlar_render(renderer, &frame, canvas, false), INVALID_ARGUMENT, "the device is the host's");

    // A linear image in memory that can be mapped needs no copy to be read.
    VkImageCreateInfo described = {VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO, .imageType = VK_IMAGE_TYPE_2D, .format = VK_FORMAT_R8G8B8A8_UNORM,
        .extent = {4, 4, 1}, .mipLevels = 1, .arrayLayers = 1, .samples = 1, .tiling = VK_IMAGE_TILING_LINEAR, .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT};
    VkImage image;
    VkMemoryRequirements needs;
    VkPhysicalDeviceMemoryProperties types;
    VkDeviceMemory memory;
    uint32_t type = 0;
    assert(!vkCreateImage(device, &described, NULL, &image));
    vkGetImageMemoryRequirements(device, image, &needs);
    vkGetPhysicalDeviceMemoryProperties(physical, &types);
    while (!(needs.memoryTypeBits >> type & 1 && types.memoryTypes[type].propertyFlags & VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)) assert(++type < 32);
    assert(!vkAllocateMemory(device, &(VkMemoryAllocateInfo){VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, NULL, needs.size, type}, NULL, &memory));
    assert(!vkBindImageMemory(device, image, memory, 0));

    VkCommandPool pool;
    VkCommandBuffer commands;
    VkQueue queue;
    uint64_t number;
    assert(!vkCreateCommandPool(device, &(VkCommandPoolCreateInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO}, NULL, &pool));
    assert(!vkAllocateCommandBuffers(device, &(VkCommandBufferAllocateInfo){VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, .commandPool = pool, .commandBufferCount = 1}, &commands));
    assert(!vkBeginCommandBuffer(commands, &(VkCommandBufferBeginInfo){.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO}));
    AshlarHostImage color = {(uint64_t)image, VK_FORMAT_R8G8B8A8_UNORM, {4, 4}, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL};
    REFUSED(ashlar_record(renderer, &frame, NULL, &color, NULL, 0, &number), INVALID_ARGUMENT, "command buffer is null");
    OK(ashlar_record(renderer, &frame, commands, &color, NULL, 0, &number));
    assert(number == 1 && !vkEndCommandBuffer(commands));
    vkGetDeviceQueue(device, 0, 0, &queue);
    assert(!vkQueueSubmit(queue, 1, &(VkSubmitInfo){VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands}, NULL));
    assert(!vkQueueWaitIdle(queue));
    void *pixels;
    assert(!vkMapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &pixels) && !memcmp(pixels, (uint8_t[]){0, 0, 255, 255}, 4));

    OK(ashlar_destroy(gpu));
    OK(ashlar_destroy(canvas));
    OK(ashlar_destroy(renderer));
    vkDestroyCommandPool(device, pool, NULL);
    vkDestroyImage(device, image, NULL);
    vkFreeMemory(device, memory, NULL);
    vkDestroyDevice(device, NULL);
    vkDestroyInstance(instance, NULL);
}

int main(void) {
    capabilities();
    build_scene();
    draw_without_a_window();
    draw_into_a_window();
    draw_on_the_hosts_device();
    OK(ashlar_scene_remove(scene, node));
    REFUSED(ashlar_node_set_visible(scene, node, false), STALE_HANDLE, "node");
    REFUSED(ashlar_scene_remove(scene, 0), STALE_HANDLE, "item");
    OK(ashlar_destroy(scene));
    REFUSED(ashlar_scene_set_time(scene, 1), STALE_HANDLE, "no scene");
    return 0;
}
