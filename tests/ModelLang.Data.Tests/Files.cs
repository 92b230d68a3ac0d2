using System.IO.Compression;
using System.Text;

namespace ModelLang.Data.Tests;

internal static class Files
{
    private const string Schemas = "http://schemas.openxmlformats.org";
    private const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
    private const string Relations = $"{Schemas}/officeDocument/2006/relationships";

    public static Table Text(string text) => Table.Read("data.csv", Encoding.UTF8.GetBytes(text));

    public static void AssertRefused(Func<object> read, string place, string words)
    {
        string message = Assert.Throws<TableException>(read).Message;
        Assert.Matches($@"^data\.\w+\({place}\): ", message);
        Assert.Contains(words, message, StringComparison.Ordinal);
    }

    /// <summary>A workbook with the given rows, as XML, in each sheet. Style 1 is a date.</summary>
    public static byte[] Workbook(params string[] sheets)
    {
        int[] ids = [.. Enumerable.Range(1, sheets.Length)];
        return Zip(
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>"
                + string.Concat(ids.Select(i => $"<sheet name='Sheet{i}' sheetId='{i}' r:id='s{i}'/>"))
                + "</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
                + string.Concat(ids.Select(i => Relation($"s{i}", "worksheet", $"worksheets/sheet{i}.xml")))
                + Relation("styles", "styles", "styles.xml") + "</Relationships>"),
            ("xl/styles.xml",
                $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14'/></cellXfs></styleSheet>"),
            .. ids.Select(i => (
                $"xl/worksheets/sheet{i}.xml",
                $"<worksheet {Main}><sheetData>{sheets[i - 1]}</sheetData></worksheet>")),
        ]);
    }

    public static byte[] Zip(IEnumerable<(string Name, string Text)> entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string text) in entries)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(text);
            }
        }

        return bytes.ToArray();
    }

    private static string Relation(string id, string type, string target) =>
        $"<Relationship Id='{id}' Type='{Relations}/{type}' Target='{target}'/>";
}
