/* Triangles in one plane are joined wherever they fill their convex hull. */

static const double NEGLIGIBLE = 1e-9; /* of an area */

typedef struct {
    Point place;
    int corner; /* among those of all the triangles */
} Vertex;

typedef struct {
    int count;
    Vertex vertices[PIECE_CORNERS];
    double area, key;
    Bounds bounds;
} Tile;

static int by_place(const void *a, const void *b)
{
    const Point p = ((const Vertex *)a)->place, q = ((const Vertex *)b)->place;
    return p.x != q.x ? (p.x > q.x) - (p.x < q.x) : (p.y > q.y) - (p.y < q.y);
}

static int by_key(const void *a, const void *b)
{
    const Tile *s = a, *t = b;
    return s->key != t->key ? (s->key > t->key) - (s->key < t->key) : s->vertices->corner - t->vertices->corner;
}

static inline double turn(Point a, Point b, Point c) { return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y); }

/* Andrew's monotone chain, anticlockwise. Returns the count of its vertices. */
static int hull_of(Vertex *vertices, int count, Vertex *hull)
{
    qsort(vertices, count, sizeof(Vertex), by_place);
    int size = 0;
    for (int side = 0; side < 2; side++, size--)
        for (int v = 0, base = size; v < count; v++) {
            Vertex next = vertices[side ? count - 1 - v : v];
            while (size >= base + 2 && turn(hull[size - 2].place, hull[size - 1].place, next.place) <= 0) size--;
            hull[size++] = next;
        }
    return size;
}

/* Rounding leaves vertices on straight edges, and twice at one corner. Returns the count without those. */
static int straighten(Vertex *hull, int size, double least)
{
    for (int v = size - 1; v >= 0 && size > 3; v--)
        if (turn(hull[(v + size - 1) % size].place, hull[v].place, hull[(v + 1) % size].place) < least)
            memmove(hull + v, hull + v + 1, (--size - v) * sizeof(Vertex));
    return size;
}

/* Make the first tile the union of them all, if that is convex and has few corners. */
static int unite(Tile *tiles, int count, Vertex *scratch)
{
    Tile whole = {.bounds = NO_BOUNDS};
    int size = 0;
    for (const Tile *tile = tiles; tile < tiles + count; tile++) {
        for (int v = 0; v < tile->count; v++) scratch[size++] = tile->vertices[v];
        whole.area += tile->area;
        const Bounds a = whole.bounds, b = tile->bounds;
        whole.bounds = (Bounds){lesser(a.left, b.left), greater(a.right, b.right), lesser(a.bottom, b.bottom),
                                greater(a.top, b.top)};
    }
    Vertex *hull = scratch + size;
    size = hull_of(scratch, size, hull);
    double area = 0;
    for (int v = 2; v < size; v++) area += turn(hull->place, hull[v - 1].place, hull[v].place) / 2;
    if (fabs(area - whole.area) > NEGLIGIBLE * area) return 0;
    whole.count = straighten(hull, size, NEGLIGIBLE * area);
    if (whole.count < 3 || whole.count > PIECE_CORNERS) return 0;
    memcpy(whole.vertices, hull, whole.count * sizeof(Vertex));
    *tiles = whole;
    return 1;
}

static int unite_pairs(Tile *tiles, int count, int settled, Vertex *scratch)
{
    for (int i = 0; i < settled && i < count; i++)
        for (int j = i + 1; j < count; j++) {
            if (are_apart(&tiles[i].bounds, &tiles[j].bounds)) continue;
            Tile pair[2] = {tiles[i], tiles[j]};
            if (!unite(pair, 2, scratch)) continue;
            tiles[i] = pair[0], tiles[j] = tiles[--count];
            j = i;
        }
    return count;
}

/* All at once if they can be; else each half, and then in pairs. Returns the count that is left. */
static int join_tiles(Tile *tiles, int count, int depth, Vertex *scratch)
{
    if (count == 1 || unite(tiles, count, scratch)) return 1;
    if (count == 2) return 2;
    for (Tile *tile = tiles; tile < tiles + count; tile++)
        tile->key = depth % 2 ? tile->bounds.left + tile->bounds.right : tile->bounds.bottom + tile->bounds.top;
    qsort(tiles, count, sizeof(Tile), by_key);
    int half = count / 2; /* on a grid, the cut goes between two rows */
    while (half > count / 4 + 1 && tiles[half].key - tiles[half - 1].key < TOUCHING) half--;
    int before = join_tiles(tiles, half, depth + 1, scratch);
    int after = join_tiles(tiles + half, count - half, depth + 1, scratch);
    memmove(tiles + before, tiles + half, after * sizeof(Tile));
    return unite_pairs(tiles, before + after, before, scratch);
}

/* Seen from the air, along the axis that is nearest to the normal. */
static Tile tile_of(const double *triangles, int triangle, const double *normal)
{
    int axis = 0;
    for (int k = 1; k < 3; k++)
        if (fabs(normal[k]) > fabs(normal[axis])) axis = k;
    Tile tile = {.count = 3};
    Outline outline = {.count = 3};
    for (int v = 0; v < 3; v++) {
        const double *corner = triangles + 9 * triangle + 3 * v;
        outline.corners[v] = (Point){corner[(axis + 1) % 3], copysign(1, normal[axis]) * corner[(axis + 2) % 3]};
        tile.vertices[v] = (Vertex){outline.corners[v], 3 * triangle + v};
    }
    const Bounds b = bounds_with(NO_BOUNDS, &outline);
    tile.bounds = (Bounds){b.left - TOUCHING, b.right + TOUCHING, b.bottom - TOUCHING, b.top + TOUCHING};
    tile.area = area_of(&outline);
    return tile;
}

int join_triangles(int count, const double *triangles, const double *normals, const int *groups, int *first,
                   double *corners, int *sources)
{
    Tile *tiles = malloc(count * sizeof(Tile));
    Vertex *scratch = malloc((9 * (size_t)count + 2) * sizeof(Vertex));
    int made = tiles && scratch ? 0 : -1;
    first[0] = 0;
    for (int start = 0, end = 0; start < count && made >= 0; start = end) {
        for (; end < count && groups[end] == groups[start]; end++)
            tiles[end - start] = tile_of(triangles, end, normals + 3 * start);
        const int left = join_tiles(tiles, end - start, 0, scratch);
        for (const Tile *tile = tiles; tile < tiles + left; tile++, made++) {
            for (int v = 0; v < tile->count; v++)
                memcpy(corners + 3 * (first[made] + v), triangles + 3 * tile->vertices[v].corner, 3 * sizeof(double));
            first[made + 1] = first[made] + tile->count;
            sources[made] = tile->vertices->corner / 3;
        }
    }
    free(tiles), free(scratch);
    return made;
}
