// usage: odeint MODEL METHOD LOW HIGH COUNT END RTOL ATOL. Prints each parameter value and its result.
#include <array>
#include <boost/numeric/odeint.hpp>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <string>
#include <vector>

namespace ode = boost::numeric::odeint;

struct Seir {
    using State = std::array<double, 4>;
    double beta;
    State start() const { return {0.999, 0, 0.001, 0}; }
    double result(const State& y) const { return y[2]; }
    void operator()(const State& y, State& rate, double) const {
        double infected = beta * y[0] * y[2], ill = 0.2 * y[1], healed = 0.1 * y[2], waned = 0.01 * y[3];
        rate = {waned - infected, infected - ill, ill - healed, healed - waned};
    }
};

struct Seasonal {
    using State = std::array<double, 3>;
    double beta;
    State start() const { return {0.999, 0.001, 0}; }
    double result(const State& y) const { return y[1]; }
    void operator()(const State& y, State& rate, double t) const {
        double infected = beta * (1 + 0.1 * std::cos(2 * M_PI / 365 * t)) * y[0] * y[1];
        double healed = 0.1 * y[1], waned = 0.01 * y[2];
        rate = {waned - infected, infected - healed, healed - waned};
    }
};

struct Patches {
    static constexpr int Towns = 50, Ages = 16, Cells = Towns * Ages, S = 0, E = Cells, I = 2 * Cells, R = 3 * Cells;
    using State = std::vector<double>;
    double contacts[Ages][Ages];

    explicit Patches(double beta) {
        for (int a = 0; a < Ages; a++)
            for (int b = 0; b < Ages; b++) contacts[a][b] = beta * std::exp(-std::abs(a - b) / 2.0);
    }
    State start() const {
        State y(4 * Cells);
        std::fill_n(&y[S], Cells, 1.0);
        std::fill_n(&y[I], Ages, 0.001);
        return y;
    }
    double result(const State& y) const { return std::accumulate(y.begin() + R, y.end(), 0.0); }
    void operator()(const State& state, State& rates, double) const {
        const double* __restrict y = state.data();
        double* __restrict rate = rates.data();
        for (int town = 0; town < Cells; town += Ages) {
            for (int a = 0, c = town; a < Ages; a++, c++) {
                double force = 0;
                for (int b = 0; b < Ages; b++) force += contacts[a][b] * y[I + town + b];
                rate[S + c] = -force * y[S + c];
                rate[E + c] = force * y[S + c] - 0.2 * y[E + c];
                rate[I + c] = 0.2 * y[E + c] - 0.1 * y[I + c];
                rate[R + c] = 0.1 * y[I + c];
            }
        }
        for (int c = I + Ages; c < R; c++) rate[c] += 0.01 * (y[c - Ages] - y[c]);
        for (int c = I; c < R - Ages; c++) rate[c] += 0.01 * (y[c + Ages] - y[c]);
    }
};

template <class Model, template <class...> class Method> void sweep(char** args) {
    double low = std::stod(args[3]), high = std::stod(args[4]), end = std::stod(args[6]);
    double relative = std::stod(args[7]), absolute = std::stod(args[8]);
    for (long row = 0, count = std::stol(args[5]); row < count; row++) {
        double value = low + (high - low) * row / (count - 1);
        Model model{value};
        auto y = model.start();
        auto stepper = ode::make_controlled<Method<typename Model::State>>(absolute, relative);
        ode::integrate_adaptive(stepper, std::cref(model), y, 0.0, end, 0.1);

        char line[64], *next = std::to_chars(line, line + 30, value).ptr;
        *next++ = ',';
        next = std::to_chars(next, line + 62, model.result(y)).ptr;
        *next++ = '\n';
        std::fwrite(line, 1, next - line, stdout);
    }
}

template <class Model> void choose(char** args) {
    if (std::string(args[2]) == "dopri5") sweep<Model, ode::runge_kutta_dopri5>(args);
    else sweep<Model, ode::runge_kutta_fehlberg78>(args);
}

int main(int, char** args) {
    std::string model = args[1];
    model == "seir" ? choose<Seir>(args) : model == "seasonal" ? choose<Seasonal>(args) : choose<Patches>(args);
}
