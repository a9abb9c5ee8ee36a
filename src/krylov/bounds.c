/* Bounds on u'f(A)v. With q(w) = w'f(A)w, the real part is (q(u + v) - q(u - v)) / 4, and the
 * imaginary part is the same with iu for u. Each q is an integral that quadrature can enclose. */
#include "accuracy/exponential_thresholds.h"
#include "accuracy/verdict.h"
#include "krylov/reduced.h"
#include "krylov/scalar_function.h"
#include "krylov/spectrum.h"

enum { MOST_FORMS = 4 };
#define DEFAULT_TOLERANCE 1e-10

/* The forms come in pairs, of which the second is subtracted; a single form stands alone. */
typedef struct quadratic_forms {
    int count;
    matrix w;                   /* a column each, of unit length or zero */
    double weights[MOST_FORMS]; /* positive, or zero with the column */
    enclosure values[MOST_FORMS];
    double u_length, v_length;
} quadratic_forms;

/* Scales x to unit length, unless it is zero, and returns the length that it had. */
static double normalise(task *t, matrix x) {
    const double unit = power_of_two_near(max_norm(t, x));
    scale(1 / unit, x);
    const double norm = frobenius_norm(t, x);
    scale(norm > 0 ? 1 / norm : 0, x);
    return unit * norm;
}

static quadratic_forms polarise(task *t, schurly_scalar type, matrix given_u, matrix given_v) {
    const bool same = distance(t, given_u, given_v) == 0;
    type = wider_type(type, wider_type(given_u.type, given_v.type));
    const matrix u = duplicate_as(t, type, given_u), v = duplicate_as(t, type, given_v);
    quadratic_forms q = {.count = same ? 1 : type == SCHURLY_REAL ? 2 : 4};
    q.u_length = normalise(t, u);
    q.v_length = normalise(t, v);
    q.w = new_matrix(t, type, height(u), q.count);
    for (int k = 0; k < q.count; k++) {
        const matrix w = column_range(q.w, k, 1);
        copy(t, v, w);
        add(t, k < 2 ? 1 : I, u, k % 2 ? -1 : 1, w);
        q.weights[k] = pow(normalise(t, w), 2) / 4;
    }
    return q;
}

/* For the real part or the imaginary part, with u and v of unit length. */
static enclosure enclose_part(const quadratic_forms *q, int part) {
    enclosure sum = {0};
    for (int k = 2 * part; k < smaller(2 * part + 2, q->count); k++) {
        const enclosure e = q->values[k];
        sum.low += q->weights[k] * (k % 2 ? -e.high : e.low);
        sum.high += q->weights[k] * (k % 2 ? -e.low : e.high);
        sum.rounding += q->weights[k] * e.rounding;
    }
    return sum;
}

typedef struct tightness {
    double relative_width;
    bool by_rounding; /* further steps cannot narrow the bounds much */
} tightness;

static tightness tightness_of(task *t, const quadratic_forms *q) {
    const enclosure re = enclose_part(q, 0), im = enclose_part(q, 1);
    const double gap = hypot(re.high - re.low, im.high - im.low);
    const double size = hypot(fmax(-re.low, re.high), fmax(-im.low, im.high));
    tightness result = {gap == 0        ? 0
                        : isfinite(gap) ? gap / size
                                        : INFINITY,
                        isfinite(gap) && gap <= 2 * (re.rounding + im.rounding)};
    broadcast(t, 0, &result, sizeof result);
    return result;
}

static double wanted_width(const task *t) {
    const double tolerance = tolerance_or(t, DEFAULT_TOLERANCE);
    return t->options.digits > 0 ? fmin(tolerance, wanted_error(t)) : tolerance;
}

static bool is_tight(task *t, const quadratic_forms *q) {
    const tightness now = tightness_of(t, q);
    return now.by_rounding || now.relative_width <= wanted_width(t);
}

static void refuse_loose_bounds(task *t, const quadratic_forms *q, bool exhausted) {
    const double gap = tightness_of(t, q).relative_width;
    if (exhausted && !isfinite(gap))
        fail(t, SCHURLY_INACCURATE, "the bounds overflow double precision; rescale the problem");
    fail(t, SCHURLY_INACCURATE,
         "after %lld steps the bounds are still a relative %.1e apart; raise --tol, narrow the "
         "--spectrum, or use --method auto without --max-iter",
         (long long)t->report.iterations, gap);
}

static void by_quadrature(task *t, quadrature_pair *pair, const schurly_operator *op,
                          const integrand *g, quadratic_forms *q) {
    const char *outer = enter_phase(t, "lanczos");
    const scope workspace = open_scope(t);
    const int64_t most_steps = max_iterations_or(t, LARGEST_BASIS);
    krylov_basis bases[MOST_FORMS];
    for (int k = 0; k < q->count; k++) {
        bases[k] = new_basis(t, op, 1);
        start_basis(t, &bases[k], column_range(q->w, k, 1));
    }
    for (bool tight = false; !tight && !failed(t);) {
        const int64_t before = t->report.iterations;
        const int64_t goal = smaller(before + 1 + before / 8, most_steps);
        for (int k = 0; k < q->count; k++) {
            krylov_basis *basis = &bases[k];
            if (!can_extend(basis))
                continue;
            while (basis->done < goal && can_extend(basis) && progress(t, -1))
                extend_basis(t, basis);
            const scope temporaries = open_scope(t);
            q->values[k] = pair(t, g, basis);
            close_scope(t, temporaries);
            t->report.iterations = larger(t->report.iterations, basis->done);
        }
        tight = is_tight(t, q);
        if (!tight && t->report.iterations == before)
            refuse_loose_bounds(t, q, before == op->n);
    }
    for (int k = 0; k < q->count; k++)
        check_basis(t, &bases[k]);
    close_scope(t, workspace);
    enter_phase(t, outer);
}

