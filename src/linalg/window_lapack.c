#include "linalg/window_lapack.h"

#include "linalg/entrywise.h"
#include "linalg/fortran.h"

typedef void gehrd(const int *n, const int *low, const int *high, void *a, const int *lda,
                   void *tau, void *work, const int *work_size, int *info);
typedef void unmhr(const char *side, const char *op, const int *m, const int *n, const int *low,
                   const int *high, void *a, const int *lda, const void *tau, void *c,
                   const int *ldc, void *work, const int *work_size, int *info, size_t, size_t);
gehrd dgehrd_, zgehrd_;
unmhr dormhr_, zunmhr_;
void dhseqr_(const char *job, const char *vectors, const int *n, const int *low, const int *high,
             void *h, const int *ldh, double *re, double *im, void *z, const int *ldz, void *work,
             const int *work_size, int *info, size_t, size_t);
void zhseqr_(const char *job, const char *vectors, const int *n, const int *low, const int *high,
             void *h, const int *ldh, void *values, void *z, const int *ldz, void *work,
             const int *work_size, int *info, size_t, size_t);
void dlanv2_(double *a, double *b, double *c, double *d, double *re1, double *im1, double *re2,
             double *im2, double *cosine, double *sine);

/* Enough for the blocked routines at their usual block size, and the triangle that they keep. */
static int64_t work_size(int64_t n) {
    return 32 * n + 65 * 64;
}

int64_t window_lapack_room(int64_t order) {
    return order + work_size(order);
}

void lapack_hessenberg(matrix h, int64_t end, matrix u, scalar *room) {
    const int n = side(height(h));
    int info = 0;
    (is_complex(h) ? zgehrd_ : dgehrd_)(&n, INT(1), INT(end), h.data, INT(h.ld), room, room + n,
                                        INT(work_size(n)), &info);
    (is_complex(h) ? zunmhr_ : dormhr_)("R", "N", &n, &n, INT(1), INT(end), h.data, INT(h.ld), room,
                                        u.data, INT(u.ld), room + n, INT(work_size(n)), &info, 1,
                                        1);
    keep_upper(h, -1);
}

bool lapack_schur(matrix h, matrix u, scalar *room) {
    const int n = side(height(h));
    double *values = (double *)room;
    int info = 0;
    if (is_complex(h))
        zhseqr_("S", "V", &n, INT(1), &n, h.data, INT(h.ld), values, u.data, INT(u.ld), room + n,
                INT(work_size(n)), &info, 1, 1);
    else
        dhseqr_("S", "V", &n, INT(1), &n, h.data, INT(h.ld), values, values + n, u.data, INT(u.ld),
                room + n, INT(work_size(n)), &info, 1, 1);
    return info == 0;
}

void standardise_pair(double *a, double *b, double *c, double *d, double *cosine, double *sine) {
    double values[4];
    dlanv2_(a, b, c, d, &values[0], &values[1], &values[2], &values[3], cosine, sine);
}
