/* What Python sees. Lengths are in units of the enclosure's size. */

enum { MIRRORED = -1, PIECE_CORNERS = 12 };

/* Flat convex pieces, in order of their owners. A 2D segment is a rectangle that reaches from z = -1 to 1. */
typedef struct {
    int count;
    const int *first;      /* where each piece's corners start, and one more */
    const double *corners; /* anticlockwise as seen from the air */
    const double *normals;
    const int *owners;     /* a patch; `patch_count` for a screen; or MIRRORED */
    int patch_count;
    int is_open;           /* whether the back of a piece may be met */
    int plane_count;
    const double *planes;  /* the normal and the offset of each mirror that has all pieces before it */
} Scene;

/* The exchange is square, with a row for each patch, one for the screens, and one for what escapes.
 * Each function returns 0, or 1 if it ran out of memory. */

int measure_gaps(const Scene *scene, int count, const double *starts, const double *directions, double *gaps);
int look_round(const Scene *scene, const void *tree, const double *start, int count, const double *directions,
               double *shares);
int sweep_plane(const Scene *scene, int direction_count, double *exchange);
int cast_patch(const Scene *scene, const void *tree, int patch, int direction_count, const double *directions,
               const double *weights, double *row);
void *grow_tree(const Scene *scene);
void free(void *);

/* Join triangles into convex polygons, within each run of one group. Returns their count, or -1. */
int join_triangles(int count, const double *triangles, const double *normals, const int *groups, int *first,
                   double *corners, int *sources);
