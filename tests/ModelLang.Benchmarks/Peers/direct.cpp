// Gillespie's direct method for Models/endemic.model, with the model written into the loop.
// Usage: direct END mersenne|xoshiro. It prints the number of jumps, then the final counts.
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <string>

// xoshiro256++ (Blackman and Vigna 2021), the generator that ModelLang uses.
struct Xoshiro {
    std::uint64_t a, b, c, d;

    explicit Xoshiro(std::mt19937_64 seeds) : a(seeds()), b(seeds()), c(seeds()), d(seeds()) {}

    static std::uint64_t rotate(std::uint64_t x, int by) { return x << by | x >> (64 - by); }

    std::uint64_t operator()() {
        const std::uint64_t result = rotate(a + d, 23) + a, shifted = b << 17;
        c ^= a, d ^= b, b ^= c, a ^= d, c ^= shifted, d = rotate(d, 45);
        return result;
    }
};

template <class Generator> void simulate(double end, Generator generator) {
    const double beta = 0.6, sigma = 0.25, gamma = 0.2, omega = 0.1;
    auto uniform = [&] { return static_cast<std::int64_t>(generator() >> 11) * 0x1p-53; };
    double S = 100000, E = 40000, I = 50000, R = 110000, t = 0;
    long jumps = 0;
    for (;; jumps++) {
        const double first = beta * S * I / (S + E + I + R), second = first + sigma * E;
        const double third = second + gamma * I, total = third + omega * R;
        t -= std::log(1 - uniform()) / total;
        if (!(t <= end)) break;
        const double pick = uniform() * total;
        if (pick < first) S--, E++;
        else if (pick < second) E--, I++;
        else if (pick < third) I--, R++;
        else R--, S++;
    }
    std::printf("%ld\n%g %g %g %g\n", jumps, S, E, I, R);
}

int main(int count, char** words) {
    if (count != 3) return 2;
    const double end = std::atof(words[1]);
    if (std::string(words[2]) == "xoshiro") simulate(end, Xoshiro(std::mt19937_64(1)));
    else simulate(end, std::mt19937_64(1));
}
