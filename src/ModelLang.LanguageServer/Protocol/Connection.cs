using System.Buffers;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using StreamJsonRpc;

namespace ModelLang.LanguageServer.Protocol;

/// <summary>JSON-RPC as the protocol frames it. Handlers start in the order in which their messages came.</summary>
internal static class Connection
{
    public const int InvalidRequest = -32600;
    public const int ServerNotInitialized = -32002;
    public const int ContentModified = -32801;
    public const int RequestFailed = -32803;

    public static JsonRpc Open(Stream input, Stream output)
    {
        var formatter = new SystemTextJsonFormatter();
        JsonSerializerOptions json = formatter.JsonSerializerOptions;
        json.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        json.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        json.RespectRequiredConstructorParameters = true;
        json.Converters.Add(new AnyText());
        json.Converters.Add(new LenientOptions());
        return new JsonRpc(new HeaderDelimitedMessageHandler(output, input, formatter))
        {
            CancelLocallyInvokedMethodsWhenConnectionIsClosed = true,
        };
    }

    /// <summary>Adds a handler that takes the message's parameters as one object.</summary>
    public static void On(this JsonRpc rpc, string method, Delegate handler) => rpc.AddLocalRpcMethod(
        handler.Method, handler.Target, new(method) { UseSingleObjectParameterDeserialization = true });

    /// <summary>An error answer, whose message the editor shows.</summary>
    public static LocalRpcException Refusal(string message, int code = RequestFailed) =>
        new(message) { ErrorCode = code };

    /// <summary>
    /// Accepts half of a surrogate pair. Refusing it would lose the edit and put the text out of step.
    /// </summary>
    private sealed class AnyText : JsonConverter<string>
    {
        public override string? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            try
            {
                return reader.GetString();
            }
            catch (InvalidOperationException) when (reader.TokenType == JsonTokenType.String)
            {
                ReadOnlySpan<byte> raw = reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan;
                return Regex.Unescape(Encoding.UTF8.GetString(raw));
            }
        }

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) =>
            writer.WriteStringValue(value);
    }

    /// <summary>Lua sends an empty table as a list.</summary>
    private sealed class LenientOptions : JsonConverter<ServerOptions>
    {
        public override ServerOptions? Read(
            ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            JsonElement.ParseValue(ref reader) is { ValueKind: JsonValueKind.Object } given
                ? given.Deserialize<ServerOptions>(JsonSerializerOptions.Web)
                : null;

        public override void Write(Utf8JsonWriter writer, ServerOptions value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value, JsonSerializerOptions.Web);
    }
}
