// Writes the rows of the instance table that a simulation owns.

#include <geometry/instance.glsl>
#include <simulation/rotation.glsl>

layout(local_size_x = 128) in;

struct InstanceRange {
    vec3 origin_high;
    uint first_instance;
    vec3 origin_low;
    uint count;
};

layout(set = 1, binding = 0) writeonly buffer Instances { InstanceData instances[]; };

void write_instance(InstanceRange instance_range, uint index, vec3 position, vec4 rotation, float scale,
    uint material) {
    mat3 rows = transpose(axes_of(rotation)) * scale;
    InstanceData instance;
    for (int row = 0; row < 3; row++) instance.rows[row] = vec4(rows[row], instance_range.origin_high[row]);
    instance.translation_low = instance_range.origin_low + position;
    instance.material = material;
    instances[instance_range.first_instance + index] = instance;
}