/* The limit of all the rules: the nodes are the eigenvalues of A. */
static void by_eigenvalues(task *t, schurly_operator *op, integrand g, quadratic_forms *q) {
    const int64_t n = op->n;
    report_method(t, "tridiagonal");
    diagonalise_operator(t, op);
    const matrix y = replicate(t, product(t, adjoint(op->setup.eigen.z), to_reduced(t, op, q->w)));
    double *nodes = NEW_ARRAY(t, double, 2 * n);
    if (!nodes)
        return;
    double *roots = nodes + n;
    for (int64_t i = 0; i < n; i++)
        nodes[i] = op->setup.unit * op->setup.eigen.values[i];
    if (nodes[0] < g.spectrum.low || nodes[n - 1] > g.spectrum.high)
        fail(t, SCHURLY_BAD_INPUT,
             "the eigenvalues of A span [%.6g, %.6g], outside the interval for its spectrum",
             nodes[0], nodes[n - 1]);
    g.noise = eigenvalue_noise(n, fmax(-nodes[0], nodes[n - 1]));
    for (int k = 0; k < q->count; k++) {
        for (int64_t i = 0; i < n; i++)
            roots[i] = hypot(creal(entry(&y, i, k)),
                             width(y) > q->count ? creal(entry(&y, i, q->count + k)) : 0);
        q->values[k] = enclose_sum(&g, n, nodes, roots);
    }
    broadcast(t, 0, q->values, sizeof q->values);
}

/* Complex bounds are two corners of a rectangle. */
static matrix bounds_matrix(task *t, const quadratic_forms *q) {
    const enclosure re = enclose_part(q, 0), im = enclose_part(q, 1);
    const matrix result = new_matrix(t, q->count > 2 ? SCHURLY_COMPLEX : SCHURLY_REAL, 1, 2);
    fill(column_range(result, 0, 1), make_scalar(re.low, im.low));
    fill(column_range(result, 1, 1), make_scalar(re.high, im.high));
    /* In this order, no partial product is further out of range than the whole. */
    const bool smaller_first = max_norm(t, result) > 1;
    scale((smaller_first ? fmin : fmax)(q->u_length, q->v_length), result);
    scale((smaller_first ? fmax : fmin)(q->u_length, q->v_length), result);
    return result;
}

typedef struct method {
    const char *name;
    quadrature_pair *pair; /* NULL to use the eigenvalues */
} method;

static const method methods[] = {
    {"radau", radau_pair}, {"lobatto", gauss_lobatto_pair}, {"tridiagonal", NULL}};

static void validate(task *t, schurly_function f, const schurly_operator *op) {
    if (f < SCHURLY_SQRT || f > SCHURLY_INV)
        fail(t, SCHURLY_BAD_INPUT, "bounds takes the functions inv, exp, sqrt, invsqrt and log");
    if (!op->hermitian)
        fail(t, SCHURLY_BAD_INPUT,
             "bounds need a symmetric or Hermitian A; use apply and an inner product");
    if (t->options.start)
        fail(t, SCHURLY_BAD_INPUT, "bounds takes no start");
    if (t->options.condition)
        note(t, "bounds does not estimate the condition number");
}

/* Bounds around zero share no digit and are still right, so only a caller's request refuses them.
 */
static void judge_width(task *t, double gap) {
    const bool by_rounding = gap > wanted_width(t);
    t->report.residual = gap;
    if (by_rounding)
        note(t, "rounding errors keep the bounds a relative %.1e apart", gap);
    if (t->options.digits == 0)
        t->options.digits = SCHURLY_ANY_DIGITS;
    judge(t, gap, "%s",
          by_rounding ? "the value is near zero, or A is ill conditioned"
                      : "--tol asks for no more");
}

static void bound(task *t, schurly_function f, matrix a, const schurly_matrix *given_u,
                  const schurly_matrix *given_v, schurly_matrix **result) {
    const matrix u = take(t, given_u, "U", height(a), 1);
    const matrix v = given_v ? take(t, given_v, "V", height(a), 1) : u;
    require_result(t, result, "bounds");
    const method *named = CHOSEN_METHOD(t, methods), *m = named ? named : &methods[0];
    schurly_operator op = operator_of(t, a);
    validate(t, f, &op);
    const integrand g = establish_spectrum(t, f, a);
    quadratic_forms q = polarise(t, a.type, u, v);
    if (failed(t))
        return;
    op.a = as_type(t, q.w.type, a);
    op.type = q.w.type;

    report_method(t, m->name);
    if (m->pair)
        by_quadrature(t, m->pair, &op, &g, &q);
    if (!m->pair || (!named && t->options.max_iterations == 0 && failed(t) && recover(t)))
        by_eigenvalues(t, &op, g, &q);
    judge_width(t, tightness_of(t, &q).relative_width);
    give(t, bounds_matrix(t, &q), result);
}

schurly_status schurly_bounds(schurly_function f, const schurly_matrix *a, const schurly_matrix *u,
                              const schurly_matrix *v, schurly_matrix **bounds,
                              const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report))
        bound(&t, f, take_square(&t, a, "A"), u, v, bounds);
    return task_end(&t);
}
