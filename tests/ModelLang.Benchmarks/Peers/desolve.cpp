// The Mackey-Glass rates as a compiled model of R's deSolve. The parameter arrives as rpar.
#include <R_ext/Rdynload.h>

extern "C" void rates(int*, double* t, double* y, double* rate, double* rpar, int*) {
    using Lookup = void (*)(double, int*, int, double*);
    static auto lookup = reinterpret_cast<Lookup>(R_GetCCallable("deSolve", "lagvalue"));
    double earlier = 0.5;
    int state = 0;
    if (*t > 10) lookup(*t - 10, &state, 1, &earlier);
    double square = earlier * earlier, fourth = square * square;
    rate[0] = rpar[0] * earlier / (1 + fourth * fourth * square) - 0.1 * y[0];
}
