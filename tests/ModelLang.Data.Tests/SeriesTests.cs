using static ModelLang.Data.Tests.Files;

namespace ModelLang.Data.Tests;

public sealed class SeriesTests
{
    [Theory]
    [InlineData("day,rain\n0,1.5\n2,-3\n10,1200")]
    [InlineData("day,rain\r\n0,1.5\r\n2,-3\r\n10,1200\r\n\u001A")]
    [InlineData("day,rain\r0,1.5\r2,-3\r10,1200\r")]
    [InlineData("day\train\n0\t1,5\n2\t−3\n10\t1200\n")]
    [InlineData("Day ; RAIN \n0; 1,5\n2; -3\n10; 1.200\n;\n")]
    [InlineData("day;rain\n0;1,5\n2;-3\n10;1\u202F200")]
    [InlineData("day;rain\n0;1.5\n2;-3\n10;1'200")]
    [InlineData("day|rain\n0|1.5\n2|-3\n10|1.2E+03")]
    [InlineData("  day   rain\n   0    1.5\n   2     -3\n  10 \t 1200\n")]
    [InlineData("# day rain\n0 1.5\n2 -3\n10 1200\n")]
    [InlineData("sep=;\nday;rain\n0;1,5\n2;-3\n10;1200")]
    [InlineData("\"day\", \"rain\"\n\"0\",\"1.5\"\n\"2\", \"-3\"\n10,\"1,200\"")]
    [InlineData("day,rain\n0,\"1,5\"\n2,-3\n10,1200")]
    [InlineData("day,rain\n0,150%\n2,-300 %\n10,=\"1200\"")]
    [InlineData("Rainfall, by day\nExported,2024-05-01\n\nday,rain\n\n0,1.5\n,\n2,-3\n10,1200\n\nSource: a gauge")]
    [InlineData("Station,12\nUnit,mm\nday,rain\n0,1.5\n2,-3\n10,1200\nTotal,1198.5")]
    [InlineData("2024\nday,rain\n(d),(mm)\n0,1.5\n2,-3\n10,1200")]
    [InlineData("# a gauge\nday,rain\n0,1.5 # wet\n# 1,7\n2,-3\n10,1200")]
    [InlineData("day,rain\n10,1200\n0,1.5\n2,-3\n0,1.5")]
    [InlineData(",day,Rain (mm),\n,0,1.5,\n,2,-3,\n,10,1200,")]
    [InlineData("\"\",\"day\",\"rain\"\n\"1\",0,1.5\n\"2\",2,-3\n\"3\",10,1200")]
    [InlineData("day,note,rain\n0,\"wet; very,\nwet\",1.5\n2,5\" pipe,-3\n10,,1200")]
    [InlineData("day,2019,rain\n0,7,1.5\n2,8,-3\n10,9,1200")]
    [InlineData("site,rain,day\nSète,1.5,0\nSète,-3,2\nSète,1200,10")]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string text)
    {
        Series series = Text(text).Series("rain");

        Assert.Equal([0, 2, 10], series.Times);
        Assert.Equal([1.5, -3, 1200], series.Values);
    }

    [Theory]
    [InlineData("2020-02-28", "2020-03-01", 2)]
    [InlineData("2020/2/28", "2020/3/1", 2)]
    [InlineData("20200228", "20200301", 2)]
    [InlineData("28/02/2020", "01/03/2020", 2)]
    [InlineData("2/28/2020", "3/1/2020", 2)]
    [InlineData("2/28/20", "3/1/20", 2)]
    [InlineData("28/02/20", "01/03/20", 2)]
    [InlineData("01.02.2020", "01.03.2020", 29)]
    [InlineData("28-Feb-20", "1 March 2020", 2)]
    [InlineData("\"Friday, February 28th, 2020\"", "01MAR2020", 2)]
    [InlineData("2020-02", "Mar 2020", 29)]
    [InlineData("2020-W53", "2021-W01", 7)]
    [InlineData("12/31/99", "1/1/00", 1)]
    [InlineData("2020-02-28 06:00", "2020-02-28T18:00:00.000", 0.5)]
    [InlineData("2/28/2020 12:00 AM", "2/28/2020 6:00:00 PM", 0.75)]
    [InlineData("2020-03-28T12:00+01:00", "2020-03-29T11:00Z", 1)]
    public void Dates_count_in_days_from_the_earliest(string early, string late, double days)
    {
        Series series = Text($"date,n\n{late},2\n{early},1").Series("n");

        Assert.Equal([0, days], series.Times);
        Assert.Equal([1, 2], series.Values);
        Assert.NotNull(series.Origin);
    }

    [Theory]
    [InlineData("t,y\n03/04/2020,1\n04/04/2020,2", "2,1", "3 April 2020 or 4 March 2020")]
    [InlineData("t,y\n20-01-22,1\n20-01-23,2", "2,1", "ambiguous")]
    [InlineData("t,y\n13/04/2020,1\n04/14/2020,2", "3,1", "same order")]
    [InlineData("t,y\n31-Dec-29,1\n1-Jan-30,2", "2,1", "century")]
    [InlineData("t,y\n2020-01-01 10:00,1\n2020-01-02 10:00Z,2", "3,1", "time zone")]
    [InlineData("t,y\n2021-02-28,1\n2021-02-29,2", "3,1", "not a number or a valid date")]
    [InlineData("t,y\n2021-02-28,1\n5,2", "3,1", "mix numbers and dates")]
    [InlineData("t;y\n0;1,234\n1;987", "2,2", "1.234 or 1234")]
    [InlineData("t;y\n0;987\n1;1.234", "3,2", "1.234 or 1234")]
    [InlineData("t,y\n0,\"1,234\"", "2,2", "no other cell")]
    [InlineData("t;y\n0;1.5\n1;2,5\n2;1,234", "4,2", "both decimal marks")]
    [InlineData("t,y\n0,1\n1,2,5\n2,3", "3,3", "3 cells")]
    [InlineData("t,y\n0,1,5\n1,2,5", "2,3", "3 cells")]
    [InlineData("Title\r\n\r\n# note\r\nt,y,z\r\n0,1,\"a\r\nb\"\r\n\r\n1,1O.5", "8,2", "'1O.5' is not a number")]
    [InlineData("\n\nt,y\n0,1e999", "4,2", "not a number")]
    [InlineData("t,y\nl0,1\n11,2", "2,1", "'l0'")]
    [InlineData("t,y\n0,1\nl0,2", "3,1", "'l0'")]
    [InlineData("t,y\n0,1\n1,\n2,3", "3,2", "empty")]
    [InlineData("t,y\n0,1\n,2", "3,1", "no time")]
    [InlineData("t,y\n0,1\n1,#DIV/0!", "3,2", "formula")]
    [InlineData("t,y\n0,1\n####,2", "3,1", "'####'")]
    [InlineData("t,y\n0,1\n1,2\n0,3", "4,1", "Row 2 has the same time")]
    [InlineData("t,y\n0,1\nt,y\n2,3", "3,1", "goes on in row 4")]
    [InlineData("t,y,note\n0,1,\"open\n1,2,x\n2,3,x", "2,1", "quote")]
    [InlineData("t,Y,Y \n0,1,2", "1,3", "both named")]
    [InlineData("t,rain,snow\n0,1,2", "1,1", "'t', 'rain', 'snow'")]
    [InlineData(",x,y\n1,5,2\n2,6,3", "1,1", "row numbers")]
    [InlineData("y,x\n0,1", "1,1", "holds the times")]
    [InlineData("t x y\n0 1 2\n1 3\n2 4 5", "3,3", "Write NA")]
    [InlineData("0,1\n1,2", "1,1", "no names")]
    [InlineData("t,y\n", "1,1", "no numbers")]
    [InlineData("\n \n", "1,1", "empty")]
    [InlineData("", "1,1", "empty")]
    [InlineData("\0\0\0\u0001\0", "1,1", "not a text file")]
    public void A_wrong_or_ambiguous_file_is_refused_at_its_cell(string text, string place, string words) =>
        AssertRefused(() => Text(text).Series("y"), place, words);

    [Theory]
    [InlineData("t,y\n0,1.234", 1.234)]
    [InlineData("t;y\n0;1,234\n1;0,125", 1.234)]
    [InlineData("t;y\n0,5;1,234", 1.234)]
    [InlineData("t;y\n0;1.234\n1;1.000.000", 1234)]
    [InlineData("t\ty\n0\t1,234\n1\t12,34,567", 1234)]
    [InlineData("t;y\n0;1.234,5", 1234.5)]
    [InlineData("t,y\n0,7%", 0.07)]
    public void The_file_settles_what_a_mark_means(string text, double first) =>
        Assert.Equal(first, Text(text).Series("y").Values[0]);

    [Fact]
    public void The_exact_heading_wins_over_one_in_another_case() =>
        Assert.Equal([2], Text("t,I,i\n0,1,2").Series("i").Values);

    [Fact]
    public void Observations_keep_gaps_and_repeated_times()
    {
        Table table = Text("day,a,b\n2,NA,1\n1,5\n2,7,-\nNA,NA,NA");
        Observations seen = table.Observations(table.ValueNames);

        Assert.Equal([1, 2, 2], seen.Times);
        Assert.Equal([5, double.NaN, 7], seen.Values[0]);
        Assert.Equal([double.NaN, 1, double.NaN], seen.Values[1]);
        Assert.Equal([3, 2, 4], seen.Rows);
    }
}
