/* What Python and the compiled loops share. Python owns all of the memory.
 *
 * A site is a node as seen from one material. Site i is on node i, and further sites at joints follow.
 * A site's record holds its QUANTITIES, then the slope of each by each of the UNKNOWNS.
 *
 * kernel          input                                        output
 * site            unknowns, tables, their slopes, properties   a record
 * volume          record, properties with the supply           storage, gain, then each source
 * volume_slopes   the same                                     a block for the storage, and one for the gain
 * gauge           the same                                     each gauge
 * gauge_slopes    the same                                     each gauge by its own unknown
 * link            two records, through_coefficients, weights,  the flow from the first to the second; with streams,
 *                 streams                                      then what each end gains
 * link_slopes     the same                                     a block for each end; with streams, the same for that gain
 * surface         record, surroundings, streams                gain, the same unweighted, then the reported
 * surface_slopes  the same                                     a block
 */

typedef struct {
    int count;
    double first_row; /* the first value, in steps from 0 */
    double per_step;
} Axis;

/* What is tabulated against one unknown: by material, row and curve. */
typedef struct {
    Axis axis;
    double *values;
} Table;

/* For each owner i, the items from starts[i] up to starts[i + 1]. */
typedef struct {
    int *starts, *items;
} Groups;

typedef struct {
    double weight, lowest, highest, longest_move, longest_guess, trusted_move, least_gauge, surface_amount, front;
    double most_defect;
    int corner_count;
    double *corners;
} Limits;

typedef struct {
    int owned_nodes, nodes, sites, links, points, environments, materials;
    int *site_node, *site_material, *link_first, *link_second, *point_node, *point_environment;
    double *site_volume, *link_weight, *point_area;
    double *node_volume; /* of the owned nodes, on all ranks */
    double *link_ways;   /* its weight for each way of transport; they differ from link_weight in a grain */
    double *node_weight; /* of all its links, on all ranks */
    double *link_streams, *point_streams; /* from the first site to the second; in through each m2 */
    Groups node_sites, site_links, node_points;

    Limits *limits;
    Table *curves; /* one for each unknown */
    Axis factor_rows, factor_columns;
    double *factors, *properties, *surroundings;
    double through_coefficients; /* 1 for Newton's method, and 0 for Picard's */

    /* The equations: shift * (storage - base) = rate, but for the held unknowns. */
    double shift, *base;
    int held_count, *held;

    /* The state last evaluated. The flows are each environment's unweighted gains and reported parts,
     * then each material's sources. */
    double *values, *records, *storage, *rate, *flows, *residual, *defect, *change, *range;
    int is_looked_up; /* whether the records are those of the values */

    /* The matrix last assembled, as blocks. Slots say where the block of a node or a link's end lies. */
    int block_count;
    int *node_slot, *forward_slot, *backward_slot;
    double *blocks, *diagonal;
    int *row_starts, *block_columns; /* of the blocks in their order, unless they form a chain */
    int *chain_place;    /* of each node, where they lie in a line */
    double *along_chain; /* a vector in that order */

    double *gauges; /* the slope of each, at each node */
    double *levels; /* the value of each, at each site */
    double *bends;  /* the weighted sum of their rises along a node's links */
    double worst;   /* of the change last measured */
    double tolerance;
    double lone_weight; /* of the worst node, in the error of an unknown that has fronts */

    /* Brings the surroundings to a time. Only the unbroken functions call it. */
    int (*expose)(void *exposer, double time);
    void *exposer;
} Engine;

void move_to(Engine *engine, const double *values);
void find_range(Engine *engine);
void begin(Engine *engine, const double *values, const double *base, double shift);
double evaluate(Engine *engine);
double find_residual(Engine *engine);
void linearise(Engine *engine);
void scale_columns(Engine *engine, const double *factors);
void multiply(const Engine *engine, const double *right, double *product);
int is_balanced(const Engine *engine);
void find_gauges(Engine *engine, int iterating);
void find_bends(Engine *engine);
double measure(Engine *engine, const double *change, int iterating);
void extrapolate(const Engine *engine, const double *values, const double *change, double *moved);
int restrain(Engine *engine, const double *change, int iteration);
void factorise_chain(Engine *engine);
void enter_chain(Engine *engine, const double *right);
void solve_chain(Engine *engine, double *solution);

int unbroken_begin(void *engine, const double *guess, const double *base, double time, double shift);
int unbroken_evaluate(void *engine, double *residual);
int unbroken_factorise(void *engine, int distrust);
int unbroken_correct(void *engine, double tolerance, int iteration, double *size, int *turned);
int unbroken_balanced(void *context, int *balanced);
int unbroken_state(void *engine, double *state);
int unbroken_extrapolate(void *engine, const double *values, const double *change, double *moved);
int unbroken_error(void *engine, const double *estimate, double weight, double *size, double *change);
