/* The pieces that a beam of parallel rays may meet, as seen along it. */

typedef struct {
    double origin[3], x[3], y[3], along[3];
    double hand; /* 1, or -1 after an odd number of mirrors */
} Frame;

typedef struct {
    double normal[3], offset;
} Plane;

typedef struct {
    Bounds bounds;
    Linear depth, sides[PIECE_CORNERS];
    int side_count, piece, owner;
    double bias; /* by which its depth is put back */
} Target;

static Plane plane_of(const Scene *scene, int piece)
{
    const double *n = scene->normals + 3 * piece;
    return (Plane){{n[0], n[1], n[2]}, dot(n, scene->corners + 3 * scene->first[piece])};
}

static Frame frame_along(const double *direction)
{
    Frame frame = {.hand = 1, .along = {direction[0], direction[1], direction[2]}};
    double level = hypot(direction[0], direction[1]); /* no direction is quite upright */
    frame.x[0] = -direction[1] / level, frame.x[1] = direction[0] / level;
    cross(frame.along, frame.x, frame.y);
    return frame;
}

/* In the mirrored frame a reflected beam keeps its outline. */
static Frame reflected(Frame frame, const Plane *mirror)
{
    double *vectors[] = {frame.origin, frame.x, frame.y, frame.along};
    for (int v = 0; v < 4; v++) {
        double height = dot(vectors[v], mirror->normal) - (v ? 0 : mirror->offset);
        for (int k = 0; k < 3; k++) vectors[v][k] -= 2 * height * mirror->normal[k];
    }
    frame.hand = -frame.hand;
    return frame;
}

static inline Linear depth_of(const Plane *plane, const Frame *frame)
{
    const double *n = plane->normal, scale = -1 / dot(n, frame->along);
    return (Linear){scale * dot(n, frame->x), scale * dot(n, frame->y),
                    scale * (dot(n, frame->origin) - plane->offset)};
}

static inline void project(const Scene *scene, int piece, const Frame *frame, Outline *outline)
{
    const double *corner = scene->corners + 3 * scene->first[piece];
    const double x = dot(frame->origin, frame->x), y = dot(frame->origin, frame->y);
    outline->count = scene->first[piece + 1] - scene->first[piece];
    for (int c = 0; c < outline->count; c++, corner += 3)
        outline->corners[c] = (Point){dot(corner, frame->x) - x, dot(corner, frame->y) - y};
}

/* Whether the piece faces the beam and comes within its bounds. In an open scene its back is a screen,
 * which yields to any front in the same place. */
static inline int aim_at(const Scene *scene, int piece, const Frame *frame, const Bounds *bounds, Target *target)
{
    const double slope = dot(scene->normals + 3 * piece, frame->along);
    const int is_back = scene->is_open && slope > TOUCHING;
    if (slope > -TOUCHING && !is_back) return 0;
    const double hand = is_back ? -frame->hand : frame->hand;
    Outline outline;
    project(scene, piece, frame, &outline);
    target->bounds = bounds_with(NO_BOUNDS, &outline);
    if (are_apart(&target->bounds, bounds)) return 0;
    for (int c = 0, last = outline.count - 1; c < outline.count; last = c++) {
        Point from = outline.corners[last], to = outline.corners[c];
        double by_x = hand * (to.y - from.y), by_y = hand * (from.x - to.x);
        target->sides[c] = (Linear){by_x, by_y, -by_x * from.x - by_y * from.y};
    }
    Plane plane = plane_of(scene, piece);
    target->depth = depth_of(&plane, frame);
    target->depth.constant += target->bias = is_back ? TOUCHING : 0;
    target->owner = is_back ? scene->patch_count : scene->owners[piece];
    target->side_count = outline.count, target->piece = piece;
    return 1;
}

/* List the targets within the bounds that are not wholly behind `start`, and return their count. */
static int find_targets(const Scene *scene, const Node *nodes, const Frame *frame, Bounds bounds,
                        const Plane *start, Target *targets)
{
    const double x = dot(frame->origin, frame->x) + (bounds.left + bounds.right) / 2;
    const double y = dot(frame->origin, frame->y) + (bounds.bottom + bounds.top) / 2;
    const double half_x = (bounds.right - bounds.left) / 2, half_y = (bounds.top - bounds.bottom) / 2;
    double reach_x[3], reach_y[3], reach_up[3];
    for (int k = 0; k < 3; k++)
        reach_x[k] = fabs(frame->x[k]), reach_y[k] = fabs(frame->y[k]), reach_up[k] = fabs(start->normal[k]);
    int count = 0;
    for (int at = 0; at < nodes->after;) {
        const Node *node = nodes + at;
        int is_met = (fabs(dot(node->centre, frame->x) - x) < dot(node->half, reach_x) + half_x)
                   & (fabs(dot(node->centre, frame->y) - y) < dot(node->half, reach_y) + half_y)
                   & (dot(node->centre, start->normal) + dot(node->half, reach_up) > start->offset + TOUCHING);
        at = is_met ? at + 1 : node->after;
        if (is_met && node->piece >= 0) count += aim_at(scene, node->piece, frame, &bounds, targets + count);
    }
    return count;
}
