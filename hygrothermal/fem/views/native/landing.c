/* Beams of parallel rays, and what becomes of a part of one: it is counted, reflected or lost. */

enum { MOST_BOUNCES = 20000 };
static const double CRUMB = 1e-11; /* the share of a beam that is not worth following */
/* Mirrors cut a beam into ever more parts. One with less than FAINT of its patch's radiation goes on as a ray. */
static const double FAINT = 2e-6, RAY_WIDTH = 1e-7;

typedef struct {
    Frame frame;
    Plane start;
    int bounces;
    double ray_area; /* that for which it stands if it has become a ray, and else 0 */
    Outline outline;
} Beam;

/* Where a beam would meet a target if nothing else were in the way. */
typedef struct {
    const Target *target;
    double area, moment, near, far;
    Bounds bounds;
} Hit;

typedef struct {
    const Scene *scene;
    const Node *nodes;
    Target *targets;
    Hit *hits;
    Beam *waiting; /* reflected, and still to be followed */
    int target_count, hit_count, waiting_count, waiting_room, has_failed;
    int is_flat; /* in 2D, where nothing changes along y */
    const Beam *beam;
    double *row, weight, crumb; /* an area adds to the row with this weight, unless it is a crumb */
    double faint;               /* the area below which a reflected beam becomes a ray */
} Tracer;

static Tracer new_tracer(const Scene *scene, const Node *nodes)
{
    Tracer tracer = {scene, nodes, malloc(scene->count * sizeof(Target)), malloc(scene->count * sizeof(Hit))};
    tracer.has_failed = !nodes || !tracer.targets || !tracer.hits;
    return tracer;
}

static int end_tracer(Tracer *tracer)
{
    free(tracer->targets), free(tracer->hits), free(tracer->waiting);
    return tracer->has_failed;
}

static void bounce(Tracer *tracer, const Outline *outline, const Plane *mirror)
{
    if (tracer->beam->bounces == MOST_BOUNCES || area_of(outline) < tracer->crumb) return;
    if (tracer->waiting_count == tracer->waiting_room) {
        Beam *more = realloc(tracer->waiting, (2 * tracer->waiting_room + 16) * sizeof(Beam));
        if (!more) {
            tracer->has_failed = 1;
            return;
        }
        tracer->waiting = more, tracer->waiting_room = 2 * tracer->waiting_room + 16;
    }
    Beam *beam = tracer->waiting + tracer->waiting_count++;
    beam->frame = reflected(tracer->beam->frame, mirror);
    beam->start = *mirror;
    beam->bounces = tracer->beam->bounces + 1;
    const double area = area_of(outline), ray_area = tracer->beam->ray_area;
    beam->ray_area = ray_area ? ray_area * area / area_of(&tracer->beam->outline) : area < tracer->faint ? area : 0;
    if (ray_area || !beam->ray_area) {
        copy_outline(outline, &beam->outline);
        return;
    }
    const Point p = middle_of(outline);
    beam->outline = (Outline){3, {p, {p.x + RAY_WIDTH, p.y}, {p.x, p.y + RAY_WIDTH}}};
}

/* What met no piece goes to the nearest of the scene's planes, or escapes. */
static void pass_on(Tracer *tracer, const Outline *outline)
{
    const Frame *frame = &tracer->beam->frame;
    const Plane *planes = (const Plane *)tracer->scene->planes, *ahead[tracer->scene->plane_count + 1];
    Linear depths[tracer->scene->plane_count + 1], sides[tracer->scene->plane_count + 1];
    int count = 0;
    for (int p = 0; p < tracer->scene->plane_count; p++)
        if (dot(planes[p].normal, frame->along) < -TOUCHING)
            ahead[count] = planes + p, depths[count++] = depth_of(planes + p, frame);
    if (!count) tracer->row[tracer->scene->patch_count + 1] += tracer->weight * area_of(outline);
    for (int p = 0; p < count; p++) {
        Outline rooms[2];
        for (int q = 0; q < count; q++) sides[q] = difference(depths[q], depths[p]);
        const Outline *part = within(outline, sides, count, rooms);
        if (part) bounce(tracer, part, ahead[p]);
    }
}

static void land(Tracer *tracer, const Outline *outline, const Target *target)
{
    if (!target)
        pass_on(tracer, outline);
    else if (target->owner == MIRRORED) {
        Plane mirror = plane_of(tracer->scene, target->piece);
        bounce(tracer, outline, &mirror);
    } else
        tracer->row[target->owner] += tracer->weight * area_of(outline);
}
