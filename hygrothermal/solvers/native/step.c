/* One attempt at a time step. stepping.py describes the method, and chooses the steps. */

static const double DIAGONAL = 0.29289321881345254;     /* 1 - sqrt(1/2) */
static const double EARLY_WEIGHT = 0.35355339059327373; /* sqrt(2) / 4: of the first two rates of TR-BDF2 */

typedef struct {
    double *values, *storage, *rate, *defect, *flows;
} State;

static State parts(const Step *step, double *state)
{
    size_t size = step->size;
    return (State){state, state + size, state + 2 * size, state + 3 * size, state + 4 * size};
}

/* Both methods leave their estimate of the error in the storage in `work`.
 * Paid evenly through the step, the debt is a steady source, which that estimate ignores. */

static int tr_bdf2(Step *step, double time, double length, double end_time, int strictly)
{
    const Stages *stages = &step->stages;
    const State old = parts(step, step->old), middle = parts(step, step->middle), end = parts(step, step->end);
    const double share = 2 * DIAGONAL, weight = DIAGONAL * length, early = EARLY_WEIGHT * length, paid = step->paid;
    double *restrict base = step->base, *restrict work = step->work;
    const int size = step->size;

    for (int i = 0; i < size; i++) {
        base[i] = old.storage[i] + share * paid * step->debt[i] + weight * old.rate[i];
        work[i] = share * length * step->slope[i];
    }
    TRY(stages->extrapolate(stages->context, old.values, work, step->guess));
    TRY(stages->solve(stages->solver, step->guess, base, time + share * length, weight, 0, step->middle));

    for (int i = 0; i < size; i++) {
        base[i] = old.storage[i] + paid * step->debt[i] + early * (old.rate[i] + middle.rate[i]);
        /* The guess follows the parabola that leaves the old state along its slope and meets the middle one. */
        double rise = middle.values[i] - old.values[i];
        work[i] = (1 - share) / (share * share) * ((1 + share) * rise - work[i]);
    }
    TRY(stages->extrapolate(stages->context, middle.values, work, step->guess));
    TRY(stages->solve(stages->solver, step->guess, base, end_time, weight, strictly, step->end));

    /* The new slope is that of the parabola through all three. */
    const double by_late = (2 - share) / ((1 - share) * length), by_early = (1 - share) / (share * length);
    for (int i = 0; i < size; i++) {
        double rise = middle.values[i] - old.values[i], late_rise = end.values[i] - middle.values[i];
        step->end_slope[i] = by_late * late_rise - by_early * rise;
        work[i] = length / 3 * ((4 * EARLY_WEIGHT - 1) * old.rate[i] - middle.rate[i] + share * end.rate[i]);
    }
    for (int f = 0; f < step->flow_count; f++)
        step->amounts[f] = early * (old.flows[f] + middle.flows[f]) + weight * end.flows[f];
    return DONE;
}

static int sdirk(Step *step, double time, double length, double end_time, int strictly)
{
    const Stages *stages = &step->stages;
    const State old = parts(step, step->old), middle = parts(step, step->middle), end = parts(step, step->end);
    const double weight = DIAGONAL * length, rest = length - weight, paid = step->paid;
    double *restrict base = step->base;
    const int size = step->size;

    for (int i = 0; i < size; i++)
        base[i] = old.storage[i] + DIAGONAL * paid * step->debt[i];
    TRY(stages->solve(stages->solver, old.values, base, time + weight, weight, 0, step->middle));

    for (int i = 0; i < size; i++)
        base[i] = old.storage[i] + paid * step->debt[i] + rest * middle.rate[i];
    TRY(stages->solve(stages->solver, middle.values, base, end_time, weight, strictly, step->end));

    for (int i = 0; i < size; i++) {
        step->end_slope[i] = (end.values[i] - middle.values[i]) / rest;
        step->work[i] = weight * (end.rate[i] - middle.rate[i]);
    }
    for (int f = 0; f < step->flow_count; f++)
        step->amounts[f] = rest * middle.flows[f] + weight * end.flows[f];
    return DONE;
}

int attempt_step(Step *step, double time, double length, double end_time, double paid, int smooth, int strictly,
                 int controlled)
{
    const Stages *stages = &step->stages;
    step->paid = paid;
    step->error = 0.0;
    TRY((smooth ? tr_bdf2 : sdirk)(step, time, length, end_time, strictly));
    if (controlled)
        TRY(stages->error(stages->context, step->work, DIAGONAL * length, &step->error, step->change));
    return DONE;
}

/* Make the last attempt's end the start of the next. */
void accept_step(Step *step)
{
    const double *defect = parts(step, step->end).defect;
    for (int i = 0; i < step->size; i++)
        step->debt[i] = (1 - step->paid) * step->debt[i] + defect[i];
    memcpy(step->slope, step->end_slope, sizeof(double) * step->size);
    memcpy(step->old, step->end, sizeof(double) * (4 * (size_t)step->size + step->flow_count));
}
