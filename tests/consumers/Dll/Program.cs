using Models;

Console.WriteLine(Sir.Simulate(new Sir.Parameters { beta = 0.4 }, to: 160)["I"][^1]);

double[] rates = [0.2, 0.3, 0.4];
foreach (double peak in Sir.Batch(
    rates.Select(beta => new Sir.Parameters { beta = beta }), ["max(I)"], to: 160)["max(I)"])
{
    Console.WriteLine(peak);
}

double[] infections = new double[1], transitions = new double[1];
Sir.Equations().NewInfections(0, [1000, 0, 0], infections);
Sir.Equations().Transitions(0, [1000, 0, 0], transitions);
Console.WriteLine(infections[0] / transitions[0]);
