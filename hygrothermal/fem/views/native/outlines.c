/* Convex polygons in the plane across a beam. */

enum { OUTLINE_CORNERS = 32 };

typedef struct {
    double x, y;
} Point;

typedef struct {
    int count;
    Point corners[OUTLINE_CORNERS];
} Outline;

/* A linear function of the place: a depth, or the side of an edge. */
typedef struct {
    double by_x, by_y, constant;
} Linear;

typedef struct {
    double left, right, bottom, top;
} Bounds;

static const Bounds NO_BOUNDS = {INFINITY, -INFINITY, INFINITY, -INFINITY};

static inline double value_at(Linear f, Point p) { return f.by_x * p.x + f.by_y * p.y + f.constant; }
static inline Linear negated(Linear f) { return (Linear){-f.by_x, -f.by_y, -f.constant}; }

static inline Linear difference(Linear f, Linear g)
{
    return (Linear){f.by_x - g.by_x, f.by_y - g.by_y, f.constant - g.constant};
}

static inline void copy_outline(const Outline *from, Outline *to)
{
    to->count = from->count;
    for (int c = 0; c < from->count; c++) to->corners[c] = from->corners[c];
}

static inline Bounds bounds_with(Bounds bounds, const Outline *outline)
{
    for (int c = 0; c < outline->count; c++) {
        Point p = outline->corners[c];
        bounds = (Bounds){lesser(bounds.left, p.x), greater(bounds.right, p.x), lesser(bounds.bottom, p.y),
                          greater(bounds.top, p.y)};
    }
    return bounds;
}

static inline int are_apart(const Bounds *a, const Bounds *b)
{
    return (a->left >= b->right) | (b->left >= a->right) | (a->bottom >= b->top) | (b->bottom >= a->top);
}

static inline double area_of(const Outline *outline)
{
    const Point *p = outline->corners;
    double twice = 0;
    for (int c = 2; c < outline->count; c++)
        twice += (p[c - 1].x - p->x) * (p[c].y - p->y) - (p[c].x - p->x) * (p[c - 1].y - p->y);
    return fabs(twice) / 2;
}

/* The integral of a lopsided quadratic, of about 1 within the bounds. It tells equal areas apart by their place. */
static inline double moment_of(const Outline *outline, const Bounds *bounds)
{
    const Point *p = outline->corners;
    const double by_x = 1 / (bounds->right - bounds->left), by_y = 0.7390851 / (bounds->top - bounds->bottom);
    double sum = 0, first = 0, last = 0;
    for (int c = 0; c < outline->count; c++) {
        double next = by_x * (p[c].x - bounds->left) + by_y * (p[c].y - bounds->bottom) + 0.1234567;
        if (c == 0) first = next;
        if (c > 1)
            sum += ((p[c - 1].x - p->x) * (p[c].y - p->y) - (p[c].x - p->x) * (p[c - 1].y - p->y))
                 * (first * (first + last) + last * (last + next) + next * (next + first));
        last = next;
    }
    return fabs(sum) / 12;
}

static inline Point middle_of(const Outline *outline)
{
    Point sum = {0, 0};
    for (int c = 0; c < outline->count; c++) sum.x += outline->corners[c].x, sum.y += outline->corners[c].y;
    return (Point){sum.x / outline->count, sum.y / outline->count};
}

static inline double highest(Linear f, const Outline *outline)
{
    double most = -INFINITY;
    for (int c = 0; c < outline->count; c++) most = greater(most, value_at(f, outline->corners[c]));
    return most;
}

/* The part where f is not negative: the outline itself, NULL, or `room`, which must be another. */
static inline const Outline *clipped(const Outline *outline, Linear f, Outline *room)
{
    const int count = outline->count;
    double values[OUTLINE_CORNERS], least = INFINITY, most = -INFINITY;
    for (int c = 0; c < count; c++) {
        values[c] = value_at(f, outline->corners[c]);
        least = lesser(least, values[c]), most = greater(most, values[c]);
    }
    if (least >= 0) return outline;
    if (most <= 0) return NULL;
    int kept = 0;
    for (int c = 0, last = count - 1; c < count && kept < OUTLINE_CORNERS - 1; last = c++) {
        Point from = outline->corners[last], to = outline->corners[c];
        if (values[last] * values[c] < 0) {
            double share = values[last] / (values[last] - values[c]);
            room->corners[kept++] = (Point){from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)};
        }
        room->corners[kept] = to;
        kept += values[c] >= 0;
    }
    room->count = kept;
    return kept > 2 ? room : NULL;
}

/* The part where none of the functions is negative. `rooms` holds two outlines. */
static inline const Outline *within(const Outline *outline, const Linear *sides, int count, Outline *rooms)
{
    for (int s = 0; s < count && outline; s++) outline = clipped(outline, sides[s], rooms + (outline == rooms));
    return outline;
}
