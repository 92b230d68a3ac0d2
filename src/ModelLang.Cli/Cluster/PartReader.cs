using System.Buffers;
using System.Globalization;
using ModelLang.Cli.Output;
using ModelLang.Engine.Sweeping;

namespace ModelLang.Cli.Cluster;

/// <summary>A sweep whose rows are read back from its parts, and checked against the grid as they come.</summary>
internal sealed class PartReader(PartsFolder folder, int parts, SweepPoints points, IReadOnlyList<string> columns)
    : ISweep
{
    private const int ValuesPerBlock = 1 << 14;

    public IReadOnlyList<string> Columns => columns;

    public void Run(
        long first, long count, Action<SweepRows> format, Action<SweepRows> consume, CancellationToken cancellation)
    {
        var text = new ArrayBufferWriter<byte>();
        foreach (double[][] block in Enumerable.Range(1, parts).SelectMany(Rows)
            .Chunk(1 + (ValuesPerBlock / columns.Count)))
        {
            cancellation.ThrowIfCancellationRequested();
            var rows = new SweepRows(first, block.Length, (i, values) => block[i].CopyTo(values), _ => null, text);
            format(rows);
            consume(rows);
            text.ResetWrittenCount();
            first += block.Length;
        }
    }

    private static double? Cell(string text) => text.Length == 0 ? double.NaN
        : double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value
        : null;

    private IEnumerable<double[]> Rows(int part)
    {
        string path = folder.Part(part);
        IOException Damaged() =>
            new($"'{path}' is damaged, or is not part {part} of this sweep; delete it and run the same command again");

        using var file = new StreamReader(path);
        bool endsWhole = file.BaseStream.Length > 0 && file.BaseStream.Seek(-1, SeekOrigin.End) >= 0
            && file.BaseStream.ReadByte() == '\n';
        file.BaseStream.Position = 0;
        if (!endsWhole || file.ReadLine() + "\n" != Terminal.Utf8.GetString(CsvWriter.HeaderOf(columns)))
        {
            throw Damaged();
        }

        (long first, long count) = points.Shard(part, parts);
        double[] point = new double[points.Names.Length];
        for (long row = first; row < first + count; row++)
        {
            double[] values =
                [.. (file.ReadLine() ?? throw Damaged()).Split(',').Select(cell => Cell(cell) ?? throw Damaged())];
            points.Fill(row, point);
            yield return values.Length == columns.Count && values.AsSpan().StartsWith(point) ? values : throw Damaged();
        }

        if (!file.EndOfStream)
        {
            throw Damaged();
        }
    }
}
