using System.Text;
using System.Text.Json;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Features;
using ModelLang.LanguageServer.Protocol;
using StreamJsonRpc;

namespace ModelLang.LanguageServer.Tests;

public class ProtocolTests
{
    private const string Sir = "state S = 9, I = 1\ninfected I\nS -> I : S * I\nI -> : 2 * I";

    [Fact]
    public async Task A_slow_analysis_delays_nothing_and_can_be_cancelled()
    {
        var (started, stopped) = (new TaskCompletionSource(), new TaskCompletionSource());
        using Editor editor = await Editor.StartAsync(r0: (_, cancellation) =>
        {
            if (started.TrySetResult())
            {
                cancellation.WaitHandle.WaitOne();
                stopped.SetResult();
                cancellation.ThrowIfCancellationRequested();
            }

            return new R0Summary("second", "");
        });
        Buffer model = await editor.OpenAsync(Sir);
        using var cancel = new CancellationTokenSource();
        Task<string> cancelled = model.LensAsync(cancel.Token), overtaken = model.LensAsync();
        await Task.Run(() => started.Task.WaitAsync(Editor.Patience));

        Assert.NotEmpty((await model.AskAsync("completion")).Items());
        await cancel.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => cancelled);

        await model.ReplaceAsync("2", "3");
        Assert.Empty(await model.DiagnosticsAsync());
        Assert.Equal(-32801, (await Assert.ThrowsAsync<RemoteInvocationException>(() => overtaken)).ErrorCode);
        await stopped.Task.WaitAsync(Editor.Patience);
        Assert.Equal("second", await model.LensAsync());
    }

    [Fact]
    public async Task Each_answer_is_about_the_text_as_it_was_when_asked()
    {
        using Editor editor = await Editor.StartAsync();
        Buffer model = await editor.OpenAsync("parameter a0 = 1");
        var answers = new List<Task<JsonElement>>();
        for (int i = 0; i < 30; i++)
        {
            answers.Add(model.AskAsync("documentSymbol"));
            await model.ReplaceAsync($"a{i}", $"a{i + 1}");
        }

        Assert.Equal(
            Enumerable.Range(0, 30).Select(i => $"a{i}"),
            (await Task.WhenAll(answers)).Select(symbols => symbols[0].Text("name")));
    }

    [Fact]
    public async Task Odd_messages_get_an_answer_and_the_server_goes_on()
    {
        using Editor editor = await Editor.StartAsync(options: Array.Empty<int>());
        Buffer model = await editor.OpenAsync("parameter a = 1", "untitled:Untitled-1");
        await Assert.ThrowsAsync<RemoteMethodNotFoundException>(
            () => editor.AskAsync("textDocument/unheardOf", new { }));
        await Assert.ThrowsAnyAsync<RemoteRpcException>(
            () => editor.AskAsync("textDocument/hover", new { position = "x" }));
        await editor.NotifyAsync("didChange", new { });

        var far = new { line = 99, character = 99 };
        Assert.NotEqual(JsonValueKind.Object, (await editor.AskAsync(
            "textDocument/hover",
            new { textDocument = new { uri = "file:///closed.model" }, position = far })).ValueKind);
        Assert.Equal(JsonValueKind.Array, (await editor.AskAsync(
            "textDocument/completion", new { textDocument = new { uri = model.Uri }, position = far })).ValueKind);
        Assert.Empty(await model.DiagnosticsAsync());

        await editor.AskAsync("shutdown", null);
        Assert.Equal(-32600, (await Assert.ThrowsAsync<RemoteInvocationException>(model.HoverAsync)).ErrorCode);
    }

    [Fact]
    public async Task Half_of_a_surrogate_pair_is_not_lost()
    {
        const string Message = """{"jsonrpc":"2.0","method":"m","params":{"text":"é\"\n\ud835"}}""";
        using var input = new MemoryStream(
            Encoding.UTF8.GetBytes($"Content-Length: {Encoding.UTF8.GetByteCount(Message)}\r\n\r\n{Message}"));
        using JsonRpc rpc = Connection.Open(input, Stream.Null);
        var received = new TaskCompletionSource<string>();
        rpc.CancelLocallyInvokedMethodsWhenConnectionIsClosed = false;
        rpc.On("m", (ContentChange change) => received.SetResult(change.Text));
        rpc.StartListening();
        Assert.Equal("é\"\n\ud835", await received.Task.WaitAsync(Editor.Patience));
    }

    [Theory]
    [InlineData("a b/é#1%.model")]
    [InlineData("𝛽 + c&d.model")]
    public void A_path_survives_its_address(string name)
    {
        string path = Path.GetFullPath(name);
        Assert.Equal(path, FilePaths.FromUri(FilePaths.ToUri(path)));
        Assert.Equal(path, new Uri(FilePaths.ToUri(path)).LocalPath);
    }
}
