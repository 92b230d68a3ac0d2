using ModelLang.Analysis.Fitting;
using ModelLang.Data;
using ModelLang.Data.Cells;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Fitting;

/// <summary>A column of data and what it observes.</summary>
internal sealed record ColumnMatch(string Column, Signal Signal, double Weight)
{
    /// <summary>The columns to fit, in file order, and those that nothing accounts for.</summary>
    public static (ColumnMatch[] Matches, string[] Unused) Of(Table table, ModelNames names, FitRequest request)
    {
        IReadOnlyList<string> headings = table.ValueNames;
        var signals = new Dictionary<string, Signal>();
        foreach ((string column, string target) in request.Observe)
        {
            if (!signals.TryAdd(Heading(column, "--observe"), Parse(target, names)))
            {
                throw new UsageException($"--observe names the column '{column}' twice");
            }
        }

        string[] ignored = [.. request.Ignore.Select(column => Heading(column, "--ignore"))];
        string[] others = [.. headings.Except(signals.Keys).Except(ignored)];
        Quantity[] candidates = others.Length == 0 ? [] : [.. names.DefaultColumns];
        string[] spellings = [.. candidates.Select(quantity => quantity.Name)];
        foreach (string heading in others)
        {
            int[] found = NameMatch.Find(heading, spellings);
            if (found.Length > 1)
            {
                throw table.ErrorAt(heading,
                    $"This column may mean '{spellings[found[0]]}' or '{spellings[found[1]]}'. "
                    + "Say which with --observe COLUMN=NAME.");
            }

            if (found.Length == 1)
            {
                signals[heading] = new Signal(candidates[found[0]], Reading.Value);
            }
        }

        var weights = new Dictionary<string, double>();
        foreach ((string column, double weight) in request.Weights)
        {
            weights[Heading(column, "--weight")] =
                request.Likelihood != Likelihood.Gaussian
                    ? throw new UsageException("--weight is for least squares alone")
                : !signals.ContainsKey(Heading(column, "--weight"))
                    ? throw new UsageException($"--weight names '{column}', which is not fitted")
                : weight > 0 ? weight
                : throw new UsageException($"the weight of '{column}' must be above 0; --ignore leaves a column out");
        }

        ColumnMatch[] matches = [.. headings.Except(ignored).Where(signals.ContainsKey)
            .Select(heading => new ColumnMatch(heading, signals[heading], weights.GetValueOrDefault(heading, 1)))];
        return matches.Length > 0 ? (matches, [.. others.Except(signals.Keys)])
            : others.Length == 0
                ? throw new ArithmeticException("the data have no column to fit after the first, which holds the times")
            : throw table.ErrorAt(others[0], "No column is named like a state or an output of the model "
                + $"({NameMatch.List(spellings, others[0])}). Say what this one measures with --observe COLUMN=NAME.");

        string Heading(string column, string flag) => NameMatch.Find(column, headings) switch
        {
            [int one] => headings[one],
            [] => throw new UsageException($"{flag} names a column '{column}', but after the times the data have "
                + (headings.Count == 0 ? "none" : NameMatch.List(headings, column))),
            _ => throw table.ErrorAt(column, "Several columns have this name. Rename one."),
        };
    }

    private static Signal Parse(string target, ModelNames names)
    {
        (Reading reading, string name) = target.TrimEnd().Split('(', 2, StringSplitOptions.TrimEntries) switch
        {
            ["integral", [.. string inner, ')']] => (Reading.Integral, inner),
            ["change", [.. string inner, ')']] => (Reading.Change, inner),
            [string plain] => (Reading.Value, plain),
            _ => throw new UsageException($"a column observes NAME, integral(NAME) or change(NAME), not '{target}'; "
                + "for anything else, add an output to the model"),
        };
        return new Signal(ModelNames.Single(names.Readable(name)), reading);
    }
}
