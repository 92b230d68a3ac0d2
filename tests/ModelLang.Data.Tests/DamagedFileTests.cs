using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ModelLang.Tests;
using static ModelLang.Data.Tests.Files;

namespace ModelLang.Data.Tests;

public class DamagedFileTests
{
    private static readonly string[] Tables =
    [
        "t,y\n1,0.5\n2,1e3\n",
        "sep=;\r\n\"Date\";\"y\"\r\n01.02.2020;1.234,5\r\n13.02.2020;2,5\r\n",
        "# rain\nwhen\ty\n2020-02-28T12:00:00+01:00\t5%\n2020-03-01 00:00\t−3\n",
        "month,y\nJan 2020,1\nFeb 2020,NA\n",
        "week y\n2020-W01 1\n2020-W53 2\n",
        ",1,2\n1,1/2,0\n2,\"1,000\",4\n",
    ];

    private static readonly string[] Scraps =
    [
        "0", "-1", "13", "32", "60", "0000", "9999", "99999999999", "1e400", "1e308", "-1e308", "NaN", "\"", "\"$",
        "$$", "$,", ";", "\n", "\r", "\0", "\uFEFF", "\uD835", "٣", "$/$", "$:", "9999-12-31", "0001-01-01", "A0",
        "ZZZZZZZZ1", "s", "b", "d", "e", "&#0;",
    ];

    private static readonly byte[] Book = Workbook(
        "<row r='1'><c r='A1' t='inlineStr'><is><t>t</t></is></c><c r='B1' t='str'><v>y</v></c></row>\n"
        + "<row r='2'><c r='A2' s='1'><v>43889</v></c><c r='B2' t='n'><v>1.5</v></c></row>\n"
        + "<row r='3'><c r='A3' s='1'><v>43891.5</v></c><c r='B3'><f>B2</f><v>2</v></c></row>");

    [Fact]
    public void Text_in_any_encoding_gives_numbers_or_a_placed_error() => Check(700, random =>
    {
        Encoding encoding =
            random.Pick(Encoding.UTF8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1);
        byte[] bytes =
            [.. encoding.GetPreamble(), .. encoding.GetBytes(random.Mutate(random.Pick(Tables), Tables, Scraps))];
        return bytes.Length > 0 && random.Next(3) == 0 ? random.Damage(bytes) : bytes;
    });

    [Fact]
    public void So_does_a_table_whose_widest_row_holds_no_number() => Check(1, _ => [.. "t,y\n1,d\n\n2,1"u8, 255, 255]);

    [Fact]
    public void So_does_a_damaged_archive() => Check(300, random => random.Damage(Book));

    [Fact]
    public void So_does_a_sound_archive_with_wrong_contents() => Check(200, random =>
    {
        using var zip = new ZipArchive(new MemoryStream(Book));
        ZipArchiveEntry spoilt = random.Next(5) == 0 ? random.Pick(zip.Entries) : zip.Entries[^1];
        return Zip(zip.Entries.Select(entry =>
        {
            using var reader = new StreamReader(entry.Open());
            string xml = reader.ReadToEnd();
            Match value = random.Pick<Match>(Regex.Matches(xml, "(?<==')[^']*|(?<=>)[^<]+"));
            string scrap = random.Pick(Scraps).Replace("$", value.Value).Replace("\uD835", "");
            return (entry.FullName,
                entry == spoilt ? xml.Remove(value.Index, value.Length).Insert(value.Index, scrap) : xml);
        }));
    });

    private static void Check(int count, Func<Random, byte[]> file) =>
        Fuzz.Run(count, random => Convert.ToBase64String(file(random)), text =>
        {
            var axis = new TableAxis("i", ["1", "2"]);
            Func<Table, IEnumerable<double>>[] uses =
            [
                table => table.Samples().Values, table => table.Matrix(axis, axis), table => table.Vector(axis),
                table => table.Vector(axis, "y"), table => [.. table.Series("y").Times, .. table.Series("y").Values],
                table => table.Observations(table.ValueNames).Times,
            ];
            foreach (Func<Table, IEnumerable<double>> use in uses)
            {
                try
                {
                    Assert.All(use(Table.Read("data", Convert.FromBase64String(text))), value =>
                        Assert.True(double.IsFinite(value)));
                }
                catch (TableException refusal)
                {
                    Assert.True(refusal is { Row: > 0, Column: > 0 }, refusal.Message);
                }
            }
        });
}
