// Writing the rows of the objects that a simulation drives.

#include <object.glsl>
#include <rotation.glsl>

layout(local_size_x = 128) in;

struct Posing {
    vec3 origin_high;
    uint first_object;
    vec3 origin_low;
    uint count;
};

layout(set = 1, binding = 0) writeonly buffer Objects { ObjectData objects[]; };

void pose(Posing posing, uint index, vec3 position, vec4 rotation, float scale, uint material) {
    mat3 rows = transpose(axes_of(rotation)) * scale;
    ObjectData object;
    for (int row = 0; row < 3; row++) object.rows[row] = vec4(rows[row], posing.origin_high[row]);
    object.translation_low = posing.origin_low + position;
    object.material = material;
    objects[posing.first_object + index] = object;
}
