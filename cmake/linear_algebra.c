/* Needs one routine each of the BLACS, LAPACK and the BLAS. It is linked, and never run. */
void Cblacs_gridinit(void);
void dgetrf_(void);
void dgemm_(void);

int main(void) {
    Cblacs_gridinit();
    dgetrf_();
    dgemm_();
    return 0;
}
