using static System.Math;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>A model whose state x is known at every time.</summary>
internal sealed record Problem(string Text, double End, Func<double, double> Exact)
{
    /// <summary>The error allowed beside six digits, for a solution that passes through zero.</summary>
    public double Absolute { get; init; }

    public bool IsStiff { get; init; }
}

internal static class Problems
{
    public static Dictionary<string, Problem> All { get; } = new()
    {
        ["logistic"] = new("state x = 0.01; x' = x*(1 - x)", 12, t => 1 / (1 + (99 * Exp(-t)))),
        ["tiny beside huge"] = new(
            "state x = 1e-12, y = 1e8; x' = x*cos(t); y' = -0.01*y", 20, t => 1e-12 * Exp(Sin(t))),
        ["deep trough"] = new("state x = 1; x' = (t - 12)*x", 24, t => Exp((t * t / 2) - (12 * t))),
        ["spring"] = new("state x = 1, x' = 0; x'' = -4*x", 10, t => Cos(2 * t)) { Absolute = 1e-6 },
        ["spring at rest away from zero"] = new(
            "state u = 2, x = 0, w = 0.3; u' = x; x' = w - u - 2*x; w' = 0", 400, t => -1.7 * t * Exp(-t))
        { Absolute = 1e-13 },
        ["chain from zero"] = new(
            "index i = 1..12; state c[k in i] = if k == 1 then 1 else 0; c[1]' = -c[1];"
            + "c[k]' = c[k-1] - c[k] for k in 2..12; let x = c[12]", 30, t => Pow(t, 11) * Exp(-t) / 39916800),
        ["late high power"] = new("state x = 0; x' = max(t - 5, 0)^7", 9, t => Pow(Max(t - 5, 0), 8) / 8),
        ["late root"] = new("state x = 0; x' = sqrt(max(t - 5, 0))", 9, t => Pow(Max(t - 5, 0), 1.5) / 1.5),
        ["forced and stiff"] = new("state x = 2; x' = -1e6*(x - 2 - sin(t)) + cos(t)", 20, t => 2 + Sin(t))
        { IsStiff = true },
        ["draining tank"] = new("state x = 1; x' = -sqrt(x)", 5, t => Pow(Max(1 - (t / 2), 0), 2)) { Absolute = 1e-9 },
        ["sharp uptake"] = new("state x = 1; x' = -x/(1e-20 + x)", 3, t => Max(1 - t, 0)) { Absolute = 1e-12 },
        ["pump with a float switch"] = new("state x = 1; x' = if x > 0 then -1 else 0", 3, t => Max(1 - t, 0)),
        ["short pulse"] = new(
            "state x = 0; x' = -0.1*x + (if t >= 50 and t < 50.01 then 100 else 0)",
            90, t => t < 50 ? 0 : 1000 * (1 - Exp(-0.001)) * Exp(-0.1 * (t - 50.01))),
        ["smooth pulse"] = new(
            "state x = 1; x' = exp(-((t - 61.3)/0.01)^2)", 100, t => t < 61.3 ? 1 : 1 + (0.01 * Sqrt(PI))),
        ["sawtooth"] = new("state x = 1; x' = mod(t, 1)", 20, t => 1 + (Floor(t) / 2) + (Pow(t % 1, 2) / 2)),
        ["state threshold"] = new(
            "state x = 1; x' = if x < 2 then x else 3*x", 2, t => t < Log(2) ? Exp(t) : 2 * Exp(3 * (t - Log(2)))),
        ["narrow window of a state"] = new(
            "state x = 0, y = 1; y' = y; x' = if abs(y - 5) < 0.001 then 1 else 0",
            3, t => t < Log(5) ? 0 : Log(5.001 / 4.999)),
        ["grazed threshold"] = new(
            "state x = 0, y = 0; y' = 2 - 2*t; x' = if y > 0.9999 then 1 else 0", 3, t => t < 1 ? 0 : 0.02),
        ["held at a threshold, then let go"] = new(
            "state x = 1; x' = if x < 2 then 1 else t - 3", 6, t => t < 1 ? 1 + t : 2 + (Pow(Max(t - 3, 0), 2) / 2)),
        ["empty tank that passes on its inflow"] = new(
            "state tank = 1, x = 0; -> tank : t/4; tank -> x : if tank > 0 then 1 else 0",
            7, t => t < 4 - Sqrt(8) ? t : t < 4 ? 1 + (t * t / 8) : t - 1),
        ["sliding around a circle"] = new(
            "state x = 0.5, y = 0; let g = if x^2 + y^2 < 1 then 1 else -2; x' = g*x - y; y' = g*y + x",
            9, t => Min(0.5 * Exp(t), 1) * Cos(t))
        { Absolute = 1e-6 },
        ["pushed off a threshold"] = new(
            "state x = 1; x' = if x < 2 then 1 else -1; at 3 : x = 4", 7, t => t < 3 ? Min(1 + t, 2) : Max(7 - t, 2)),
        ["daily alarm on a slow stock"] = new(
            "state x = 0, y = 3; x' = 0; y' = -1e-5*y; when y*(2 + sin(2*pi*t)) > 8 : x = x + 1", 170, Round),
        ["daily window on a slow stock"] = new(
            "state x = 0, y = 1; y' = 0; x' = if y*sin(2*pi*t) > 0.5 then 1 else 0", 34, t => t / 3),
        ["pulse in a state"] = new(
            "state x = 0, y = 0; y' = 1; x' = if exp(-((y - 31.7)/0.001)^2) > exp(-1) then 1 else 0",
            100, t => t < 31.7 ? 0 : 0.002),
        ["ramp after a rest"] = new(
            "state x = 1, n = 0; n' = 0; x' = x^2*max(t - 50, 0); when x > 1e3 : n = 1",
            51, t => 1 / (1 - (Pow(Max(t - 50, 0), 2) / 2))),
        ["fast reaction at a late time"] = new(
            "state a = 0, x = 0; at 1e6 : a = 2; a -> x : 1e12*a; x -> : 1e-6*x",
            1.69e6, t => t < 1e6 ? 0 : 2 * Exp(1 - (1e-6 * t)))
        { IsStiff = true },
        ["saturation that cancels"] = new("state x = 1; x' = 1/exp(x) - 1", 90, Saturated) { Absolute = 1e-13 },
        ["saturation in a deep trough"] = new("state x = 1; x' = -(1 - exp(-x))", 90, Saturated),
        ["follower of a noisy state"] = new(
            "state y = 1, x = 1; y' = 1/exp(y) - 1; x' = 1/exp(x) - 1 + 3*(y - x)", 90, Saturated)
        { Absolute = 1e-12 },
        ["narrow pole"] = new("state x = 0; x' = (1 - x)/(1e-9 + 1 - x)", 3.1, t => Min(t, 1)) { IsStiff = true },
        ["through 0/0 away from zero"] = new("state x = 1; x' = sinh(x - 2)/tanh(x - 2)/cosh(x - 2)", 2.1, t => t + 1),
        ["slow loss beside a fast exchange"] = new(
            "state x = 1, y = 1; x -> : 0.2*x; x -> y : 1e11*x; y -> x : 1e11*y", 20, t => Exp(-0.1 * t))
        { IsStiff = true },
        ["leaving a narrow pole"] = new(
            "state x = 0.5; x' = (2 - t/4)*(1 - x)/(1e-12 + 1 - x) - 1", 6.1, t => t < 4
                ? Min(0.5 + t - (t * t / 8), 1)
                : 1 - (Pow(t - 4, 2) / 8))
        { IsStiff = true },
        ["bell curve of a state"] = new(
            "state x = 1, y = 0; y' = 1; x' = exp(-((y - 61.3)/0.05)^2)",
            100, t => t < 61.3 ? 1 : 1 + (0.05 * Sqrt(PI))),
        ["gate clamped at its 0/0"] = new(
            "parameter V = -40; state x = 1; x' = -0.1*(V + 40)/(1 - exp(-(V + 40)/10))*x", 3, t => Exp(-t)),
        ["push from rest"] = new("state x = 0; x' = 1 - cos(t)", 5, t => t - Sin(t)),
        ["trough beside a closed gate"] = new(
            "state x = 1, shut = 1; shut' = 0; x' = (t - 12)*x + (1 - shut)", 24, t => Exp((t * t / 2) - (12 * t))),
        ["through 0/0"] = new("state x = -1; x' = sinh(x)/tanh(x)/cosh(x)", 2.1, t => t - 1),
        ["from 0/0"] = new("state x = 0; x' = sinh(x)/tanh(x)/cosh(x)", 2, t => t),
        ["root of the end of a chain"] = new(
            "index i = 1..9; state c[k in i] = if k == 1 then 1 else 0, x = 0; c[1]' = -c[1];"
            + "c[k]' = c[k-1] - c[k] for k in 2..9; x' = c[9]^0.25*exp(t/4)", 6, t => t * t * t / 3 / Pow(40320, 0.25)),
        ["delayed root of the end of a chain"] = new(
            "index i = 1..9; state c[k in i] = if k == 1 then 1 else 0, x = 0; c[1]' = -c[1];"
            + "c[k]' = c[k-1] - c[k] for k in 2..9; x' = c[9](t - 0.1)^0.5*exp((t - 0.1)/2)",
            6, t => Pow(t - 0.1, 5) / 5 / Sqrt(40320)),
        ["root of a long washout"] = new(
            "state c = 1, x = 0; c' = -c; x' = c^0.5 - x/1000", 1700, t => (Exp(-t / 1000) - Exp(-t / 2)) / 0.499),
        ["doses"] = new(
            "state x = 0; x' = -0.1*x; every 4 : x = x + 20",
            41, t => Enumerable.Range(0, (int)(t / 4) + 1).Sum(k => 20 * Exp(-0.1 * (t - (4 * k))))),
        ["harvest"] = new("state x = 1; x' = x; when x > 2 : x = 1", 5, t => Exp(t % Log(2))),
        ["delay"] = new("state x = 1; x' = -x(t - 1)", 7.5, t => Steps(t + 1, 1)) { Absolute = 1e-7 },
        ["history jump"] = new("state x = 1; history x = 0; x' = -x(t - 1)", 5, t => Steps(t, 1)) { Absolute = 1e-7 },
        ["pulse in the history"] = new(
            "state x = 1; history x = if t > -0.4 and t < -0.399 then 1000 else 0; x' = x(t - 1)",
            0.99, t => t < 0.6 ? 1 : 2),
        ["event in a delay"] = new(
            "state x = 0; x' = -x(t - 1); at 0.5 : x = 1", 5, t => t < 0.5 ? 0 : Steps(t - 0.5, 1))
        { Absolute = 1e-7 },
        ["zero delay"] = new("parameter d = 0; state x = 1; x' = -x(t - d)", 5, t => Exp(-t)),
        ["short delay"] = new("state x = 1; history x = exp(-t); x' = -exp(-0.01)*x(t - 0.01)", 9, t => Exp(-t)),
        ["minute delay"] = new("state x = 1; history x = exp(-t); x' = -exp(-1e-7)*x(t - 1e-7)", 9, t => Exp(-t)),
        ["stiff delay"] = new(
            "state x = 2; history x = 2 + sin(t); x' = -1e5*(x - 2 - sin(t)) + x(t - 1) - 2 - sin(t - 1) + cos(t)",
            20, t => 2 + Sin(t))
        { IsStiff = true },
        ["swinging delay"] = new(
            "state x = 2; history x = 2 + sin(t); let d = 2 + cos(t/3); x' = cos(t) - x(t - d)/5 + (2 + sin(t - d))/5",
            80, t => 2 + Sin(t)),
        ["vanishing delay"] = new(
            "state x = 1; x' = x(t/2)^2", 3, Exp),
        ["state-dependent delay"] = new(
            "state x = 1; let lag = t + 1 - log(x); x' = x*x(t - lag)/(t + 1)",
            6, t => t + 1 < E ? t + 1 : Exp((t + 1) / E)),
        ["distributed delay"] = new(
            "state x = 1; history x = exp(-t); x' = -integral(x(s) for s in t - 1 .. t)/(exp(1) - 1)", 6, t => Exp(-t)),
        ["kernel over a jump"] = new(
            "state x = 1; history x = 0; x' = -integral(x(t - s) for s in 0 .. 2)", 1.5, Cos)
        { Absolute = 1e-7 },
    };

    /// <summary>x' = exp(−x) − 1 from x(0) = 1.</summary>
    private static double Saturated(double t) => t < 20 ? Log(1 + ((E - 1) * Exp(-t))) : (E - 1) * Exp(-t);

    /// <summary>x' = −x(t − lag) from x(0) = 1 with no earlier history, by the method of steps.</summary>
    private static double Steps(double t, double lag) => Enumerable.Range(0, (int)(t / lag) + 1)
        .Sum(k => Pow((k * lag) - t, k) / Enumerable.Range(1, k).Aggregate(1.0, (product, j) => product * j));
}
