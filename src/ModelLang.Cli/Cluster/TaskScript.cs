namespace ModelLang.Cli.Cluster;

/// <summary>The shell script that computes one part. Whatever a user wrote reaches it as one quoted word.</summary>
internal static class TaskScript
{
    public const string Cache = "cache", Samples = "samples";

    public static string Of(SlurmRequest request, string folder, string dll)
    {
        string[] words =
        [
            .. Tool(),
            "sweep",
            "./" + Path.GetFileName(dll),
            .. request.Flags,
            .. request.SamplesPath is null ? [] : new[] { "--samples", Samples },
        ];
        return $$"""
            #!/bin/sh
            cd {{Quote(folder)}} || exit 1
            part=$SLURM_ARRAY_TASK_ID
            export MODELLANG_CACHE={{Cache}}
            exec {{string.Join(' ', words.Select(Quote))}} \
              --threads "{{(object?)request.Threads ?? "${SLURM_CPUS_PER_TASK:-1}"}}" \
              --shard "$part/{{request.Parts}}" --out "part-$part.csv" 2> "part-$part.log"

            """;
    }

    private static string Quote(string word) => $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    private static string[] Tool()
    {
        string process = Environment.ProcessPath!;
        return Path.GetFileNameWithoutExtension(process) == "dotnet"
            ? [process, typeof(TaskScript).Assembly.Location]
            : [process];
    }
}
