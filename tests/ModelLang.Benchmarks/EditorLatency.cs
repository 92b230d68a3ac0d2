using System.Text.Json;
using System.Threading.Channels;
using BenchmarkDotNet.Attributes;
using ModelLang.Compiler.Assemblies;
using ModelLang.LanguageServer;
using ModelLang.LanguageServer.Protocol;
using Nerdbank.Streams;
using StreamJsonRpc;

namespace ModelLang.Benchmarks;

/// <summary>The time from a keystroke to its diagnostics, through the protocol, in a model of 500 lines.</summary>
public class EditorLatency
{
    private const int Towns = 50;
    private const string Address = "untitled:towns";

    private readonly Channel<int> findings = Channel.CreateUnbounded<int>();
    private JsonRpc editor = null!;
    private int version;

    [GlobalSetup]
    public async Task Open()
    {
        var (near, far) = FullDuplexStream.CreatePair();
        _ = Server.RunAsync(far, far, CompileCache.None, null, CancellationToken.None);
        editor = Connection.Open(near, near);
        editor.On("textDocument/publishDiagnostics", (JsonElement message) =>
            findings.Writer.TryWrite(message.GetProperty("diagnostics").GetArrayLength()));
        editor.StartListening();
        await editor.InvokeWithParameterObjectAsync("initialize", new InitializeParams());

        string model = string.Join('\n', Enumerable.Range(0, Towns).Select(Town));
        await editor.NotifyWithParameterObjectAsync("textDocument/didOpen", new OpenParams(new(Address, model)));
        await findings.Reader.ReadAsync();
    }

    [GlobalCleanup]
    public void Close() => editor.Dispose();

    [Benchmark]
    public Task SoundModel() => TypeAsync($"parameter beta0 = 0.{version + 1} {{1/day}}", errors: 0);

    [Benchmark]
    public Task MisspeltName() => TypeAsync("parameter beta0 = gama0", errors: 1);

    [Benchmark]
    public Task UnfinishedLine() => TypeAsync("parameter beta0 = (1 +", errors: 1);

    // Ten lines, none of them blank.
    private static string Town(int k) => $$"""
        parameter beta{{k}} = 0.4 {1/day}  # contacts
        parameter sigma{{k}} = 1/4 {1/day}, gamma{{k}} = 1/5 {1/day}, mu{{k}} = 1/(70*365) {1/day}
        state S{{k}} = 9990 {person}, E{{k}} = 0 {person}, I{{k}} = 10 {person}, R{{k}} = 0 {person}
        let N{{k}} = S{{k}} + E{{k}} + I{{k}} + R{{k}}
        let force{{k}} = beta{{k}} * (1 + 0.3 * cos(2*pi*t/365)) * (I{{k}} + 0.01 * I{{(k + 1) % Towns}}) / N{{k}}
        -> S{{k}} : mu{{k}} * N{{k}}
        S{{k}} -> E{{k}} : force{{k}} * S{{k}}
        E{{k}} -> I{{k}} : sigma{{k}} * E{{k}}
        I{{k}} -> R{{k}} : gamma{{k}} * I{{k}}
        S{{k}}, E{{k}}, I{{k}}, R{{k}} -> : per_capita(mu{{k}})
        """;

    private async Task TypeAsync(string firstLine, int errors)
    {
        var change = new ContentChange(firstLine + "\n", new TextRange(new(0, 0), new(1, 0)));
        await editor.NotifyWithParameterObjectAsync(
            "textDocument/didChange", new ChangeParams(new(Address, ++version), [change]));
        if (await findings.Reader.ReadAsync() != errors)
        {
            throw new InvalidOperationException("The model does not have the errors that this case is meant to time.");
        }
    }
}
