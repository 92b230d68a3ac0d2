using ModelLang.Analysis.Equilibria;

namespace ModelLang.Engine.Equilibria;

/// <summary>Sentences on how far a search can be trusted.</summary>
internal static class SearchRemarks
{
    public static IEnumerable<string> OnEquilibria(SteadySetup setup, Findings found, int outside, double[][] path)
    {
        string region = SearchRegion.Describe(setup.Model.Region, setup.Names.Studied);
        Coverage coverage = found.Coverage;
        string limit = coverage.Limits.IsEmpty
            ? ""
            : $" and none beyond 1e{Math.Floor(Math.Log10(coverage.Limits.Min()) + 1e-12).Show()}";
        yield return coverage.IsProved
            ? $"Interval arithmetic rules out {(found.Roots.IsEmpty ? "" : "other ")}equilibria with {region}{limit}"
                + (coverage.HasGaps ? ", except within 0.1% of a point that is degenerate or undefined." : ".")
            : $"Newton's method was tried from {found.Starts} starts with {region}. It may have missed some.";
        var system = new SteadySystem(setup.Model);
        double[] origin = new double[system.Size];
        if (system.Model.Totals.IsEmpty && system.IsInRegion(origin) && !system.Step(origin).All(double.IsFinite))
        {
            yield return "The rates are not defined where every state is 0, so that is not listed.";
        }

        if (outside > 0)
        {
            string subject = outside == 1 ? "One equilibrium lies" : $"{outside} equilibria lie";
            yield return $"{subject} outside that region; --box widens it.";
        }
        else if (path.Any(point => !system.IsInRegion(point, slack: 1e-6)))
        {
            yield return "The trajectory from the initial state leaves that region; --box widens it.";
        }
    }

    /// <param name="searches">For the periods from 2 on.</param>
    public static IEnumerable<string> OnCycles(Findings[] searches)
    {
        string[] Periods(Func<Findings, bool> chosen) =>
            [.. searches.Index().Where(search => chosen(search.Item))
                .Select(search => ((double)search.Index + 2).Show())];
        if (Periods(found => found.Roots.Any(root => !root.IsIsolated)) is [_, ..] families)
        {
            yield return $"The cycles of period {Sentences.List([.. families])} form a continuum; one is listed.";
        }

        if (searches.Length > 0)
        {
            yield return Periods(found => !found.Coverage.IsProved) is [_, ..] unsure
                ? $"There may be more cycles of period {Sentences.List([.. unsure])}."
                : $"Other cycles of periods up to {searches.Length + 1} are ruled out"
                    + (searches.Any(found => found.Coverage.HasGaps)
                        ? ", except within 0.1% of a degenerate point."
                        : ".");
        }
    }

    public static IEnumerable<string> OnAttraction(Attraction? attraction, string name)
    {
        if (attraction is (double rest, double end, var holds))
        {
            string starts = double.IsFinite(end) ? $"every start between 0 and {end.Show()}" : "every start above 0";
            yield return holds switch
            {
                true => $"The map has no 2-cycle, so {name} = {rest.Show()} attracts {starts}.",
                false => $"The map has a 2-cycle, so {name} = {rest.Show()} does not attract {starts}.",
                null => $"No 2-cycle was found; if there is none, {name} = {rest.Show()} attracts {starts}.",
            };
        }
    }
}
