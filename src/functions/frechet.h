/* Frechet derivatives. */
#ifndef SCHURLY_FUNCTIONS_FRECHET_H
#define SCHURLY_FUNCTIONS_FRECHET_H

#include "core/matrix.h"

/* The driver for the derivative of f at a along e: solves, checks, and fills in the report. */
matrix checked_frechet(task *t, schurly_function f, matrix a, matrix e);

#endif
