using System.Numerics;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace ModelLang.Cli.Output;

/// <summary>The shapes that every command's JSON shares. A number that is not finite is <c>null</c>.</summary>
internal static class Json
{
    private const int FlushAt = 1 << 16;

    /// <summary>Writes one object and ends the line.</summary>
    public static void Write(Stream stream, Action<Utf8JsonWriter> fields)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        }

        stream.Write("\n"u8);
    }

    public static void Value(this Utf8JsonWriter json, double? value)
    {
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    public static void Value(this Utf8JsonWriter json, Complex value)
    {
        json.WriteStartObject();
        json.Field("re", value.Real);
        json.Field("im", value.Imaginary);
        json.WriteEndObject();
    }

    public static void Items<T>(this Utf8JsonWriter json, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
            if (json.BytesPending > FlushAt)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    public static void Items(this Utf8JsonWriter json, IEnumerable<double> values) =>
        json.Items(values, value => json.Value((double?)value));

    public static void Field(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Value(value);
    }

    public static void Field<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WritePropertyName(name);
        json.Items(items, write);
    }

    public static void Field(this Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.Field(name, values, value => json.Value((double?)value));

    public static void Field(this Utf8JsonWriter json, string name, IEnumerable<string> texts) =>
        json.Field(name, texts, json.WriteStringValue);

    public static void Field(this Utf8JsonWriter json, string name, IEnumerable<Complex> values) =>
        json.Field(name, values, json.Value);

    /// <summary>A matrix, row by row.</summary>
    public static void Field(this Utf8JsonWriter json, string name, IEnumerable<IEnumerable<double>> rows) =>
        json.Field(name, rows, json.Items);

    /// <summary>An object of named numbers.</summary>
    public static void Field(this Utf8JsonWriter json, string name, IEnumerable<(string Name, double Value)> values)
    {
        json.WriteStartObject(name);
        foreach ((string key, double value) in values)
        {
            json.Field(key, value);
        }

        json.WriteEndObject();
    }
}
