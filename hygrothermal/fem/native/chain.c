/* Block-tridiagonal systems, by Thomas's method. Each row has three blocks: lower, diagonal and upper.
 *
 * Each row waits for the one before it, so what it needs of that row is carried in local variables.
 */

/* By Gauss and Jordan. The blocks of a balance need no pivoting. */
static inline void invert(double *block)
{
    for (int p = 0; p < UNKNOWNS; p++) {
        double inverse = 1.0 / block[p * UNKNOWNS + p];
        block[p * UNKNOWNS + p] = 1.0;
        for (int j = 0; j < UNKNOWNS; j++)
            block[p * UNKNOWNS + j] *= inverse;
        for (int i = 0; i < UNKNOWNS; i++) {
            if (i == p)
                continue;
            double factor = block[i * UNKNOWNS + p];
            block[i * UNKNOWNS + p] = 0.0;
            for (int j = 0; j < UNKNOWNS; j++)
                block[i * UNKNOWNS + j] -= factor * block[p * UNKNOWNS + j];
        }
    }
}

/* target += sign * block * right, where `right` and `target` have `width` columns. */
static inline void add_product(double *restrict target, double sign, const double *block, const double *right,
                               int width)
{
    for (int i = 0; i < UNKNOWNS; i++)
        for (int j = 0; j < width; j++) {
            double sum = 0.0;
            for (int k = 0; k < UNKNOWNS; k++)
                sum += block[i * UNKNOWNS + k] * right[k * width + j];
            target[i * width + j] += sign * sum;
        }
}

/* In place: the diagonal becomes the inverse of the row's pivot, and the other two are multiplied by that. */
FLAT void factorise_chain(Engine *engine)
{
    double above[BLOCK] = {0};
    for (int slot = 0; slot < engine->block_count; slot += 3) {
        double *row = block_at(engine, slot), inverse[BLOCK], lower[BLOCK] = {0}, upper[BLOCK] = {0};
        copy(inverse, row + BLOCK, BLOCK);
        add_product(inverse, -1.0, row, above, UNKNOWNS);
        invert(inverse);
        add_product(lower, 1.0, inverse, row, UNKNOWNS);
        add_product(upper, 1.0, inverse, row + 2 * BLOCK, UNKNOWNS);
        copy(row, lower, BLOCK);
        copy(row + BLOCK, inverse, BLOCK);
        copy(row + 2 * BLOCK, upper, BLOCK);
        copy(above, upper, BLOCK);
    }
}

/* Put this rank's nodes into their places in the vector along the chain. */
void enter_chain(Engine *engine, const double *right)
{
    for (size_t node = 0; node < (size_t)engine->owned_nodes; node++)
        copy(engine->along_chain + (size_t)engine->chain_place[node] * UNKNOWNS, right + node * UNKNOWNS, UNKNOWNS);
}

/* Solve for the vector along the chain, and give this rank's nodes of the solution. */
FLAT void solve_chain(Engine *engine, double *solution)
{
    int length = engine->block_count / 3;
    double *vector = engine->along_chain, before[UNKNOWNS] = {0}, after[UNKNOWNS] = {0};
    for (int place = 0; place < length; place++) {
        const double *row = block_at(engine, 3 * place);
        double own[UNKNOWNS] = {0};
        add_product(own, 1.0, row + BLOCK, vector + (size_t)place * UNKNOWNS, 1);
        add_product(own, -1.0, row, before, 1);
        copy(vector + (size_t)place * UNKNOWNS, own, UNKNOWNS);
        copy(before, own, UNKNOWNS);
    }
    for (int place = length - 1; place >= 0; place--) {
        double own[UNKNOWNS];
        copy(own, vector + (size_t)place * UNKNOWNS, UNKNOWNS);
        add_product(own, -1.0, block_at(engine, 3 * place + 2), after, 1);
        copy(vector + (size_t)place * UNKNOWNS, own, UNKNOWNS);
        copy(after, own, UNKNOWNS);
    }
    for (size_t node = 0; node < (size_t)engine->owned_nodes; node++)
        copy(solution + node * UNKNOWNS, vector + (size_t)engine->chain_place[node] * UNKNOWNS, UNKNOWNS);
}
