/* From the unknowns to the record of a site, through the materials' tables. */

enum {
    BLOCK = UNKNOWNS * UNKNOWNS,
    RECORD = QUANTITIES * (1 + UNKNOWNS),
    LINK_TERMS = STREAMS ? 2 : 1,
    TABULATED = CURVES + FACTORS,
    TABLE_SLOPES = CURVES + 2 * FACTORS,
};

typedef struct {
    int row;
    double beyond; /* the share of the way to the next row */
    double per_step; /* 0 outside the table */
} Place;

static inline Place locate(const Axis *axis, double value)
{
    /* Counting from 0 rather than from the first row keeps the least value below a corner below it. */
    double steps = value * axis->per_step;
    if (!(steps >= axis->first_row))
        return (Place){0, 0.0, axis->per_step};
    if (steps >= axis->first_row + axis->count - 1)
        return (Place){axis->count - 2, 1.0, 0.0};
    int whole = (int)steps;
    whole -= whole > steps;
    return (Place){whole - (int)axis->first_row, steps - whole, axis->per_step};
}

static inline void look_up_curves(const Engine *engine, int material, const double *unknowns, double *values,
                                  double *slopes)
{
    static const int counts[UNKNOWNS] = {CURVES_BY_UNKNOWN};
#pragma GCC unroll 128
    for (int k = 0; k < UNKNOWNS; k++) {
        const int count = counts[k];
        if (!count)
            continue;
        const Table *table = engine->curves + k;
        Place place = locate(&table->axis, unknowns[k]);
        const double *row = table->values + ((size_t)material * table->axis.count + place.row) * count;
        for (int c = 0; c < count; c++) {
            double rise = row[count + c] - row[c];
            *values++ = row[c] + place.beyond * rise;
            *slopes++ = rise * place.per_step;
        }
    }
}

static inline void look_up_factors(const Engine *engine, int material, const double *unknowns, double *values,
                                   double *slopes)
{
    for (int f = 0; f < FACTORS; f++) {
        values[f] = 1.0;
        slopes[2 * f] = slopes[2 * f + 1] = 0.0;
    }
    if (!engine->factors)
        return;
    const Axis *rows = &engine->factor_rows, *columns = &engine->factor_columns;
    Place down = locate(rows, unknowns[FACTOR_ROWS_BY]), across = locate(columns, unknowns[FACTOR_COLUMNS_BY]);
    const double *near = engine->factors
        + (((size_t)material * rows->count + down.row) * columns->count + across.row) * FACTORS;
    const double *far = near + columns->count * FACTORS;
    for (int f = 0; f < FACTORS; f++) {
        double near_rise = near[FACTORS + f] - near[f], far_rise = far[FACTORS + f] - far[f];
        double first = near[f] + across.beyond * near_rise, second = far[f] + across.beyond * far_rise;
        values[f] = first + down.beyond * (second - first);
        slopes[2 * f] = (second - first) * down.per_step;
        slopes[2 * f + 1] = (near_rise + down.beyond * (far_rise - near_rise)) * across.per_step;
    }
}

static inline const double *properties_of(const Engine *engine, int site)
{
    return engine->properties + engine->site_material[site] * PROPERTIES;
}

static inline double *record_of(const Engine *engine, int site)
{
    return engine->records + (size_t)site * RECORD;
}

static inline void copy(double *restrict target, const double *restrict source, int count)
{
#pragma GCC unroll 128
    for (int i = 0; i < count; i++)
        target[i] = source[i];
}

static inline void make_record(const Engine *engine, int site, const double *unknowns, double *record)
{
    double input[UNKNOWNS + TABULATED + TABLE_SLOPES + PROPERTIES], output[RECORD] = {0};
    double *values = input + UNKNOWNS, *slopes = values + TABULATED;
    int material = engine->site_material[site];
    copy(input, unknowns, UNKNOWNS);
    look_up_curves(engine, material, unknowns, values, slopes);
    look_up_factors(engine, material, unknowns, values + CURVES, slopes + CURVES);
    copy(slopes + TABLE_SLOPES, properties_of(engine, site), PROPERTIES);
    site_kernel(output, input);
    copy(record, output, RECORD);
}

FLAT static void look_up(Engine *engine)
{
    for (int site = 0; site < engine->sites; site++)
        make_record(engine, site, engine->values + (size_t)engine->site_node[site] * UNKNOWNS, record_of(engine, site));
    engine->is_looked_up = 1;
}

/* `values` has the ghosts too. After a step they are those last evaluated, and there is nothing to do. */
void move_to(Engine *engine, const double *values)
{
    size_t bytes = sizeof(double) * engine->nodes * UNKNOWNS;
    if (engine->is_looked_up && memcmp(engine->values, values, bytes) == 0)
        return;
    memcpy(engine->values, values, bytes);
    look_up(engine);
}

/* The inputs of the other kernels. Once a kernel is inlined, only what it reads is copied. */

typedef struct { double at[RECORD + PROPERTIES]; } InVolume;
typedef struct { double at[2 * RECORD + 1 + WAYS + STREAMS]; } AlongLink;
typedef struct { double at[RECORD + SURROUNDINGS + STREAMS]; } OnSurface;

static inline void in_volume(InVolume *input, const Engine *engine, int site, const double *record)
{
    copy(input->at, record, RECORD);
    copy(input->at + RECORD, properties_of(engine, site), PROPERTIES);
}

/* `sense` is -1 where the records are given from the link's second site to its first, and else 1. */
static inline void along_link(AlongLink *input, const Engine *engine, int link, const double *first,
                              const double *second, double sense)
{
    copy(input->at, first, RECORD);
    copy(input->at + RECORD, second, RECORD);
    input->at[2 * RECORD] = engine->through_coefficients;
    copy(input->at + 2 * RECORD + 1, engine->link_ways + (size_t)link * WAYS, WAYS);
    for (int s = 0; s < STREAMS; s++)
        input->at[2 * RECORD + 1 + WAYS + s] = sense * engine->link_streams[(size_t)link * STREAMS + s];
}

static inline void on_surface(OnSurface *input, const Engine *engine, int point, const double *record)
{
    copy(input->at, record, RECORD);
    copy(input->at + RECORD, engine->surroundings + engine->point_environment[point] * SURROUNDINGS, SURROUNDINGS);
    copy(input->at + RECORD + SURROUNDINGS, engine->point_streams + (size_t)point * STREAMS, STREAMS);
}

/* The lowest and the highest value of each unknown on this rank, in the state last looked up. */
void find_range(Engine *engine)
{
    for (int k = 0; k < UNKNOWNS; k++) {
        double least = INFINITY, greatest = -INFINITY;
        for (size_t i = k; i < (size_t)engine->nodes * UNKNOWNS; i += UNKNOWNS) {
            least = fmin(least, engine->values[i]);
            greatest = fmax(greatest, engine->values[i]);
        }
        engine->range[2 * k] = least;
        engine->range[2 * k + 1] = greatest;
    }
}
