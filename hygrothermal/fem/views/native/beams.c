/* Cutting a beam exactly among the pieces that it meets first. */

enum { CROWD = 24 };

/* Share out a part of the beam, of which `nearest` is the nearest target among the hits before `next`.
 * Pieces do not cross, so one point tells which of two is in front wherever they overlap. */
static void resolve(Tracer *tracer, const Outline *whole, int next, const Target *nearest)
{
    Outline rooms[2], outside, kept;
    const Outline *outline = whole;
    Bounds bounds = bounds_with(NO_BOUNDS, outline);
    double far = nearest ? highest(nearest->depth, outline) : INFINITY;
    for (; next < tracer->hit_count && tracer->hits[next].near < far; next++) {
        const Target *target = tracer->hits[next].target;
        if (are_apart(&bounds, &tracer->hits[next].bounds)) continue;
        const Outline *common = within(outline, target->sides, target->side_count, rooms);
        if (!common || area_of(common) < tracer->crumb) continue;
        if (nearest && value_at(difference(target->depth, nearest->depth), middle_of(common)) >= 0) continue;
        for (int s = 0; s < target->side_count && outline; s++) {
            const Outline *rest = clipped(outline, negated(target->sides[s]), &outside);
            if (!rest) continue;
            if (area_of(rest) >= tracer->crumb) resolve(tracer, rest, next + 1, nearest);
            outline = clipped(outline, target->sides[s], rooms + (outline == rooms));
        }
        if (!outline) return;
        copy_outline(outline, &kept);
        outline = &kept, nearest = target;
        bounds = bounds_with(NO_BOUNDS, outline), far = highest(nearest->depth, outline);
    }
    land(tracer, outline, nearest);
}

/* List the hits, and return the sum of their areas. */
static double find_hits(Tracer *tracer, const Outline *outline, const Bounds *bounds)
{
    const Linear start = depth_of(&tracer->beam->start, &tracer->beam->frame);
    double covered = 0;
    tracer->hit_count = 0;
    for (const Target *target = tracer->targets; target < tracer->targets + tracer->target_count; target++) {
        if (are_apart(bounds, &target->bounds)) continue;
        Outline rooms[2];
        const Outline *common = within(outline, target->sides, target->side_count, rooms);
        if (!common) continue;
        double area = area_of(common);
        double distance = value_at(difference(target->depth, start), middle_of(common)) - target->bias;
        if (area < tracer->crumb || distance < TOUCHING) continue;
        tracer->hits[tracer->hit_count++] = (Hit){target, area, moment_of(common, bounds),
                                                  -highest(negated(target->depth), common),
                                                  highest(target->depth, common), bounds_with(NO_BOUNDS, common)};
        covered += area;
    }
    return covered;
}

/* Mostly the first hits fill the beam just once, and all others lie behind them. Then nothing has to be cut.
 * The areas alone cannot tell: among regular shapes, what is hit twice may be just as large as what is missed. */
static int land_at_once(Tracer *tracer, double area, double moment)
{
    const Hit *hits = tracer->hits;
    const double slack = 1e-10 * area + 10 * tracer->crumb;
    double far = -INFINITY;
    int count = 0;
    for (; count < tracer->hit_count && area > slack; count++) {
        if (hits[count].target->owner == MIRRORED) return 0;
        area -= hits[count].area, moment -= hits[count].moment, far = greater(far, hits[count].far);
    }
    if (!count || fabs(area) > slack || fabs(moment) > 10 * slack) return 0;
    for (int h = count; h < tracer->hit_count; h++)
        if (hits[h].near < far) return 0;
    for (int h = 0; h < count; h++) tracer->row[hits[h].target->owner] += tracer->weight * hits[h].area;
    return 1;
}

static int by_nearness(const void *a, const void *b)
{
    const Hit *first = a, *second = b;
    if (first->near != second->near) return first->near < second->near ? -1 : 1;
    return first->target < second->target ? -1 : 1;
}

static void cast(Tracer *tracer, const Outline *outline)
{
    const Bounds bounds = bounds_with(NO_BOUNDS, outline);
    const double area = area_of(outline), moment = moment_of(outline, &bounds);
    const double covered = find_hits(tracer, outline, &bounds);
    if (land_at_once(tracer, area, moment)) return;
    qsort(tracer->hits, tracer->hit_count, sizeof(Hit), by_nearness);
    if (land_at_once(tracer, area, moment)) return;
    if (tracer->hit_count <= CROWD || 8 * covered > tracer->hit_count * area) {
        resolve(tracer, outline, 0, NULL);
        return;
    }
    /* Cutting takes time by the square of the hits, so a beam that meets many small pieces is halved. */
    Linear side = {1, 0, -(bounds.left + bounds.right) / 2};
    if (bounds.top - bounds.bottom > bounds.right - bounds.left && !tracer->is_flat)
        side = (Linear){0, 1, -(bounds.bottom + bounds.top) / 2};
    for (int half = 0; half < 2; half++, side = negated(side)) {
        Outline room;
        const Outline *part = clipped(outline, side, &room);
        if (part) cast(tracer, part);
    }
}

static void follow_reflections(Tracer *tracer)
{
    const double weight = tracer->weight, crumb = tracer->crumb;
    Beam beam;
    tracer->beam = &beam;
    while (tracer->waiting_count) {
        beam = tracer->waiting[--tracer->waiting_count];
        tracer->weight = beam.ray_area ? weight * beam.ray_area / area_of(&beam.outline) : weight;
        tracer->crumb = beam.ray_area ? 1e-5 * RAY_WIDTH * RAY_WIDTH : crumb;
        tracer->target_count = find_targets(tracer->scene, tracer->nodes, &beam.frame,
                                            bounds_with(NO_BOUNDS, &beam.outline), &beam.start, tracer->targets);
        cast(tracer, &beam.outline);
    }
    tracer->beam = NULL, tracer->weight = weight;
}
