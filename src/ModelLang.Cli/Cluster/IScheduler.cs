namespace ModelLang.Cli.Cluster;

/// <summary>What a sweep needs of a cluster.</summary>
internal interface IScheduler
{
    /// <summary>Queues a script once for each task number, and returns the job's id.</summary>
    string Submit(string script, IReadOnlyList<int> tasks, IReadOnlyList<string> options);

    /// <summary>Whether any task of the job is still waiting or running.</summary>
    bool IsActive(string job);
}
