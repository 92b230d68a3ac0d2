using ModelLang.Analysis.Growth;
using ModelLang.Analysis.Nonnegative;

namespace ModelLang.Engine.Growth;

/// <summary>The growth rate, structure and sensitivities of a constant or periodic matrix population.</summary>
internal static class GrowthAnalysis
{
    // Nearer to 0 than this, ln R0 / ln λ has fewer digits than its limit.
    private const double NearlyStationary = 1e-7;

    public static GrowthResult Run(Workspace workspace, CancellationToken cancellation = default)
    {
        var population = new RarePopulation(workspace, cancellation);
        var projection = new Projection(population.Seasons, cancellation);
        List<string> remarks = [.. LifeCycleRemarks.Of(population, projection)];
        bool isSound = !projection.IsNearlyReducible;
        StableFlow? flow = isSound ? projection.Flow : null;
        double lambda = projection.Growth.Value;
        double? r0 = ReproductionNumber(population, remarks, cancellation);
        (double Entropy, double Potential)? demetrius = flow?.Entropy();
        ParameterEffects? effects =
            flow is null ? null : new(population, workspace.Settings, flow, lambda, cancellation);
        if (effects?.Skipped is [_, ..] skipped)
        {
            remarks.Add($"The sensitivities to {Sentences.List(skipped)} are left out, as there are too many. Multiply "
                + "an array by a parameter of 1 to learn its overall effect.");
        }

        return new GrowthResult
        {
            Model = workspace.Declared.Name,
            States = population.Names,
            Lambda = lambda,
            PeriodGrowth = projection.PeriodGrowth.Value,
            R0 = r0,
            GenerationTime =
                r0 is > 0 and double number ? GenerationTime(number, population, projection, remarks) : null,
            Entropy = demetrius?.Entropy,
            Potential = demetrius?.Potential,
            Imprimitivity = projection.Imprimitivity is > 0 and long periods ? periods : null,
            DampingRatio = projection.DampingRatio(),
            Parameters = [.. effects?.Effects ?? []],
            Phases = [.. Phases(projection, isSound)],
            Remarks = [.. remarks],
        };
    }

    private static IEnumerable<GrowthPhase> Phases(Projection projection, bool isSound)
    {
        Magnitude[][]? stable = isSound ? projection.Stable : null;
        Magnitude[][]? values = isSound ? projection.ReproductiveValues : null;
        StableFlow? flow = isSound ? projection.Flow : null;
        Magnitude unit = values?[0].First(value => !value.IsZero) ?? 1;
        return projection.Seasons.Select((matrix, t) => new GrowthPhase(
            matrix,
            stable is null ? null : [.. Magnitude.Shares(stable[t])],
            values is null ? null : [.. values[t].Select(value => (value / unit).Value)],
            flow?.Sensitivity(t),
            flow?.Elasticity(t)));
    }

    private static double? ReproductionNumber(
        RarePopulation population, List<string> remarks, CancellationToken cancellation)
    {
        if (population is not { Births: double[][,] births, Transitions: double[][,] transitions })
        {
            remarks.Add("For R0 and the generation time, mark the births with new(...).");
            return null;
        }

        if (!births.Concat(transitions).All(IsNonnegative))
        {
            remarks.Add("There is no R0, because the births or the survivors are negative when taken alone. Put "
                + "new(...) round the whole of each birth term, with the losses of the newborn inside it.");
            return null;
        }

        double r0 = NetReproduction.Of(births, transitions, cancellation);
        int[] stages = [.. Enumerable.Range(0, population.Stages.Length)];
        if (double.IsInfinity(r0))
        {
            remarks.Add("There is no R0, because the population would not die out even without the marked births.");
            return null;
        }

        int split = Array.FindIndex(stages, j => transitions.Any(t => stages.Sum(i => t[i, j]) > 1 + 1e-9));
        if (split >= 0)
        {
            remarks.Add($"One {population.Names[split]} leaves more than one survivor. If some of them are births, "
                + "mark those with new(...) too, since R0 counts only what is marked.");
        }

        return r0;
    }

    private static double? GenerationTime(
        double r0, RarePopulation population, Projection projection, List<string> remarks)
    {
        // The reciprocal of the births' elasticity is the mean age of parents, which is the limit at λ = 1.
        double? birthShare = projection.Flow?.ElasticityOf(population.Births!);
        if (birthShare == 0)
        {
            remarks.Add("λ is set by the survival of stages that do not breed, so ln R0 / ln λ is not the length of "
                + "a generation.");
        }

        return Math.Abs(Math.Log(r0)) > NearlyStationary || birthShare == 0
            ? Math.Log(r0) / projection.LogGrowth
            : 1 / birthShare;
    }

    private static bool IsNonnegative(double[,] matrix)
    {
        foreach (double entry in matrix)
        {
            if (!(entry >= 0 && double.IsFinite(entry)))
            {
                return false;
            }
        }

        return true;
    }
}
