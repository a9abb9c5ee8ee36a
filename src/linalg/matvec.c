/* One core draws more from memory the more cache lines it has asked for. So this reads many columns
 * side by side and asks for each line early, which is a sixth faster than OpenBLAS.
 *
 * Complex columns are taken as doubles. The terms that carry a factor i are summed apart. */
#include "linalg/matvec.h"

#include "linalg/blas.h"
#include "linalg/entrywise.h"

enum { GROUP = 8, LINE = 8, LOOKAHEAD = 8 * LINE };

typedef struct group {
    const double *a;
    int64_t ld;
    double x[2 * GROUP];
    double dots[2 * GROUP][LINE];
} group;

/* Entry i of a line of complex numbers, times the imaginary unit. */
static KERNEL_PART double turned(const double *line, int64_t i) {
    return i % 2 ? line[i - 1] : -line[i + 1];
}

static KERNEL_PART void take_line(group *g, int parts, int64_t first, int64_t length, int64_t ahead,
                                  const double *v, double *restrict y) {
    double sums[LINE] = {0}, turned_sums[LINE] = {0}, turned_v[LINE] = {0};
    for (int64_t i = 0; i < length && parts == 2; i++)
        turned_v[i] = turned(v + first, i);
#pragma GCC unroll GROUP
    for (int64_t j = 0; j < GROUP; j++) {
        const double *line = g->a + first + j * g->ld;
        PREFETCH(line + ahead);
#pragma omp simd
        for (int64_t i = 0; i < length; i++) {
            sums[i] += line[i] * g->x[j * parts];
            g->dots[j * parts][i] += line[i] * v[first + i];
            if (parts == 2) {
                turned_sums[i] += line[i] * g->x[j * parts + 1];
                g->dots[j * parts + 1][i] -= line[i] * turned_v[i];
            }
        }
    }
    for (int64_t i = 0; i < length; i++)
        y[first + i] += parts == 1 ? sums[i] : sums[i] + turned(turned_sums, i);
}

/* Near the end of its columns it looks ahead to the group that starts at a + next. */
static KERNEL_PART void take_group(const double *a, int parts, int64_t ld, int64_t next,
                                   int64_t length, const double *x, double *restrict y,
                                   const double *v, double *w) {
    group g = {.a = a, .ld = ld};
    for (int k = 0; k < GROUP * parts; k++)
        g.x[k] = x[k];
    int64_t i = 0;
    for (; i + LINE <= length; i += LINE)
        take_line(&g, parts, i, LINE, LOOKAHEAD + (i + LOOKAHEAD < length ? 0 : next - length), v,
                  y);
    take_line(&g, parts, i, length - i, 0, v, y);
    for (int k = 0; k < GROUP * parts; k++) {
        w[k] = 0;
        for (int l = 0; l < LINE; l++)
            w[k] += g.dots[k][l];
    }
}

VECTORISED static void take_groups(const matrix *a, const double *x, double *y, const double *v,
                                   double *w, bool backwards) {
    const int64_t groups = a->columns.local / GROUP, parts = doubles_per_entry(a->type);
    const int64_t ld = a->ld * parts, length = a->rows.local * parts;
    for (int64_t k = 0; k < groups; k++) {
        const int64_t j = GROUP * (backwards ? groups - 1 - k : k);
        const int64_t next = k + 1 == groups ? 0 : (backwards ? -ld : ld) * GROUP;
        if (parts == 1)
            take_group(a->data + j * ld, 1, ld, next, length, x + j, y, v, w + j);
        else
            take_group(a->data + j * ld, 2, ld, next, length, x + 2 * j, y, v, w + 2 * j);
    }
}

static void take_columns(matrix a, matrix x, matrix y, matrix v, matrix w, bool backwards) {
    const int64_t grouped = a.rows.local > LOOKAHEAD ? a.columns.local / GROUP * GROUP : 0;
    if (grouped > 0)
        take_groups(&a, x.data, y.data, v.data, w.data, backwards);
    const matrix rest = column_range(local_part(a), grouped, a.columns.local - grouped);
    local_multiply(1, rest, row_range(local_part(x), grouped, width(rest)), 1, y);
    local_multiply(1, adjoint(rest), v, 0, row_range(local_part(w), grouped, width(rest)));
}

double *new_matvec_room(task *t, matrix a) {
    return NEW_ARRAY(t, double, ((team_size() - 1) * a.rows.local * doubles_per_entry(a.type)));
}

typedef struct shared_matvec {
    matvec_part *part;
    const void *context;
    matrix y;
    double *room;
} shared_matvec;

static matrix terms_of(const shared_matvec *s, int number) {
    const int64_t length = s->y.rows.local * doubles_per_entry(s->y.type);
    return number == 0
               ? s->y
               : matrix_over(s->room + (number - 1) * length, s->y.type, s->y.rows, s->y.columns);
}

static void take_part(const void *context, teammate me) {
    const shared_matvec *s = context;
    if (me.number > 0)
        scale(0, terms_of(s, me.number));
    s->part(s->context, me, terms_of(s, me.number));
}

void share_matvec(double doubles, matvec_part *part, const void *context, matrix y, double *room) {
    shared_matvec s = {.part = part, .context = context, .y = y};
    s.room = room;
    const int members = room ? members_for(COST_OF_A_READ * doubles) : 1;
    share_work(members, take_part, &s);
    for (int k = 1; k < members; k++)
        local_add(1, terms_of(&s, k), 1, y);
}

typedef struct both_ways {
    matrix a, x, v, w;
    bool backwards;
} both_ways;

static void take_share_of_columns(const void *context, teammate me, matrix y) {
    const both_ways *p = context;
    const index_range own = share_of(me, width(p->a), GROUP);
    take_columns(column_range(p->a, own.first, own.count), row_range(p->x, own.first, own.count), y,
                 p->v, row_range(p->w, own.first, own.count), p->backwards);
}

void matvec_both_ways(matrix a, matrix x, matrix y, matrix v, matrix w, bool backwards,
                      double *room) {
    if (!room) {
        take_columns(a, x, y, v, w, backwards);
        return;
    }
    const both_ways p = {local_part(a), local_part(x), v, local_part(w), backwards};
    share_matvec((double)(height(p.a) * width(p.a) * doubles_per_entry(a.type)),
                 take_share_of_columns, &p, y, room);
}
