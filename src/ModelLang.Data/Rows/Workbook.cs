using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using ModelLang.Data.Cells;

namespace ModelLang.Data.Rows;

/// <summary>Reads the first visible sheet of an Excel workbook that holds a table.</summary>
internal static class Workbook
{
    private const long MostUnpackedBytes = 256 << 20;
    private const long MostCells = 20_000_000;

    public static bool IsOne(ReadOnlySpan<byte> bytes) =>
        bytes is [0x50, 0x4B, 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static Sheet Read(string path, byte[] bytes)
    {
        try
        {
            CheckUnpackedSize(path, bytes);
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance); // ExcelDataReader asks for code page 1252.
            using IExcelDataReader reader = ExcelReaderFactory.CreateReader(new MemoryStream(bytes, writable: false));
            Sheet? notes = null;
            do
            {
                if (reader.VisibleState is null or "visible")
                {
                    List<SheetRow> rows = ReadRows(path, reader);
                    string? name = reader.ResultsCount > 1 ? reader.Name : null;
                    var sheet = new Sheet(path, () => new SheetCursor(rows), separator: null, name);
                    if (sheet.Layout.Values > 1)
                    {
                        return sheet;
                    }

                    notes = notes?.Layout.Values >= sheet.Layout.Values ? notes : sheet;
                }
            }
            while (reader.NextResult());
            return notes ?? throw new TableException(path, 1, 1, "Every sheet is hidden. Show the one with the table.");
        }
        catch (Exception error) when (error is not (TableException or OutOfMemoryException))
        {
            // A damaged file surfaces as any of a dozen exceptions from the zip, XML and Excel layers.
            throw new TableException(path, 1, 1, "This is not an Excel workbook, or it is damaged or has a password. "
                + "Open it in a spreadsheet and save it as .xlsx or CSV.");
        }
    }

    // The zip reader stops each entry at its declared length, so a false declaration unpacks no more than this.
    private static void CheckUnpackedSize(string path, byte[] bytes)
    {
        if (bytes[0] != 0x50)
        {
            return;
        }

        using var zip = new ZipArchive(new MemoryStream(bytes, writable: false));
        if (zip.Entries.Sum(entry => (double)(ulong)entry.Length) > MostUnpackedBytes)
        {
            throw new TableException(
                path, 1, 1, $"The workbook unpacks to more than {MostUnpackedBytes >> 20} MB. Save the table as CSV.");
        }
    }

    private static List<SheetRow> ReadRows(string path, IExcelDataReader reader)
    {
        if ((long)reader.RowCount * reader.FieldCount > MostCells)
        {
            throw new TableException(path, reader.RowCount, reader.FieldCount, "The sheet reaches this far, which is "
                + $"more than {MostCells / 1_000_000} million cells. Delete unused rows and columns, or save as CSV.");
        }

        var rows = new List<SheetRow>();
        var cells = new object?[reader.FieldCount];
        for (int line = 1; reader.Read(); line++)
        {
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = Cell(reader, column);
            }

            if (Array.FindLastIndex(cells, cell => cell is not (null or "")) is >= 0 and int last)
            {
                rows.Add(new SheetRow(line, cells[..(last + 1)]));
            }
        }

        return rows;
    }

    private static object? Cell(IExcelDataReader reader, int column) => reader.GetValue(column) switch
    {
        null => reader.GetCellError(column) switch
        {
            null => null,
            CellError.NA => "#N/A",
            CellError.DIV0 => "#DIV/0!",
            CellError.REF => "#REF!",
            CellError.NAME => "#NAME?",
            CellError.NUM => "#NUM!",
            _ => "#VALUE!",
        },
        double number when double.IsFinite(number) => number,
        int number => (double)number,
        // A time of day with no date is stored as a moment on the day before the calendar starts.
        DateTime { Year: 1899, Month: 12, Day: >= 30 } time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
        DateTime date => date.ToString(
            date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        var other => CellText.Clean(Convert.ToString(other, CultureInfo.InvariantCulture)).ToString(),
    };

    /// <summary>Each cell is a double, a string or null.</summary>
    private sealed record SheetRow(int Line, object?[] Cells);

    private sealed class SheetCursor(List<SheetRow> rows) : Cursor
    {
        private int index = -1;

        public override bool Read()
        {
            if (++index >= rows.Count)
            {
                return false;
            }

            (Line, Width) = (rows[index].Line, rows[index].Cells.Length);
            return true;
        }

        public override ReadOnlySpan<char> Text(int column) =>
            Convert.ToString(At(column), CultureInfo.InvariantCulture);

        public override NumberText Number(int column) =>
            At(column) is double number ? new(number, number) : base.Number(column);

        private object? At(int column) => column < Width ? rows[index].Cells[column] : null;
    }
}
