using System.Diagnostics;
using ModelLang.LanguageServer.Documents;

namespace ModelLang.LanguageServer.Tests;

public class TrustTests
{
    [Theory]
    [InlineData(@"\\host\share\a.model", true)]
    [InlineData("//host/share/a.model", true)]
    [InlineData(@"\\?\UNC\host\share", true)]
    [InlineData(@"\??\UNC\host\share", true)]
    [InlineData(@"C:\models\a.model", false)]
    [InlineData("/models//a.model", false)]
    public void A_network_path_is_known_by_its_spelling(string path, bool isNetwork) =>
        Assert.Equal(isNetwork, FilePaths.IsNetwork(path));

    // Outside Windows a doubled first slash still names the local file, so no host is involved.
    [UnixFact]
    public async Task A_network_path_is_read_only_with_trust()
    {
        foreach (bool isTrusted in new[] { false, true })
        {
            using Editor editor = await Editor.StartAsync(isTrusted ? new { networkPaths = true } : null);
            string remote = "/" + editor.Folder.Write("shared.model", "parameter k = 1");
            File.CreateSymbolicLink(editor.Folder.PathOf("link"), "/" + editor.Folder.Root);
            foreach (string path in new[] { remote, "link/shared.model" })
            {
                var findings = await (await editor.OpenAsync($"import \"{path}\"\noutput y = k")).DiagnosticsAsync();
                Assert.Equal(isTrusted ? 0 : 1, findings.Length);
                Assert.All(
                    findings, one => Assert.Contains("network path", one.Text("message"), StringComparison.Ordinal));
            }
        }
    }

    [UnixFact]
    public async Task A_pipe_or_a_circle_of_links_does_not_hang_the_server()
    {
        using Editor editor = await Editor.StartAsync();
        using Process mkfifo = Process.Start("mkfifo", [editor.Folder.PathOf("pipe.model")]);
        await mkfifo.WaitForExitAsync();
        File.CreateSymbolicLink(editor.Folder.PathOf("loop.model"), "loop.model");
        Buffer model = await editor.OpenAsync("import \"pipe.model\", \"loop.model\"\noutput y = t");
        Assert.Equal("\"loop.model\"", Assert.Single(await model.DiagnosticsAsync()).Covered(model.Text));
    }

    [Fact]
    public async Task No_model_runs_when_analyses_are_off()
    {
        using Editor editor =
            await Editor.StartAsync(new { analyses = false }, (_, _) => throw new InvalidOperationException());
        Buffer model = await editor.OpenAsync("state S = 9, I = 1\ninfected I\nS -> I : S * I\nI -> : I");
        Assert.Equal("No R0: the workspace is not trusted.", await model.LensAsync());
    }

    [Fact]
    public async Task A_comment_stays_text_in_a_hover()
    {
        using Editor editor = await Editor.StartAsync();
        Buffer model = await editor.OpenAsync("parameter |a = 1  # ![x](a.png) <img> `b`");
        Assert.Contains(@"!\[x\](a.png) \<img\> \`b\`", await model.HoverAsync(), StringComparison.Ordinal);
    }

    private sealed class UnixFactAttribute : FactAttribute
    {
        public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Needs Unix paths." : null;
    }
}
