using System.Text.Json;

namespace ModelLang.LanguageServer.Tests;

public class ExchangeTests
{
    [Fact]
    public async Task The_real_process_follows_a_whole_editing_session()
    {
        using Editor editor = await Editor.StartProcessAsync();
        editor.Folder.Write("taux é.model", "parameter γ = 1/10  # recoveries per day\n");
        Buffer model = await editor.OpenAsync("""
            import "taux é.model", incidence
            parameter 𝛽 = 0.3
            state S = 999, I = 1, R = 0
            infected I
            S->I:standard(𝛽, S, I, S+I+R)
            I -> R : 𝛽/𝛽 * gam|a * I

            """.ReplaceLineEndings("\r\n"));
        Assert.Equal("gama", Assert.Single(await model.DiagnosticsAsync()).Covered(model.Text));
        Assert.Equal("Change to 'γ'", (await model.AskAsync("codeAction"))[0].Text("title"));
        Assert.Contains((await model.AskAsync("completion")).Items(), item => item.Text("label") == "γ");
        Assert.NotEmpty((await model.AskAsync("semanticTokens/full")).At("data").Items());

        await model.ReplaceAsync("gama", "γ");
        Assert.Empty(await model.DiagnosticsAsync());
        Assert.Contains("recoveries per day", await model.HoverAsync(), StringComparison.Ordinal);
        Assert.Equal(editor.UriOf("taux é.model"), (await model.AskAsync("definition")).Text("uri"));
        Assert.Equal(2, (await model.AskAsync("references")).Items().Length);
        Assert.Equal("R0 = 3", await model.LensAsync());

        await model.ReplaceAsync("0.3", "0.25");
        Assert.Equal("R0 = 2.5", await model.LensAsync());
        model.Cursor = model.Text.IndexOf("S+I", StringComparison.Ordinal);
        Assert.Equal(3, (await model.AskAsync("signatureHelp")).At("activeParameter").GetInt32());
        JsonElement renamed =
            (await model.AskAsync("rename", new { newName = "X" })).At("changes").GetProperty(model.Uri);
        Assert.Contains("X->I:standard(𝛽, X, I, X+I+R)\r\n", renamed.ApplyTo(model.Text), StringComparison.Ordinal);
        string formatted = (await model.AskAsync("formatting")).ApplyTo(model.Text);
        Assert.Contains("\r\nS -> I : standard(𝛽, S, I, S + I + R)\r\n", formatted, StringComparison.Ordinal);

        await editor.AskAsync("shutdown", null);
        await editor.Rpc.NotifyAsync("exit");
        Assert.True(await editor.Ended.WaitAsync(Editor.Patience));
    }

    [Fact]
    public async Task The_real_process_ends_when_its_editor_dies()
    {
        using Editor editor = await Editor.StartProcessAsync();
        editor.Rpc.Dispose();
        Assert.False(await editor.Ended.WaitAsync(Editor.Patience));
    }
}
