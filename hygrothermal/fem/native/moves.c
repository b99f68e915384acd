/* Keeping first guesses and Newton's corrections from overshooting.
 *
 * Laws may be flat in one range and steep in the next, so a tangent can be wildly wrong. But with its
 * neighbours kept still, what a node stores and loses rises with its own unknown. A node is moved
 * only until that has changed by what the tangent promised.
 */

enum { MOST_TRIALS = 60, EASY_ITERATIONS = 3 };
static const double CLOSE_ENOUGH = 0.01; /* of the promise */
static const double WARY_SHARE = 1e-3;   /* of the trusted move, after the easy iterations */

static inline double clamp(double value, double low, double high)
{
    return fmin(fmax(value, low), high);
}

/* The first corner that lies on the way; `to` if there is none. A corner belongs to the range above it. */
static inline double first_corner(const Limits *limits, double from, double to)
{
    double found = to;
    for (int c = 0; c < limits->corner_count; c++) {
        double corner = limits->corners[c];
        if ((from < corner) != (found < corner))
            found = corner;
    }
    return found;
}

void extrapolate(const Engine *engine, const double *values, const double *change, double *moved)
{
    for (int k = 0; k < UNKNOWNS; k++) {
        const Limits limits = engine->limits[k];
        for (size_t i = k; i < (size_t)engine->owned_nodes * UNKNOWNS; i += UNKNOWNS) {
            double target = values[i] + clamp(change[i], -limits.longest_guess, limits.longest_guess);
            moved[i] = first_corner(&limits, values[i], clamp(target, limits.lowest, limits.highest));
        }
    }
}

/* Row k of shift * storage - rate at a node, if its unknown k alone took another value. */
FLAT static double own_balance(const Engine *engine, int node, int k, double value)
{
    double unknowns[UNKNOWNS], record[RECORD], balance = 0.0;
    copy(unknowns, engine->values + (size_t)node * UNKNOWNS, UNKNOWNS);
    unknowns[k] = value;
    for (int s = engine->node_sites.starts[node]; s < engine->node_sites.starts[node + 1]; s++) {
        int site = engine->node_sites.items[s];
        InVolume inside;
        double terms[VOLUME_TERMS] = {0};
        make_record(engine, site, unknowns, record);
        in_volume(&inside, engine, site, record);
        volume_kernel(terms, inside.at);
        balance += engine->site_volume[site] * (engine->shift * terms[k] - terms[UNKNOWNS + k]);

        for (int l = engine->site_links.starts[site]; l < engine->site_links.starts[site + 1]; l++) {
            int link = engine->site_links.items[l];
            int other = engine->link_first[link] + engine->link_second[link] - site;
            AlongLink along;
            double flow[LINK_TERMS * UNKNOWNS] = {0};
            along_link(&along, engine, link, record, record_of(engine, other), site == engine->link_first[link] ? 1.0 : -1.0);
            link_kernel(flow, along.at);
            balance += flow[k];
#if STREAMS
            balance -= flow[UNKNOWNS + k];
#endif
        }
        if (site != node)
            continue;
        for (int p = engine->node_points.starts[node]; p < engine->node_points.starts[node + 1]; p++) {
            int point = engine->node_points.items[p];
            OnSurface outside;
            double gains[UNKNOWNS + SURFACE_FLOWS] = {0};
            on_surface(&outside, engine, point, record);
            surface_kernel(gains, outside.at);
            balance -= engine->point_area[point] * gains[k];
        }
    }
    return balance;
}

/* The value, on the way to `end`, at which the node's own balance has changed by `promised`. */
static double keep_promise(const Engine *engine, int node, int k, double end, double promised)
{
    const Limits *limits = engine->limits + k;
    double start = engine->values[(size_t)node * UNKNOWNS + k], before = own_balance(engine, node, k, start);
    /* A miss is the share by which the change exceeds the promise. */
    double near = start, near_miss = -1.0;
    double far = end, far_miss = (own_balance(engine, node, k, far) - before) / promised - 1.0;
    if (!(far_miss > CLOSE_ENOUGH))
        return start + clamp(end - start, -limits->longest_move, limits->longest_move);

    int halve = 0;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        double width = fabs(far - near);
        double next = halve ? (near + far) / 2 : near + (far - near) * near_miss / (near_miss - far_miss);
        for (int c = 0; c < limits->corner_count; c++)
            if ((limits->corners[c] - near) * (limits->corners[c] - far) < 0)
                next = limits->corners[c];
        double miss = (own_balance(engine, node, k, next) - before) / promised - 1.0;
        if (fabs(miss) <= CLOSE_ENOUGH)
            return next;
        if (miss > 0) {
            far = next;
            far_miss = miss;
        } else {
            near = next;
            near_miss = miss;
        }
        halve = !halve && fabs(far - near) > width / 2;
    }
    return far;
}

/* Correct the values last evaluated, ghosts too. Returns how many unknowns passed a corner.
 * The records stay as they were, so each node sees its neighbours unmoved. */
int restrain(Engine *engine, const double *change, int iteration)
{
    int turned = 0;
    Limits all_limits[UNKNOWNS];
    memcpy(all_limits, engine->limits, sizeof all_limits);
    for (int node = 0; node < engine->nodes; node++) {
        double *values = engine->values + (size_t)node * UNKNOWNS, moved[UNKNOWNS];
        for (int k = 0; k < UNKNOWNS; k++) {
            const Limits *limits = all_limits + k;
            size_t i = (size_t)node * UNKNOWNS + k;
            double start = values[k], end = clamp(start + change[i], limits->lowest, limits->highest);
            double trusted = limits->trusted_move * (iteration >= EASY_ITERATIONS ? WARY_SHARE : 1.0);
            moved[k] = clamp(end, start - limits->longest_move, start + limits->longest_move);
            if (fabs(change[i]) <= trusted && first_corner(limits, start, end) == end)
                continue;
            if (engine->diagonal[i] > 0)
                moved[k] = keep_promise(engine, node, k, end, engine->diagonal[i] * change[i]);
            turned += first_corner(limits, start, moved[k]) != moved[k];
        }
        copy(values, moved, UNKNOWNS);
    }
    engine->is_looked_up = 0;
    return turned;
}
