using Epidemic;

// The build makes the class Sir from sir.model.
var run = Sir.Simulate(new Sir.Parameters { beta = 0.4 }, to: 160);
Console.WriteLine(run["I"][^1]);

// Many runs at once, each in a lane of the processor's vectors.
double[] rates = [0.2, 0.3, 0.4];
var peaks = Sir.Batch(rates.Select(beta => new Sir.Parameters { beta = beta }), ["max(I)"], to: 160);
foreach (double peak in peaks["max(I)"])
{
    Console.WriteLine(peak);
}
