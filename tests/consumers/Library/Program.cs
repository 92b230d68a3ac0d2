using ModelLang;

Model sir = Model.Compile(File.ReadAllText(args[0]));
Console.WriteLine(sir.With("beta", 0.4).Simulate(to: 160)["I"][^1]);
foreach (double peak in sir.Sweep([("beta", [0.2, 0.3, 0.4])], ["max(I)"], to: 160)["max(I)"])
{
    Console.WriteLine(peak);
}

Console.WriteLine(sir.R0().Value);
