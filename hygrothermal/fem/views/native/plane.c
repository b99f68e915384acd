/* 2D: for each direction, a line along it moves across the enclosure. Two segments that follow each other
 * on the line see each other, over the width for which that lasts. */

/* One end of a segment. */
typedef struct {
    double place;
    int end; /* twice the piece, and 1 more for its second end */
} Event;

/* A segment on the line. Beyond it, the same one has been next since the line was at `since`. */
typedef struct {
    int piece; /* -1 for the surroundings, at both ends */
    int faces_ahead;
    double since, until;
    double place, depth, slope; /* where it starts, and how its depth changes */
} Crossing;

typedef struct {
    Tracer tracer;
    Frame frame;
    double *exchange;
    Crossing *crossings;
    int count;
} Sweep;

static inline const double *point_of(const Scene *scene, int end)
{
    return scene->corners + 3 * (scene->first[end / 2] + end % 2);
}

static inline double depth_at(const Crossing *crossing, double place)
{
    return crossing->depth + crossing->slope * (place - crossing->place);
}

/* Follow the strip between two places into a mirror. `sense` is 1 along the direction, and -1 against it. */
static void send_to_mirror(Sweep *sweep, int owner, int piece, double from, double to, double sense)
{
    Tracer *tracer = &sweep->tracer;
    Beam beam = {.frame = sweep->frame, .outline = {4, {{from, -0.5}, {to, -0.5}, {to, 0.5}, {from, 0.5}}}};
    for (int k = 0; k < 3; k++) beam.frame.along[k] *= sense;
    beam.frame.hand = sense;
    tracer->beam = &beam, tracer->crumb = CRUMB * (to - from);
    tracer->row = sweep->exchange + (size_t)owner * (tracer->scene->patch_count + 2);
    Plane mirror = plane_of(tracer->scene, piece);
    bounce(tracer, &beam.outline, &mirror);
    follow_reflections(tracer);
}

/* Count the strip beyond a crossing, up to this place. What meets the back of a segment has escaped. */
static inline void close_strip(Sweep *sweep, Crossing *near, double place)
{
    const double from = near->since;
    if (place <= from) return;
    near->since = place;
    const Scene *scene = sweep->tracer.scene;
    const Crossing *far = near + 1;
    const int patches = scene->patch_count;
    const int a = near->faces_ahead ? scene->owners[near->piece] : patches + 1;
    const int b = far->faces_ahead || far->piece < 0 ? patches + 1 : scene->owners[far->piece];
    if (a != MIRRORED && b != MIRRORED) {
        sweep->exchange[(size_t)a * (patches + 2) + b] += sweep->tracer.weight * (place - from);
        sweep->exchange[(size_t)b * (patches + 2) + a] += sweep->tracer.weight * (place - from);
    } else if (a != MIRRORED && a < patches)
        send_to_mirror(sweep, a, far->piece, from, place, 1);
    else if (b != MIRRORED && b < patches)
        send_to_mirror(sweep, b, near->piece, from, place, -1);
}

static inline void enter(Sweep *sweep, int end, double place, double until)
{
    const Scene *scene = sweep->tracer.scene;
    const double *along = sweep->frame.along, depth = dot(point_of(scene, end), along);
    Crossing new = {end / 2, dot(scene->normals + 3 * (end / 2), along) > 0, place, until, place, depth,
                    (dot(point_of(scene, end ^ 1), along) - depth) / (until - place)};
    new.depth += new.faces_ahead ? 1e-13 : 0; /* which orders the two sides of a sheet */
    Crossing *slot = sweep->crossings + 1, *last = sweep->crossings + sweep->count - 1;
    for (; slot < last; slot++) {
        double middle = (place + lesser(until, slot->until)) / 2;
        if (depth_at(&new, middle) < depth_at(slot, middle)) break;
    }
    close_strip(sweep, slot - 1, place);
    for (; last >= slot; last--) last[1] = last[0];
    *slot = new;
    sweep->count++;
}

static inline void leave(Sweep *sweep, int piece, double place)
{
    Crossing *slot = sweep->crossings + 1, *last = sweep->crossings + --sweep->count;
    while (slot->piece != piece) slot++;
    close_strip(sweep, slot - 1, place);
    close_strip(sweep, slot, place);
    for (; slot < last; slot++) slot[0] = slot[1];
}

/* The order changes little from one direction to the next, so insertion is the quickest way to sort. */
static void sort_events(Event *events, int count, const double *places)
{
    for (int e = 0; e < count; e++) {
        Event event = {places[events[e].end], events[e].end};
        int at = e;
        for (; at > 0 && events[at - 1].place > event.place; at--) events[at] = events[at - 1];
        events[at] = event;
    }
}

static void sweep_across(Sweep *sweep, const Event *events, int count, const double *places)
{
    sweep->crossings[0] = sweep->crossings[1] = (Crossing){.piece = -1, .since = events->place};
    sweep->count = 2;
    for (int first = 0, last = 0; first < count; first = last) {
        const double place = events[first].place;
        for (; last < count && events[last].place == place; last++)
            if (places[events[last].end ^ 1] < place) leave(sweep, events[last].end / 2, place);
        for (int e = first; e < last; e++)
            if (places[events[e].end ^ 1] > place) enter(sweep, events[e].end, place, places[events[e].end ^ 1]);
    }
}

int sweep_plane(const Scene *scene, int direction_count, double *exchange)
{
    const int count = 2 * scene->count;
    Node *nodes = grow_tree(scene);
    Sweep sweep = {new_tracer(scene, nodes), .exchange = exchange};
    Event *events = malloc(count * sizeof(Event));
    double *places = malloc(count * sizeof(double));
    sweep.crossings = malloc((scene->count + 2) * sizeof(Crossing));
    sweep.tracer.has_failed |= !events || !places || !sweep.crossings;
    sweep.tracer.is_flat = 1;
    sweep.tracer.weight = M_PI / direction_count / 2;
    for (int e = 0; e < count && events; e++) events[e].end = e;
    for (int d = 0; d < direction_count && !sweep.tracer.has_failed; d++) {
        const double angle = M_PI * (d + 0.5) / direction_count;
        sweep.frame = frame_along((double[]){cos(angle), sin(angle), 0});
        for (int e = 0; e < count; e++) places[e] = dot(point_of(scene, e), sweep.frame.x);
        sort_events(events, count, places);
        sweep_across(&sweep, events, count, places);
    }
    free(nodes), free(events), free(places), free(sweep.crossings);
    return end_tracer(&sweep.tracer);
}
