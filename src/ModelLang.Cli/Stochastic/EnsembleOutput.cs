using System.Globalization;
using System.Text.Json;
using ModelLang.Cli.Output;
using ModelLang.Engine.Stochastic;

namespace ModelLang.Cli.Stochastic;

/// <summary>The summary of many stochastic runs, as CSV or JSON.</summary>
internal static class EnsembleOutput
{
    public static void WriteCsv(Stream stream, EnsembleResult result)
    {
        (string Name, double[] Values)[] columns =
        [
            .. result.Columns.SelectMany<ColumnSummary, (string, double[])>(column =>
            [
                ($"mean({column.Name})", column.Mean),
                ($"sd({column.Name})", column.Deviation),
                .. result.Levels.Zip(column.Quantiles, (level, values) =>
                    ($"q{Text(100 * level)}({column.Name})", values)),
                ($"zero({column.Name})", column.Zero),
            ]),
            ("extinct", result.Extinct),
        ];
        using var csv = new CsvWriter(stream, columns.Select(column => column.Name).Prepend("t"));
        for (int row = 0; row < result.Times.Length; row++)
        {
            csv.Row(result.Times[row], Array.ConvertAll(columns, column => column.Values[row]));
        }
    }

    public static void WriteJson(Utf8JsonWriter json, EnsembleResult result)
    {
        json.Field("t", result.Times);
        Each("mean", column => json.Field(column.Name, column.Mean));
        Each("sd", column => json.Field(column.Name, column.Deviation));
        Each("quantiles", column =>
        {
            json.WriteStartObject(column.Name);
            foreach ((double level, double[] values) in result.Levels.Zip(column.Quantiles))
            {
                json.Field(Text(level), values);
            }

            json.WriteEndObject();
        });
        Each("zero", column => json.Field(column.Name, column.Zero));
        json.Field("extinct", result.Extinct);
        json.WriteNumber("runs", result.Runs);
        json.WriteNumber("seed", result.Seed);
        json.WriteString("method", result.Method);
        json.Field("remarks", result.Remarks);

        void Each(string name, Action<ColumnSummary> write)
        {
            json.WriteStartObject(name);
            foreach (ColumnSummary column in result.Columns)
            {
                write(column);
            }

            json.WriteEndObject();
        }
    }

    private static string Text(double level) => level.ToString("G14", CultureInfo.InvariantCulture);
}
