/* Newton's method and the stages of a time step, for every model.
 *
 * They reach a model through tables of functions, which may be compiled or lead back to Python. Each
 * takes a context, and returns a Status. A state is one array: the values, the storage, the rate and
 * the defect of the owned unknowns, then this rank's share of the flows.
 */

enum Status { DONE, DIVERGED, RAISED };

/* The functions of `Iterate` in iterates.py. */
typedef struct {
    void *context;
    int (*begin)(void *, const double *guess, const double *base, double time, double shift);
    int (*evaluate)(void *, double *residual);
    int (*factorise)(void *, int distrust);
    int (*correct)(void *, double tolerance, int iteration, double *size, int *turned);
    int (*balanced)(void *, int *balanced);
    int (*state)(void *, double *state);
} Iterate;

/* The settings are those of newton.py. */
typedef struct {
    Iterate iterate;
    int is_linear, is_direct, limit;
    double accuracy, slow, drift, age, noise;
    int wary, eager, exacting;

    double shift; /* that of the factorised Jacobian */
    double contraction, last_size;
    long stages_since, iterations, factorisations;
} Newton;

/* The functions of `StageSolver` in system.py. */
typedef struct {
    void *solver;
    int (*solve)(void *, const double *guess, const double *base, double time, double weight, int strictly,
                 double *state);
    void *context; /* of the other two */
    int (*extrapolate)(void *, const double *values, const double *change, double *moved);
    int (*error)(void *, const double *estimate, double weight, double *size, double *change);
} Stages;

typedef struct {
    Stages stages;
    int size, flow_count;
    double *old, *slope, *debt;                     /* where the step starts */
    double *end, *end_slope, *amounts, *change;     /* what an attempt gives */
    double *middle, *guess, *base, *work;           /* scratch */
    double paid;                                    /* the share of the debt that the attempt took in */
    double error;
} Step;

int converge(Newton *newton, double shift, double tolerance);
int solve_stage(void *newton, const double *guess, const double *base, double time, double weight, int strictly,
                double *state);
int attempt_step(Step *step, double time, double length, double end_time, double paid, int smooth, int strictly,
                 int controlled);
void accept_step(Step *step);
