using System.Buffers.Binary;
using static ModelLang.Data.Tests.Files;

namespace ModelLang.Data.Tests;

public sealed class WorkbookTests
{
    private static readonly string Header = $"<row r='3'>{Word("B3", "Date")}{Word("C3", "rain")}</row>";

    [Fact]
    public void Dates_and_numbers_come_from_the_first_sheet_with_a_table()
    {
        Series series = Read(Workbook(
            $"<row r='1'>{Word("A1", "About these data")}</row>",
            $"<row r='1'>{Word("A1", "Rainfall")}</row>{Header}"
            + "<row r='4'><c r='B4' s='1'><v>43891.5</v></c><c r='C4'><v>1.234</v></c></row>"
            + $"<row r='6'><c r='B6' s='1'><v>43889</v></c>{Word("C6", " 2,5 ")}</row>")).Series("rain");

        Assert.Equal([0, 2.5], series.Times);
        Assert.Equal([2.5, 1.234], series.Values);
        Assert.Equal(new DateTime(2020, 2, 28), series.Origin);
    }

    [Fact]
    public void A_failed_formula_is_not_a_gap() => AssertRefused(
        () => Read(Workbook(Header + "<row r='9'><c r='B9'><v>1</v></c><c r='C9' t='e'><v>#DIV/0!</v></c></row>"))
            .Observations(["rain"]),
        "9,3",
        "#DIV/0!");

    [Fact]
    public void A_cell_in_the_far_corner_is_refused_at_once() => AssertRefused(
        () => Read(Workbook("<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>")),
            "1048576,16384", "million cells");

    [Fact]
    public void A_workbook_that_unpacks_to_gigabytes_is_refused()
    {
        byte[] bytes = Workbook(Header);
        const int UnpackedSizeOffset = 24;
        int directoryEntry = bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(directoryEntry + UnpackedSizeOffset), int.MaxValue);

        AssertRefused(() => Read(bytes), "1,1", "unpacks to more than");
    }

    [Fact]
    public void A_damaged_workbook_or_another_zip_is_refused()
    {
        AssertRefused(() => Read(Workbook(Header)[..200]), "1,1", "damaged");
        AssertRefused(() => Read(Zip([("notes.txt", "1,2")])), "1,1", "not an Excel workbook");
    }

    private static Table Read(byte[] bytes) => Table.Read("data.xlsx", bytes);

    private static string Word(string cell, string text) => $"<c r='{cell}' t='inlineStr'><is><t>{text}</t></is></c>";
}
