/* Newton's method, keeping each factorisation for as long as it converges quickly. */

#include <math.h>
#include <string.h>

#define TRY(call) \
    do { \
        int status = (call); \
        if (status != DONE) \
            return status; \
    } while (0)

static const double STAGE_TOLERANCE = 1e-4; /* of the linear solves */
static const double TINY = 1e-300;
static const double NEGLIGIBLE = 1e-8;     /* a correction, where 1 is the error allowed in a step */
enum { MOST_STRICT_ROUNDS = 30, PATIENT_ITERATIONS = 4 };

static int iterate_from_guess(Newton *newton, double shift, double tolerance)
{
    const Iterate *iterate = &newton->iterate;
    double residual, size = INFINITY;
    TRY(iterate->evaluate(iterate->context, &residual));

    int is_same_step = fabs(shift - newton->shift) <= newton->drift * fmax(shift, newton->shift);
    int renew = ++newton->stages_since > newton->age || !is_same_step || newton->eager, stalled = 0;
    int is_exact = newton->is_linear && newton->is_direct && shift > 0;
    /* Until it is measured, trust the last contraction a little less each time. */
    double contraction = is_exact ? 0.0 : pow(fmax(newton->contraction, tolerance), 0.8);
    newton->contraction = contraction;

    for (int iteration = 0; iteration < newton->limit; iteration++) {
        if (renew) {
            TRY(iterate->factorise(iterate->context, stalled || iteration >= PATIENT_ITERATIONS));
            newton->shift = shift;
            newton->stages_since = 1;
            newton->factorisations++;
        }
        if (iteration && shift && !newton->is_direct) /* what is left needs few digits */
            tolerance = fmax(tolerance, fmin(1e-2, 0.1 * newton->accuracy / (size * contraction + TINY)));

        double last_size = size, last_residual = residual;
        int turned = 0;
        TRY(iterate->correct(iterate->context, tolerance, iteration, &size, &turned));
        newton->iterations++;
        newton->last_size = size;
        if (!isfinite(size))
            break;
        TRY(iterate->evaluate(iterate->context, &residual));
        if (!isfinite(residual))
            break;

        if (iteration) {
            newton->contraction = fmin(size / (last_size + TINY), 1.0);
            contraction = fmax(newton->contraction, tolerance);
        }
        if (newton->wary) {
            /* A tangent says nothing of what lies beyond a corner. */
            contraction = fmax(contraction, turned ? 1.0 : residual / (last_residual + TINY));
            stalled = residual > 0.5 * last_residual && size > 1e-8 && !renew;
        }
        double left = contraction < 0.5 ? size * contraction / (1 - contraction) : size;
        int is_done = left <= newton->accuracy && !stalled;
        is_done |= size < newton->noise && size > 0.5 * last_size;
        if (is_done && newton->exacting)
            TRY(iterate->balanced(iterate->context, &is_done));
        if (is_done)
            return DONE;
        int is_slow = iteration && contraction > newton->slow;
        renew = newton->eager || (!newton->is_linear && (stalled || !shift || is_slow));
    }
    return DIVERGED;
}

/* From where the iterate has begun. `tolerance` is that of the linear solves. */
int converge(Newton *newton, double shift, double tolerance)
{
    int status = iterate_from_guess(newton, shift, tolerance);
    if (status != DONE) {
        newton->shift = NAN;
        newton->contraction = 1.0;
    }
    return status;
}

/* Solve storage(u) = base + weight * rate(u, time). */
int solve_stage(void *solver, const double *guess, const double *base, double time, double weight, int strictly,
                double *state)
{
    Newton *newton = solver;
    const Iterate *iterate = &newton->iterate;
    int rounds = strictly && newton->wary ? MOST_STRICT_ROUNDS : 1; /* only there can the defect be large */
    for (int round = 0; round < rounds; round++) {
        TRY(iterate->begin(iterate->context, round ? state : guess, base, time, 1 / weight));
        TRY(converge(newton, 1 / weight, STAGE_TOLERANCE));
        TRY(iterate->state(iterate->context, state));
        if (newton->last_size < NEGLIGIBLE)
            break;
    }
    return DONE;
}
