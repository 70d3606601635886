#pragma once

#include <complex>

// LAPACKE would otherwise pull in C's <complex.h>, and with it a macro named I.
#define HAVE_LAPACK_CONFIG_H
#define LAPACK_COMPLEX_CPP
#include <lapacke.h>
