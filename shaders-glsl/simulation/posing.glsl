// Writing the rows of the objects that a simulation drives.

#include <geometry/instance.glsl>
#include <simulation/rotation.glsl>

layout(local_size_x = 128) in;

struct Posing {
    vec3 origin_high;
    uint first_instance;
    vec3 origin_low;
    uint count;
};

layout(set = 1, binding = 0) writeonly buffer Instances { InstanceData instances[]; };

void pose(Posing posing, uint index, vec3 position, vec4 rotation, float scale, uint material) {
    mat3 rows = transpose(axes_of(rotation)) * scale;
    InstanceData instance;
    for (int row = 0; row < 3; row++) instance.rows[row] = vec4(rows[row], posing.origin_high[row]);
    instance.translation_low = posing.origin_low + position;
    instance.material = material;
    instances[posing.first_instance + index] = instance;
}
