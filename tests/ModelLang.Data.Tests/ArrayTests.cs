using static ModelLang.Data.Tests.Files;

namespace ModelLang.Data.Tests;

public sealed class ArrayTests
{
    private static readonly TableAxis Stage = new("stage", ["egg", "adult"]);
    private static readonly TableAxis Patch = new("patch", ["1", "2"]);
    private static readonly TableAxis Site = new("site", ["source", "middle", "total"]);

    [Theory]
    [InlineData("5,6.5\n7,8")]
    [InlineData("Rates\n\n5;6,5\n7;8\n\nSource: a survey")]
    [InlineData("egg,adult\n5,6.5\n7,8")]
    [InlineData("egg,5,6.5\nadult,7,8")]
    [InlineData("from/to,egg,adult\negg,5,6.5\nadult,7,8\nTotal,12,14.5")]
    [InlineData(",Adult,EGG\nadult,8,7\negg,6.5,5")]
    [InlineData("egg adult\nadult 7 8\negg 5 6.5")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",5,6.5\n\"2\",7,8")]
    [InlineData(",0,1\n0,5,6.5\n1,7,8")]
    [InlineData("age,0-4,5+\n5+,7,8\n0-4,5,6.5")]
    [InlineData("age,10,20\n10,5,6.5\n20,7,8")]
    [InlineData(",egg,adult,Remarks\negg,5,6.5,checked\nadult,7,8,")]
    [InlineData("adult,egg,stage,note\n8,7,adult,new\n6.5,5,egg,old")]
    [InlineData("stage,egg,adult\n,-,-\negg,5,6.5\nadult,7,8")]
    public void A_matrix_reads_with_or_without_labels(string text) =>
        Assert.Equal([5, 6.5, 7, 8], Text(text).Matrix(Stage, Stage));

    [Fact]
    public void Numbers_label_a_numeric_index() =>
        Assert.Equal([5, 6, 7, 8], Text("patch,2,1\n2,8,7\n1,6,5").Matrix(Patch, Patch));

    [Theory]
    [InlineData("5\n6.5\n7")]
    [InlineData("5,6.5,7")]
    [InlineData("size\n5\n6,5\n7")]
    [InlineData("5\n6,5\n7")]
    [InlineData("total,source,middle\n7,5,6.5")]
    [InlineData("site,size\nmiddle,6.5\nsource,5\ntotal,7")]
    [InlineData("row,size\n1,5\n2,6.5\n3,7")]
    [InlineData("size,5,6.5,7")]
    public void A_vector_is_a_row_or_a_column(string text) => Assert.Equal([5, 6.5, 7], Text(text).Vector(Site));

    [Theory]
    [InlineData("stage,size,Death rate\nadult,1,2\negg,3,4")]
    [InlineData("size,Death rate,stage\n1,2,adult\n3,4,egg")]
    [InlineData("Death rate,stage,size\n2,adult,1\n4,egg,3")]
    [InlineData(",stage,Death rate\n0,adult,2\n1,egg,4")]
    public void A_vector_can_be_one_column_of_many(string text) =>
        Assert.Equal([4, 2], Text(text).Vector(Stage, "death_rate"));

    [Theory]
    [InlineData("1,2\n3,4\n5,6\n7,8", "3,1", "4 rows and 2 columns")]
    [InlineData("9,8\n3,4\n5,6", "3,1", "3 rows and 2 columns")]
    [InlineData("9,2,3\n4,5,6", "1,3", "2 by 2")]
    [InlineData("1,2\n3", "2,2", "empty")]
    [InlineData("x,2\n3,4", "1,1", "'x' is not a number")]
    [InlineData(",egg,adlut\negg,1,2\nadult,3,4", "1,3", "lacks 'adult'")]
    [InlineData(",egg,adult\negg,1,2\negg,3,4", "3,1", "twice")]
    public void A_matrix_that_does_not_fit_is_refused(string text, string place, string words) =>
        AssertRefused(() => Text(text).Matrix(Stage, Stage), place, words);

    [Fact]
    public void A_transposed_matrix_is_refused() =>
        AssertRefused(() => Text(",egg,adult\nx,1,2\ny,3,4").Matrix(Stage, Patch), "1,2", "wrong side");

    [Fact]
    public void A_label_and_a_number_are_not_told_from_a_decimal_comma() =>
        AssertRefused(() => Text("1,5\n2,25\n3,5").Vector(Site), "1,1", "may be one number");
}
