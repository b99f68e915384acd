/* A tree of bounding boxes over the pieces, and single rays through it. */

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BINS = 12, DEEPEST = 60 };
static const double TOUCHING = 1e-9; /* a piece no further away than this is the back of the same sheet */

static inline double lesser(double a, double b) { return a < b ? a : b; }
static inline double greater(double a, double b) { return a > b ? a : b; }
static inline double dot(const double *a, const double *b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }

static inline void cross(const double *a, const double *b, double *product)
{
    for (int k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

typedef struct {
    double low[3], high[3];
} Box;

static const Box NO_BOX = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

/* A node's first child follows it. */
typedef struct {
    double centre[3], half[3];
    int piece; /* -1 unless it is a leaf */
    int after; /* the next node that is not below this one */
} Node;

static inline void widen(Box *box, const double *low, const double *high)
{
    for (int k = 0; k < 3; k++) {
        box->low[k] = lesser(box->low[k], low[k]);
        box->high[k] = greater(box->high[k], high[k]);
    }
}

static double surface(const Box *box)
{
    double x = box->high[0] - box->low[0], y = box->high[1] - box->low[1], z = box->high[2] - box->low[2];
    return x * y + y * z + z * x;
}

static inline int bin_of(const Box *box, const Box *all, int axis)
{
    double middle = (box->low[axis] + box->high[axis]) / 2;
    return lesser(BINS - 1, BINS * (middle - all->low[axis]) / (all->high[axis] - all->low[axis]));
}

/* Reorder the pieces about the cut that leaves the least surface to be hit. Returns the count before it. */
static int divide(const Box *boxes, const Box *all, int *pieces, int count)
{
    double least = INFINITY;
    int best_axis = -1, best_bin = 0;
    for (int axis = 0; axis < 3 && count > 2; axis++) {
        if (all->high[axis] - all->low[axis] < TOUCHING) continue;
        Box bins[BINS], side = NO_BOX;
        int counts[BINS] = {0}, passed = 0;
        double costs[BINS];
        for (int b = 0; b < BINS; b++) bins[b] = NO_BOX;
        for (int i = 0; i < count; i++) {
            const Box *box = boxes + pieces[i];
            int b = bin_of(box, all, axis);
            widen(bins + b, box->low, box->high);
            counts[b]++;
        }
        for (int b = 0; b < BINS; b++) {
            widen(&side, bins[b].low, bins[b].high);
            passed += counts[b];
            costs[b] = passed && passed < count ? passed * surface(&side) : INFINITY;
        }
        side = NO_BOX, passed = 0;
        for (int b = BINS - 1; b > 0; b--) {
            widen(&side, bins[b].low, bins[b].high);
            passed += counts[b];
            double cost = passed ? costs[b - 1] + passed * surface(&side) : INFINITY;
            if (cost < least) least = cost, best_axis = axis, best_bin = b;
        }
    }
    int before = 0;
    for (int i = 0; i < count && best_axis >= 0; i++)
        if (bin_of(boxes + pieces[i], all, best_axis) < best_bin) {
            int piece = pieces[i];
            pieces[i] = pieces[before];
            pieces[before++] = piece;
        }
    return before && before < count ? before : count / 2;
}

static void branch(Node *nodes, int at, const Box *boxes, int *pieces, int count, int depth)
{
    Box all = NO_BOX;
    for (int i = 0; i < count; i++) widen(&all, boxes[pieces[i]].low, boxes[pieces[i]].high);
    for (int k = 0; k < 3; k++) {
        nodes[at].centre[k] = (all.high[k] + all.low[k]) / 2;
        nodes[at].half[k] = (all.high[k] - all.low[k]) / 2;
    }
    nodes[at].piece = count == 1 ? pieces[0] : -1;
    nodes[at].after = at + 2 * count - 1;
    if (count == 1) return;
    int before = depth < DEEPEST ? divide(boxes, &all, pieces, count) : count / 2;
    branch(nodes, at + 1, boxes, pieces, before, depth + 1);
    branch(nodes, at + 2 * before, boxes, pieces + before, count - before, depth + 1);
}

void *grow_tree(const Scene *scene)
{
    Box *boxes = malloc(scene->count * sizeof(Box));
    int *pieces = malloc(scene->count * sizeof(int));
    Node *nodes = boxes && pieces ? malloc(2 * scene->count * sizeof(Node)) : NULL;
    for (int p = 0; nodes && p < scene->count; p++) {
        pieces[p] = p;
        boxes[p] = NO_BOX;
        for (int c = scene->first[p]; c < scene->first[p + 1]; c++)
            widen(boxes + p, scene->corners + 3 * c, scene->corners + 3 * c);
    }
    if (nodes) branch(nodes, 0, boxes, pieces, scene->count, 0);
    free(boxes), free(pieces);
    return nodes;
}

/* How far along the ray it meets the front of the piece, if it does. */
static double distance_to(const Scene *scene, int piece, const double *start, const double *direction)
{
    const double *normal = scene->normals + 3 * piece, *corners = scene->corners + 3 * scene->first[piece];
    const int count = scene->first[piece + 1] - scene->first[piece];
    double slope = dot(normal, direction);
    if (slope > -TOUCHING) return INFINITY;
    double distance = (dot(normal, corners) - dot(normal, start)) / slope;
    if (distance < TOUCHING) return INFINITY;
    for (int c = 0; c < count; c++) {
        double edge[3], offset[3], turn[3];
        for (int k = 0; k < 3; k++) {
            edge[k] = corners[3 * ((c + 1) % count) + k] - corners[3 * c + k];
            offset[k] = start[k] + distance * direction[k] - corners[3 * c + k];
        }
        cross(edge, offset, turn);
        if (dot(turn, normal) < -TOUCHING * sqrt(dot(edge, edge))) return INFINITY;
    }
    return distance;
}

static int is_on_ray(const Node *node, const double *start, const double *inverse, double reach)
{
    double enters = 0, leaves = reach;
    for (int k = 0; k < 3; k++) {
        double middle = (node->centre[k] - start[k]) * inverse[k];
        double half = (node->half[k] + TOUCHING) * fabs(inverse[k]);
        enters = greater(enters, middle - half);
        leaves = lesser(leaves, middle + half);
    }
    return enters <= leaves;
}

/* The first piece whose front the ray meets, or -1; and how far away it is.
 * If `crossings` is given, it counts the ray for every front on its way, hidden or not. */
static int first_met(const Scene *scene, const Node *nodes, const double *start, const double *direction,
                     double *nearest, int *crossings)
{
    double inverse[3];
    int first = -1;
    *nearest = INFINITY;
    for (int k = 0; k < 3; k++) inverse[k] = fabs(direction[k]) > 1e-30 ? 1 / direction[k] : 1e30;
    for (int at = 0; at < nodes->after;) {
        const Node *node = nodes + at;
        int is_met = is_on_ray(node, start, inverse, crossings ? INFINITY : *nearest);
        at = is_met ? at + 1 : node->after;
        if (!is_met || node->piece < 0) continue;
        double distance = distance_to(scene, node->piece, start, direction);
        if (crossings && distance < INFINITY) crossings[node->piece]++;
        if (distance < *nearest) *nearest = distance, first = node->piece;
    }
    return first;
}

/* The distance to the next piece along each ray: twice that to a mirror, and infinite if there is none. */
int measure_gaps(const Scene *scene, int count, const double *starts, const double *directions, double *gaps)
{
    Node *nodes = grow_tree(scene);
    if (!nodes) return 1;
    for (int i = 0; i < count; i++) {
        int piece = first_met(scene, nodes, starts + 3 * i, directions + 3 * i, gaps + i, NULL);
        if (piece >= 0 && scene->owners[piece] == MIRRORED) gaps[i] *= 2;
    }
    free(nodes);
    return 0;
}

static int is_middle_seen(const Scene *scene, const Node *nodes, int piece, const double *start)
{
    const int first = scene->first[piece], count = scene->first[piece + 1] - first;
    double way[3] = {0, 0, 0}, distance;
    for (int c = first; c < first + count; c++)
        for (int k = 0; k < 3; k++) way[k] += (scene->corners[3 * c + k] - start[k]) / count;
    return dot(way, scene->normals + 3 * piece) < 0 && first_met(scene, nodes, start, way, &distance, NULL) == piece;
}

/* The share of each piece that is not hidden from a point: of the rays that cross it, those that meet it first.
 * A piece that slips between the rays is judged by its middle. */
int look_round(const Scene *scene, const void *tree, const double *start, int count, const double *directions,
               double *shares)
{
    int *crossings = tree ? calloc(scene->count, sizeof(int)) : NULL;
    if (!crossings) return 1;
    memset(shares, 0, scene->count * sizeof(double));
    for (int i = 0; i < count; i++) {
        double distance;
        int piece = first_met(scene, tree, start, directions + 3 * i, &distance, crossings);
        if (piece >= 0) shares[piece]++;
    }
    for (int p = 0; p < scene->count; p++)
        shares[p] = crossings[p] ? shares[p] / crossings[p] : is_middle_seen(scene, tree, p, start);
    free(crossings);
    return 0;
}
