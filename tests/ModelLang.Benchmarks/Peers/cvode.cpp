// HIRES by CVODE's BDF method with an analytic Jacobian. The arguments are those of odeint.cpp.
#include <algorithm>
#include <cstdio>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <string>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

constexpr int N = 8, F = 5, G = 6, H = 7;
constexpr double Start[N] = {1, 0, 0, 0, 0, 0, 0, 0.0057};
constexpr struct { int row, column; double value; } Linear[] = {
    {0, 0, -1.71}, {0, 1, 0.43}, {0, 2, 8.32}, {1, 0, 1.71}, {1, 1, -8.75}, {2, 2, -10.03}, {2, 3, 0.43},
    {2, 4, 0.035}, {3, 1, 8.32}, {3, 2, 1.71}, {3, 3, -1.12}, {4, 4, -1.745}, {4, F, 0.43}, {4, G, 0.43},
    {F, 3, 0.69}, {F, 4, 1.71}, {F, F, -0.43}, {F, G, 0.69}, {G, G, -1.81}, {H, G, 1.81}};
static double k;

static int rates(double, N_Vector state, N_Vector result, void*) {
    const double* y = NV_DATA_S(state);
    double bound = k * y[F] * y[H], rate[N] = {0.0007, 0, 0, 0, 0, -bound, bound, -bound};
#pragma GCC unroll 20
    for (auto term : Linear) rate[term.row] += term.value * y[term.column];
    std::copy_n(rate, N, NV_DATA_S(result));
    return 0;
}

static int jacobian(double, N_Vector state, N_Vector, SUNMatrix matrix, void*, N_Vector, N_Vector, N_Vector) {
    for (auto term : Linear) SM_ELEMENT_D(matrix, term.row, term.column) = term.value;
    for (int row : {F, G, H}) {
        double rate = row == G ? k : -k;
        SM_ELEMENT_D(matrix, row, F) += rate * NV_Ith_S(state, H);
        SM_ELEMENT_D(matrix, row, H) += rate * NV_Ith_S(state, F);
    }
    return 0;
}

int main(int, char** args) {
    double low = std::stod(args[3]), high = std::stod(args[4]), end = std::stod(args[6]), reached;
    SUNContext context;
    SUNContext_Create(0, &context);
    N_Vector y = N_VNew_Serial(N, context);
    std::copy_n(Start, N, NV_DATA_S(y));
    SUNMatrix matrix = SUNDenseMatrix(N, N, context);
    void* solver = CVodeCreate(CV_BDF, context);
    CVodeInit(solver, rates, 0, y);
    CVodeSStolerances(solver, std::stod(args[7]), std::stod(args[8]));
    CVodeSetLinearSolver(solver, SUNLinSol_Dense(y, matrix, context), matrix);
    CVodeSetJacFn(solver, jacobian);
    CVodeSetMaxNumSteps(solver, 1000000);
    for (long row = 0, count = std::stol(args[5]); row < count; row++) {
        k = low + (high - low) * row / (count - 1);
        std::copy_n(Start, N, NV_DATA_S(y));
        CVodeReInit(solver, 0, y);
        if (CVode(solver, end, y, &reached, CV_NORMAL) < 0) return 1;
        std::printf("%.17g,%.17g\n", k, NV_Ith_S(y, F));
    }
}
