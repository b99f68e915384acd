/* 3D: every piece of a patch sends a beam in each direction. */

/* The plane that all these pieces lie in, or else one that has everything before it. */
static Plane common_plane(const Scene *scene, int first, int last)
{
    const Plane plane = plane_of(scene, first);
    for (int c = scene->first[first]; c < scene->first[last]; c++)
        if (fabs(dot(scene->corners + 3 * c, plane.normal) - plane.offset) > TOUCHING / 10)
            return (Plane){{0, 0, 0}, -1};
    return plane;
}

static double size_of(const Scene *scene, int piece)
{
    double twice = 0, product[3];
    for (int c = scene->first[piece], last = scene->first[piece + 1] - 1; c < scene->first[piece + 1]; last = c++) {
        cross(scene->corners + 3 * last, scene->corners + 3 * c, product);
        twice += dot(product, scene->normals + 3 * piece);
    }
    return twice / 2;
}

/* The pieces share one search for targets. */
static void cast_pieces(Tracer *tracer, int first, int last, double size, const Plane *behind,
                        const double *direction)
{
    const Scene *scene = tracer->scene;
    Beam beam;
    beam.frame = frame_along(direction), beam.bounces = 0, beam.ray_area = 0;
    Bounds bounds = NO_BOUNDS;
    double area = 0;
    for (int piece = first; piece < last; piece++) {
        if (dot(scene->normals + 3 * piece, direction) < TOUCHING) continue;
        project(scene, piece, &beam.frame, &beam.outline);
        bounds = bounds_with(bounds, &beam.outline);
        area += area_of(&beam.outline);
    }
    if (area == 0) return;
    tracer->target_count = find_targets(scene, tracer->nodes, &beam.frame, bounds, behind, tracer->targets);
    tracer->beam = &beam, tracer->crumb = CRUMB * area, tracer->faint = FAINT * size / tracer->weight;
    for (int piece = first; piece < last; piece++) {
        if (dot(scene->normals + 3 * piece, direction) < TOUCHING) continue;
        project(scene, piece, &beam.frame, &beam.outline);
        beam.start = plane_of(scene, piece);
        cast(tracer, &beam.outline);
    }
    follow_reflections(tracer);
}

int cast_patch(const Scene *scene, const void *tree, int patch, int direction_count, const double *directions,
               const double *weights, double *row)
{
    int first = 0;
    while (first < scene->count && scene->owners[first] != patch) first++;
    int last = first;
    while (last < scene->count && scene->owners[last] == patch) last++;
    if (first == last) return 0;

    Tracer tracer = new_tracer(scene, tree);
    tracer.row = row;
    const Plane behind = common_plane(scene, first, last);
    double size = 0;
    for (int piece = first; piece < last; piece++) size += size_of(scene, piece);
    for (int d = 0; d < direction_count && !tracer.has_failed; d++) {
        tracer.weight = weights[d];
        cast_pieces(&tracer, first, last, size, &behind, directions + 3 * d);
    }
    return end_tracer(&tracer);
}
