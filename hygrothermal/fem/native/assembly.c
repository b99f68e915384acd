/* The balances of every node of this rank, and their matrix. */

enum {
    VOLUME_TERMS = (2 + SOURCES) * UNKNOWNS,
    SURFACE_FLOWS = UNKNOWNS + REPORTED,
    SOURCE_FLOWS = SOURCES * UNKNOWNS,
};

static inline void add(double *restrict target, double factor, const double *restrict terms, int count)
{
#pragma GCC unroll 128
    for (int i = 0; i < count; i++)
        target[i] += factor * terms[i];
}

/* `values` has the ghosts too. */
void begin(Engine *engine, const double *values, const double *base, double shift)
{
    memcpy(engine->values, values, sizeof(double) * engine->nodes * UNKNOWNS);
    memcpy(engine->base, base, sizeof(double) * engine->owned_nodes * UNKNOWNS);
    engine->shift = shift;
    engine->is_looked_up = 0;
}

/* On the owned nodes, once the ranks have summed the storage and the rate. Returns its squared length. */
double find_residual(Engine *engine)
{
    size_t count = (size_t)engine->owned_nodes * UNKNOWNS;
    double *restrict residual = engine->residual, *restrict defect = engine->defect;
    double shift = engine->shift, weight = shift ? 1 / shift : 0.0, squares = 0.0;
    for (size_t i = 0; i < count; i++)
        residual[i] = engine->rate[i] - shift * (engine->storage[i] - engine->base[i]);
    for (int h = 0; h < engine->held_count; h++)
        residual[engine->held[h]] = 0.0;
    for (size_t i = 0; i < count; i++) {
        defect[i] = weight * residual[i];
        squares += residual[i] * residual[i];
    }
    return squares;
}

/* Returns what `find_residual` does, which is final only on one rank. */
FLAT double evaluate(Engine *engine)
{
    double *storage = engine->storage, *rate = engine->rate, *surface_flows = engine->flows;
    double *source_flows = surface_flows + engine->environments * SURFACE_FLOWS;
    memset(storage, 0, sizeof(double) * engine->nodes * UNKNOWNS);
    memset(rate, 0, sizeof(double) * engine->nodes * UNKNOWNS);
    memset(surface_flows, 0, sizeof(double) * engine->environments * SURFACE_FLOWS);
    memset(source_flows, 0, sizeof(double) * engine->materials * SOURCE_FLOWS);
    look_up(engine);

    for (int site = 0; site < engine->sites; site++) {
        InVolume input;
        double terms[VOLUME_TERMS] = {0}, volume = engine->site_volume[site];
        size_t row = (size_t)engine->site_node[site] * UNKNOWNS;
        in_volume(&input, engine, site, record_of(engine, site));
        volume_kernel(terms, input.at);
        add(storage + row, volume, terms, UNKNOWNS);
        add(rate + row, volume, terms + UNKNOWNS, UNKNOWNS);
        add(source_flows + engine->site_material[site] * SOURCE_FLOWS, volume, terms + 2 * UNKNOWNS, SOURCE_FLOWS);
    }
    for (int link = 0; link < engine->links; link++) {
        AlongLink input;
        double flow[LINK_TERMS * UNKNOWNS] = {0};
        int first = engine->link_first[link], second = engine->link_second[link];
        along_link(&input, engine, link, record_of(engine, first), record_of(engine, second), 1.0);
        link_kernel(flow, input.at);
        add(rate + (size_t)engine->site_node[first] * UNKNOWNS, -1.0, flow, UNKNOWNS);
        add(rate + (size_t)engine->site_node[second] * UNKNOWNS, 1.0, flow, UNKNOWNS);
#if STREAMS
        const double *gain = flow + UNKNOWNS;
        double *booked = source_flows + (engine->site_material[first] + 1) * SOURCE_FLOWS - UNKNOWNS;
        add(rate + (size_t)engine->site_node[first] * UNKNOWNS, 1.0, gain, UNKNOWNS);
        add(rate + (size_t)engine->site_node[second] * UNKNOWNS, 1.0, gain, UNKNOWNS);
        for (int k = 0; k < UNKNOWNS; k++)
            booked[k] += 2 * gain[k] / engine->limits[k].weight;
#endif
    }
    for (int point = 0; point < engine->points; point++) {
        OnSurface input;
        double terms[UNKNOWNS + SURFACE_FLOWS] = {0}, area = engine->point_area[point];
        int node = engine->point_node[point];
        on_surface(&input, engine, point, record_of(engine, node));
        surface_kernel(terms, input.at);
        add(rate + (size_t)node * UNKNOWNS, area, terms, UNKNOWNS);
        add(surface_flows + engine->point_environment[point] * SURFACE_FLOWS, area, terms + UNKNOWNS, SURFACE_FLOWS);
    }
    return find_residual(engine);
}

