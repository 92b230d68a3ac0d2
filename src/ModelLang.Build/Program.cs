using System.Text;
using ModelLang.Build;

// The targets run this with a file of key=value lines; MSBuild picks the diagnostics out of what it prints.
using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(false));
try
{
    ILookup<string, string> request = File.ReadLines(args[0])
        .Select(line => line.Split('=', 2))
        .ToLookup(pair => pair[0], pair => pair[^1]);
    var generator = new Generator(Path.GetDirectoryName(args[0])!, request["namespace"].Single(), output);
    return generator.Run([.. request["model"]]) ? 0 : 1;
}
catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
{
    output.WriteLine($"ModelLang : error : {problem.Message}");
    return 1;
}
