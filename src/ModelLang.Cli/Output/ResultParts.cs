using System.Text.Json;

namespace ModelLang.Cli.Output;

/// <summary>Parts that the results of several analyses have.</summary>
internal static class ResultParts
{
    private const int Width = 100;

    /// <summary>Each remark as a wrapped paragraph after an empty line.</summary>
    public static void Remarks(this TextWriter text, IEnumerable<string> remarks)
    {
        foreach (string remark in remarks)
        {
            text.WriteLine();
            text.WriteLine(Wrap(remark));
        }
    }

    /// <summary>A paragraph broken at spaces into lines that fit a terminal.</summary>
    public static string Wrap(string paragraph)
    {
        var lines = new List<string>();
        while (paragraph.Length > Width && paragraph.LastIndexOf(' ', Width) is > 0 and int space)
        {
            lines.Add(paragraph[..space]);
            paragraph = paragraph[(space + 1)..];
        }

        return string.Join('\n', [.. lines, paragraph]);
    }

    /// <summary>True, false, or <c>null</c> for undecided.</summary>
    public static void Truth(this Utf8JsonWriter json, string field, bool? value)
    {
        if (value is bool known)
        {
            json.WriteBoolean(field, known);
        }
        else
        {
            json.WriteNull(field);
        }
    }

    /// <summary>An object of named numbers, as an item of an array.</summary>
    public static void Named(this Utf8JsonWriter json, IEnumerable<(string Name, double Value)> values)
    {
        json.WriteStartObject();
        foreach ((string name, double value) in values)
        {
            json.Field(name, value);
        }

        json.WriteEndObject();
    }

    /// <summary>An object with a number for each name, or <c>null</c>.</summary>
    public static void ByName(
        this Utf8JsonWriter json, string field, IEnumerable<string> names, IEnumerable<double>? values)
    {
        if (values is null)
        {
            json.WriteNull(field);
        }
        else
        {
            json.Field(field, names.Zip(values));
        }
    }
}