static inline double *block_at(const Engine *engine, int slot)
{
    return engine->blocks + (size_t)slot * BLOCK;
}

/* shift * d storage / du - d rate / du, in the state last looked up. */
FLAT void linearise(Engine *engine)
{
    double shift = engine->shift;
    memset(engine->blocks, 0, sizeof(double) * engine->block_count * BLOCK);

    for (int site = 0; site < engine->sites; site++) {
        InVolume input;
        double slopes[2 * BLOCK] = {0}, volume = engine->site_volume[site];
        double *own = block_at(engine, engine->node_slot[engine->site_node[site]]);
        in_volume(&input, engine, site, record_of(engine, site));
        volume_slopes_kernel(slopes, input.at);
        add(own, shift * volume, slopes, BLOCK);
        add(own, -volume, slopes + BLOCK, BLOCK);
    }
    for (int link = 0; link < engine->links; link++) {
        AlongLink input;
        double slopes[LINK_TERMS * 2 * BLOCK] = {0};
        const double *by_first = slopes, *by_second = slopes + BLOCK;
        int first = engine->link_first[link], second = engine->link_second[link];
        along_link(&input, engine, link, record_of(engine, first), record_of(engine, second), 1.0);
        link_slopes_kernel(slopes, input.at);
        add(block_at(engine, engine->node_slot[engine->site_node[first]]), 1.0, by_first, BLOCK);
        add(block_at(engine, engine->forward_slot[link]), 1.0, by_second, BLOCK);
        add(block_at(engine, engine->backward_slot[link]), -1.0, by_first, BLOCK);
        add(block_at(engine, engine->node_slot[engine->site_node[second]]), -1.0, by_second, BLOCK);
#if STREAMS
        const double *gain_by_first = slopes + 2 * BLOCK, *gain_by_second = slopes + 3 * BLOCK;
        add(block_at(engine, engine->node_slot[engine->site_node[first]]), -1.0, gain_by_first, BLOCK);
        add(block_at(engine, engine->forward_slot[link]), -1.0, gain_by_second, BLOCK);
        add(block_at(engine, engine->backward_slot[link]), -1.0, gain_by_first, BLOCK);
        add(block_at(engine, engine->node_slot[engine->site_node[second]]), -1.0, gain_by_second, BLOCK);
#endif
    }
    for (int point = 0; point < engine->points; point++) {
        OnSurface input;
        double slopes[BLOCK] = {0};
        int node = engine->point_node[point];
        on_surface(&input, engine, point, record_of(engine, node));
        surface_slopes_kernel(slopes, input.at);
        add(block_at(engine, engine->node_slot[node]), -engine->point_area[point], slopes, BLOCK);
    }
    for (int node = 0; node < engine->nodes; node++)
        for (int k = 0; k < UNKNOWNS; k++)
            engine->diagonal[(size_t)node * UNKNOWNS + k] = block_at(engine, engine->node_slot[node])[k * (UNKNOWNS + 1)];
}

/* Multiply each column of the matrix by its factor. `factors` has the ghosts too. */
void scale_columns(Engine *engine, const double *factors)
{
    for (int slot = 0; slot < engine->block_count; slot++) {
        double *restrict block = block_at(engine, slot);
        const double *column = factors + (size_t)engine->block_columns[slot] * UNKNOWNS;
        for (int i = 0; i < UNKNOWNS; i++)
            for (int k = 0; k < UNKNOWNS; k++)
                block[i * UNKNOWNS + k] *= column[k];
    }
}

/* This rank's share of the matrix times a vector. Both vectors have the ghosts too. */
void multiply(const Engine *engine, const double *right, double *product)
{
    for (int node = 0; node < engine->nodes; node++) {
        double sums[UNKNOWNS] = {0};
        for (int slot = engine->row_starts[node]; slot < engine->row_starts[node + 1]; slot++) {
            const double *block = block_at(engine, slot), *column = right + (size_t)engine->block_columns[slot] * UNKNOWNS;
            for (int i = 0; i < UNKNOWNS; i++)
                for (int k = 0; k < UNKNOWNS; k++)
                    sums[i] += block[i * UNKNOWNS + k] * column[k];
        }
        copy(product + (size_t)node * UNKNOWNS, sums, UNKNOWNS);
    }
}
