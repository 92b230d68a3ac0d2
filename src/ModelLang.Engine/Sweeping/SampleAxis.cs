using ModelLang.Data;
using ModelLang.Data.Cells;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Sweeping;

/// <summary>A table with a column per setting and a row per run, as an axis of a sweep.</summary>
internal static class SampleAxis
{
    public static SweepAxis Read(string path, byte[] bytes, ModelNames names)
    {
        var table = Table.Read(path, bytes);
        string[] known = [.. names.Variables
            .Where(variable => variable.Kind is VariableKind.Parameter or VariableKind.Initial)
            .Select(variable => variable.Name)];
        SampleTable samples = table.Samples(heading => NameMatch.Find(heading.Split('[')[0], known).Length > 0);
        return new SweepAxis(
            [.. samples.Names.Select(NameOf)], samples.Count, (row, column) => samples.Row((int)row)[column]);

        string NameOf(string heading)
        {
            string stem = heading.Split('[')[0];
            string name = NameMatch.Find(heading, known) is [int whole] ? known[whole]
                : NameMatch.Find(stem, known) is [int array] ? known[array] + heading[stem.Length..]
                : heading;
            try
            {
                _ = names.Settable(name);
                return name;
            }
            catch (UsageException problem)
            {
                throw table.ErrorAt(heading, problem.Message);
            }
        }
    }
}
